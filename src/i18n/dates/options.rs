//! The options of a date format, and the pattern that each locale has for each style.

use std::collections::BTreeMap;

use chrono_tz::{TZ_VARIANTS, Tz};

use crate::diagnostic::suggest;
use crate::reflect::Name;

pub(super) struct Options<'a> {
    shown: Shown,
    date_style: Style,
    time_style: Style,
    pattern: Option<&'a str>,
    locale: &'static Styles,
    pub zone: Tz,
}

#[derive(Clone, Copy)]
enum Shown {
    Date,
    Time,
    Both,
}

#[derive(Clone, Copy)]
enum Style {
    Short,
    Medium,
    Long,
    Full,
}

/// A locale's patterns, in the order of [`Style`].
struct Styles {
    dates: [&'static str; 4],
    times: [&'static str; 4],
}

const AMERICAN: Styles = Styles {
    dates: ["M/d/yy", "MMM d, yyyy", "MMMM d, yyyy", "EEEE, MMMM d, yyyy"],
    times: ["h:mm a", "h:mm:ss a", "h:mm:ss a z", "h:mm:ss a z"],
};

const BRITISH: Styles = Styles {
    dates: ["dd/MM/yyyy", "d MMM yyyy", "d MMMM yyyy", "EEEE, d MMMM yyyy"],
    times: ["HH:mm", "HH:mm:ss", "HH:mm:ss z", "HH:mm:ss z"],
};

const KEYS: [&str; 6] = ["type", "dateStyle", "timeStyle", "pattern", "locale", "timeZone"];
const TYPES: [(&str, Shown); 3] = [("date", Shown::Date), ("time", Shown::Time), ("both", Shown::Both)];
const STYLES: [(&str, Style); 5] = [
    ("short", Style::Short),
    ("medium", Style::Medium),
    ("default", Style::Medium),
    ("long", Style::Long),
    ("full", Style::Full),
];

impl<'a> Options<'a> {
    pub fn read(written: &'a BTreeMap<String, String>) -> Result<Self, String> {
        let mut options = Self {
            shown: Shown::Date,
            date_style: Style::Medium,
            time_style: Style::Medium,
            pattern: None,
            locale: &AMERICAN,
            zone: Tz::UTC,
        };
        for (key, value) in written {
            match Name::new(key).as_str() {
                "type" => options.shown = pick("type of date format", value, &TYPES)?,
                "dateStyle" => options.date_style = pick("date style", value, &STYLES)?,
                "timeStyle" => options.time_style = pick("time style", value, &STYLES)?,
                "pattern" => options.pattern = Some(value),
                "locale" => options.locale = locale(value)?,
                "timeZone" => options.zone = zone(value)?,
                _ => return Err(unknown("date format option", key, KEYS)),
            }
        }
        Ok(options)
    }

    pub fn pattern(&self) -> String {
        let date = self.locale.dates[self.date_style as usize];
        let time = self.locale.times[self.time_style as usize];
        match (self.pattern, self.shown) {
            (Some(pattern), _) => pattern.to_owned(),
            (None, Shown::Date) => date.to_owned(),
            (None, Shown::Time) => time.to_owned(),
            (None, Shown::Both) => format!("{date} {time}"),
        }
    }
}

fn pick<T: Copy>(what: &str, written: &str, known: &[(&str, T)]) -> Result<T, String> {
    let found = known.iter().find(|(name, _)| name.eq_ignore_ascii_case(written));
    found.map(|(_, value)| *value).ok_or_else(|| unknown(what, written, known.iter().map(|(name, _)| *name)))
}

fn locale(tag: &str) -> Result<&'static Styles, String> {
    match tag.to_ascii_lowercase().replace('_', "-").as_str() {
        "en" | "en-us" => Ok(&AMERICAN),
        "en-gb" => Ok(&BRITISH),
        _ => Err(format!("dates in the locale `{tag}` are not supported yet; use `en`, `en-US` or `en-GB`")),
    }
}

fn zone(name: &str) -> Result<Tz, String> {
    name.parse().map_err(|_| unknown("time zone", name, TZ_VARIANTS.iter().map(|zone| zone.name())))
}

fn unknown<'a>(what: &str, written: &str, known: impl IntoIterator<Item = &'a str>) -> String {
    let hint = suggest(written, known);
    format!("`{written}` is not a {what}{}{hint}", if hint.is_empty() { "" } else { "; " })
}
