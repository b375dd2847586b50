//! The syntax of what follows the scheme in an `Authorization` header.

use std::collections::HashMap;

use base64::Engine;
use base64::engine::general_purpose::STANDARD_NO_PAD;

/// UTF-8, or else Latin-1, which older clients send.
pub(super) fn text(bytes: &[u8]) -> String {
    str::from_utf8(bytes).map_or_else(|_| bytes.iter().copied().map(char::from).collect(), str::to_owned)
}

/// The name and the password, which may hold a colon.
pub(super) fn basic(encoded: &str) -> Option<(String, String)> {
    let decoded = text(&STANDARD_NO_PAD.decode(encoded.trim_end_matches('=')).ok()?);
    let (name, password) = decoded.split_once(':').filter(|(name, _)| is_name(name))?;
    Some((name.to_owned(), password.to_owned()))
}

pub(super) fn is_name(name: &str) -> bool {
    !name.is_empty() && !name.contains(char::is_control)
}

/// Wider than RFC 6750 allows, since tokens such as `7|abc` are in use.
pub(super) fn token(text: &str) -> Option<&str> {
    Some(text).filter(|text| !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_graphic()))
}

/// A list like `a=b, c="d \" e"`, by its names in lower case, none of which may repeat.
pub(super) fn parameters(mut rest: &str) -> Option<HashMap<String, String>> {
    let mut all = HashMap::new();
    loop {
        rest = rest.trim_start_matches([' ', '\t', ',']);
        if rest.is_empty() {
            return Some(all);
        }
        let (name, after) = rest.split_once('=')?;
        let (value, after) = match after.trim_start().strip_prefix('"') {
            Some(inside) => quoted(inside)?,
            None => {
                let (value, after) = after.split_at(after.find(',').unwrap_or(after.len()));
                (value.trim().to_owned(), after)
            }
        };
        rest = after.trim_start();
        let is_ended = rest.is_empty() || rest.starts_with(',');
        if !is_ended || all.insert(name.trim().to_ascii_lowercase(), value).is_some() {
            return None;
        }
    }
}

/// What precedes the closing quote, and what follows it.
fn quoted(text: &str) -> Option<(String, &str)> {
    let (mut value, mut characters) = (String::new(), text.chars());
    loop {
        match characters.next()? {
            '"' => return Some((value, characters.as_str())),
            '\\' => value.push(characters.next()?),
            other => value.push(other),
        }
    }
}
