//! Which names generated code can use.

use heck::{ToLowerCamelCase, ToSnakeCase, ToUpperCamelCase};
use seam::Name;
use serde::Serialize;

const KEYWORDS: &str = "abstract as async await become box break const continue crate do dyn else enum extern false \
    final fn for gen if impl in let loop macro match mod move mut override priv pub ref return self Self static struct \
    super trait true try type typeof unsafe unsized use virtual where while yield";
/// The words of expressions and of Tera.
const VIEW_WORDS: &str = "and div else empty eq false for ge gt if in instanceof is le loop lt mod ne none not null or \
    true";
/// What a generated file has in scope, and so cannot call a type of its own.
const TYPES: &str = "App Box Clock Clone Config Contexts Conversation Credentials Default Deserialize EntityManager Err \
    Error ErrorKind Events Expression Expressions File Filter FilterRequest Identity In InOut Message Messages Module \
    None Ok Option Out PasswordHasher Redirect Reflect Result Scope Self Send Serialize Severity Sized Some Staged \
    String Sync Transaction Use Vec";
const LONGEST: usize = 64;

/// One name in each of its spellings.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Spellings {
    pub snake: String,
    pub camel: String,
    pub pascal: String,
    /// For people: `Gift card`.
    pub words: String,
}

impl Spellings {
    /// The error says what is wrong with `written`.
    pub fn of(written: &str) -> Result<Self, &'static str> {
        if !written.starts_with(|c: char| c.is_ascii_alphabetic()) {
            return Err("it must start with a letter from A to Z");
        }
        if !written.chars().all(|c| c.is_ascii_alphanumeric() || c == '_' || c == '-') {
            return Err("it can hold only the letters A to Z, digits, `_` and `-`");
        }
        if written.len() > LONGEST {
            return Err("it is longer than 64 characters");
        }
        let snake = written.to_snake_case();
        if is_keyword(&snake) {
            return Err("it is a keyword of Rust");
        }
        let words = snake[..1].to_uppercase() + &snake[1..].replace('_', " ");
        // Expressions read `aBC` as an acronym, and so not as `a_b_c`.
        let camel = Some(snake.to_lower_camel_case()).filter(|camel| Name::new(camel) == Name::new(&snake));
        Ok(Self { camel: camel.unwrap_or_else(|| snake.clone()), pascal: snake.to_upper_camel_case(), snake, words })
    }
}

/// The nearest thing to `written` that [`Spellings::of`] accepts, if anything of it can be kept.
pub fn repaired(written: &str) -> Option<String> {
    let plain = deunicode::deunicode(written).to_lower_camel_case();
    let name: String = plain.trim_start_matches(|c: char| !c.is_ascii_alphabetic()).chars().take(LONGEST / 2).collect();
    (!name.is_empty()).then(|| name.to_lower_camel_case())
}

pub fn is_keyword(word: &str) -> bool {
    is_among(KEYWORDS, word)
}

/// Whether a type of this name would hide one that generated code uses.
pub fn is_prelude_type(name: &str) -> bool {
    is_among(TYPES, name)
}

/// Whether views and expressions already give this name a meaning.
pub fn is_reserved(variable: &str) -> bool {
    let variable = variable.to_lower_camel_case();
    is_view_word(&variable) || seam::__private::tool::is_built_in(&variable)
}

/// Whether it is an operator or a constant in expressions or in Tera.
pub fn is_view_word(word: &str) -> bool {
    is_among(VIEW_WORDS, word)
}

fn is_among(words: &str, word: &str) -> bool {
    words.split_ascii_whitespace().any(|known| known == word)
}
