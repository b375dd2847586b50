//! Reads what a person typed by a pattern.
//!
//! Letter case, spacing, leading zeros and the zone are up to them, and a name may be short or
//! long. Everything else must fit, and the fields must agree with each other.

use chrono::format::{Fixed, Item, Parsed, parse_and_remainder};
use chrono::{Datelike, FixedOffset, NaiveDate, NaiveDateTime, NaiveTime, Offset, TimeZone, Utc};
use chrono_tz::Tz;

use super::Moment;
use super::pattern::{Pattern, Piece, Unit};

pub(super) fn read(pattern: &Pattern, zone: Tz, text: &str) -> Option<Moment> {
    let mut reader = Reader { rest: text.trim(), fields: Parsed::new(), zone: "" };
    for (index, piece) in pattern.0.iter().enumerate() {
        match piece {
            Piece::Literal(c) => reader.literal(*c)?,
            Piece::Number(unit, width) => {
                reader.number(*unit, *width, matches!(pattern.0.get(index + 1), Some(Piece::Number(..))))?;
            }
            Piece::Word(word) => reader.word(word)?,
            Piece::Zone(_) => reader.zone(),
        }
    }
    if !reader.rest.is_empty() {
        return None;
    }
    match (pattern.has_date(), pattern.has_time()) {
        (true, true) => {
            let local = reader.date()?.and_time(reader.time()?);
            moved(local, reader.zone, zone).map(Moment::Local)
        }
        (false, true) => {
            let today = Utc::now().date_naive().and_time(reader.time()?);
            moved(today, reader.zone, zone).map(|local| Moment::Time(local.time()))
        }
        (true, false) => reader.date().map(Moment::Date),
        (false, false) => None,
    }
}

struct Reader<'a> {
    rest: &'a str,
    fields: Parsed,
    /// The zone as it was typed, if it was.
    zone: &'a str,
}

impl<'a> Reader<'a> {
    fn literal(&mut self, expected: char) -> Option<()> {
        self.rest = self.rest.trim_start();
        if !expected.is_whitespace() {
            self.rest = self.rest.strip_prefix(|c: char| c.eq_ignore_ascii_case(&expected))?;
        }
        Some(())
    }

    /// In `yyyyMMdd` only its width tells where a number that `abuts` the next one ends.
    fn number(&mut self, unit: Unit, width: usize, abuts: bool) -> Option<()> {
        self.rest = self.rest.trim_start();
        let run = self.rest.bytes().take_while(u8::is_ascii_digit).count();
        let digits = self.take(if abuts { run.min(width) } else { run });
        let number: i64 = digits.parse().ok()?;
        let fields = &mut self.fields;
        match (unit, digits.len()) {
            (Unit::Year, 2) if width <= 2 => fields.set_year(nearby_year(number)),
            (Unit::Year, 4..) if number <= 9999 => fields.set_year(number),
            // `1/2/26` for `M/d/yyyy` is a slip, not a date in antiquity.
            (Unit::Year, _) => return None,
            (Unit::Month, _) => fields.set_month(number),
            (Unit::Day, _) => fields.set_day(number),
            (Unit::Hour, _) => fields.set_hour(number),
            (Unit::HourOfTwelve, _) => fields.set_hour12(number),
            (Unit::Minute, _) => fields.set_minute(number),
            (Unit::Second, _) if number < 60 => fields.set_second(number),
            (Unit::Second, _) => return None,
            (Unit::Millisecond, _) => fields.set_nanosecond(number.checked_mul(1_000_000)?),
        }
        .ok()
    }

    fn word(&mut self, word: &Fixed) -> Option<()> {
        // The long items accept the short names too.
        let item = Item::Fixed(match word {
            Fixed::ShortMonthName => Fixed::LongMonthName,
            Fixed::ShortWeekdayName => Fixed::LongWeekdayName,
            other => other.clone(),
        });
        self.rest = parse_and_remainder(&mut self.fields, self.rest.trim_start(), [item].iter()).ok()?;
        Some(())
    }

    fn zone(&mut self) {
        let in_zone = |byte: &u8| byte.is_ascii_alphanumeric() || b"+-:".contains(byte);
        self.zone = self.take(self.rest.bytes().take_while(in_zone).count());
    }

    fn take(&mut self, bytes: usize) -> &'a str {
        let (taken, rest) = self.rest.split_at(bytes);
        self.rest = rest;
        taken
    }

    /// Fields that the pattern lacks come from 1 January 1970, so `MM/yy` gives the first of the month.
    fn date(&self) -> Option<NaiveDate> {
        let fields = &self.fields;
        let (year, month, day) = (fields.year(), fields.month(), fields.day());
        let date = NaiveDate::from_ymd_opt(year.unwrap_or(1970), month.unwrap_or(1), day.unwrap_or(1))?;
        let complete = year.is_some() && month.is_some() && day.is_some();
        (!complete || fields.weekday().is_none_or(|weekday| weekday == date.weekday())).then_some(date)
    }

    fn time(&self) -> Option<NaiveTime> {
        let fields = &self.fields;
        let hour = fields.hour_div_12().unwrap_or(0) * 12 + fields.hour_mod_12().unwrap_or(0);
        let [minute, second, nanosecond] = [fields.minute(), fields.second(), fields.nanosecond()];
        NaiveTime::from_hms_nano_opt(hour, minute.unwrap_or(0), second.unwrap_or(0), nanosecond.unwrap_or(0))
    }
}

/// The year with these last two digits that is less than 80 years ago or at most 20 ahead.
fn nearby_year(digits: i64) -> i64 {
    let earliest = i64::from(Utc::now().year()) - 79;
    earliest + (digits - earliest).rem_euclid(100)
}

/// What clocks in `zone` show when those in the `typed` zone show `local`.
fn moved(local: NaiveDateTime, typed: &str, zone: Tz) -> Option<NaiveDateTime> {
    if typed.is_empty() {
        return Some(local);
    }
    let utc = local.checked_sub_offset(offset_named(typed, local, zone)?)?;
    utc.checked_add_offset(zone.offset_from_utc_datetime(&utc).fix())
}

/// Abbreviations mean different things around the world, so only the zone's own are understood.
fn offset_named(typed: &str, local: NaiveDateTime, zone: Tz) -> Option<FixedOffset> {
    let in_month = |month| NaiveDate::from_ymd_opt(local.year(), month, 1).map(|day| day.and_time(NaiveTime::MIN));
    let seasons = [in_month(1), in_month(7)].into_iter().flatten().map(|day| zone.offset_from_utc_datetime(&day));
    let mut own = zone.offset_from_local_datetime(&local).earliest().into_iter().chain(seasons);
    if let Some(offset) = own.find(|offset| offset.to_string().eq_ignore_ascii_case(typed)) {
        return Some(offset.fix());
    }
    let typed = typed.to_ascii_uppercase();
    let offset = ["UTC", "GMT", "Z"].iter().find_map(|name| typed.strip_prefix(name)).unwrap_or(&typed);
    match offset.replace(':', "") {
        offset if offset.is_empty() && !typed.ends_with(':') => Some(Utc.fix()),
        offset if offset.len() == "+01".len() => format!("{offset}00").parse().ok(),
        offset if offset.len() == "+0100".len() => offset.parse().ok(),
        _ => None,
    }
}
