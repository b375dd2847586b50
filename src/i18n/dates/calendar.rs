//! A locale's names and patterns, taken from ICU4X once so that they serve for reading too.

use icu_calendar::{Date, Gregorian};
use icu_datetime::FixedCalendarDateTimeFormatter;
use icu_datetime::fieldsets::builder::{DateFields, FieldSetBuilder};
use icu_datetime::fieldsets::enums::CompositeDateTimeFieldSet;
use icu_datetime::options::{Length, TimePrecision};
use icu_datetime::pattern::{
    DateTimePattern, DayPeriodNameLength, FixedCalendarDateTimeNames, MonthNameLength, WeekdayNameLength,
    YearNameLength,
};
use icu_time::{DateTime, Time};
use writeable::TryWriteable;

use super::options::Shown;
use super::pattern::{Pattern, Piece, Unit, Width, Word, ZoneStyle};
use crate::i18n::formats::fold;
use crate::i18n::{FormatStyle, Locale, numbers};

const WORDS: [Word; 6] = [Word::Month, Word::MonthAlone, Word::Weekday, Word::WeekdayAlone, Word::HalfOfDay, Word::Era];
const STYLES: [FormatStyle; 4] = [FormatStyle::Short, FormatStyle::Medium, FormatStyle::Long, FormatStyle::Full];

pub(in crate::i18n) struct Calendar {
    pub(super) locale: Locale,
    pub(super) digits: [char; 10],
    /// The short and the long names of each word, in the order of [`WORDS`].
    names: Vec<[Vec<Name>; 2]>,
    /// In the order of [`STYLES`].
    dates: Vec<Pattern>,
    /// Without seconds, and with them.
    times: [Pattern; 2],
    both: Vec<[Pattern; 2]>,
}

pub(super) struct Name {
    pub written: String,
    /// Folded, and without the dot of an abbreviation.
    pub typed: String,
}

type Failure = Box<dyn std::error::Error>;

impl Calendar {
    pub fn of(locale: &Locale) -> Result<Self, String> {
        Self::load(locale).map_err(|error| format!("dates cannot be written in the locale `{locale}`: {error}"))
    }

    fn load(locale: &Locale) -> Result<Self, Failure> {
        let clocks = |date| -> Result<[Pattern; 2], Failure> {
            let with = |precision| pattern(locale, date, Some(precision));
            Ok([with(TimePrecision::Minute)?, with(TimePrecision::Second)?])
        };
        let widths = |word| Ok([names(locale, word, Width::Short)?, names(locale, word, Width::Long)?]);
        Ok(Self {
            locale: locale.clone(),
            digits: numbers::digits(locale)?,
            names: WORDS.into_iter().map(widths).collect::<Result<_, Failure>>()?,
            dates: STYLES.into_iter().map(|style| pattern(locale, Some(style), None)).collect::<Result<_, _>>()?,
            times: clocks(None)?,
            both: STYLES.into_iter().map(|style| clocks(Some(style))).collect::<Result<_, _>>()?,
        })
    }

    /// Months start with January, weekdays with Monday, halves of the day with the morning, and eras with the earlier.
    pub(super) fn names(&self, word: Word, width: Width) -> &[Name] {
        &self.names[word as usize][width as usize]
    }

    pub(super) fn style(&self, shown: Shown, date: FormatStyle, time: FormatStyle) -> Pattern {
        let seconds = usize::from(time != FormatStyle::Short);
        let pattern = match shown {
            Shown::Date => return self.dates[date as usize].clone(),
            Shown::Time => &self.times[seconds],
            Shown::Both => &self.both[date as usize][seconds],
        };
        match time {
            FormatStyle::Short | FormatStyle::Medium => pattern.clone(),
            FormatStyle::Long => pattern.then(&[Piece::Zone(ZoneStyle::Abbreviation)]),
            FormatStyle::Full => pattern.then(&[Piece::Zone(ZoneStyle::Name)]),
        }
    }

    /// Every way in which people of this locale may type it.
    pub(super) fn ways(&self, shown: Shown) -> Vec<Pattern> {
        let mut times = self.times.to_vec();
        let usual: &[&str] = match self.times[0].has_twelve_hours() {
            true => &["h:mm a", "h a", "HH:mm", "HH:mm:ss"],
            false => &["H:mm", "H:mm:ss", "H'h'mm", "H'h'"],
        };
        times.extend(usual.iter().filter_map(|written| Pattern::new(written).ok()));
        let ways = match shown {
            Shown::Date => self.dates.clone(),
            Shown::Time => times,
            Shown::Both => {
                if let Some(word) = self.word_before_time() {
                    let after_word: Vec<_> = times.iter().map(|time| word.then(&time.0)).collect();
                    times.extend(after_word);
                }
                let joined = self.dates[..3].iter().flat_map(|date| times.iter().map(move |time| date.then(&time.0)));
                self.both.iter().flatten().cloned().chain(joined).collect()
            }
        };
        ways.iter().map(Pattern::with_full_year).collect()
    }

    /// What the long style puts between a date and its time, such as `at`.
    fn word_before_time(&self) -> Option<Pattern> {
        let pieces = &self.both[FormatStyle::Long as usize][0].0;
        let hour = pieces.iter().position(|piece| matches!(piece, Piece::Number(unit, _) if !unit.is_of_date()))?;
        let before = pieces[..hour].iter().rev().skip_while(|piece| matches!(piece, Piece::Literal(' ')));
        let mut word: Vec<Piece> =
            before.take_while(|piece| matches!(piece, Piece::Literal(c) if c.is_alphabetic())).copied().collect();
        word.reverse();
        (!word.is_empty()).then_some(Pattern(word))
    }

    /// Where the month comes before the day, dots would be a sign of someone who means the day first.
    pub(super) fn starts_with_month(&self) -> bool {
        let position = |unit| self.dates[0].position(unit);
        position(Unit::Month) < position(Unit::Day) && position(Unit::Month) < position(Unit::Year)
    }
}

fn sample(year: i32, month: u8, day: u8, hour: u8) -> Result<DateTime<Gregorian>, Failure> {
    Ok(DateTime { date: Date::try_new_gregorian(year, month, day)?, time: Time::try_new(hour, 30, 15, 0)? })
}

fn pattern(locale: &Locale, date: Option<FormatStyle>, time: Option<TimePrecision>) -> Result<Pattern, Failure> {
    let mut fields = FieldSetBuilder::new();
    fields.length = Some(match date {
        Some(FormatStyle::Short) | None => Length::Short,
        Some(FormatStyle::Medium) => Length::Medium,
        Some(FormatStyle::Long | FormatStyle::Full) => Length::Long,
    });
    fields.date_fields = date.map(|style| if style == FormatStyle::Full { DateFields::YMDE } else { DateFields::YMD });
    fields.time_precision = time;
    let formatter = FixedCalendarDateTimeFormatter::<Gregorian, CompositeDateTimeFieldSet>::try_new(
        locale.icu().into(),
        fields.build_composite_datetime()?,
    )?;
    let printed = formatter.format(&sample(2030, 12, 31, 15)?).pattern().to_string();
    Ok(Pattern::of_locale(&printed)?)
}

fn names(locale: &Locale, word: Word, width: Width) -> Result<Vec<Name>, Failure> {
    let mut names = FixedCalendarDateTimeNames::<Gregorian, CompositeDateTimeFieldSet>::try_new(locale.icu().into())?;
    let (letters, _) = match (word, width) {
        (Word::Month, Width::Short) => ("MMM", names.include_month_names(MonthNameLength::Abbreviated)?),
        (Word::Month, Width::Long) => ("MMMM", names.include_month_names(MonthNameLength::Wide)?),
        (Word::MonthAlone, Width::Short) => ("LLL", names.include_month_names(MonthNameLength::StandaloneAbbreviated)?),
        (Word::MonthAlone, Width::Long) => ("LLLL", names.include_month_names(MonthNameLength::StandaloneWide)?),
        (Word::Weekday, Width::Short) => ("EEE", names.include_weekday_names(WeekdayNameLength::Abbreviated)?),
        (Word::Weekday, Width::Long) => ("EEEE", names.include_weekday_names(WeekdayNameLength::Wide)?),
        (Word::WeekdayAlone, Width::Short) => {
            ("ccc", names.include_weekday_names(WeekdayNameLength::StandaloneAbbreviated)?)
        }
        (Word::WeekdayAlone, Width::Long) => ("cccc", names.include_weekday_names(WeekdayNameLength::StandaloneWide)?),
        (Word::HalfOfDay, Width::Short) => ("a", names.include_day_period_names(DayPeriodNameLength::Abbreviated)?),
        (Word::HalfOfDay, Width::Long) => ("aaaa", names.include_day_period_names(DayPeriodNameLength::Wide)?),
        (Word::Era, Width::Short) => ("G", names.include_year_names(YearNameLength::Abbreviated)?),
        (Word::Era, Width::Long) => ("GGGG", names.include_year_names(YearNameLength::Wide)?),
    };
    // The first of January 2024 is a Monday.
    let samples: Vec<_> = match word {
        Word::Month | Word::MonthAlone => (1..=12).map(|month| sample(2024, month, 1, 9)).collect(),
        Word::Weekday | Word::WeekdayAlone => (1..=7).map(|day| sample(2024, 1, day, 9)).collect(),
        Word::HalfOfDay => vec![sample(2024, 1, 1, 9), sample(2024, 1, 1, 15)],
        Word::Era => vec![sample(-1, 1, 1, 9), sample(2024, 1, 1, 9)],
    };
    let (pattern, mut found) = (DateTimePattern::try_from_pattern_str(letters)?, Vec::new());
    for sample in samples {
        let mut written = String::new();
        names
            .with_pattern_unchecked(&pattern)
            .format(&sample?)
            .try_write_to(&mut written)?
            .map_err(|it| it.to_string())?;
        found.push(Name { typed: fold(&written).trim_end_matches('.').to_owned(), written });
    }
    Ok(found)
}
