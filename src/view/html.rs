//! Between plain text and HTML.
//!
//! A string that Tera marks safe is HTML, such as what a developer wrote in an attribute. Any
//! other value is text.

use tera::Value;

pub(super) use crate::text::unescape;

pub(super) fn escape(text: &str) -> String {
    let mut html = String::with_capacity(text.len());
    push_escaped(&mut html, text);
    html
}

pub(super) fn push_escaped(html: &mut String, mut text: &str) {
    let entity = |byte: u8| match byte {
        b'&' => "&amp;",
        b'<' => "&lt;",
        b'>' => "&gt;",
        b'"' => "&quot;",
        _ => "&#39;",
    };
    let is_special = |byte: u8| matches!(byte, b'&' | b'<' | b'>' | b'"' | b'\'');
    // Most texts have none, and a search that cannot stop early is the quicker way to tell.
    if text.bytes().fold(false, |found, byte| found | is_special(byte)) {
        while let Some(at) = text.bytes().position(is_special) {
            html.extend([&text[..at], entity(text.as_bytes()[at])]);
            text = &text[at + 1..];
        }
    }
    html.push_str(text);
}

/// As Tera prints it.
pub(super) fn push_printed(html: &mut String, value: &Value) {
    match value.as_str() {
        Some(markup) if value.is_safe() => html.push_str(markup),
        Some(text) => push_escaped(html, text),
        None => push_escaped(html, &text(value)),
    }
}

/// The words of a piece of markup, such as a label.
pub(super) fn words(html: &str) -> String {
    let mut parts = html.split('<');
    let mut outside = parts.next().unwrap_or_default().to_owned();
    outside.extend(parts.map(|part| part.split_once('>').map_or(part, |(_, after)| after)));
    unescape(&outside).split_whitespace().collect::<Vec<_>>().join(" ")
}

pub(super) const COMMENT: [&str; 2] = ["<!--", "-->"];

/// What is not between two delimiters. `is_inside` carries over from one piece of text to the next.
pub(super) fn outside(mut text: &str, [open, close]: [&str; 2], is_inside: &mut bool) -> String {
    let mut kept = String::new();
    while let Some((before, after)) = text.split_once(if *is_inside { close } else { open }) {
        kept.extend((!*is_inside).then_some(before));
        (text, *is_inside) = (after, !*is_inside);
    }
    kept.extend((!*is_inside).then_some(text));
    kept
}

pub(super) fn is_nothing(value: &Value) -> bool {
    value.is_none() || value.is_undefined()
}

pub(super) fn text(value: &Value) -> String {
    match value.as_str() {
        Some(html) if value.is_safe() && html.contains('&') => unescape(html),
        Some(text) => text.to_owned(),
        None if is_nothing(value) => String::new(),
        None => value.to_string(),
    }
}

/// As HTML that can stand between double quotes.
pub(super) fn quoted(value: &Value) -> String {
    let mut html = String::new();
    push_quoted(&mut html, value);
    html
}

pub(super) fn push_quoted(html: &mut String, value: &Value) {
    match value.as_str().filter(|markup| value.is_safe() && markup.contains('"')) {
        Some(markup) => html.push_str(&markup.replace('"', "&quot;")),
        None => push_printed(html, value),
    }
}

/// Whether an attribute such as `required` is on.
pub(super) fn flag(value: &Value) -> bool {
    let is_on = |text: &str| !text.is_empty() && !text.eq_ignore_ascii_case("false");
    value.as_str().map_or_else(|| value.is_truthy(), |text| is_on(text.trim()))
}

/// Enough for the attributes of most elements.
const ROOM: usize = 240;

/// Attributes as they stand in a tag, each with a space before it.
#[derive(Default)]
pub(super) struct Markup(String);

impl Markup {
    pub fn with_capacity(bytes: usize) -> Self {
        Self(String::with_capacity(bytes))
    }

    pub fn text(&mut self, name: &str, text: &str) -> &mut Self {
        self.attribute(name, text.len(), |html| push_escaped(html, text))
    }

    /// `value` adds HTML that can stand between double quotes.
    pub fn written<T>(&mut self, name: &str, value: impl FnOnce(&mut String) -> T) -> T {
        self.0.extend([" ", name, "=\""]);
        let result = value(&mut self.0);
        self.0.push('"');
        result
    }

    fn attribute(&mut self, name: &str, length: usize, value: impl FnOnce(&mut String)) -> &mut Self {
        self.0.reserve((name.len() + length + 4).max(ROOM.saturating_sub(self.0.len())));
        self.written(name, value);
        self
    }

    pub fn flag(&mut self, name: &str, on: bool) -> &mut Self {
        if on {
            self.0.extend([" ", name]);
        }
        self
    }

    /// Nothing for null. A boolean turns the attribute on or off, except where HTML wants the word.
    pub fn value(&mut self, name: &str, value: &Value) -> &mut Self {
        let is_worded =
            || name.contains('-') || matches!(name, "value" | "draggable" | "spellcheck" | "contenteditable");
        match value.as_bool() {
            Some(on) if !is_worded() => self.flag(name, on),
            _ if is_nothing(value) => self,
            _ => self.attribute(name, 0, |html| push_quoted(html, value)),
        }
    }

    pub fn as_str(&self) -> &str {
        &self.0
    }
}

pub(super) fn hidden_field(name: &str, value: &str) -> String {
    let mut markup = Markup::with_capacity(name.len() + value.len() + ROOM);
    markup.0.push_str("<input type=\"hidden\"");
    markup.text("name", name).text("value", value).0.push('>');
    markup.0
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn escaped_text_is_read_back_whole() {
        let pieces = ["&", "amp;", "&#39;", "&#x110000;", "#", ";", "<", "\"", "'", "é", "&lt", " "];
        let mut random = fastrand::Rng::with_seed(3);
        for _ in 0..2000 {
            let text: String = (0..random.usize(..8)).map(|_| pieces[random.usize(..pieces.len())]).collect();
            assert_eq!(unescape(&escape(&text)), text);
        }
        assert_eq!(unescape("a & b &rarr; &#x41;&#66;"), "a & b &rarr; AB");
    }
}
