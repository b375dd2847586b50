//! What dates and numbers have in common: how a format is asked for, and the application's cache of them.

mod fold;
mod options;
mod service;

use std::collections::BTreeMap;
use std::num::NonZeroUsize;
use std::sync::Arc;

use chrono_tz::Tz;
use quick_cache::sync::Cache;
use serde::{Deserialize, Serialize};

pub(crate) use self::fold::{fold, is_invisible};
pub(super) use self::options::{pick, unknown};
pub use self::service::{Format, FormatStyle, Formats};
use super::dates::{self, Calendar, DateFormat, Moment};
use super::numbers::{self, NumberFormat};
use super::{Locale, Region};
use crate::container::Container;
use crate::reflect::{Name, Type, Value};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) enum Subject {
    #[serde(rename = "d")]
    Dates,
    #[serde(rename = "n")]
    Numbers,
}

impl Subject {
    pub const ALL: [Self; 2] = [Self::Dates, Self::Numbers];

    /// The name of its filter and of its attribute.
    pub fn name(self) -> &'static str {
        match self {
            Self::Dates => "convertDateTime",
            Self::Numbers => "convertNumber",
        }
    }

    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|subject| crate::reflect::same_word(subject.name(), name))
    }

    /// Checks one option by itself; only its name, if the value is not known yet.
    pub fn check(self, key: &str, value: Option<&str>) -> Result<(), String> {
        let (known, what) = match self {
            Self::Dates => (dates::KEYS, "date format option"),
            Self::Numbers => (numbers::KEYS, "number format option"),
        };
        if !known.contains(&Name::new(key).as_str()) {
            return Err(unknown(what, key, known.iter().copied()));
        }
        let Some(value) = value else { return Ok(()) };
        let spec = Spec::new(self).with(key, value);
        match self {
            Self::Dates => dates::Options::read(&spec).map(drop),
            Self::Numbers => numbers::Options::read(&spec).map(drop),
        }
    }
}

/// The options of `convertDateTime` or `convertNumber`, as they were written.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) struct Spec {
    #[serde(rename = "s")]
    pub subject: Subject,
    #[serde(rename = "o", default, skip_serializing_if = "BTreeMap::is_empty")]
    options: Arc<BTreeMap<String, String>>,
}

impl Spec {
    pub fn new(subject: Subject) -> Self {
        Self { subject, options: Arc::default() }
    }

    pub fn with(mut self, key: &str, value: impl ToString) -> Self {
        Arc::make_mut(&mut self.options).insert(Name::new(key).to_string(), value.to_string());
        self
    }

    /// With the `type` that a value of `ty` and the styles call for, if it is a date format that names none.
    pub fn fitted(self, ty: Type) -> Self {
        let has = |key: &str| self.options.contains_key(key);
        let shown = match (ty.present(), has("dateStyle"), has("timeStyle")) {
            _ if self.subject != Subject::Dates || has("type") || has("pattern") => return self,
            (Type::Time, ..) => "time",
            (Type::Date, ..) | (_, _, false) => return self,
            (_, false, true) => "time",
            (_, true, true) => "both",
        };
        self.with("type", shown)
    }

    /// Whether its pattern has a clock of twelve hours, and nothing to tell the morning from the afternoon.
    pub fn lacks_half_of_day(&self) -> bool {
        self.subject == Subject::Dates && dates::Options::read(self).is_ok_and(|options| options.lacks_half_of_day())
    }

    pub fn options(&self) -> impl Iterator<Item = (&str, &str)> {
        self.options.iter().map(|(key, value)| (key.as_str(), value.as_str()))
    }
}

/// A format for one locale and zone.
pub(crate) enum Formatter {
    Dates(DateFormat),
    Numbers(NumberFormat),
}

impl Formatter {
    /// Null and empty text give nothing. Other text must be in the form that serde writes.
    pub fn write(&self, value: &Value) -> Result<String, String> {
        self.spell(value, DateFormat::write, NumberFormat::write)
    }

    /// For a field, so that it reads back to the same value.
    pub fn show(&self, value: &Value) -> Result<String, String> {
        self.spell(value, DateFormat::show, NumberFormat::show)
    }

    fn spell(
        &self,
        value: &Value,
        date: fn(&DateFormat, Moment) -> Result<String, String>,
        number: fn(&NumberFormat, &Value) -> Option<String>,
    ) -> Result<String, String> {
        match self {
            _ if value.is_null() || value.as_str() == Some("") => Ok(String::new()),
            Self::Dates(format) => date(format, Moment::of(value).ok_or("`convertDateTime` takes a date or a time")?),
            Self::Numbers(format) => number(format, value).ok_or_else(|| "`convertNumber` takes a number".to_owned()),
        }
    }
}

/// Makes each format once. Requests can choose locales and zones, so only `limits.formats` are kept.
pub(crate) struct FormatCache {
    made: Cache<(Locale, Tz, Spec), Arc<Formatter>>,
    calendars: Cache<Locale, Arc<Calendar>>,
    /// For an amount that names none.
    currency: Option<String>,
}

impl FormatCache {
    pub fn of(container: &Container) -> Arc<Self> {
        container.services.find().unwrap_or_else(|| {
            let most = container.config.get("limits.formats").ok().flatten().map_or(1, NonZeroUsize::get);
            let currency =
                container.config.get::<numbers::Currency>("currency").ok().flatten().map(|it| it.to_string());
            let made = Arc::new(Self { made: Cache::new(most), calendars: Cache::new(most), currency });
            container.services.insert(made.clone());
            made
        })
    }

    /// `region` gives the locale and the zone, unless the options do.
    pub fn get(&self, spec: Spec, region: &Region) -> Result<Arc<Formatter>, String> {
        let zone = if spec.subject == Subject::Dates { region.zone } else { Tz::UTC };
        let key = (region.locale.clone(), zone, spec);
        if let Some(found) = self.made.get(&key) {
            return Ok(found);
        }
        let made = Arc::new(self.make(&key.2, region)?);
        self.made.insert(key, made.clone());
        Ok(made)
    }

    fn make(&self, spec: &Spec, region: &Region) -> Result<Formatter, String> {
        Ok(match spec.subject {
            Subject::Dates => {
                let options = dates::Options::read(spec)?;
                let locale = options.locale.as_ref().unwrap_or(&region.locale);
                let calendar = self.calendars.get_or_insert_with(locale, || Calendar::of(locale).map(Arc::new))?;
                Formatter::Dates(DateFormat::new(options, calendar, region.zone))
            }
            Subject::Numbers => {
                let options = numbers::Options::read(spec)?;
                Formatter::Numbers(NumberFormat::new(&options, &region.locale, self.currency.as_deref())?)
            }
        })
    }

    /// Writes an argument of a message, such as `{0,number,percent}` or `{1,date,long}`: `kind` is `number`, `date`
    /// or `time`, and `style` is empty, a style or a pattern.
    pub fn argument(&self, value: &Value, kind: &str, style: &str, region: &Region) -> Result<String, String> {
        let (word, numbers) = (style.trim().to_ascii_lowercase(), Spec::new(Subject::Numbers));
        let spec = match (kind, word.as_str()) {
            ("number", "") => numbers,
            ("number", "integer") => numbers.with("integerOnly", true),
            ("number", "currency") if self.currency.is_none() => {
                numbers.with("minFractionDigits", 2).with("maxFractionDigits", 2)
            }
            ("number", "currency" | "percent") => numbers.with("type", &word),
            ("number", _) => numbers.with("pattern", style.trim()),
            (_, "") => Spec::new(Subject::Dates).with("type", kind),
            (_, "short" | "medium" | "long" | "full") => {
                Spec::new(Subject::Dates).with("type", kind).with(&format!("{kind}Style"), &word)
            }
            _ => Spec::new(Subject::Dates).with("pattern", style.trim()),
        };
        self.get(spec, region)?.write(value)
    }
}
