//! From an HTTP request to a page and back.
//!
//! `http` alone knows actix. It hands the site a decoded request, and encodes the answer.

mod cookies;
mod coverage;
pub(crate) mod debug;
mod exchange;
pub(crate) mod http;
mod lifecycle;
pub(crate) mod map;
mod phase;
mod reach;
mod receipts;
mod session;
pub(crate) mod site;

pub use cookies::Cookies;
pub use phase::Phase;

pub(crate) use self::lifecycle::StandIn;

/// At most `longest` characters of the text, and `…` if it goes on.
fn shortened(text: &str, longest: usize) -> String {
    text.char_indices().nth(longest).map_or_else(|| text.to_owned(), |(at, _)| format!("{}…", &text[..at]))
}
