//! A locale's digits, separators and signs.
//!
//! ICU4X neither reads numbers nor takes patterns, and its amounts have a fixed count of digits. So it writes a sample
//! once, and the sample is taken apart.

use std::fmt::Display;

use fixed_decimal::Decimal;
use icu_decimal::DecimalFormatter;
use icu_experimental::dimension::currency::formatter::CurrencyFormatter;
use icu_experimental::dimension::percent::formatter::PercentFormatter;

use super::Currency;
use crate::i18n::Locale;
use crate::i18n::formats::is_invisible;

/// How many digits the sample has before its point.
const WHOLE: usize = 10;

/// The text before and after the digits.
pub(super) type Affixes = (String, String);

#[derive(Clone)]
pub(super) struct Layout {
    pub digits: [char; 10],
    pub decimal: String,
    pub group: String,
    /// The size of the group next to the point, and of each other one.
    pub sizes: (i16, i16),
    /// The least count of digits that is grouped. Spanish writes `1234` but `12.345`.
    pub grouped_from: i16,
    pub positive: Affixes,
    pub negative: Affixes,
}

fn lacking(locale: &Locale, error: impl Display) -> String {
    format!("numbers cannot be written in the locale `{locale}`: {error}")
}

fn formatter(locale: &Locale) -> Result<DecimalFormatter, String> {
    DecimalFormatter::try_new(locale.icu().into(), Default::default()).map_err(|error| lacking(locale, error))
}

/// The locale's own, from zero to nine.
pub(in crate::i18n) fn digits(locale: &Locale) -> Result<[char; 10], String> {
    let formatter = formatter(locale)?;
    Ok(std::array::from_fn(|digit| formatter.format_to_string(&Decimal::from(digit)).chars().next().unwrap_or('?')))
}

impl Layout {
    pub fn of_numbers(locale: &Locale) -> Result<Self, String> {
        let formatter = formatter(locale)?;
        let is_grouped = |count: &i16| {
            let sample = Decimal::from(10_i64.pow(u32::from(count.unsigned_abs()) - 1));
            formatter.format_to_string(&sample).chars().count() > usize::from(count.unsigned_abs())
        };
        let plain = Self {
            digits: digits(locale)?,
            decimal: ".".to_owned(),
            group: ",".to_owned(),
            sizes: (3, 3),
            grouped_from: (2..10).find(is_grouped).unwrap_or(i16::MAX),
            positive: Affixes::default(),
            negative: Affixes::default(),
        };
        Ok(plain.like(|sample| formatter.format_to_string(sample)).0)
    }

    pub fn of_percentages(locale: &Locale) -> Result<Self, String> {
        let formatter = PercentFormatter::try_new(locale.icu().into(), Default::default());
        let formatter = formatter.map_err(|error| lacking(locale, error))?;
        Ok(Self::of_numbers(locale)?.like(|sample| formatter.format(sample).to_string()).0)
    }

    /// Also gives how many digits the currency has after the point.
    pub fn of_amounts(locale: &Locale, code: Option<&str>, symbol: Option<&str>) -> Result<(Self, i16), String> {
        let sampled = |code: &str, by_code: bool| {
            let (preferences, Currency(code)) = (locale.icu().into(), code.parse::<Currency>()?);
            let formatter = match by_code {
                true => CurrencyFormatter::try_new_code(preferences, code, Default::default()),
                false => CurrencyFormatter::try_new_symbol(preferences, code, Default::default()),
            };
            let formatter = formatter.map_err(|error| lacking(locale, error))?;
            let layout = Self::of_numbers(locale)?.like(|sample| formatter.format_fixed_decimal(sample).to_string());
            Ok::<_, String>(layout)
        };
        let own = code.map(|code| sampled(code, false)).transpose()?;
        let Some(symbol) = symbol else {
            let advice =
                "an amount needs its currency; give `currencyCode` or `currencySymbol`, or the setting `currency`";
            return own.ok_or_else(|| advice.to_owned());
        };
        // The symbol takes the place of one that is spaced as it should be: letters stand off from the digits.
        let (mut layout, _) = sampled("EUR", symbol.chars().all(char::is_alphabetic))?;
        let stand_in = layout.mark();
        for affix in [&mut layout.positive.0, &mut layout.positive.1, &mut layout.negative.0, &mut layout.negative.1] {
            *affix = affix.replacen(&stand_in, symbol, 1);
        }
        Ok((layout, own.map_or(2, |(_, digits)| digits)))
    }

    /// With what `write` makes of a sample, and how many digits that has after the point.
    fn like(mut self, write: impl Fn(&Decimal) -> String) -> (Self, i16) {
        let [positive, negative] = [1, -1].map(|sign: i64| {
            let mut sample = Decimal::from(sign * 11_111_111_111_111);
            sample.absolute.multiply_pow10(-4);
            // What stands before each digit, and after the last.
            write(&sample).split(self.digits).map(str::to_owned).collect::<Vec<_>>()
        });
        let affixes = |gaps: &[String]| (gaps[0].clone(), gaps[gaps.len() - 1].clone());
        (self.positive, self.negative) = (affixes(&positive), affixes(&negative));
        let fraction = positive.len().saturating_sub(WHOLE + 1);
        if fraction > 0 {
            self.decimal.clone_from(&positive[WHOLE]);
        }
        let whole = positive.get(1..WHOLE).unwrap_or_default();
        let mut marks = (1_i16..).zip(whole.iter().rev()).filter(|(_, gap)| !gap.is_empty());
        if let Some((first, group)) = marks.next() {
            self.group.clone_from(group);
            self.sizes = (first, marks.next().map_or(first, |(second, _)| second - first));
        }
        (self, i16::try_from(fraction).unwrap_or_default())
    }

    /// The percent sign or the currency's symbol, without the space beside it.
    pub fn mark(&self) -> String {
        let both = format!("{}{}", self.positive.0, self.positive.1);
        both.trim_matches(|c: char| c.is_whitespace() || is_invisible(c)).to_owned()
    }

    /// Whether a separator follows the digit with this power of ten.
    pub fn ends_group(&self, magnitude: i16) -> bool {
        magnitude >= self.sizes.0 && (magnitude - self.sizes.0) % self.sizes.1 == 0
    }

    pub fn around(&self, digits: &str, is_negative: bool) -> String {
        let (before, after) = if is_negative { &self.negative } else { &self.positive };
        [before, digits, after].concat()
    }
}
