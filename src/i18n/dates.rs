//! Writes and reads dates and times as people do, by style or by a Java date pattern.
//!
//! A format is checked once, when it is made. Reading is strict: a day that does not exist is
//! refused, never rolled over. Only an instant is moved to the time zone, so a birthday cannot
//! slip by a day. Which locale and zone a user has is the caller's concern.

mod options;
mod pattern;
mod read;
#[cfg(test)]
mod tests;
mod write;

use std::collections::BTreeMap;

use chrono::{DateTime, NaiveDate, NaiveDateTime, NaiveTime, Offset, TimeZone, Utc};
use chrono_tz::Tz;

use self::options::Options;
use self::pattern::Pattern;

/// One way of writing dates and times.
#[derive(Clone, Debug)]
pub(crate) struct DateFormat {
    pattern: Pattern,
    zone: Tz,
}

/// A date, a time or both.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Moment {
    Date(NaiveDate),
    Time(NaiveTime),
    /// What a wall clock shows, in no particular zone.
    Local(NaiveDateTime),
    Instant(DateTime<Utc>),
}

impl DateFormat {
    /// The format that `type`, `dateStyle`, `timeStyle`, `pattern`, `locale` and `timeZone`
    /// describe. A pattern overrides type and styles. The default is a medium English date in UTC.
    pub fn new(options: &BTreeMap<String, String>) -> Result<Self, String> {
        let options = Options::read(options)?;
        Ok(Self { pattern: Pattern::new(&options.pattern())?, zone: options.zone })
    }

    /// Writes a moment. A date counts as its midnight; a time alone cannot fill a format that
    /// shows a date, and is written without a zone.
    pub fn format(&self, moment: Moment) -> Result<String, String> {
        let wall_clock = |local| (local, Some(self.offset_at(local)));
        let (local, offset) = match moment {
            Moment::Time(time) if self.pattern.has_date() => {
                return Err(format!("the time {time} has no date to show; use the type `time`"));
            }
            Moment::Time(time) => (NaiveDate::default().and_time(time), None),
            Moment::Date(date) => wall_clock(date.and_time(NaiveTime::MIN)),
            Moment::Local(local) => wall_clock(local),
            Moment::Instant(instant) => {
                let offset = self.zone.offset_from_utc_datetime(&instant.naive_utc());
                let local = instant.naive_utc().checked_add_offset(offset.fix());
                (local.ok_or_else(|| format!("{instant} is out of range in {}", self.zone))?, Some(offset))
            }
        };
        write::write(&self.pattern, local, offset).map_err(|_| format!("{local} cannot be written in this format"))
    }

    /// Reads a `Date`, `Time` or `Local`, by the fields that the format has. A time that names
    /// another zone is moved to this format's.
    pub fn parse(&self, text: &str) -> Option<Moment> {
        read::read(&self.pattern, self.zone, text)
    }

    /// The instant at which this zone's clocks show `local`: the first if they show it twice, and
    /// none if they skip it.
    pub fn to_instant(&self, local: NaiveDateTime) -> Option<DateTime<Utc>> {
        self.zone.from_local_datetime(&local).earliest().map(|instant| instant.to_utc())
    }

    /// Text that [`parse`](Self::parse) accepts, to show someone whose input it did not.
    pub fn example(&self) -> String {
        // A day and an hour above twelve show the order of the fields and the kind of clock.
        let sample = NaiveDate::from_ymd_opt(2030, 12, 31).and_then(|date| date.and_hms_opt(15, 45, 30));
        sample.and_then(|sample| self.format(Moment::Local(sample)).ok()).unwrap_or_default()
    }

    fn offset_at(&self, local: NaiveDateTime) -> <Tz as TimeZone>::Offset {
        let offset = self.zone.offset_from_local_datetime(&local).earliest();
        offset.unwrap_or_else(|| self.zone.offset_from_utc_datetime(&local))
    }
}

impl Moment {
    /// Reads ISO 8601 as serde and HTML's inputs write it. Text with an offset is an instant.
    pub fn from_iso(text: &str) -> Option<Self> {
        let text = text.trim();
        let Some((date, time)) = text.split_once(['T', ' ']) else {
            return text.parse().map(Self::Date).or_else(|_| text.parse().map(Self::Time)).ok();
        };
        match time.parse() {
            Ok(time) => Some(Self::Local(date.parse::<NaiveDate>().ok()?.and_time(time))),
            Err(_) => text.parse().ok().map(Self::Instant),
        }
    }
}
