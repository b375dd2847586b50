//! From an HTTP request to a page and back.
//!
//! `http` alone knows actix. It hands the site a decoded request, and encodes the answer.

mod exchange;
pub(crate) mod http;
mod lifecycle;
mod receipts;
pub(crate) mod site;
