//! From an HTTP request to a page and back.
//!
//! `http` alone knows actix. It hands the site a decoded request, and encodes the answer.

mod coverage;
mod exchange;
pub(crate) mod http;
mod lifecycle;
mod reach;
mod phase;
mod receipts;
pub(crate) mod site;

pub use phase::Phase;
