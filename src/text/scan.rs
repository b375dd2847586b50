//! Cuts a text into tokens. Whatever hides markers is one token: an escape, code, a link, a macro or a tag.
//!
//! A look ahead that fails stops where the next of its kind could start, which keeps the whole linear.

mod links;
mod tags;

use std::ops::Range;

use super::Formatter;
use super::error::{ErrorKind, Faults};
use super::html::Role;

const ESCAPABLE: &str = "*_~^|+=#[]<>\"&`\\";

pub(super) struct Token {
    pub kind: Kind,
    pub span: Range<usize>,
}

pub(super) enum Kind {
    /// At the start of a line, it may begin with the sign of a heading or a list.
    Text,
    /// Shown as it was typed.
    Literal,
    /// A backslash and one character.
    Escape,
    Newline,
    /// One of `* _ ~ ^ "`, until it is known to open or close.
    Marker,
    Opening,
    Closing,
    Monospace,
    Code,
    /// With its finished HTML.
    Link(Box<str>),
    /// With its finished HTML.
    Macro(Box<str>),
    Start(Box<Element>),
    /// With the element's name.
    End(Box<str>),
}

pub(super) struct Element {
    pub name: String,
    pub role: Role,
    /// The start tag up to its `>`, or `None` if it is refused or malformed.
    pub markup: Option<String>,
    /// The index of its last token: its end tag, or else itself.
    pub last: usize,
    /// Whether it has no end tag to wait for.
    pub is_empty: bool,
    /// Whether it is or holds something that would end a paragraph.
    pub is_block: bool,
}

struct Scanner<'a> {
    text: &'a str,
    formatter: &'a Formatter,
    faults: &'a mut Faults,
}

pub(super) fn scan(text: &str, formatter: &Formatter, faults: &mut Faults) -> Vec<Token> {
    let (mut scanner, mut tokens, mut at) = (Scanner { text, formatter, faults }, Vec::new(), 0);
    while at < text.len() {
        let (kind, end) = scanner.token(at);
        tokens.push(Token { kind, span: at..end });
        at = end;
    }
    tokens
}

impl Scanner<'_> {
    /// The token that starts at a place, and where it ends.
    fn token(&mut self, at: usize) -> (Kind, usize) {
        match self.text.as_bytes()[at] {
            b'\n' => (Kind::Newline, at + 1),
            b'*' | b'_' | b'~' | b'^' | b'"' => (Kind::Marker, at + 1),
            b'\\' if self.escaped(at).is_some() => (Kind::Escape, at + 2),
            b'\\' => (Kind::Literal, at + 1),
            b'|' => self.monospace(at),
            b'`' => match self.text[at + 1..].find('`') {
                Some(length) => (Kind::Code, at + length + 2),
                None => self.fault(at..at + 1, ErrorKind::UnclosedMarker, "`"),
            },
            b'[' => self.bracket(at),
            b'<' => self.tag(at),
            _ => (Kind::Text, self.until(at, |c| "\n*_~^\"\\|`[<".contains(c))),
        }
    }

    /// The character that the backslash at a place makes literal. It is a fault if there is none.
    fn escaped(&mut self, at: usize) -> Option<char> {
        let next = self.text[at + 1..].chars().next().filter(|c| *c != '\n');
        next.filter(|c| ESCAPABLE.contains(*c)).or_else(|| {
            self.faults.add(at, ErrorKind::BadEscape, &self.text[at..=at + next.map_or(0, char::len_utf8)]);
            None
        })
    }

    fn monospace(&mut self, at: usize) -> (Kind, usize) {
        let mut end = self.until(at + 1, |c| matches!(c, '|' | '\n'));
        while self.has(end, "\n") && !self.has(self.until(end + 1, |c| !is_space(c)), "\n") {
            end = self.until(end + 1, |c| matches!(c, '|' | '\n'));
        }
        match self.has(end, "|") {
            true if end == at + 1 => self.fault(at..end + 1, ErrorKind::EmptyMarkers, "|"),
            true => (Kind::Monospace, end + 1),
            false => self.fault(at..at + 1, ErrorKind::UnclosedMarker, "|"),
        }
    }

    fn fault(&mut self, span: Range<usize>, kind: ErrorKind, name: &str) -> (Kind, usize) {
        self.faults.add(span.start, kind, name);
        (Kind::Literal, span.end)
    }

    /// The place of the next such character, or the end of the text.
    fn until(&self, at: usize, stops: impl Fn(char) -> bool) -> usize {
        self.text[at..].find(stops).map_or(self.text.len(), |length| at + length)
    }

    fn has(&self, at: usize, expected: &str) -> bool {
        self.text[at..].starts_with(expected)
    }
}

pub(super) fn is_space(c: char) -> bool {
    matches!(c, ' ' | '\t')
}
