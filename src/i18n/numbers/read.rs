//! Reads a number that a person typed.
//!
//! Script, spacing, grouping and the currency's or percent sign are up to them. A separator must stand where the
//! locale puts one, so `1,5` is no English number, and `1.234` no French one.

use fixed_decimal::{Decimal, Sign};

use super::NumberFormat;
use super::layout::Affixes;
use crate::i18n::formats::fold;
use crate::reflect::{Type, Value};

/// The Arabic signs, which mean the same in every locale.
const ARABIC_DECIMAL: char = '\u{66b}';
const ARABIC_GROUP: char = '\u{66c}';

/// More than the longest float has, when it is written out and grouped.
const LONGEST: usize = 2_000;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum NotANumber {
    Malformed,
    /// It is a whole number, but the type cannot hold it.
    OutOfRange,
}

impl NumberFormat {
    /// As a value of `ty` if that is a number type, and otherwise as a decimal.
    pub fn read(&self, text: &str, ty: Type) -> Result<Value, NotANumber> {
        let mut number = self.signed(&fold(text)).ok_or(NotANumber::Malformed)?;
        // In a whole number, `1.000` is more likely someone else's thousand than a one.
        let has_stray_point = *number.absolute.magnitude_range().start() < 0 && self.min_fraction == 0;
        if self.is_whole && (has_stray_point || number.absolute.nonzero_magnitude_end() < 0) {
            return Err(NotANumber::Malformed);
        }
        number.absolute.multiply_pow10(-self.shift);
        number.absolute.trim_start();
        if number.absolute.is_zero() {
            number.sign = Sign::None;
        }
        let exact = number.to_string();
        number.absolute.trim_end();
        let shortest = Value::from(number.to_string());
        match ty.present() {
            Type::Int { .. } if number.absolute.nonzero_magnitude_end() < 0 || (has_stray_point && self.shift == 0) => {
                Err(NotANumber::Malformed)
            }
            whole @ Type::Int { .. } => whole.coerce(shortest).map_err(|_| NotANumber::OutOfRange),
            Type::Float => Type::Float.coerce(shortest).map_err(|_| NotANumber::Malformed),
            _ => {
                let decimal = Type::Decimal.coerce(exact.into()).or_else(|_| Type::Decimal.coerce(shortest));
                decimal.map_err(|_| NotANumber::Malformed)
            }
        }
    }

    fn signed(&self, text: &str) -> Option<Decimal> {
        if text.len() > LONGEST {
            return None;
        }
        let between = |(before, after): &Affixes| {
            self.unsigned(text.strip_prefix(&fold(before))?.strip_suffix(&fold(after))?.trim())
        };
        let negative = || Some(between(&self.layout.negative)?.with_sign(Sign::Negative));
        between(&self.layout.positive).or_else(negative).or_else(|| self.loosely(text))
    }

    /// With the sign first, and each mark at either end or missing. Swiss `5.-` is no negative number.
    fn loosely(&self, mut text: &str) -> Option<Decimal> {
        let (before, after) = &self.layout.positive;
        let marks = [before, after].into_iter().chain(&self.code).map(|mark| fold(mark));
        let mut marks: Vec<String> = marks.filter(|mark| !mark.is_empty() && mark != "-").collect();
        marks.sort_by_key(|mark| std::cmp::Reverse(mark.len()));
        let mut sign = None;
        if let Some(inside) = text.strip_prefix('(').and_then(|text| text.strip_suffix(')'))
            && self.layout.negative.0.contains('(')
        {
            (text, sign) = (inside, Some(Sign::Negative));
        }
        loop {
            text = text.trim();
            let without = |mark: &String| text.strip_prefix(mark.as_str()).or_else(|| text.strip_suffix(mark.as_str()));
            if let Some(rest) = text.strip_prefix(['-', '+']).filter(|_| sign.is_none()) {
                (sign, text) = (Some(if text.starts_with('-') { Sign::Negative } else { Sign::None }), rest);
            } else if let Some((at, rest)) = marks.iter().enumerate().find_map(|(at, it)| Some((at, without(it)?))) {
                text = rest;
                marks.remove(at);
            } else {
                return Some(self.unsigned(text)?.with_sign(sign.unwrap_or(Sign::None)));
            }
        }
    }

    fn unsigned(&self, text: &str) -> Option<Decimal> {
        let (text, exponent) = text.split_once('e').map_or((text, None), |(text, power)| (text, Some(power)));
        let sign = |written: &str| fold(written).chars().next().unwrap_or(' ');
        let (decimal, group) = (sign(&self.layout.decimal), sign(&self.layout.group));
        let (whole, fraction) = match text.split_once([decimal, ARABIC_DECIMAL]) {
            Some(parts) => parts,
            // Number pads give a point everywhere. It counts unless it could be read as grouping.
            None if group != '.' && self.ungrouped(text, &['.']).is_none() => {
                text.split_once('.').unwrap_or((text, ""))
            }
            None => (text, ""),
        };
        let mut separators = vec![group, ' ', ARABIC_GROUP];
        separators.extend((decimal == ARABIC_DECIMAL && text.contains([ARABIC_DECIMAL, '.'])).then_some(','));
        let whole = self.ungrouped(whole, &separators)?;
        if !is_digits(fraction) || (whole.is_empty() && fraction.is_empty()) {
            return None;
        }
        let point = if fraction.is_empty() { "" } else { "." };
        scaled(&format!("0{whole}{point}{fraction}"), exponent)
    }

    /// The bare digits, if one of `separators` divides them as this format does, or into threes.
    fn ungrouped(&self, text: &str, separators: &[char]) -> Option<String> {
        let Some(separator) = text.chars().find(|c| !c.is_ascii_digit()) else { return Some(text.to_owned()) };
        let groups: Vec<&str> = text.split(separator).collect();
        let fits = |(last, other): (i16, i16)| {
            let [first, middle @ .., end] = &groups[..] else { return false };
            let [last, other] = [last, other].map(|size| usize::from(size.unsigned_abs()));
            (1..=other).contains(&first.len()) && middle.iter().all(|group| group.len() == other) && end.len() == last
        };
        // `0,123` is someone else's fraction, unless this format pads with zeros.
        let is_sound = separators.contains(&separator)
            && (!text.starts_with('0') || self.min_integer > self.layout.sizes.0)
            && groups.iter().all(|group| is_digits(group));
        (is_sound && (fits(self.layout.sizes) || fits((3, 3)))).then(|| groups.concat())
    }
}

fn is_digits(text: &str) -> bool {
    text.bytes().all(|digit| digit.is_ascii_digit())
}

/// A number as code writes it.
pub(super) fn fixed(text: &str) -> Option<Decimal> {
    let (digits, exponent) = text.split_once(['e', 'E']).map_or((text, None), |(text, power)| (text, Some(power)));
    scaled(Some(digits).filter(|digits| digits.len() <= LONGEST)?, exponent)
}

fn scaled(digits: &str, exponent: Option<&str>) -> Option<Decimal> {
    let power =
        exponent.map_or(Some(0), |power| power.parse().ok().filter(|power: &i16| (-308..=308).contains(power)))?;
    let mut number = Decimal::try_from_str(digits).ok()?;
    number.absolute.multiply_pow10(power);
    Some(number)
}
