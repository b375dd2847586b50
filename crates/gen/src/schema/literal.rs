//! Text from a database as Rust source. Whatever it holds, it stays a value or a comment.

use std::str::FromStr;

use sea_orm::prelude::{Date, DateTime, Decimal, Time, Uuid};

use crate::model::{Field, Kind};

const COMMENT_WIDTH: usize = 110;

/// A column's default as an expression of its field's type, without `Some`, if the type can hold it.
pub fn value(text: &str, field: &Field) -> Option<String> {
    let parsed = |text: String| format!("{text:?}.parse().unwrap_or_default()");
    match &field.kind {
        Kind::Text if text.is_empty() => Some("String::new()".into()),
        Kind::Text => Some(format!("{text:?}.into()")),
        Kind::Bool => match &*text.to_lowercase() {
            "1" | "t" | "true" | "y" | "yes" => Some("true".into()),
            "0" | "f" | "false" | "n" | "no" => Some("false".into()),
            _ => None,
        },
        Kind::Integer => {
            let (number, bits) = (text.parse::<i128>().ok()?, field.rust[1..].parse::<u32>().ok()?);
            let range = if field.rust.starts_with('u') { 0..1 << bits } else { -(1 << (bits - 1))..1 << (bits - 1) };
            range.contains(&number).then(|| number.to_string())
        }
        Kind::Float => {
            let number = match &*field.rust {
                "f32" => format!("{:?}", text.parse::<f32>().ok().filter(|n| n.is_finite())?),
                _ => format!("{:?}", text.parse::<f64>().ok().filter(|n| n.is_finite())?),
            };
            Some(if resembles_constant(&number) { parsed(number) } else { number })
        }
        Kind::Decimal => match Decimal::from_str(text).ok()? {
            number if number.is_zero() => Some("Decimal::ZERO".into()),
            number => Some(format!("Decimal::new({}, {})", i64::try_from(number.mantissa()).ok()?, number.scale())),
        },
        Kind::Date => Date::from_str(text).ok().map(|date| parsed(date.to_string())),
        Kind::Time => Time::from_str(text).ok().map(|time| parsed(time.to_string())),
        Kind::DateTime => DateTime::from_str(&text.replace(' ', "T")).ok().map(|at| parsed(format!("{at:?}"))),
        Kind::Uuid => Uuid::from_str(text).ok().map(|id| parsed(id.to_string())),
        Kind::Enum(variants) => variants
            .iter()
            .find(|variant| variant.value == text)
            .map(|variant| format!("{}::{}", field.rust, variant.name)),
        Kind::Timestamp | Kind::Blob | Kind::Other => None,
    }
}

/// Clippy takes a literal such as 3.14 for a mistake, but the default has to be the database's own number.
fn resembles_constant(number: &str) -> bool {
    use std::f64::consts::{
        E, FRAC_1_PI, FRAC_1_SQRT_2, FRAC_2_PI, FRAC_2_SQRT_PI, FRAC_PI_2, FRAC_PI_3, FRAC_PI_4, FRAC_PI_6, FRAC_PI_8,
        LN_2, LN_10, LOG2_10, LOG2_E, LOG10_2, LOG10_E, PI, SQRT_2, TAU,
    };
    let of_pi = [FRAC_1_PI, FRAC_2_PI, FRAC_2_SQRT_PI, FRAC_PI_2, FRAC_PI_3, FRAC_PI_4, FRAC_PI_6, FRAC_PI_8];
    let others = [E, FRAC_1_SQRT_2, LN_2, LN_10, LOG2_10, LOG2_E, LOG10_2, LOG10_E, SQRT_2];
    let number = number.trim_start_matches('-');
    let is_near = |constant: &f64| {
        let places = number.len() - 2;
        constant.to_string().starts_with(number) || format!("{constant:.places$}") == number
    };
    number.len() > 3 && [PI, TAU].iter().any(is_near) || number.len() > 4 && of_pi.iter().chain(&others).any(is_near)
}

/// Lines for a doc comment, in which Markdown finds no code, link, list or HTML.
pub fn doc(text: &str) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for word in text.split(|c: char| c.is_whitespace() || is_unseen(c)).filter(|word| !word.is_empty()) {
        let escaped = |c: char| if "\\`[]<*~|".contains(c) { format!("\\{c}") } else { c.to_string() };
        let word: String = word.chars().map(escaped).collect();
        let word = if word.contains("://") { format!("`{word}`") } else { word };
        let starts_block = word.starts_with(|c: char| c.is_ascii_digit() || "-+>#=_".contains(c));
        match lines.last_mut() {
            Some(line) if starts_block || line.len() + word.len() < COMMENT_WIDTH => *line = format!("{line} {word}"),
            None if starts_block && !word.starts_with(|c: char| c.is_ascii_digit()) => lines.push(format!("\\{word}")),
            None if starts_block => lines.push(word.replace(')', "\\)").replace('.', "\\.")),
            _ => lines.push(word),
        }
    }
    lines
}

/// A name for use between backticks in a comment.
pub fn code(name: &str) -> String {
    name.chars().map(|c| if c == '`' || is_unseen(c) { '?' } else { c }).collect()
}

/// The compiler refuses marks that change the direction of text, even in a comment.
fn is_unseen(c: char) -> bool {
    c.is_control()
        || matches!(c, '\u{ad}' | '\u{200b}'..='\u{200f}' | '\u{2028}'..='\u{202e}' | '\u{2060}'..='\u{2069}')
}
