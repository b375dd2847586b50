//! The words, literals and symbols of a rule file, without its comments.

use super::{Mistake, Parsed};

const PAIRS: [&str; 13] = ["==", "!=", "<=", ">=", "&&", "||", "->", "+=", "-=", "*=", "/=", "++", "--"];

#[derive(Clone)]
pub(crate) struct Token {
    pub kind: Kind,
    /// For a string, its value.
    pub text: String,
    /// The offset in the file.
    pub at: usize,
    pub starts_line: bool,
    /// Whether it follows the token before it with no gap.
    pub touches: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Kind {
    Word,
    Number,
    Text,
    Symbol,
}

impl Token {
    pub fn new(kind: Kind, text: impl Into<String>, at: usize) -> Self {
        Self { kind, text: text.into(), at, starts_line: false, touches: false }
    }

    /// Whether it is this word or symbol. A string never is, whatever it holds.
    pub fn is(&self, text: &str) -> bool {
        self.kind != Kind::Text && self.text == text
    }

    pub fn is_among(&self, texts: &[&str]) -> bool {
        self.kind != Kind::Text && texts.contains(&self.text.as_str())
    }

    pub fn opens(&self) -> bool {
        self.is_among(&["(", "[", "{"])
    }

    pub fn closes(&self) -> bool {
        self.is_among(&[")", "]", "}"])
    }

    /// For a message.
    pub fn quoted(&self) -> String {
        let start = self.text[..self.text.floor_char_boundary(40)].escape_debug();
        if self.kind == Kind::Text { format!("\"{start}\"") } else { start.to_string() }
    }
}

pub(crate) fn lex(text: &str) -> Parsed<Vec<Token>> {
    // DOS ended a file with Ctrl-Z.
    let text = text.trim_end_matches('\u{1a}');
    let (mut tokens, mut at, mut last_end) = (Vec::new(), 0, 0);
    while let Some(first) = text[at..].chars().next() {
        let rest = &text[at..];
        let (kind, value, length) = match first {
            _ if rest.starts_with("#{") => {
                let hint = "write the expression without it; `#` starts a comment here";
                return Err(Mistake::new(at, "a rule has no `#{…}`", hint));
            }
            _ if let Some(length) = blank(rest, at)? => {
                at += length;
                continue;
            }
            '"' | '\'' => string(rest, first, at)?,
            '“' | '”' | '„' | '‘' | '’' => {
                return Err(Mistake::new(at, format!("`{first}` does not start a string"), "write a plain `\"`"));
            }
            '0'..='9' => number(rest, at)?,
            _ if is_letter(first) => {
                let word = &rest[..rest.find(|c| !is_letter(c)).unwrap_or(rest.len())];
                (Kind::Word, word.to_owned(), word.len())
            }
            _ => {
                let symbol = PAIRS.into_iter().find(|pair| rest.starts_with(pair)).unwrap_or(&rest[..first.len_utf8()]);
                (Kind::Symbol, symbol.to_owned(), symbol.len())
            }
        };
        let starts_line = tokens.is_empty() || text[last_end..at].contains('\n');
        tokens.push(Token { kind, text: value, at, starts_line, touches: at == last_end });
        at += length;
        last_end = at;
    }
    Ok(tokens)
}

fn is_letter(c: char) -> bool {
    c.is_alphanumeric() || matches!(c, '_' | '$')
}

/// The length of the space or comment that `rest` starts with.
fn blank(rest: &str, at: usize) -> Parsed<Option<usize>> {
    if rest.starts_with("//") || rest.starts_with('#') {
        return Ok(Some(rest.find('\n').unwrap_or(rest.len())));
    }
    if let Some(inside) = rest.strip_prefix("/*") {
        let unclosed = || Mistake::new(at, "this comment is never closed", "end it with `*/`");
        return inside.find("*/").map(|end| Some(end + 4)).ok_or_else(unclosed);
    }
    // Files that were joined keep each one's byte-order mark.
    Ok(rest.chars().next().filter(|c| c.is_whitespace() || *c == '\u{feff}').map(char::len_utf8))
}

fn string(rest: &str, quote: char, at: usize) -> Parsed<(Kind, String, usize)> {
    let (mut value, mut chars) = (String::new(), rest.char_indices().skip(1));
    while let Some((offset, c)) = chars.next() {
        let unknown =
            || Mistake::new(at + offset, "unknown escape", r#"a string knows \n, \r, \t, \", \', \\ and \u00e9"#);
        value.push(match c {
            _ if c == quote => return Ok((Kind::Text, value, offset + 1)),
            '\n' => break,
            '\\' => match chars.next().ok_or_else(unknown)?.1 {
                'n' => '\n',
                'r' => '\r',
                't' => '\t',
                plain @ ('"' | '\'' | '\\') => plain,
                'u' => {
                    let digits: String = chars.by_ref().take(4).map(|(_, digit)| digit).collect();
                    u32::from_str_radix(&digits, 16).ok().and_then(char::from_u32).ok_or_else(unknown)?
                }
                _ => return Err(unknown()),
            },
            _ => c,
        });
    }
    Err(Mistake::new(at, "this string is never closed", format!("end it with `{quote}` on the same line")))
}

/// Java's suffixes for a number's type are dropped.
fn number(rest: &str, at: usize) -> Parsed<(Kind, String, usize)> {
    let bytes = rest.as_bytes();
    let digits_from = |start: usize| start + bytes[start..].iter().take_while(|byte| byte.is_ascii_digit()).count();
    let mut end = digits_from(0);
    if let [b'.', b'0'..=b'9', ..] = bytes[end..] {
        end = digits_from(end + 1);
    }
    if let [b'e' | b'E', b'0'..=b'9', ..] | [b'e' | b'E', b'+' | b'-', b'0'..=b'9', ..] = bytes[end..] {
        end = digits_from(end + 2);
    }
    let length = rest[end..].find(|c| !is_letter(c)).map_or(rest.len(), |suffix| end + suffix);
    match &rest[end..length] {
        "" | "L" | "l" | "D" | "d" | "F" | "f" | "B" | "I" => Ok((Kind::Number, rest[..end].to_owned(), length)),
        _ => Err(Mistake::new(
            at,
            format!("`{}` is not a number", &rest[..rest.floor_char_boundary(length.min(40))]),
            "",
        )),
    }
}
