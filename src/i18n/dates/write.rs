//! Writes a wall-clock time by a pattern.

use std::fmt::{self, Write};

use chrono::format::Item;
use chrono::{Datelike, NaiveDateTime, Offset, Timelike};
use chrono_tz::TzOffset;

use super::pattern::{Pattern, Piece, Unit, ZoneStyle};

pub(super) fn write(pattern: &Pattern, local: NaiveDateTime, offset: Option<TzOffset>) -> Result<String, fmt::Error> {
    let mut text = String::new();
    for piece in &pattern.0 {
        match (piece, offset) {
            (Piece::Literal(c), _) => text.push(*c),
            (Piece::Number(Unit::Year, 2), _) => write!(text, "{:02}", local.year().rem_euclid(100))?,
            (Piece::Number(unit, width), _) => write!(text, "{:0width$}", number(*unit, local))?,
            // `to_string` would panic where this returns an error.
            (Piece::Word(word), _) => {
                local.format_with_items([Item::Fixed(word.clone())].into_iter()).write_to(&mut text)?;
            }
            (Piece::Zone(style), Some(offset)) => write_zone(&mut text, *style, offset)?,
            (Piece::Zone(_), None) => text.truncate(text.trim_end().len()),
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
        Unit::HourOfTwelve => local.hour12().1.into(),
        Unit::Minute => local.minute().into(),
        Unit::Second => local.second().into(),
        // A leap second counts its nanoseconds on from one second.
        Unit::Millisecond => (local.nanosecond() / 1_000_000 % 1_000).into(),
    }
}

fn write_zone(text: &mut String, style: ZoneStyle, offset: TzOffset) -> fmt::Result {
    let east = offset.fix().local_minus_utc() / 60;
    let (sign, hours, minutes) = (if east < 0 { '-' } else { '+' }, east.abs() / 60, east.abs() % 60);
    match style {
        ZoneStyle::Abbreviation => write!(text, "{offset}"),
        ZoneStyle::Iso(_) if east == 0 => text.write_char('Z'),
        ZoneStyle::Iso(1) if minutes == 0 => write!(text, "{sign}{hours:02}"),
        ZoneStyle::Iso(3) => write!(text, "{sign}{hours:02}:{minutes:02}"),
        ZoneStyle::Iso(_) | ZoneStyle::Offset => write!(text, "{sign}{hours:02}{minutes:02}"),
    }
}
