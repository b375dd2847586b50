//! Message bundles, the filling in of their texts, and date formats.

mod builtins;
mod bundle;
mod dates;
mod log;
mod message;
mod region;

pub(crate) use builtins::DateConverter;
pub(crate) use bundle::Bundle;
pub(crate) use dates::{DateFormat, Moment};
pub use log::Log;
pub use message::{Interpolator, Message, Severity};
pub use region::Locale;
pub(crate) use region::Region;
