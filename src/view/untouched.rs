//! Tells a field that the user has left alone from one that they changed.
//!
//! Text does not survive a browser: line breaks, blanks, NULs and seconds come back otherwise, and it may never have
//! said all of the value. So the token notes what the field showed, and such a field keeps its value unconverted.

use serde::{Deserialize, Serialize};

use crate::reflect::{Value, row_key};
use crate::state::Session;

/// What a field showed. Both marks are keyed, since a converter may have hidden part of the value.
#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Original {
    #[serde(rename = "t")]
    text: String,
    #[serde(rename = "v")]
    value: String,
    #[serde(rename = "p")]
    posting: Posting,
    /// Whether the value is in the database already, and so is not the user's to answer for.
    #[serde(rename = "s", default, skip_serializing_if = "std::ops::Not::not")]
    pub is_stored: bool,
}

/// What a control does to its text.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub(super) enum Posting {
    #[serde(rename = "a")]
    Lines,
    #[serde(rename = "l")]
    Line,
    #[serde(rename = "t")]
    Trimmed,
    #[serde(rename = "m")]
    Moment,
}

impl Posting {
    pub fn of(input_type: &str) -> Self {
        match input_type.to_ascii_lowercase().as_str() {
            "textarea" | "hidden" | "select" | "radio" | "checkbox" => Self::Lines,
            "email" | "url" => Self::Trimmed,
            "time" | "datetime-local" => Self::Moment,
            _ => Self::Line,
        }
    }

    /// The same for a text as it is written in the page, and as it comes back.
    fn settle(self, text: &str) -> String {
        let text = as_posted(text);
        match self {
            Self::Lines => text,
            Self::Line if text.contains('\n') => text.replace('\n', ""),
            Self::Line => text,
            Self::Trimmed => text.replace('\n', "").trim_ascii().to_owned(),
            Self::Moment => {
                let exact = if text.contains('.') { text.trim_end_matches('0').trim_end_matches('.') } else { &text };
                let short = exact.strip_suffix(":00").filter(|minutes| minutes.contains(':'));
                short.unwrap_or(exact).replace(' ', "T")
            }
        }
    }

    /// Options come in the page's order, which need not be the value's.
    fn settle_all(self, texts: &[impl AsRef<str>]) -> String {
        if let [only] = texts {
            return self.settle(only.as_ref());
        }
        let mut texts: Vec<_> = texts.iter().map(|text| self.settle(text.as_ref())).collect();
        texts.retain(|text| !text.is_empty());
        texts.sort_unstable();
        texts.dedup();
        texts.join("\0")
    }
}

/// What any text of a page is by the time that a form has brought it back.
pub(super) fn as_posted(text: &str) -> String {
    match text.contains(['\r', '\0']) {
        true => text.replace("\r\n", "\n").replace('\r', "\n").replace('\0', "\u{fffd}"),
        false => text.to_owned(),
    }
}

impl Original {
    pub fn new(texts: &[String], posting: Posting, value: &Value, is_stored: bool, session: &Session) -> Self {
        let keys = &session.records.keys;
        let (text, value) = (keys.mark("shown", &posting.settle_all(texts)), keys.mark("held", &row_key(value)));
        Self { text, value, posting, is_stored }
    }

    pub fn has_texts(&self, texts: &[impl AsRef<str>], session: &Session) -> bool {
        session.records.keys.has_mark("shown", &self.posting.settle_all(texts), &self.text)
    }

    pub fn has_value(&self, value: &Value, session: &Session) -> bool {
        session.records.keys.has_mark("held", &row_key(value), &self.value)
    }
}

/// `edited`, whose lines end in LF, with the line endings of `old`. The lines before and after the edit keep their
/// own, and the others take the most common.
pub(super) fn with_line_endings(edited: &str, old: &str) -> String {
    let (old, new) = (lines(old), edited.split('\n').collect::<Vec<_>>());
    let count = |ending: &&str| old.iter().filter(|(_, own)| own == ending).count();
    let usual = ["\r", "\r\n", "\n"].into_iter().max_by_key(count).unwrap_or("\n");
    let is_same = |((old, _), new): &(&(&str, &str), &&str)| old == *new;
    let head = old.iter().zip(&new).take_while(is_same).count();
    let tail = old[head..].iter().rev().zip(new[head..].iter().rev()).take_while(is_same).count();
    let mut text = String::with_capacity(edited.len() + new.len());
    for (at, line) in new.iter().enumerate() {
        let from_end = new.len() - at;
        let twin = if from_end <= tail { Some(old.len() - from_end) } else { Some(at) };
        let own = twin.filter(|_| at < head || from_end <= tail || old.len() == new.len()).map(|at| old[at].1);
        let ending = own.filter(|ending| !ending.is_empty()).unwrap_or(usual);
        // An empty line's LF would join the CR before it.
        let ending = if line.is_empty() && ending == "\n" && text.ends_with('\r') { "\r" } else { ending };
        text.extend([*line, if from_end == 1 { "" } else { ending }]);
    }
    text
}

/// Each line with its ending. The last has none.
fn lines(mut text: &str) -> Vec<(&str, &str)> {
    let mut lines = Vec::new();
    while let Some(at) = text.find(['\r', '\n']) {
        let end = at + if text[at..].starts_with("\r\n") { 2 } else { 1 };
        lines.push((&text[..at], &text[at..end]));
        text = &text[end..];
    }
    lines.push((text, ""));
    lines
}
