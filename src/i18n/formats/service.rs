//! Formats for Rust code.

use std::ops::RangeInclusive;
use std::sync::Arc;

use super::{FormatCache, Formatter, Spec, Subject};
use crate::container::{Contexts, plain_service};
use crate::diagnostic::{Error, ErrorKind, Result};
use crate::i18n::{Locale, Region};
use crate::reflect::{Reflect, Value};

/// How much a date or a time spells out.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum FormatStyle {
    /// `3/4/27` and `2:30 PM`.
    Short,
    /// `Mar 4, 2027` and `2:30:00 PM`.
    #[default]
    Medium,
    /// `March 4, 2027`, and a time with its zone's abbreviation.
    Long,
    /// `Thursday, March 4, 2027`, and a time with its zone's name.
    Full,
}

/// A way to write numbers or dates, for [`Formats`]. It follows the user's locale and zone, unless it is given its own.
#[derive(Clone, Debug, PartialEq, Eq)]
#[must_use]
pub struct Format(pub(in crate::i18n) Spec);

impl Format {
    /// `1,234.5`, with at most three digits after the point.
    pub fn number() -> Self {
        Self(Spec::new(Subject::Numbers))
    }

    /// `15%` for 0.15.
    pub fn percent() -> Self {
        Self::number().with("type", "percent")
    }

    /// An amount in the currency with this ISO 4217 code, such as `EUR`.
    pub fn currency(code: &str) -> Self {
        Self::number().with("type", "currency").with("currencyCode", code)
    }

    /// A number by a pattern, such as `#,##0.00`.
    pub fn number_pattern(pattern: &str) -> Self {
        Self::number().with("pattern", pattern)
    }

    /// A date without its time.
    pub fn date(style: FormatStyle) -> Self {
        Self(Spec::new(Subject::Dates)).with("dateStyle", format!("{style:?}"))
    }

    /// A time of day.
    pub fn time(style: FormatStyle) -> Self {
        Self(Spec::new(Subject::Dates)).with("type", "time").with("timeStyle", format!("{style:?}"))
    }

    /// A date with its time.
    pub fn date_time(date: FormatStyle, time: FormatStyle) -> Self {
        Self::date(date).with("type", "both").with("timeStyle", format!("{time:?}"))
    }

    /// A date or a time by a pattern, such as `d MMM yyyy HH:mm`.
    pub fn date_pattern(pattern: &str) -> Self {
        Self(Spec::new(Subject::Dates)).with("pattern", pattern)
    }

    /// How many digits a number has after the point.
    pub fn fraction_digits(self, digits: RangeInclusive<u8>) -> Self {
        self.with("minFractionDigits", digits.start()).with("maxFractionDigits", digits.end())
    }

    /// Uses this locale, whoever the user is.
    pub fn locale(self, locale: &Locale) -> Self {
        self.with("locale", locale)
    }

    /// Shows and reads instants in this IANA zone, such as `Europe/Paris`.
    pub fn time_zone(self, zone: &str) -> Self {
        self.with("timeZone", zone)
    }

    /// Sets any option of `convertNumber` or `convertDateTime`. A wrong one is an error when the format is used.
    pub fn with(self, option: &str, value: impl ToString) -> Self {
        Self(self.0.with(option, value))
    }
}

/// Writes and reads numbers and dates as people do. Get it as `Use<Formats>`.
///
/// In a request it uses the user's locale and zone, and elsewhere the application's defaults.
#[derive(Clone)]
pub struct Formats(Contexts);

plain_service!(Formats);

impl Formats {
    /// The value as text. `None` gives an empty one.
    pub async fn write(&self, value: impl Reflect, format: &Format) -> Result<String> {
        self.formatter(format).await?.write(&value.into_value()).map_err(Error::msg)
    }

    /// The value as a field shows it, so that it reads back the same: unrounded, and with a year of four digits.
    pub async fn show(&self, value: impl Reflect, format: &Format) -> Result<String> {
        self.formatter(format).await?.show(&value.into_value()).map_err(Error::msg)
    }

    /// Reads text as a form's field would. What does not fit is an error of the kind [`ErrorKind::Conversion`].
    pub async fn read<T: Reflect>(&self, text: &str, format: &Format) -> Result<T> {
        let (formatter, ty) = (self.formatter(format).await?, T::reflected_type());
        let refused = |example| Error::new(ErrorKind::Conversion, format!("expected text such as `{example}`"));
        T::from_value(match &*formatter {
            _ if text.trim().is_empty() && ty.allows_null() => Value::Null,
            Formatter::Dates(format) => format.read(text, ty, None).map_err(|_| refused(format.example()))?,
            Formatter::Numbers(format) => format.read(text, ty).map_err(|_| refused(format.example(ty)))?,
        })
    }

    async fn formatter(&self, format: &Format) -> Result<Arc<Formatter>> {
        let region = Region::of(&self.0).await;
        FormatCache::of(self.0.container()).get(format.0.clone(), &region).map_err(Error::msg)
    }
}
