//! The language and the time zone that a request is served in.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::str::FromStr;
use std::sync::Arc;

use chrono_tz::Tz;
use icu_locale::LanguageIdentifier;

use crate::container::Contexts;
use crate::diagnostic::{Error, ErrorKind, Result};

/// A language, perhaps with a script, a country and variants. The default is `en`.
///
/// ```
/// let locale: seam::Locale = "fr_CA".parse()?;
/// assert_eq!(locale.to_string(), "fr-CA");
/// # Ok::<(), seam::Error>(())
/// ```
#[derive(Clone)]
pub struct Locale(Arc<Parsed>);

struct Parsed {
    icu: icu_locale::Locale,
    tag: String,
}

impl Locale {
    fn new(id: LanguageIdentifier) -> Self {
        Self(Arc::new(Parsed { tag: id.to_string(), icu: id.into() }))
    }

    /// As BCP 47 writes it: `fr-CA`.
    pub fn tag(&self) -> &str {
        &self.0.tag
    }

    pub(crate) fn icu(&self) -> &icu_locale::Locale {
        &self.0.icu
    }
}

impl Default for Locale {
    fn default() -> Self {
        Self::new(icu_locale::langid!("en"))
    }
}

/// Reads `fr_CA` and `fr-CA` alike, in any letter case.
impl FromStr for Locale {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        // Java writes `de__1996` for a variant without a country.
        let id = LanguageIdentifier::try_from_str(&text.trim().replacen("__", "-", 1).replace('_', "-"));
        id.ok().filter(|id| !id.language.is_unknown()).map(Self::new).ok_or_else(|| {
            Error::new(ErrorKind::Conversion, format!("`{text}` is not a locale, such as `fr` or `fr_CA`"))
        })
    }
}

impl PartialEq for Locale {
    fn eq(&self, other: &Self) -> bool {
        self.tag() == other.tag()
    }
}

impl Eq for Locale {}

impl Hash for Locale {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.tag().hash(state);
    }
}

impl fmt::Display for Locale {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(self.tag())
    }
}

impl fmt::Debug for Locale {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "Locale({self})")
    }
}

/// What texts, numbers and dates are written for.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Region {
    pub locale: Locale,
    pub zone: Tz,
}

impl Region {
    /// The request's, or the application's default outside one.
    pub async fn of(_contexts: &Contexts) -> Self {
        Self::default()
    }
}
