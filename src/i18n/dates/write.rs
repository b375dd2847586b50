//! Writes a moment by a pattern.

use chrono::{Datelike, NaiveDateTime, Timelike};

use super::pattern::{Pattern, Piece, Unit, Word};
use super::{DateFormat, Moment};

pub(super) fn write(format: &DateFormat, pattern: &Pattern, moment: Moment) -> Result<String, String> {
    let (calendar, zone) = (&format.calendar, &format.zone);
    let local = format.wall_clock(moment).ok_or_else(|| format!("the time is out of range in {}", zone.id))?;
    let instant = || match moment {
        Moment::Time(_) => None,
        Moment::Instant(instant) => Some(instant),
        Moment::Date(_) | Moment::Local(_) => Some(zone.instant(local).unwrap_or(local.and_utc())),
    };
    if let Moment::Time(time) = moment
        && pattern.has_date()
    {
        return Err(format!("the time {time} has no date to show; use the type `time`"));
    }
    let has_era = pattern.0.iter().any(|piece| matches!(piece, Piece::Word(Word::Era, _)));
    let mut text = String::new();
    for piece in &pattern.0 {
        match *piece {
            Piece::Literal(c) => text.push(c),
            Piece::Number(unit, width) => {
                let number = match (unit, number(unit, local)) {
                    (Unit::Year, year) if has_era && year < 1 => 1 - year,
                    (_, number) => number,
                };
                let number = if (unit, width) == (Unit::Year, 2) { number.rem_euclid(100) } else { number };
                let own = |c: char| c.to_digit(10).map_or(c, |digit| calendar.digits[digit as usize]);
                text.extend(format!("{number:0width$}").chars().map(own));
            }
            Piece::Word(word, width) => text.push_str(&calendar.names(word, width)[index(word, local)].written),
            Piece::Zone(style) => match instant() {
                Some(instant) => text.push_str(&zone.write(style, instant)),
                None => text.truncate(text.trim_end().len()),
            },
        }
    }
    Ok(text)
}

fn number(unit: Unit, local: NaiveDateTime) -> i64 {
    match unit {
        Unit::Year => local.year().into(),
        Unit::Month => local.month().into(),
        Unit::Day => local.day().into(),
        Unit::Hour => local.hour().into(),
        Unit::HourOfDay => ((local.hour() + 23) % 24 + 1).into(),
        Unit::HourOfTwelve => local.hour12().1.into(),
        Unit::HourOfHalf => (local.hour() % 12).into(),
        Unit::Minute => local.minute().into(),
        Unit::Second => local.second().into(),
        // A leap second counts its nanoseconds on from one second.
        Unit::Millisecond => (local.nanosecond() / 1_000_000 % 1_000).into(),
    }
}

fn index(word: Word, local: NaiveDateTime) -> usize {
    match word {
        Word::Month | Word::MonthAlone => local.month0() as usize,
        Word::Weekday | Word::WeekdayAlone => local.weekday().num_days_from_monday() as usize,
        Word::HalfOfDay => usize::from(local.hour12().0),
        Word::Era => usize::from(local.year() > 0),
    }
}
