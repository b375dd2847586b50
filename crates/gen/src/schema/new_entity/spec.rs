//! One field as the command line gives it: `name:type`, and then options.

use crate::model::identifier;

/// Each type, then the other words for it.
const TYPES: [(Type, &str); 16] = [
    (Type::String, "string str varchar"),
    (Type::Text, "text"),
    (Type::Email, "email"),
    (Type::Int, "int integer i32"),
    (Type::Long, "long bigint i64"),
    (Type::Float, "float double f64"),
    (Type::Decimal, "decimal money numeric"),
    (Type::Bool, "bool boolean"),
    (Type::Date, "date"),
    (Type::Time, "time"),
    (Type::DateTime, "datetime"),
    (Type::Timestamp, "timestamp"),
    (Type::Uuid, "uuid"),
    (Type::File, "file blob binary"),
    (Type::Enum, "enum"),
    (Type::Ref, "ref references belongs_to"),
];

/// With `_id`, a name must fit PostgreSQL's 63 bytes.
pub const LONGEST_NAME: usize = 60;
const LONGEST_STRING: u32 = 4000;
/// What a `Decimal` has room for.
const MOST_DIGITS: u32 = 28;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Type {
    String,
    Text,
    Email,
    Int,
    Long,
    Float,
    Decimal,
    Bool,
    Date,
    Time,
    DateTime,
    Timestamp,
    Uuid,
    File,
    Enum,
    Ref,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Spec {
    pub name: String,
    pub ty: Type,
    pub optional: bool,
    pub unique: bool,
    /// A string's length, or a decimal's digits and places.
    pub size: (u32, u32),
    /// An enum's values, or the entity that a `ref` names.
    pub words: Vec<String>,
}

/// What is wrong with a field, and one like it that is right.
#[derive(Debug)]
pub struct Mistake {
    pub what: String,
    pub instead: String,
}

impl Spec {
    pub fn parse(written: &str) -> Result<Self, Mistake> {
        let plain = written.replace('?', ":optional").replace(['(', '{'], ":").replace([')', '}'], "");
        let mut parts = plain.split(':').map(str::trim);
        let given = parts.next().unwrap_or_default();
        let mut parts = parts.filter(|part| !part.is_empty()).peekable();
        let word = parts.next_if(|part| !["optional", "unique"].contains(part)).unwrap_or("string").to_lowercase();
        let mut name = identifier(given, "field");
        name.truncate(LONGEST_NAME);
        let mistake = |what: String, rest: &str| Mistake { what, instead: format!("{name}:{rest}") };
        let (ty, word) = type_named(&word).map_err(|nearest| {
            let all: Vec<_> = TYPES.iter().filter_map(|(_, words)| words.split(' ').next()).collect();
            mistake(format!("`{word}` is not a type; the types are {}", all.join(", ")), example(nearest))
        })?;
        let mistake = |what: &str| mistake(what.to_owned(), example(word));
        if !given.starts_with(char::is_alphabetic) || given.len() > LONGEST_NAME || !given.chars().all(is_in_name) {
            return Err(mistake("a name starts with a letter, and has at most 60 letters, digits and `_`"));
        }
        let size = if ty == Type::Decimal { (12, 2) } else { (255, 0) };
        let mut spec = Self { name: name.clone(), ty, optional: false, unique: false, size, words: Vec::new() };
        for part in parts {
            spec.set(part).map_err(|what| mistake(&what))?;
        }
        match ty {
            Type::Enum if spec.words.len() < 2 => Err(mistake("an enum needs at least two values")),
            Type::Text | Type::File if spec.unique => {
                Err(mistake("not every database can keep a text or a file unique"))
            }
            _ => Ok(spec),
        }
    }

    fn set(&mut self, option: &str) -> Result<(), String> {
        let items: Vec<_> = option.split(',').map(str::trim).collect();
        let numbers: Option<Vec<u32>> = items.iter().map(|item| item.parse().ok()).collect();
        match (option, self.ty, numbers.as_deref()) {
            ("optional" | "null", ..) => self.optional = true,
            ("unique" | "uniq", ..) => self.unique = true,
            (_, Type::String | Type::Email, Some(&[length @ 1..=LONGEST_STRING])) => self.size = (length, 0),
            (_, Type::String | Type::Email, Some(_)) => return Err(format!("a length is from 1 to {LONGEST_STRING}")),
            (_, Type::Decimal, Some(&[digits @ 1..=MOST_DIGITS, places])) if places <= digits => {
                self.size = (digits, places)
            }
            (_, Type::Decimal, Some(_)) => {
                return Err(format!("a decimal takes its digits, at most {MOST_DIGITS}, and its places, as in `10,2`"));
            }
            (_, Type::Enum, _) if self.words.is_empty() => {
                let is_new =
                    |(at, item): (usize, &&str)| !items[..at].iter().any(|other| other.eq_ignore_ascii_case(item));
                if items.iter().any(|item| item.is_empty() || item.len() > 255) || !items.iter().enumerate().all(is_new)
                {
                    return Err("an enum's values must differ, and have 1 to 255 characters".into());
                }
                self.words = items.into_iter().map(str::to_owned).collect();
            }
            (_, Type::Ref, _) if self.words.is_empty() => self.words.push(option.to_owned()),
            _ => {
                return Err(format!(
                    "`{option}` is not an option of this type; all types take `optional` and `unique`"
                ));
            }
        }
        Ok(())
    }
}

pub fn is_in_name(c: char) -> bool {
    c.is_alphanumeric() || c == '_' || c == '-'
}

/// The type and its first word, or else the first word of the nearest one.
fn type_named(written: &str) -> Result<(Type, &'static str), &'static str> {
    let words = TYPES.iter().flat_map(|(ty, words)| words.split(' ').map(move |word| (*ty, *words, word)));
    let nearest = words
        .map(|(ty, words, word)| (strsim::damerau_levenshtein(word, written), ty, words))
        .min_by_key(|found| found.0);
    let first = |words: &'static str| words.split(' ').next().unwrap_or(words);
    match nearest {
        Some((0, ty, words)) => Ok((ty, first(words))),
        Some((1 | 2, _, words)) => Err(first(words)),
        _ => Err("string"),
    }
}

fn example(word: &str) -> &str {
    if word == "enum" { "enum:open,closed" } else { word }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn whatever_is_typed_is_a_field_or_comes_with_one_that_is() {
        let parts = [
            "a", "B", "é", "9", ":", ":", ",", "?", "(", ")", " ", "string", "enum", "decimal", "ref", "unique",
            "text", "0",
        ];
        let mut random = fastrand::Rng::with_seed(6);
        for _ in 0..3000 {
            let written: String = (0..random.usize(..8)).map(|_| parts[random.usize(..parts.len())]).collect();
            if let Err(mistake) = Spec::parse(&written) {
                assert!(Spec::parse(&mistake.instead).is_ok(), "{written:?} gave {mistake:?}");
            }
        }
    }
}
