//! A time zone: its clocks, and its names.

use chrono::{DateTime, FixedOffset, NaiveDateTime, Offset, TimeDelta, TimeZone, Utc};
use chrono_tz::{Tz, TzOffset};
use icu_datetime::NoCalendarFormatter;
use icu_datetime::fieldsets::zone::SpecificLong;
use icu_time::zone::{UtcOffset, ZoneNameTimestamp};

use super::pattern::{Pattern, Piece, ZoneStyle};
use crate::i18n::Locale;
use crate::i18n::formats::fold;

pub(super) struct Zone {
    pub id: Tz,
    /// Only for a pattern that spells the name out.
    names: Option<(Box<NoCalendarFormatter<SpecificLong>>, icu_time::TimeZone)>,
}

impl Zone {
    pub fn new(id: Tz, pattern: &Pattern, locale: &Locale) -> Self {
        let is_spelt = pattern.0.contains(&Piece::Zone(ZoneStyle::Name));
        let names = is_spelt.then(|| NoCalendarFormatter::try_new(locale.icu().into(), SpecificLong).ok()).flatten();
        Self { id, names: names.map(|names| (Box::new(names), icu_time::TimeZone::from_iana_id(id.name()))) }
    }

    /// When its clocks show `local`: the first time if they show it twice, and never if they skip it.
    pub fn instant(&self, local: NaiveDateTime) -> Option<DateTime<Utc>> {
        self.id.from_local_datetime(&local).earliest().map(|instant| instant.to_utc())
    }

    pub fn wall_clock(&self, instant: DateTime<Utc>) -> Option<NaiveDateTime> {
        instant.naive_utc().checked_add_offset(self.offset_at(instant).fix())
    }

    pub fn offset_at(&self, instant: DateTime<Utc>) -> TzOffset {
        self.id.offset_from_utc_datetime(&instant.naive_utc())
    }

    pub fn write(&self, style: ZoneStyle, instant: DateTime<Utc>) -> String {
        let offset = self.offset_at(instant);
        let east = offset.fix().local_minus_utc();
        let (sign, hours, minutes) = (if east < 0 { '-' } else { '+' }, east.abs() / 3600, east.abs() / 60 % 60);
        match (style, &self.names) {
            (ZoneStyle::Name, Some((names, zone))) => {
                let when = ZoneNameTimestamp::from_epoch_seconds(instant.timestamp());
                let zone = zone.with_offset(UtcOffset::try_from_seconds(east).ok()).with_zone_name_timestamp(when);
                names.format(&zone).to_string()
            }
            (ZoneStyle::Name | ZoneStyle::Abbreviation, _) => offset.to_string(),
            (ZoneStyle::Iso(_), _) if east == 0 => "Z".to_owned(),
            (ZoneStyle::Iso(1), _) if minutes == 0 => format!("{sign}{hours:02}"),
            (ZoneStyle::Iso(3), _) => format!("{sign}{hours:02}:{minutes:02}"),
            (ZoneStyle::Iso(_) | ZoneStyle::Offset, _) => format!("{sign}{hours:02}{minutes:02}"),
        }
    }

    /// The offset that a folded name stands for, around this time. Abbreviations mean different things around the
    /// world, so only the zone's own are understood.
    pub fn named(&self, typed: &str, local: NaiveDateTime) -> Option<FixedOffset> {
        self.own(typed, local).or_else(|| offset(&typed.to_ascii_uppercase()))
    }

    pub fn own(&self, typed: &str, local: NaiveDateTime) -> Option<FixedOffset> {
        let shown = self.id.from_local_datetime(&local).map(|instant| instant.to_utc());
        let seasons = [-182, 182].map(|days| local.and_utc().checked_add_signed(TimeDelta::days(days)));
        let mut near = [shown.earliest(), shown.latest()].into_iter().chain(seasons).flatten();
        let styles =
            [ZoneStyle::Abbreviation, ZoneStyle::Name, ZoneStyle::Offset, ZoneStyle::Iso(1), ZoneStyle::Iso(3)];
        let own = near.find(|instant| styles.iter().any(|style| fold(&self.write(*style, *instant)) == typed));
        own.map(|instant| self.offset_at(instant).fix())
    }
}

/// `Z`, `UTC`, `+01`, `GMT+0100` or `+01:00`.
pub(super) fn offset(typed: &str) -> Option<FixedOffset> {
    let offset = ["UTC", "GMT", "Z"].iter().find_map(|name| typed.strip_prefix(name)).unwrap_or(typed);
    match offset.replace(':', "") {
        offset if offset.is_empty() && !typed.ends_with(':') => Some(Utc.fix()),
        offset if offset.len() == "+01".len() => format!("{offset}00").parse().ok(),
        offset if offset.len() == "+0100".len() => offset.parse().ok(),
        _ => None,
    }
}
