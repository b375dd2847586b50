//! Message bundles, the filling in of their texts, and date formats.

mod bundle;
mod dates;
mod message;

pub(crate) use bundle::Bundle;
pub(crate) use dates::{DateFormat, Moment};
pub use message::{Interpolator, Message, Severity};
