//! Between plain text and HTML.
//!
//! A string that Tera marks safe is HTML, such as what a developer wrote in an attribute. Any
//! other value is text.

use std::fmt::Write;

use tera::Value;

pub(super) use crate::text::unescape;

pub(super) fn escape(text: &str) -> String {
    let mut html = String::with_capacity(text.len());
    for c in text.chars() {
        match c {
            '&' => html.push_str("&amp;"),
            '<' => html.push_str("&lt;"),
            '>' => html.push_str("&gt;"),
            '"' => html.push_str("&quot;"),
            '\'' => html.push_str("&#39;"),
            other => html.push(other),
        }
    }
    html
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
        Some(html) if value.is_safe() => unescape(html),
        Some(text) => text.to_owned(),
        None if is_nothing(value) => String::new(),
        None => value.to_string(),
    }
}

/// As HTML that can stand between double quotes.
pub(super) fn quoted(value: &Value) -> String {
    match value.as_str() {
        Some(html) if value.is_safe() => html.replace('"', "&quot;"),
        _ => escape(&text(value)),
    }
}

/// Whether an attribute such as `required` is on.
pub(super) fn flag(value: &Value) -> bool {
    value
        .as_str()
        .map_or_else(|| value.is_truthy(), |text| !matches!(text.trim().to_ascii_lowercase().as_str(), "" | "false"))
}

/// Attributes as they stand in a tag, each with a space before it.
#[derive(Default)]
pub(super) struct Markup(String);

impl Markup {
    pub fn text(&mut self, name: &str, text: &str) -> &mut Self {
        self.html(name, &escape(text))
    }

    fn html(&mut self, name: &str, html: &str) -> &mut Self {
        _ = write!(self.0, " {name}=\"{html}\"");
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
        let is_worded = name.contains('-') || matches!(name, "value" | "draggable" | "spellcheck" | "contenteditable");
        match value.as_bool() {
            Some(on) if !is_worded => self.flag(name, on),
            _ if is_nothing(value) => self,
            _ => self.html(name, &quoted(value)),
        }
    }

    pub fn as_str(&self) -> &str {
        &self.0
    }
}

pub(super) fn hidden_field(name: &str, value: &str) -> String {
    format!("<input type=\"hidden\"{}>", Markup::default().text("name", name).text("value", value).as_str())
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
