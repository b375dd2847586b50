//! Reads what a person typed by a pattern.
//!
//! Script, letter case, accents, spacing, dots, commas, leading zeros and the zone are up to them, and a name may be
//! short or long. Everything else must fit, and the fields must agree with each other.

use chrono::format::Parsed;
use chrono::{Datelike, NaiveDate, NaiveTime, Weekday};
use unicode_normalization::UnicodeNormalization;

use super::pattern::{Pattern, Piece, Unit, Width, Word, ZoneStyle};
use super::{DateFormat, Moment};
use crate::i18n::formats::fold;

/// More than any locale's longest date takes.
const LONGEST: usize = 1_000;

/// By the first pattern that fits. `base` gives the year, and then the month, that a pattern lacks.
pub(super) fn read<'a>(
    format: &DateFormat,
    patterns: impl Iterator<Item = &'a Pattern> + Clone,
    text: &str,
    base: NaiveDate,
) -> Option<Moment> {
    let as_typed = Some(fold(text)).filter(|text| text.len() <= LONGEST)?;
    let by_any = |rest: &str| {
        patterns
            .clone()
            .find_map(|pattern| Reader { format, base, rest, fields: Parsed::new(), zone: "" }.read(pattern))
    };
    // Some keyboards send an accent apart from its letter.
    by_any(&as_typed).or_else(|| by_any(&Some(fold(&text.nfc().collect::<String>())).filter(|it| *it != as_typed)?))
}

/// What follows `word` at the start of `text`, where its accents may be left out.
fn after_word<'a>(text: &'a str, word: &str) -> Option<&'a str> {
    let is_bare = |typed: char, letter: char| {
        let mut parts = std::iter::once(letter).nfd();
        parts.next() == Some(typed) && parts.all(|mark| ('\u{300}'..='\u{36f}').contains(&mark))
    };
    let mut rest = text.chars();
    let fits = word.chars().all(|letter| rest.next().is_some_and(|typed| typed == letter || is_bare(typed, letter)));
    fits.then_some(rest.as_str())
}

struct Reader<'a> {
    format: &'a DateFormat,
    base: NaiveDate,
    rest: &'a str,
    fields: Parsed,
    /// The zone as it was typed, if it was.
    zone: &'a str,
}

impl<'a> Reader<'a> {
    fn read(mut self, pattern: &Pattern) -> Option<Moment> {
        let mut last = None;
        for (index, piece) in pattern.0.iter().enumerate() {
            let after = &pattern.0[index + 1..];
            self.rest = self.rest.trim_start();
            match *piece {
                Piece::Literal(c) => self.literal(c, last, after)?,
                Piece::Number(unit, width) => self.number(unit, width, after)?,
                Piece::Word(word, width) => self.word(word, width)?,
                Piece::Zone(style) => self.zone(style, after),
            }
            last = if matches!(piece, Piece::Literal(_)) { last } else { Some(*piece) };
        }
        if !self.rest.is_empty() {
            return None;
        }
        let zone = &self.format.zone;
        match (pattern.has_date(), pattern.has_time()) {
            (true, true) => {
                let local = self.date()?.and_time(self.time()?);
                if self.zone.is_empty() {
                    return Some(Moment::Local(local));
                }
                Some(Moment::Instant(local.checked_sub_offset(zone.named(self.zone, local)?)?.and_utc()))
            }
            (false, true) => {
                // Without a date nothing says how far another zone is from this one, so only its own name can follow.
                let (time, day) = (self.time()?, NaiveDate::from_ymd_opt(2030, 1, 15)?);
                let is_own = self.zone.is_empty() || zone.own(self.zone, day.and_time(time)).is_some();
                is_own.then_some(Moment::Time(time))
            }
            (true, false) => self.date().map(Moment::Date),
            (false, false) => None,
        }
    }

    /// `last` is the field before it.
    fn literal(&mut self, written: char, last: Option<Piece>, after: &[Piece]) -> Option<()> {
        let next = after.iter().find(|piece| !matches!(piece, Piece::Literal(_)));
        let expected = fold(written.encode_utf8(&mut [0; 4]));
        let others: &[char] = match (last, next, expected.as_str()) {
            (Some(Piece::Number(left, _)), Some(Piece::Number(right, _)), "/" | "-" | ".")
                if self.format.is_style() && left.is_of_date() && right.is_of_date() =>
            {
                if self.format.calendar.starts_with_month() { &['/', '-'] } else { &['/', '-', '.'] }
            }
            (Some(Piece::Number(..)), _, "") if self.format.is_style() => &[','],
            _ => &[],
        };
        match self.rest.strip_prefix(others).or_else(|| after_word(self.rest, &expected)) {
            Some(rest) => self.rest = rest,
            None if matches!(expected.as_str(), "." | ",") => {}
            // What ends a date, such as the Russian `г.`, says nothing.
            None if next.is_none() && self.rest.is_empty() && self.format.is_style() && self.fields.day().is_some() => {
                self.fields.hour_mod_12().is_none().then_some(())?;
            }
            None => return None,
        }
        Some(())
    }

    fn number(&mut self, unit: Unit, width: usize, after: &[Piece]) -> Option<()> {
        // In `yyyyMMdd` only its width tells where a number ends.
        let abuts = matches!(after.first(), Some(Piece::Number(..)));
        let run = self.rest.bytes().take_while(u8::is_ascii_digit).count();
        let digits = self.take(if abuts { run.min(width) } else { run });
        let number: i64 = digits.parse().ok()?;
        if (unit, digits) == (Unit::Day, "1")
            && self.format.is_style()
            && self.format.calendar.locale.language() == "fr"
        {
            self.rest = self.rest.strip_prefix("er").unwrap_or(self.rest);
        }
        let (fields, may_be_afternoon) = (&mut self.fields, self.format.shown.has_twelve_hours());
        match (unit, digits.len()) {
            (Unit::Year, 4..) if number <= 9999 => fields.set_year(number),
            // `1/2/26` could be in any century, or have its year first.
            (Unit::Year, _) => return None,
            (Unit::Month, _) => fields.set_month(number),
            (Unit::Day, _) => fields.set_day(number),
            (Unit::Hour, 1) if may_be_afternoon => return None,
            (Unit::Hour, _) => fields.set_hour(number),
            (Unit::HourOfDay, _) if (1..=24).contains(&number) => fields.set_hour(number % 24),
            (Unit::HourOfTwelve, _) => fields.set_hour12(number),
            (Unit::HourOfHalf, _) if number < 12 => fields.set_hour12((number + 11) % 12 + 1),
            // `10:5` could be five past or ten to.
            (Unit::Minute | Unit::Second, 1) if width > 1 => return None,
            (Unit::Minute, _) => fields.set_minute(number),
            (Unit::Second, _) if number < 60 => fields.set_second(number),
            (Unit::Millisecond, typed) if typed >= width.min(3) && number < 1_000 => {
                fields.set_nanosecond(number * 1_000_000)
            }
            (Unit::HourOfDay | Unit::HourOfHalf | Unit::Second | Unit::Millisecond, _) => return None,
        }
        .ok()
    }

    /// The longest name that stands here; of equal ones, that which the pattern writes.
    fn word(&mut self, word: Word, width: Width) -> Option<()> {
        let kin: &[Word] = match word {
            Word::Month | Word::MonthAlone => &[Word::Month, Word::MonthAlone],
            Word::Weekday | Word::WeekdayAlone => &[Word::Weekday, Word::WeekdayAlone],
            Word::HalfOfDay => &[Word::HalfOfDay],
            Word::Era => &[Word::Era],
        };
        let (calendar, rest) = (&self.format.calendar, self.rest);
        let tables = kin.iter().flat_map(|word| [(*word, Width::Short), (*word, Width::Long)]).chain([(word, width)]);
        let english: &[(usize, &str)] = match word {
            Word::HalfOfDay => &[(0, "am"), (1, "pm"), (0, "a.m"), (1, "p.m")],
            _ => &[],
        };
        let names = tables.flat_map(|(word, width)| calendar.names(word, width).iter().enumerate());
        let names = english.iter().copied().chain(names.map(|(index, name)| (index, name.typed.as_str())));
        let is_digit = |c: char| c.is_ascii_digit();
        let standing = names.filter_map(|(index, name)| {
            let after = after_word(rest, name).filter(|it| !(name.ends_with(is_digit) && it.starts_with(is_digit)))?;
            Some((index, after, rest.starts_with(name)))
        });
        let (index, rest, _) = standing.max_by_key(|(_, after, is_exact)| (rest.len() - after.len(), *is_exact))?;
        self.rest = rest.strip_prefix('.').unwrap_or(rest);
        let index = u8::try_from(index).ok()?;
        match word {
            Word::Month | Word::MonthAlone => self.fields.set_month(i64::from(index) + 1).ok(),
            Word::Weekday | Word::WeekdayAlone => self.fields.set_weekday(Weekday::try_from(index).ok()?).ok(),
            Word::HalfOfDay => self.fields.set_ampm(index == 1).ok(),
            Word::Era => (index == 1).then_some(()),
        }
    }

    /// A name that is spelt out has spaces, so it runs to the end, or to the sign that follows it.
    fn zone(&mut self, style: ZoneStyle, after: &[Piece]) {
        let in_zone = |byte: &u8| byte.is_ascii_alphanumeric() || b"+-:".contains(byte);
        let length = match (style, after.first()) {
            (ZoneStyle::Name, None) => self.rest.len(),
            (ZoneStyle::Name, Some(Piece::Literal(end))) if *end != ' ' => self.rest.rfind(*end).unwrap_or_default(),
            _ => self.rest.bytes().take_while(in_zone).count(),
        };
        self.zone = self.take(length);
    }

    fn take(&mut self, bytes: usize) -> &'a str {
        let (taken, rest) = self.rest.split_at(bytes);
        self.rest = rest;
        taken
    }

    /// `MM/yyyy` gives the first of the month.
    fn date(&self) -> Option<NaiveDate> {
        let fields = &self.fields;
        let (year, month, day) = (fields.year(), fields.month(), fields.day());
        let usual_month = if year.is_some() { 1 } else { self.base.month() };
        let date =
            NaiveDate::from_ymd_opt(year.unwrap_or(self.base.year()), month.unwrap_or(usual_month), day.unwrap_or(1))?;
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
