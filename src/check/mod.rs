//! Finds the mistakes in an application before it serves a request.
//!
//! Every application is checked as it starts, against the real types of its components, and
//! [`App::check`](crate::App::check) does the same on demand. What cannot be known is never an
//! error. [`lint`] reads Seam's files without any application.

mod entities;
mod events;
mod expressions;
mod files;
mod inline;
mod inspection;
mod keys;
mod library;
mod lint;
mod members;
mod names;
mod navigation;
mod outcomes;
mod quotes;
mod roles;
mod targets;
mod templates;
mod types;
mod variables;
mod whole;
mod wiring;

pub(crate) use inline::blocked;
pub use inspection::{File, Inspection};
pub(crate) use library::Kept;
pub use library::{Configured, Inferred, Usage};
pub(crate) use lint::is_built_in;
pub use lint::{Lint, Port, lint, lint_with};
pub(crate) use quotes::Quotes;
pub(crate) use whole::{Knowledge, Whole};
