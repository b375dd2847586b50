//! What went wrong, and where.
//!
//! A [`Problem`] is a mistake in the application's own files, found before it serves a request.
//! An [`Error`] is a failure while it runs.

mod error;
mod mask;
mod problem;
mod refusal;
mod report;
mod source;
mod suggest;
mod trail;

pub(crate) use error::{Cause, panic_text};
pub use error::{Error, ErrorKind, Result};
pub(crate) use mask::masked;
pub use problem::{Problem, Problems};
pub(crate) use refusal::blame_delete;
pub use source::{Place, Source};
pub(crate) use suggest::{misspelling_of, suggest};
pub(crate) use trail::traced;
