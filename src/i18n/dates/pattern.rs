//! Splits a pattern in the letters of Java's `SimpleDateFormat` into pieces.
//!
//! A letter that is not supported is an error, never literal text.

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Pattern(pub Vec<Piece>);

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Piece {
    Literal(char),
    /// A number and the least count of its digits.
    Number(Unit, usize),
    Word(Word, Width),
    Zone(ZoneStyle),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Unit {
    Year,
    Month,
    Day,
    /// From 0 to 23.
    Hour,
    /// From 1 to 24.
    HourOfDay,
    /// From 1 to 12.
    HourOfTwelve,
    /// From 0 to 11.
    HourOfHalf,
    Minute,
    Second,
    Millisecond,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Word {
    Month,
    /// Many languages decline a month's name in a date, and not by itself.
    MonthAlone,
    Weekday,
    WeekdayAlone,
    HalfOfDay,
    Era,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Width {
    Short,
    Long,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum ZoneStyle {
    /// `CET`.
    Abbreviation,
    /// `Central European Standard Time`.
    Name,
    /// `+0100`.
    Offset,
    /// `+01`, `+0100` or `+01:00` by the count of letters, and `Z` for no offset.
    Iso(usize),
}

impl Pattern {
    pub fn new(written: &str) -> Result<Self, String> {
        let mut pattern = Self::split(written, field)?;
        // As in Java, a month's name stands alone where there is no day.
        if !pattern.has(Unit::Day) {
            for piece in &mut pattern.0 {
                if let Piece::Word(word @ Word::Month, _) = piece {
                    *word = Word::MonthAlone;
                }
            }
        }
        Ok(pattern)
    }

    /// One of a locale's own, as ICU4X prints it.
    pub fn of_locale(printed: &str) -> Result<Self, String> {
        // Browsers too put a plain space before `PM`, since the narrow one breaks what people search and paste.
        Self::split(&printed.replace("\\'", "''").replace('\u{202f}', " "), |letter, count| match (letter, count) {
            // Periods such as "at night" would not read back to one hour.
            ('B' | 'b', _) => field('a', 1),
            // This stands for numerals of another kind, such as Roman ones.
            (_, 7..) => field(letter, 1),
            _ => field(letter, count),
        })
    }

    fn split(written: &str, field: impl Fn(char, usize) -> Result<Piece, String>) -> Result<Self, String> {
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

    /// Both, with a space between them.
    pub fn then(&self, rest: &[Piece]) -> Self {
        Self([&self.0[..], &[Piece::Literal(' ')], rest].concat())
    }

    pub fn with_full_year(&self) -> Self {
        let widened = |piece: &Piece| match *piece {
            Piece::Number(Unit::Year, width) => Piece::Number(Unit::Year, width.max(4)),
            other => other,
        };
        Self(self.0.iter().map(widened).collect())
    }

    pub fn has(&self, unit: Unit) -> bool {
        self.position(unit).is_some()
    }

    pub fn position(&self, unit: Unit) -> Option<usize> {
        self.0.iter().position(|piece| match piece {
            Piece::Number(own, _) => *own == unit,
            Piece::Word(Word::Month | Word::MonthAlone, _) => unit == Unit::Month,
            _ => false,
        })
    }

    pub fn has_date(&self) -> bool {
        self.0.iter().any(|piece| match piece {
            Piece::Number(unit, _) => unit.is_of_date(),
            Piece::Word(word, _) => *word != Word::HalfOfDay,
            Piece::Literal(_) | Piece::Zone(_) => false,
        })
    }

    pub fn has_time(&self) -> bool {
        self.0.iter().any(|piece| matches!(piece, Piece::Number(unit, _) if !unit.is_of_date()))
    }

    pub fn has_zone(&self) -> bool {
        self.0.iter().any(|piece| matches!(piece, Piece::Zone(_)))
    }

    pub fn has_twelve_hours(&self) -> bool {
        self.has(Unit::HourOfTwelve) || self.has(Unit::HourOfHalf)
    }

    /// Whether a date that it shows is a whole one.
    pub fn is_complete(&self) -> bool {
        !self.has_date() || [Unit::Year, Unit::Month, Unit::Day].into_iter().all(|unit| self.has(unit))
    }
}

impl Unit {
    pub fn is_of_date(self) -> bool {
        matches!(self, Self::Year | Self::Month | Self::Day)
    }
}

fn field(letter: char, count: usize) -> Result<Piece, String> {
    let word = |word| Piece::Word(word, if count > 3 { Width::Long } else { Width::Short });
    Ok(match (letter, count) {
        ('X', 4..) | (_, 10..) => return Err(format!("`{letter}` is repeated too often")),
        ('G', _) => word(Word::Era),
        ('y', _) => Piece::Number(Unit::Year, count),
        ('M' | 'L', ..=2) => Piece::Number(Unit::Month, count),
        ('M', _) => word(Word::Month),
        ('L', _) => word(Word::MonthAlone),
        ('d', _) => Piece::Number(Unit::Day, count),
        ('E', _) => word(Word::Weekday),
        ('c', 3..) => word(Word::WeekdayAlone),
        ('H', _) => Piece::Number(Unit::Hour, count),
        ('k', _) => Piece::Number(Unit::HourOfDay, count),
        ('h', _) => Piece::Number(Unit::HourOfTwelve, count),
        ('K', _) => Piece::Number(Unit::HourOfHalf, count),
        ('m', _) => Piece::Number(Unit::Minute, count),
        ('s', _) => Piece::Number(Unit::Second, count),
        ('S', _) => Piece::Number(Unit::Millisecond, count),
        ('a', _) => word(Word::HalfOfDay),
        ('z', ..=3) => Piece::Zone(ZoneStyle::Abbreviation),
        ('z', _) => Piece::Zone(ZoneStyle::Name),
        ('Z', _) => Piece::Zone(ZoneStyle::Offset),
        ('X', _) => Piece::Zone(ZoneStyle::Iso(count)),
        ('Y' | 'D', _) => {
            return Err(format!("`{letter}` is not supported; did you mean `{}`?", letter.to_ascii_lowercase()));
        }
        _ => {
            return Err(format!(
                "`{letter}` is not one of `G y M L d E H k h K m s S a z Z X`; put plain text in single quotes"
            ));
        }
    })
}
