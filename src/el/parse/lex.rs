//! The words, literals and symbols inside `#{…}`.
//!
//! Tokens are read one at a time, because only the parser knows which brace ends the expression.
//! Any character is at least a symbol; the parser says what it expected instead.

use super::SyntaxError;
use crate::el::ast::Node;

pub(super) struct Token<'a> {
    pub kind: Kind,
    /// As written, quotes included. It is empty only at the end of the text.
    pub text: &'a str,
    pub start: usize,
}

#[derive(PartialEq)]
pub(super) enum Kind {
    /// A name or a keyword.
    Word,
    /// A number or a string.
    Literal(Node),
    Symbol,
}

impl Token<'_> {
    pub fn end(&self) -> usize {
        self.start + self.text.len()
    }
}

/// The first token at or after the offset `from`.
pub(super) fn token(text: &str, from: usize) -> Result<Token<'_>, SyntaxError> {
    let rest = text[from..].trim_start();
    let start = text.len() - rest.len();
    let (kind, length) = match rest.as_bytes() {
        [b'\'' | b'"', ..] => string(rest, start)?,
        [b'0'..=b'9', ..] | [b'.', b'0'..=b'9', ..] => number(rest, start)?,
        [b'=' | b'!' | b'<' | b'>', b'=', ..] | [b'&', b'&', ..] | [b'|', b'|', ..] => (Kind::Symbol, 2),
        _ => match word(rest) {
            Some(word) => (Kind::Word, word.len()),
            None => (Kind::Symbol, rest.ceil_char_boundary(1)),
        },
    };
    Ok(Token { kind, text: &rest[..length], start })
}

/// The prefix and name, if `text` starts like `prefix:name(`.
pub(super) fn function(text: &str) -> Option<(&str, &str)> {
    let prefix = word(text)?;
    let rest = text[prefix.len()..].strip_prefix(':')?;
    let name = word(rest)?;
    rest[name.len()..].trim_start().starts_with('(').then_some((prefix, name))
}

/// For a text that starts with `#{`, the offset just past the brace that closes it. What lies
/// between need not be a valid expression.
pub(crate) fn expression_end(text: &str) -> Option<usize> {
    let mut bytes = text.strip_prefix("#{")?.bytes().zip(3..);
    let mut inner_braces = 0_usize;
    let mut quote = None;
    while let Some((byte, end)) = bytes.next() {
        match (quote, byte) {
            (Some(_), b'\\') => _ = bytes.next(),
            (Some(opening), _) if byte == opening => quote = None,
            (None, b'\'' | b'"') => quote = Some(byte),
            (None, b'{') => inner_braces += 1,
            (None, b'}') if inner_braces == 0 => return Some(end),
            (None, b'}') => inner_braces -= 1,
            _ => {}
        }
    }
    None
}

fn word(text: &str) -> Option<&str> {
    let inside = |c: char| c.is_alphanumeric() || matches!(c, '_' | '$');
    let word = &text[..text.find(|c| !inside(c)).unwrap_or(text.len())];
    word.starts_with(|c: char| !c.is_numeric()).then_some(word)
}

fn string(text: &str, start: usize) -> Result<(Kind, usize), SyntaxError> {
    let quote = if text.starts_with('"') { '"' } else { '\'' };
    let mut value = String::new();
    let mut chars = text.char_indices().skip(1);
    while let Some((at, c)) = chars.next() {
        match c {
            _ if c == quote => return Ok((Kind::Literal(Node::Text(value.into())), at + 1)),
            '\\' => match chars.next() {
                Some((_, escaped @ ('\'' | '"' | '\\'))) => value.push(escaped),
                Some((_, other)) => {
                    let hint = r#"a string knows `\'`, `\"` and `\\`"#;
                    return Err(SyntaxError::new(start + at, format!("unknown escape `\\{other}`"), hint));
                }
                None => break,
            },
            _ => value.push(c),
        }
    }
    Err(SyntaxError::new(start, "a string is never closed", format!("end it with `{quote}`")))
}

fn number(text: &str, start: usize) -> Result<(Kind, usize), SyntaxError> {
    let bytes = text.as_bytes();
    let digits_from = |at: usize| at + bytes[at..].iter().take_while(|byte| byte.is_ascii_digit()).count();
    let whole = digits_from(0);
    let fraction = if bytes.get(whole) == Some(&b'.') { digits_from(whole + 1) } else { whole };
    let end = match bytes[fraction..] {
        [b'e' | b'E', b'0'..=b'9', ..] => digits_from(fraction + 1),
        [b'e' | b'E', b'+' | b'-', b'0'..=b'9', ..] => digits_from(fraction + 2),
        _ => fraction,
    };
    let written = &text[..end];
    let (node, hint) = if end == whole {
        (written.parse().ok().map(Node::Int), "a whole number has 64 bits; add `.0` for an approximate one")
    } else {
        (written.parse().ok().filter(|float: &f64| float.is_finite()).map(Node::Float), "")
    };
    let node = node.ok_or_else(|| SyntaxError::new(start, "the number is too large", hint))?;
    Ok((Kind::Literal(node), end))
}
