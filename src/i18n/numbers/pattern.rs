//! Reads a pattern in the signs of Java's `DecimalFormat`, such as `¤#,##0.00;(¤#,##0.00)`.

use super::layout::{Affixes, Layout};
use super::options::MOST_DIGITS;
use crate::i18n::Locale;

pub(super) struct Pattern {
    positive: Half,
    negative: Option<Half>,
    pub shift: i16,
    pub min_integer: i16,
    /// The least and the most digits after the point.
    pub fraction: (i16, i16),
    pub groups: Option<(i16, i16)>,
}

/// What stands on one side of the `;`.
#[derive(Default)]
struct Half {
    before: Vec<Piece>,
    number: String,
    after: Vec<Piece>,
}

#[derive(Clone, Copy, PartialEq)]
enum Piece {
    Literal(char),
    Minus,
    Percent,
    PerMille,
    Symbol,
    Code,
}

impl Pattern {
    pub fn new(written: &str) -> Result<Self, String> {
        Self::read(written).map_err(|why| format!("in the number pattern `{written}`, {why}"))
    }

    fn read(written: &str) -> Result<Self, &'static str> {
        let (positive, negative) = halves(written)?;
        let (whole, fraction) = positive.number.split_once('.').unwrap_or((positive.number.as_str(), ""));
        let count = |text: &str, signs: &[char]| {
            let count = i16::try_from(text.matches(signs).count()).ok();
            count.filter(|count| *count <= MOST_DIGITS).ok_or("there are too many digits")
        };
        if count(&positive.number, &['#', '0'])? == 0 {
            return Err("there is no digit; try `#,##0.00`");
        } else if fraction.contains(['.', ',']) {
            return Err("only `0` and `#` can follow the point; write `,` and `.` as in English, whatever the locale");
        } else if whole.replace(',', "").contains("0#") || fraction.contains("#0") {
            return Err("each `0` must be nearer to the point than each `#`");
        }
        let sizes: Vec<i16> = whole.rsplit(',').map(|group| count(group, &['#', '0'])).collect::<Result<_, _>>()?;
        let groups = match sizes[..] {
            [first, second, _, ..] => Some((first, second)),
            [first, _] => Some((first, first)),
            _ => None,
        };
        if groups.is_some_and(|(first, second)| first == 0 || second == 0) {
            return Err("a `,` has no digit after it");
        }
        let shift = match (positive.has(Piece::Percent), positive.has(Piece::PerMille)) {
            (true, true) => return Err("`%` and `‰` cannot both stand"),
            (true, false) => 2,
            (false, true) => 3,
            (false, false) => 0,
        };
        let fraction = (count(fraction, &['0'])?, count(fraction, &['#', '0'])?);
        // As in Java, `#.##` writes `0.5`, and `#.00` writes `.50`.
        let min_integer = count(whole, &['0'])?.max(i16::from(fraction.0 == 0));
        Ok(Self { positive, negative, shift, min_integer, fraction, groups })
    }

    pub fn shows_currency(&self) -> bool {
        let mut halves = std::iter::once(&self.positive).chain(&self.negative);
        halves.any(|half| half.has(Piece::Symbol) || half.has(Piece::Code))
    }

    /// The pattern with the locale's own signs. `amounts` is the currency's layout, if the pattern shows one.
    pub fn layout(&self, locale: &Locale, amounts: Option<Layout>, code: Option<&str>) -> Result<Layout, String> {
        let (plain, percent) = (Layout::of_numbers(locale)?, Layout::of_percentages(locale)?.mark());
        let (minus, symbol) = (plain.negative.0.clone(), amounts.as_ref().map(Layout::mark).unwrap_or_default());
        let spell = |pieces: &[Piece]| -> String {
            let spelt = pieces.iter().map(|piece| match piece {
                Piece::Literal(c) => c.to_string(),
                Piece::Minus => minus.clone(),
                Piece::Percent => percent.clone(),
                Piece::PerMille => "‰".to_owned(),
                Piece::Symbol => symbol.clone(),
                Piece::Code => code.unwrap_or(&symbol).to_owned(),
            });
            spelt.collect()
        };
        let affixes = |half: &Half| -> Affixes { (spell(&half.before), spell(&half.after)) };
        let positive = affixes(&self.positive);
        let negative = self.negative.as_ref().map(affixes).filter(|negative| *negative != positive);
        let negative = negative.unwrap_or_else(|| (format!("{minus}{}", positive.0), positive.1.clone()));
        let base = amounts.unwrap_or(plain);
        let (sizes, grouped_from) = self.groups.map_or((base.sizes, base.grouped_from), |sizes| (sizes, 0));
        Ok(Layout { positive, negative, sizes, grouped_from, ..base })
    }
}

impl Half {
    fn has(&self, piece: Piece) -> bool {
        self.before.contains(&piece) || self.after.contains(&piece)
    }
}

fn halves(written: &str) -> Result<(Half, Option<Half>), &'static str> {
    let (mut first, mut half, mut quoted) = (None, Half::default(), false);
    let mut chars = written.chars().peekable();
    while let Some(c) = chars.next() {
        let piece = match c {
            '\'' if chars.next_if_eq(&'\'').is_some() => Piece::Literal(c),
            '\'' => {
                quoted = !quoted;
                continue;
            }
            _ if quoted => Piece::Literal(c),
            ';' if first.is_some() => return Err("only one `;` can stand"),
            ';' => {
                first = Some(std::mem::take(&mut half));
                continue;
            }
            '#' | '0' | ',' | '.' if half.after.is_empty() => {
                half.number.push(c);
                continue;
            }
            '#' | '0'..='9' => return Err("the digits are one run of `#` and `0`; put plain text in single quotes"),
            'E' if !half.number.is_empty() && half.after.is_empty() && chars.peek() == Some(&'0') => {
                return Err("an exponent is not supported");
            }
            '-' => Piece::Minus,
            '%' => Piece::Percent,
            '‰' => Piece::PerMille,
            '¤' if chars.next_if_eq(&'¤').is_some() => Piece::Code,
            '¤' => Piece::Symbol,
            _ => Piece::Literal(c),
        };
        if half.number.is_empty() { half.before.push(piece) } else { half.after.push(piece) }
    }
    match first {
        _ if quoted => Err("a quote is never closed; write `''` for an apostrophe"),
        Some(first) => Ok((first, Some(half).filter(|half| !half.number.is_empty()))),
        None => Ok((half, None)),
    }
}
