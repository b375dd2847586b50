//! How an inserted value is written, and which variant of a text it selects.

use fixed_decimal::Decimal;
use icu_plurals::{PluralCategory, PluralRules};

use crate::diagnostic::suggest;
use crate::i18n::formats::{FormatCache, Spec, Subject};
use crate::i18n::{Locale, Region};
use crate::reflect::{Value, same_word};

/// Fluent's options of `NUMBER`, each with the name that `convertNumber` has for it.
const NUMBER_OPTIONS: [(&str, &str); 7] = [
    ("style", "type"),
    ("currency", "currencyCode"),
    ("useGrouping", "groupingUsed"),
    ("minimumIntegerDigits", "minIntegerDigits"),
    ("minimumFractionDigits", "minFractionDigits"),
    ("maximumFractionDigits", "maxFractionDigits"),
    ("pattern", "pattern"),
];
const DATE_OPTIONS: [&str; 4] = ["dateStyle", "timeStyle", "pattern", "timeZone"];

pub(super) enum Style {
    /// `#0` and `#{…}`: as an expression prints it.
    Exact,
    /// `{0}`: the same with the locale's decimal sign, so that an id or a year is never grouped.
    Plain,
    /// `{0,kind,style}`.
    Java(&'static str, String),
    /// Fluent's `{ $x }`: numbers and dates as the locale writes them.
    Natural,
    /// Fluent's `NUMBER` and `DATETIME`.
    Formatted { spec: Spec, is_ordinal: bool },
}

impl Style {
    pub fn java_number(style: &str) -> Result<Self, String> {
        Self::java(Subject::Numbers, "number", style, &["", "integer", "currency", "percent"])
    }

    pub fn java_date(kind: &str, style: &str) -> Result<Self, String> {
        let kind = if kind == "date" { "date" } else { "time" };
        Self::java(Subject::Dates, kind, style, &["", "short", "medium", "long", "full"])
    }

    fn java(subject: Subject, kind: &'static str, style: &str, words: &[&str]) -> Result<Self, String> {
        if !words.iter().any(|word| word.eq_ignore_ascii_case(style)) {
            subject.check("pattern", Some(style))?;
        }
        Ok(Self::Java(kind, style.to_owned()))
    }

    pub fn fluent_number<'a>(options: impl Iterator<Item = (&'a str, String)>) -> Result<Self, String> {
        let (mut spec, mut is_ordinal) = (Spec::new(Subject::Numbers), false);
        for (name, value) in options {
            match (name, value.as_str(), NUMBER_OPTIONS.iter().find(|(known, _)| *known == name)) {
                ("type", "cardinal" | "ordinal", _) => is_ordinal = value == "ordinal",
                ("type", ..) => return Err("`type` is `cardinal` or `ordinal`".to_owned()),
                ("style", "decimal", _) => {}
                (_, _, Some((_, key))) => {
                    spec = Subject::Numbers.check(key, Some(&value)).map(|()| spec.with(key, &value))?
                }
                (_, _, None) => {
                    return Err(unknown(name, NUMBER_OPTIONS.iter().map(|(known, _)| *known).chain(["type"])));
                }
            }
        }
        Ok(Self::Formatted { spec, is_ordinal })
    }

    pub fn fluent_date<'a>(options: impl Iterator<Item = (&'a str, String)>) -> Result<Self, String> {
        let mut spec = Spec::new(Subject::Dates);
        for (name, value) in options {
            if !DATE_OPTIONS.contains(&name) {
                return Err(unknown(name, DATE_OPTIONS));
            }
            Subject::Dates.check(name, Some(&value))?;
            spec = spec.with(name, value);
        }
        let kind = match ["dateStyle", "timeStyle"].map(|style| spec.options().any(|(key, _)| key == style)) {
            [true, true] => "both",
            [false, true] => "time",
            [_, false] => "date",
        };
        Ok(Self::Formatted { spec: spec.with("type", kind), is_ordinal: false })
    }

    pub fn is_fluents(&self) -> bool {
        matches!(self, Self::Natural | Self::Formatted { .. })
    }

    pub fn write(&self, value: &Value, formats: &FormatCache, region: &Region) -> Result<String, String> {
        let dates = |kind| Spec::new(Subject::Dates).with("type", kind);
        let in_full = || {
            let digits = value.to_string().split_once('.').map_or(0, |(_, fraction)| fraction.len());
            Spec::new(Subject::Numbers).with("minFractionDigits", digits).with("maxFractionDigits", digits)
        };
        let spec = match (self, value) {
            (Self::Java(kind, style), _) => return formats.argument(value, kind, style, region),
            (Self::Formatted { spec, .. }, _) => spec.clone(),
            (Self::Plain, Value::Float(_) | Value::Decimal(_)) => in_full().with("groupingUsed", false),
            (Self::Natural, Value::Int(_) | Value::Float(_)) => Spec::new(Subject::Numbers),
            (Self::Natural, Value::Decimal(_)) => in_full(),
            (Self::Natural, Value::Date(_)) => dates("date"),
            (Self::Natural, Value::Time(_)) => dates("time"),
            (Self::Natural, Value::DateTime(_) | Value::Timestamp(_)) => dates("both"),
            _ => return Ok(value.to_string()),
        };
        formats.get(spec, region)?.write(value)
    }

    /// The first key that is the value itself or its plural category.
    pub fn select(&self, value: &Value, keys: &[&str], locale: &Locale) -> Option<usize> {
        let text = value.to_string();
        let is_number = matches!(value, Value::Int(_) | Value::Float(_) | Value::Decimal(_));
        let number = Decimal::try_from_str(&text).ok().filter(|_| is_number || matches!(self, Self::Formatted { .. }));
        let Some(number) = number else {
            let is_variant = matches!(value, Value::Object(_));
            return keys.iter().position(|key| *key == text || (is_variant && same_word(key, &text)));
        };
        let (category, exact) = (self.category(number, locale), text.parse::<rust_decimal::Decimal>().ok());
        keys.iter().position(|key| Some(*key) == category || (exact.is_some() && key.parse().ok() == exact))
    }

    /// It depends on the digits that are shown: one room, but 1.0 rooms.
    fn category(&self, mut number: Decimal, locale: &Locale) -> Option<&'static str> {
        let mut rules = PluralRules::try_new_cardinal(locale.icu().into());
        if let Self::Formatted { spec, is_ordinal } = self {
            let digits = |wanted| spec.options().find(|(key, _)| *key == wanted)?.1.parse::<i16>().ok();
            if let Some(most) = digits("maxFractionDigits") {
                number.round(-most);
            }
            number.absolute.trim_end();
            number.absolute.pad_end(-digits("minFractionDigits").unwrap_or(0));
            if *is_ordinal {
                rules = PluralRules::try_new_ordinal(locale.icu().into());
            }
        }
        Some(match rules.ok()?.category_for(&number) {
            PluralCategory::Zero => "zero",
            PluralCategory::One => "one",
            PluralCategory::Two => "two",
            PluralCategory::Few => "few",
            PluralCategory::Many => "many",
            PluralCategory::Other => "other",
        })
    }
}

fn unknown<'a>(name: &str, known: impl IntoIterator<Item = &'a str>) -> String {
    format!("there is no option `{name}`; {}", suggest(name, known))
}
