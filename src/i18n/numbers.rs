//! Writes and reads numbers, percentages and amounts as people do, by a type or by a Java number pattern.
//!
//! A number stays a row of decimal digits all the way, so nothing is lost to a float. Reading never rounds, and
//! refuses what could mean two things.

mod layout;
mod options;
mod pattern;
mod read;

use fixed_decimal::{Decimal, Sign, SignedRoundingMode, UnsignedRoundingMode};

use self::layout::Layout;
pub(super) use self::layout::digits;
pub(crate) use self::options::Currency;
use self::options::Kind;
pub(super) use self::options::{KEYS, Options};
pub(crate) use self::read::NotANumber;
use super::Locale;
use crate::reflect::{Type, Value};

/// One way of writing numbers.
pub(crate) struct NumberFormat {
    layout: Layout,
    /// The power of ten by which a value is shown: 2 for a percentage.
    shift: i16,
    min_integer: i16,
    max_integer: Option<i16>,
    min_fraction: i16,
    max_fraction: i16,
    is_grouped: bool,
    is_whole: bool,
    /// The currency's code, which may be typed in place of its symbol.
    code: Option<String>,
}

impl NumberFormat {
    /// `locale` and `currency` serve where the options name none.
    pub(super) fn new(options: &Options, locale: &Locale, currency: Option<&str>) -> Result<Self, String> {
        let locale = options.locale.as_ref().unwrap_or(locale);
        let own_code = options.code.map(|code| code.to_string());
        let symbol = options.symbol.as_deref();
        let code = own_code.as_deref().or(currency.filter(|_| symbol.is_none()));
        let names_currency = own_code.is_some() || symbol.is_some();
        let amounts = || Layout::of_amounts(locale, code, symbol);
        let kind = options.kind.unwrap_or(if names_currency { Kind::Currency } else { Kind::Number });
        let (layout, shift, fraction) = match (&options.pattern, kind) {
            (Some(pattern), _) if names_currency && !pattern.shows_currency() => {
                return Err("the number pattern has no `¤` to show the currency".to_owned());
            }
            (Some(pattern), _) => {
                let amounts = pattern.shows_currency().then(amounts).transpose()?;
                (pattern.layout(locale, amounts.map(|(layout, _)| layout), code)?, pattern.shift, pattern.fraction)
            }
            (None, Kind::Currency) => amounts().map(|(layout, digits)| (layout, 0, (digits, digits)))?,
            (None, _) if names_currency => return Err("only the type `currency` shows a currency".to_owned()),
            (None, Kind::Number) => (Layout::of_numbers(locale)?, 0, (0, 3)),
            (None, Kind::Percent) => (Layout::of_percentages(locale)?, 2, (0, 0)),
        };
        let (min_fraction, max_fraction) = match (options.min_fraction, options.max_fraction) {
            (Some(min), Some(max)) => (min, max),
            (Some(min), None) => (min, min.max(fraction.1)),
            (None, Some(max)) => (max.min(fraction.0), max),
            (None, None) if options.is_whole => (0, 0),
            (None, None) => fraction,
        };
        let shows_currency = options.pattern.as_ref().map_or(kind == Kind::Currency, |it| it.shows_currency());
        Ok(Self {
            layout,
            shift,
            min_integer: options.min_integer.or(options.pattern.as_ref().map(|it| it.min_integer)).unwrap_or(1),
            max_integer: options.max_integer,
            min_fraction,
            max_fraction,
            is_grouped: options.is_grouped.or(options.pattern.as_ref().map(|it| it.groups.is_some())).unwrap_or(true),
            is_whole: options.is_whole,
            code: code.filter(|_| shows_currency).map(str::to_owned),
        })
    }

    /// Rounds half to even. `None` is for a value that is no number.
    pub fn write(&self, value: &Value) -> Option<String> {
        if let Value::Float(float) = value
            && !float.is_finite()
        {
            return Some(if float.is_nan() { "NaN".to_owned() } else { self.layout.around("∞", *float < 0.0) });
        }
        let mut number = self.shifted(value)?;
        number.round_with_mode(-self.max_fraction, SignedRoundingMode::Unsigned(UnsignedRoundingMode::HalfEven));
        self.max_integer.into_iter().for_each(|most| number.absolute.set_max_position(most));
        Some(self.spell(&number, self.min_fraction))
    }

    /// For a field: with every digit, so that it reads back to the same value.
    pub fn show(&self, value: &Value) -> Option<String> {
        let number = self.shifted(value)?;
        let scale = -*number.absolute.magnitude_range().start();
        Some(self.spell(&number, scale.min(self.max_fraction).max(self.min_fraction)))
    }

    /// Text that [`read`](Self::read) accepts, to show someone whose input it did not.
    pub fn example(&self, ty: Type) -> String {
        let sample = match self.shift {
            0 if self.takes_fractions(ty) && self.max_fraction > 0 => "1234.5",
            0 => "1234",
            _ if matches!(ty.present(), Type::Int { .. }) => "1",
            _ => "0.25",
        };
        self.show(&sample.into()).unwrap_or_default()
    }

    pub fn takes_fractions(&self, ty: Type) -> bool {
        !self.is_whole && !matches!(ty.present(), Type::Int { .. })
    }

    fn shifted(&self, value: &Value) -> Option<Decimal> {
        let mut number = match value {
            // A float prints as the shortest text that gives it back.
            Value::Int(_) | Value::Float(_) | Value::Decimal(_) => Decimal::try_from_str(&value.to_string()).ok()?,
            Value::Text(text) => read::fixed(text.trim())?,
            _ => return None,
        };
        number.absolute.multiply_pow10(self.shift);
        Some(number)
    }

    fn spell(&self, number: &Decimal, min_fraction: i16) -> String {
        let (layout, digits) = (&self.layout, &number.absolute);
        let fraction = (-digits.nonzero_magnitude_end()).max(min_fraction);
        let needed = if digits.is_zero() { 0 } else { digits.nonzero_magnitude_start() + 1 };
        let integer = needed.max(self.min_integer).max(i16::from(fraction == 0));
        let mut text = String::with_capacity(24);
        for magnitude in (-fraction..integer).rev() {
            if magnitude == -1 {
                text.push_str(&layout.decimal);
            }
            text.push(layout.digits[usize::from(digits.digit_at(magnitude))]);
            if self.is_grouped && integer >= layout.grouped_from && layout.ends_group(magnitude) {
                text.push_str(&layout.group);
            }
        }
        layout.around(&text, number.sign == Sign::Negative && !digits.is_zero())
    }
}
