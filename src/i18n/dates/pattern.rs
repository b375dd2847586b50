//! Splits a pattern in the letters of Java's `SimpleDateFormat` into pieces.
//!
//! A letter that is not supported is an error, never literal text.

use chrono::format::Fixed;

#[derive(Clone, Debug)]
pub(super) struct Pattern(pub Vec<Piece>);

#[derive(Clone, Debug)]
pub(super) enum Piece {
    Literal(char),
    /// A number and the least count of its digits.
    Number(Unit, usize),
    /// The name of a month, a weekday or a half of the day.
    Word(Fixed),
    Zone(ZoneStyle),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Unit {
    Year,
    Month,
    Day,
    Hour,
    HourOfTwelve,
    Minute,
    Second,
    Millisecond,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum ZoneStyle {
    /// `CET`.
    Abbreviation,
    /// `+0100`.
    Offset,
    /// `+01`, `+0100` or `+01:00` by the count of letters, and `Z` for no offset.
    Iso(usize),
}

impl Pattern {
    pub fn new(written: &str) -> Result<Self, String> {
        let mut pieces = Vec::new();
        let mut quoted = false;
        let mut chars = written.chars().peekable();
        while let Some(c) = chars.next() {
            match c {
                '\'' if chars.next_if_eq(&'\'').is_some() => pieces.push(Piece::Literal(c)),
                '\'' => quoted = !quoted,
                _ if quoted || !c.is_ascii_alphabetic() => pieces.push(Piece::Literal(c)),
                _ => {
                    let count = 1 + std::iter::from_fn(|| chars.next_if_eq(&c)).count();
                    pieces.push(field(c, count).map_err(|why| format!("in the date pattern `{written}`, {why}"))?);
                }
            }
        }
        if quoted {
            return Err(format!(
                "a quote in the date pattern `{written}` is never closed; write `''` for an apostrophe"
            ));
        }
        if pieces.iter().all(|piece| matches!(piece, Piece::Literal(_))) {
            return Err(format!("the date pattern `{written}` shows nothing of a date; try `yyyy-MM-dd`"));
        }
        Ok(Self(pieces))
    }

    pub fn has_date(&self) -> bool {
        self.0.iter().any(|piece| match piece {
            Piece::Number(unit, _) => unit.is_of_date(),
            Piece::Word(word) => *word != Fixed::UpperAmPm,
            Piece::Literal(_) | Piece::Zone(_) => false,
        })
    }

    pub fn has_time(&self) -> bool {
        self.0.iter().any(|piece| matches!(piece, Piece::Number(unit, _) if !unit.is_of_date()))
    }
}

impl Unit {
    fn is_of_date(self) -> bool {
        matches!(self, Self::Year | Self::Month | Self::Day)
    }
}

fn field(letter: char, count: usize) -> Result<Piece, String> {
    Ok(match (letter, count) {
        ('X', 4..) | (_, 10..) => return Err(format!("`{letter}` is repeated too often")),
        ('y', _) => Piece::Number(Unit::Year, count),
        ('M', ..=2) => Piece::Number(Unit::Month, count),
        ('M', 3) => Piece::Word(Fixed::ShortMonthName),
        ('M', _) => Piece::Word(Fixed::LongMonthName),
        ('d', _) => Piece::Number(Unit::Day, count),
        ('E', ..=3) => Piece::Word(Fixed::ShortWeekdayName),
        ('E', _) => Piece::Word(Fixed::LongWeekdayName),
        ('H', _) => Piece::Number(Unit::Hour, count),
        ('h', _) => Piece::Number(Unit::HourOfTwelve, count),
        ('m', _) => Piece::Number(Unit::Minute, count),
        ('s', _) => Piece::Number(Unit::Second, count),
        ('S', _) => Piece::Number(Unit::Millisecond, count),
        ('a', _) => Piece::Word(Fixed::UpperAmPm),
        ('z', _) => Piece::Zone(ZoneStyle::Abbreviation),
        ('Z', _) => Piece::Zone(ZoneStyle::Offset),
        ('X', _) => Piece::Zone(ZoneStyle::Iso(count)),
        ('Y' | 'D', _) => {
            return Err(format!("`{letter}` is not supported; did you mean `{}`?", letter.to_ascii_lowercase()));
        }
        _ => {
            return Err(format!(
                "`{letter}` is not one of `y M d E H h m s S a z Z X`; put plain text in single quotes"
            ));
        }
    })
}
