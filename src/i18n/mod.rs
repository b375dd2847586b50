//! Locales, themes and message bundles, and the formats of dates and numbers.

mod builtins;
pub(crate) mod captions;
mod choices;
mod dates;
mod formats;
mod languages;
mod locale;
mod log;
mod maps;
mod mentions;
mod message;
mod numbers;
mod region;
mod texts;

pub use choices::Localization;
pub(crate) use choices::{LIST_THEMES, NO_THEMES, Wishes};
pub(crate) use dates::{DateConverter, Moment, NotAMoment};
pub use formats::{Format, FormatStyle, Formats};
pub(crate) use formats::{FormatCache, Formatter, Spec, Subject, fold};
pub(crate) use languages::Languages;
pub use locale::Locale;
pub use log::Log;
pub use maps::Texts;
pub(crate) use maps::function;
pub(crate) use maps::is_bundle;
pub(crate) use mentions::{Shelf, braced_key};
pub use message::{Interpolator, Message, Severity};
pub(crate) use numbers::{Currency, NotANumber};
pub(crate) use region::{CurrentPage, PageTexts, Region};
pub(crate) use texts::{Entries, Html, TextFile, canonical_key};
