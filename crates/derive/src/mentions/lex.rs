//! Cuts Rust source into words, strings and signs.
//!
//! The compiler's own lexer would report the mistakes of a file that is no part of the crate.

#[derive(Clone, Copy, PartialEq)]
pub enum Token<'a> {
    Word(&'a str),
    /// What stands between the quotes, and its offset.
    Text(&'a str, usize),
    Sign(char),
}

pub fn tokens(source: &str) -> Vec<Token<'_>> {
    let (mut tokens, mut at) = (Vec::new(), 0);
    while let Some(first) = source[at..].chars().next() {
        let rest = &source[at..];
        at += match rest.as_bytes() {
            [b'/', b'/', ..] => rest.find('\n').unwrap_or(rest.len()),
            [b'/', b'*', ..] => comment_length(rest),
            [b'\'', b'"', b'\'', ..] | [b'\'', b'(' | b')' | b'[' | b']' | b'{' | b'}' | b',', b'\'', ..] => 3,
            [b'\'', b'\\', b'"' | b'\'' | b'\\', b'\'', ..] => 4,
            _ if let Some((start, end, length)) = string(rest) => {
                tokens.push(Token::Text(&rest[start..end], at + start));
                length
            }
            _ if is_word(first) => {
                let length = rest.find(|c| !is_word(c)).unwrap_or(rest.len());
                tokens.push(Token::Word(&rest[..length]));
                length
            }
            _ => {
                tokens.extend((!first.is_whitespace()).then_some(Token::Sign(first)));
                first.len_utf8()
            }
        };
    }
    tokens
}

fn is_word(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

fn comment_length(text: &str) -> usize {
    let (bytes, mut at, mut depth) = (text.as_bytes(), 2, 1);
    while at < bytes.len() && depth > 0 {
        match bytes[at..] {
            [b'/', b'*', ..] => (at, depth) = (at + 2, depth + 1),
            [b'*', b'/', ..] => (at, depth) = (at + 2, depth - 1),
            _ => at += 1,
        }
    }
    at
}

/// Where the content of the string at the start of `text` starts and ends, and the whole length.
fn string(text: &str) -> Option<(usize, usize, usize)> {
    if let Some(raw) = ["r", "br", "cr"].into_iter().find_map(|prefix| text.strip_prefix(prefix)) {
        let content = raw.trim_start_matches('#');
        let closing = format!("\"{}", &raw[..raw.len() - content.len()]);
        let start = text.len() - content.strip_prefix('"')?.len();
        let end = start + text[start..].find(&closing)?;
        return Some((start, end, end + closing.len()));
    }
    let mut escaped = false;
    let is_end = |byte: u8| {
        let ends = !escaped && byte == b'"';
        escaped = !escaped && byte == b'\\';
        ends
    };
    let end = 1 + text.strip_prefix('"')?.bytes().position(is_end)?;
    Some((1, end, end + 1))
}
