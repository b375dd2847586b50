//! One name in each of its spellings, and the way from any text to an identifier.

use heck::{ToSnakeCase, ToUpperCamelCase};
use serde::Serialize;

/// Longer names are cut, since they become the names of files.
const LONGEST: usize = 64;

/// `words` and `plural` are for people and may hold anything; the others are identifiers.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
pub struct Name {
    pub snake: String,
    pub camel: String,
    pub pascal: String,
    pub words: String,
    pub plural: String,
}

impl Name {
    pub fn new(snake: &str) -> Self {
        Self::with_words(snake, humanise(snake))
    }

    pub fn with_words(snake: &str, words: String) -> Self {
        let pascal = snake.to_upper_camel_case();
        let mut letters = pascal.chars();
        let camel = letters.next().into_iter().flat_map(char::to_lowercase).chain(letters).collect();
        Self { snake: snake.to_owned(), camel, pascal, plural: plural(&words), words }
    }

    /// Whether the text is this name, but for letter case and separators.
    pub fn is(&self, text: &str) -> bool {
        let letters = text.chars().filter(|c| !matches!(c, '_' | '-' | ' ')).flat_map(char::to_lowercase);
        letters.eq(self.pascal.chars().flat_map(char::to_lowercase))
    }
}

/// Any text as a name in ASCII and snake case, which may still be a keyword. `otherwise` stands in for missing letters.
pub fn identifier(text: &str, otherwise: &str) -> String {
    let text = text.replace('%', " percent ").replace('#', " no ").replace("N°", "No").replace(['\'', '’', '°'], "");
    let spelt = deunicode::deunicode(&split(&text).join(" "));
    let mut words: Vec<String> = Vec::new();
    let mut after_letter = false;
    for word in spelt.split(|c: char| !c.is_ascii_alphanumeric()).filter(|word| !word.is_empty()) {
        let word = word.to_ascii_lowercase();
        let is_initial = word.starts_with(char::is_alphabetic) && !word[1..].starts_with(char::is_alphabetic);
        let is_letter = is_initial && word.len() == 1;
        // `xYZ` would be read back as an acronym, and so as another name than `x_y_z`.
        match words.last_mut() {
            Some(last) if after_letter && is_initial => last.push_str(&word),
            _ => words.push(word),
        }
        after_letter = is_letter;
    }
    match words.iter().position(|word| word.starts_with(char::is_alphabetic)) {
        Some(first) => words.rotate_left(first),
        None => words.insert(0, otherwise.to_owned()),
    }
    let mut name = words.join("_");
    name.truncate(LONGEST);
    name.trim_end_matches('_').to_owned()
}

/// `UnitPrice`, `unit_price` and `UNIT PRICE` are all "Unit price".
pub fn humanise(text: &str) -> String {
    let words = split(text).join(" ");
    let mut letters = words.chars();
    let words: String = letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect();
    if words.is_empty() { text.chars().filter(|c| !c.is_control()).collect() } else { words }
}

/// The words of a name, in lower case. Punctuation stays with its word.
fn split(text: &str) -> Vec<String> {
    let parts = text.split(|c: char| c == '_' || c.is_whitespace() || c.is_control()).filter(|part| !part.is_empty());
    let words = |part: &str| match part.chars().all(char::is_alphanumeric) {
        // A plural acronym is one word, where `heck` would make `I` and `Ds` of `IDs`.
        true => part.replace("IDs", "Ids").replace("URLs", "Urls").to_snake_case(),
        false => part.to_lowercase(),
    };
    parts.flat_map(|part| words(part).split('_').map(str::to_owned).collect::<Vec<_>>()).collect()
}

/// Words as `humanise` gives them, with the last in the singular.
pub fn singular(words: &str) -> String {
    with_last_word(words, |word| {
        let looks_plural = word.ends_with('s') && !["ss", "us", "is"].iter().any(|end| word.ends_with(end));
        match word {
            "people" => "person".into(),
            "children" => "child".into(),
            "menus" | "skus" | "taxis" | "bases" | "caches" | "leaves" => word[..word.len() - 1].into(),
            "sms" | "gps" | "dns" | "cms" | "gas" | "pays" | "canvas" | "lens" => word.into(),
            _ if !looks_plural || word.len() < 3 => word.into(),
            // The rules are those of English, so other languages only lose their `s`.
            _ if !word.is_ascii() => word[..word.len() - 1].into(),
            _ => pluralizer::pluralize(word, 1, false),
        }
    })
}

pub fn plural(words: &str) -> String {
    with_last_word(words, |word| match word {
        "person" => "people".into(),
        "child" => "children".into(),
        "staff" | "data" | "media" | "information" | "info" | "equipment" | "series" | "news" => word.into(),
        _ if !word.ends_with(|c: char| c.is_ascii_alphabetic()) => word.into(),
        _ if word.ends_with("sis") => format!("{}es", &word[..word.len() - 2]),
        _ if ["ss", "us", "x", "ch", "sh"].iter().any(|end| word.ends_with(end)) => format!("{word}es"),
        _ if word.ends_with('s') => word.into(),
        _ => match word.strip_suffix('y').filter(|stem| !stem.is_empty() && !stem.ends_with(['a', 'e', 'o', 'u'])) {
            Some(stem) => format!("{stem}ies"),
            None => format!("{word}s"),
        },
    })
}

fn with_last_word(words: &str, change: impl Fn(&str) -> String) -> String {
    match words.rsplit_once(' ') {
        Some((before, last)) => format!("{before} {}", change(last)),
        None if words.starts_with(char::is_uppercase) => humanise(&change(&words.to_lowercase())),
        None => change(words),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_text_becomes_an_identifier() {
        let alphabet: Vec<char> = "aAzZ09 _-.'\"%#é名Ж\n\0ßİ²🙂".chars().collect();
        let mut random = fastrand::Rng::with_seed(6);
        for _ in 0..2000 {
            let text: String = (0..random.usize(..12)).map(|_| alphabet[random.usize(..alphabet.len())]).collect();
            let name = identifier(&text, "column");
            assert!(name.starts_with(|c: char| c.is_ascii_lowercase()), "{text:?} gave {name:?}");
            assert!(name.chars().all(|c| matches!(c, 'a'..='z' | '0'..='9' | '_')), "{text:?} gave {name:?}");
            assert!(!name.contains("__") && !name.ends_with('_'), "{text:?} gave {name:?}");
            plural(&singular(&humanise(&text)));
        }
    }

    #[test]
    fn the_names_of_tables_lose_their_plural_and_nothing_else() {
        for (table, one) in [
            ("Categories", "Category"),
            ("addresses", "Address"),
            ("address", "Address"),
            ("ORDER_STATUS", "Order status"),
            ("statuses", "Status"),
            ("movies", "Movie"),
            ("people", "Person"),
            ("MediaType", "Media type"),
            ("data", "Data"),
            ("salaries", "Salary"),
            ("orderdetails", "Orderdetail"),
            ("Catégories", "Catégorie"),
        ] {
            assert_eq!(singular(&humanise(table)), one);
        }
    }
}
