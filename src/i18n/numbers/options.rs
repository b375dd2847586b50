//! The options of a number format, which are those of JSF's `convertNumber`.

use std::fmt;
use std::str::FromStr;

use icu_experimental::dimension::currency::CurrencyType;

use super::pattern::Pattern;
use crate::config::Setting;
use crate::i18n::Locale;
use crate::i18n::formats::{Spec, pick, unknown};

pub(in crate::i18n) const KEYS: &[&str] = &[
    "type",
    "pattern",
    "locale",
    "currencyCode",
    "currencySymbol",
    "groupingUsed",
    "integerOnly",
    "minFractionDigits",
    "maxFractionDigits",
    "minIntegerDigits",
    "maxIntegerDigits",
];
const TYPES: [(&str, Kind); 4] =
    [("number", Kind::Number), ("currency", Kind::Currency), ("percent", Kind::Percent), ("percentage", Kind::Percent)];
const FLAGS: [(&str, bool); 2] = [("true", true), ("false", false)];

/// No number type has this many digits that matter.
pub(super) const MOST_DIGITS: i16 = 100;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    Number,
    Currency,
    Percent,
}

#[derive(Default)]
pub(in crate::i18n) struct Options {
    pub(super) kind: Option<Kind>,
    pub(super) pattern: Option<Pattern>,
    pub(super) locale: Option<Locale>,
    pub(super) code: Option<Currency>,
    pub(super) symbol: Option<String>,
    pub(super) is_grouped: Option<bool>,
    pub(super) is_whole: bool,
    pub(super) min_fraction: Option<i16>,
    pub(super) max_fraction: Option<i16>,
    pub(super) min_integer: Option<i16>,
    pub(super) max_integer: Option<i16>,
}

impl Options {
    pub fn read(spec: &Spec) -> Result<Self, String> {
        let mut options = Self::default();
        for (key, value) in spec.options() {
            let count = || {
                let count = value.trim().parse().ok().filter(|count| (0..=MOST_DIGITS).contains(count));
                count.ok_or_else(|| format!("`{key}` must be a whole number from 0 to {MOST_DIGITS}, not `{value}`"))
            };
            let flag = || pick(&format!("value of `{key}`"), value, &FLAGS);
            match key {
                "type" => options.kind = Some(pick("type of number format", value, &TYPES)?),
                "pattern" => options.pattern = Some(Pattern::new(value)?),
                "locale" => options.locale = Some(value.parse::<Locale>().map_err(|error| error.to_string())?),
                "currencyCode" => options.code = Some(value.parse()?),
                "currencySymbol" => options.symbol = Some(value.to_owned()),
                "groupingUsed" => options.is_grouped = Some(flag()?),
                "integerOnly" => options.is_whole = flag()?,
                "minFractionDigits" => options.min_fraction = Some(count()?),
                "maxFractionDigits" => options.max_fraction = Some(count()?),
                "minIntegerDigits" => options.min_integer = Some(count()?),
                "maxIntegerDigits" => options.max_integer = Some(count()?),
                _ => return Err(unknown("number format option", key, KEYS.iter().copied())),
            }
        }
        let bounds = [
            ("Fraction", options.min_fraction, options.max_fraction),
            ("Integer", options.min_integer, options.max_integer),
        ];
        match bounds.into_iter().find(|(_, min, max)| max.is_some() && min > max) {
            Some((part, ..)) => Err(format!("`min{part}Digits` is greater than `max{part}Digits`")),
            None => Ok(options),
        }
    }
}

/// An ISO 4217 code.
#[derive(Clone, Copy)]
pub(crate) struct Currency(pub(super) CurrencyType);

impl FromStr for Currency {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let code = CurrencyType::try_from_str(text.trim());
        code.map(Self).map_err(|_| format!("`{text}` is not a currency's code of three letters, such as `EUR`"))
    }
}

impl Setting for Currency {
    fn from_setting(text: &str) -> Option<Self> {
        text.parse().ok()
    }

    fn expected() -> String {
        "a currency's code of three letters, such as `EUR`".into()
    }
}

impl fmt::Display for Currency {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(self.0.iso_code().as_str())
    }
}
