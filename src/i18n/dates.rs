//! Writes and reads dates and times as people do, by a locale's style or by a Java date pattern.
//!
//! Reading is strict: a day that does not exist is refused, never rolled over, and a year has four digits. Only an
//! instant is moved to the time zone, so a birthday cannot slip by a day. The calendar is always the Gregorian one.

mod calendar;
mod converter;
mod moment;
mod options;
mod pattern;
mod read;
mod write;
mod zone;

use std::sync::Arc;

use chrono::{Datelike, NaiveDate, NaiveDateTime, NaiveTime, TimeDelta};
use chrono_tz::Tz;

pub(super) use self::calendar::Calendar;
pub(crate) use self::converter::DateConverter;
pub(crate) use self::moment::Moment;
pub(super) use self::options::{KEYS, Options};
use self::pattern::Pattern;
use self::zone::Zone;
use crate::reflect::{Type, Value};

/// The years that a style may shorten to two digits.
const NEAR_YEARS: std::ops::Range<i32> = 1950..2050;

/// One way of writing dates and times.
pub(crate) struct DateFormat {
    written: Pattern,
    /// The same with a year of four digits.
    shown: Pattern,
    /// The locale's other ways, which a style reads too. A pattern has none.
    others: Vec<Pattern>,
    calendar: Arc<Calendar>,
    zone: Zone,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum NotAMoment {
    Malformed,
    /// The zone's clocks jump over it.
    Skipped(Tz),
    /// Its year is plainly one of the calendar that the locale's people use.
    OtherCalendar,
}

impl DateFormat {
    /// A pattern overrides type and styles. `zone` serves where the options name none.
    pub(super) fn new(options: Options, calendar: Arc<Calendar>, zone: Tz) -> Self {
        let (written, others) = match options.pattern {
            Some(pattern) => (pattern, Vec::new()),
            None => {
                (calendar.style(options.shown, options.date_style, options.time_style), calendar.ways(options.shown))
            }
        };
        let zone = Zone::new(options.zone.unwrap_or(zone), &written, &calendar.locale);
        Self { shown: written.with_full_year(), written, others, calendar, zone }
    }

    /// A date counts as its midnight. A time alone cannot fill a format that shows a date, and has no zone.
    pub fn write(&self, moment: Moment) -> Result<String, String> {
        let is_far = self.is_style() && self.wall_clock(moment).is_some_and(|at| !NEAR_YEARS.contains(&at.year()));
        write::write(self, if is_far { &self.shown } else { &self.written }, moment)
    }

    /// For a field. Where a locale's own text would not read back, it is ISO 8601.
    pub fn show(&self, moment: Moment) -> Result<String, String> {
        let text = write::write(self, &self.shown, moment)?;
        let again = self.parse(&text, None).and_then(|read| write::write(self, &self.shown, read).ok());
        let is_partial = !self.shown.is_complete();
        Ok(if is_partial || again.as_ref() == Some(&text) { text } else { self.iso(moment) })
    }

    /// For HTML's own inputs: what the zone's clocks show, to the second.
    pub fn iso(&self, moment: Moment) -> String {
        let Some(local) = self.wall_clock(moment) else { return String::new() };
        let layout = match moment {
            _ if !self.shown.has_time() => "%Y-%m-%d",
            Moment::Time(_) => "%H:%M:%S",
            _ if !self.shown.has_date() => "%H:%M:%S",
            _ => "%Y-%m-%dT%H:%M:%S",
        };
        local.format(layout).to_string()
    }

    /// Reads this format or ISO 8601, as a value of `ty`.
    ///
    /// `held` is what the field held. Text that still says the same gives it back whole, with the seconds or the
    /// time that the format leaves out.
    pub fn read(&self, text: &str, ty: Type, held: Option<Moment>) -> Result<Value, NotAMoment> {
        let read = self.parse(text, held).ok_or(NotAMoment::Malformed)?;
        self.settle(
            read,
            held.filter(|held| self.show(*held).is_ok_and(|it| self.parse(&it, Some(*held)) == Some(read))),
            ty,
            held,
        )
        .and_then(|value| self.gregorian(value, held))
    }

    /// Refuses a year of the Persian or the Buddhist calendar from those who use it, unless the field held that year.
    pub fn gregorian(&self, value: Value, held: Option<Moment>) -> Result<Value, NotAMoment> {
        let foreign = match self.calendar.locale.language() {
            "fa" | "ps" => 1200..1500,
            "th" => 2400..2700,
            _ => return Ok(value),
        };
        let year = |moment: Option<Moment>| Some(self.wall_clock(moment?)?.year());
        match year(Moment::of(&value)) {
            Some(typed) if foreign.contains(&typed) && year(held) != Some(typed) => Err(NotAMoment::OtherCalendar),
            _ => Ok(value),
        }
    }

    /// The same for text that [`iso`](Self::iso) or a program wrote, where ISO 8601 goes first.
    pub fn read_fixed(&self, text: &str, ty: Type, held: Option<Moment>) -> Result<Value, NotAMoment> {
        let read = Moment::typed(text).or_else(|| self.parse(text, held)).ok_or(NotAMoment::Malformed)?;
        self.settle(read, held.filter(|held| Moment::typed(&self.iso(*held)) == Some(read)), ty, held)
    }

    /// Text that [`read`](Self::read) accepts, to show someone whose input it did not.
    pub fn example(&self) -> String {
        // A day and an hour above twelve show the order of the fields and the kind of clock.
        let sample = NaiveDate::from_ymd_opt(2030, 12, 31).and_then(|date| date.and_hms_opt(15, 45, 30));
        sample.and_then(|sample| self.show(Moment::Local(sample)).ok()).unwrap_or_default()
    }

    pub fn has_date(&self) -> bool {
        self.shown.has_date()
    }

    pub fn has_time(&self) -> bool {
        self.shown.has_time()
    }

    fn is_style(&self) -> bool {
        !self.others.is_empty()
    }

    fn parse(&self, text: &str, held: Option<Moment>) -> Option<Moment> {
        let base = held.and_then(|held| self.wall_clock(held)).unwrap_or_default().date();
        let iso = || Moment::typed(text);
        let own = || read::read(self, std::iter::once(&self.shown).chain(&self.others), text, base);
        // A style takes any separator, so one with the day before the month would misread ISO 8601.
        if self.is_style() { iso().or_else(own) } else { own().or_else(iso) }
    }

    fn settle(&self, read: Moment, same: Option<Moment>, ty: Type, held: Option<Moment>) -> Result<Value, NotAMoment> {
        if let Some(same) = same {
            return Ok(same.into());
        }
        let (has_date, has_time) = (self.has_date(), self.has_time());
        let local = || self.wall_clock(read).ok_or(NotAMoment::Malformed);
        let whole = match (ty.present(), read) {
            (Type::Date, Moment::Date(date)) => return Ok(date.into()),
            (Type::Date, Moment::Local(_) | Moment::Instant(_)) if has_time => return Ok(local()?.date().into()),
            (Type::Time, Moment::Time(time)) => return Ok(time.into()),
            (Type::Time, Moment::Local(_) | Moment::Instant(_)) if has_date => return Ok(local()?.time().into()),
            (Type::Timestamp, Moment::Instant(instant)) => return Ok(instant.into()),
            (Type::DateTime, Moment::Instant(_)) if self.shown.has_zone() => local()?,
            (Type::DateTime | Type::Timestamp, Moment::Local(local)) => local,
            (Type::DateTime | Type::Timestamp, Moment::Date(_)) if !has_time => local()?,
            (Type::DateTime | Type::Timestamp, Moment::Time(time)) if !has_date => {
                held.and_then(|held| self.wall_clock(held)).ok_or(NotAMoment::Malformed)?.date().and_time(time)
            }
            (Type::Date | Type::Time | Type::DateTime | Type::Timestamp, _) => return Err(NotAMoment::Malformed),
            _ => return Ok(read.into()),
        };
        if matches!(ty.present(), Type::DateTime) {
            return Ok(whole.into());
        }
        // Where clocks skip midnight, the day starts an hour later.
        let later = || whole.checked_add_signed(TimeDelta::hours(1)).filter(|_| matches!(read, Moment::Date(_)));
        let instant = self.zone.instant(whole).or_else(|| self.zone.instant(later()?));
        instant.map(Value::Timestamp).ok_or(NotAMoment::Skipped(self.zone.id))
    }

    fn wall_clock(&self, moment: Moment) -> Option<NaiveDateTime> {
        match moment {
            Moment::Date(date) => Some(date.and_time(NaiveTime::MIN)),
            Moment::Time(time) => Some(NaiveDate::default().and_time(time)),
            Moment::Local(local) => Some(local),
            Moment::Instant(instant) => self.zone.wall_clock(instant),
        }
    }
}
