//! The options of a date format, which are those of JSF's `convertDateTime`.

use chrono_tz::{TZ_VARIANTS, Tz};

use super::pattern::{Pattern, Piece, Word};
use crate::i18n::formats::{Spec, pick, unknown};
use crate::i18n::{FormatStyle, Locale};

#[derive(Default)]
pub(in crate::i18n) struct Options {
    pub locale: Option<Locale>,
    pub(super) shown: Shown,
    pub(super) date_style: FormatStyle,
    pub(super) time_style: FormatStyle,
    pub(super) pattern: Option<Pattern>,
    pub(super) zone: Option<Tz>,
}

#[derive(Clone, Copy, Default)]
pub(super) enum Shown {
    #[default]
    Date,
    Time,
    Both,
}

pub(in crate::i18n) const KEYS: &[&str] = &["type", "dateStyle", "timeStyle", "pattern", "locale", "timeZone"];
const TYPES: [(&str, Shown); 3] = [("date", Shown::Date), ("time", Shown::Time), ("both", Shown::Both)];
const STYLES: [(&str, FormatStyle); 5] = [
    ("short", FormatStyle::Short),
    ("medium", FormatStyle::Medium),
    ("default", FormatStyle::Medium),
    ("long", FormatStyle::Long),
    ("full", FormatStyle::Full),
];

impl Options {
    pub fn read(spec: &Spec) -> Result<Self, String> {
        let mut options = Self::default();
        for (key, value) in spec.options() {
            match key {
                "type" => options.shown = pick("type of date format", value, &TYPES)?,
                "dateStyle" => options.date_style = pick("date style", value, &STYLES)?,
                "timeStyle" => options.time_style = pick("time style", value, &STYLES)?,
                "pattern" => options.pattern = Some(Pattern::new(value)?),
                "locale" => options.locale = Some(value.parse::<Locale>().map_err(|error| error.to_string())?),
                "timeZone" => options.zone = Some(zone(value)?),
                _ => return Err(unknown("date format option", key, KEYS.iter().copied())),
            }
        }
        Ok(options)
    }

    pub fn lacks_half_of_day(&self) -> bool {
        let is_half = |piece: &Piece| matches!(piece, Piece::Word(Word::HalfOfDay, _));
        self.pattern.as_ref().is_some_and(|pattern| pattern.has_twelve_hours() && !pattern.0.iter().any(is_half))
    }
}

fn zone(name: &str) -> Result<Tz, String> {
    let found = TZ_VARIANTS.iter().find(|zone| zone.name().eq_ignore_ascii_case(name.trim()));
    found.copied().ok_or_else(|| unknown("time zone", name, TZ_VARIANTS.iter().map(|zone| zone.name())))
}
