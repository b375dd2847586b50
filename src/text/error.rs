//! What is wrong with a text, and where.

use std::fmt;

use super::MOST_LEVELS;

/// How many characters an excerpt has on each side of the fault.
const CONTEXT: usize = 10;
/// A refused URL can be as long as the text.
const LONGEST_NAME: usize = 60;

/// The first fault in a text.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    kind: ErrorKind,
    name: String,
    line: usize,
    column: usize,
    excerpt: String,
}

/// The kinds of fault, each with what [`Error::name`] holds for it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A marker has no partner. The name is the marker.
    UnclosedMarker,
    /// Two markers have nothing between them. The name is the marker.
    EmptyMarkers,
    /// A backslash is before a character that needs none. The name is both.
    BadEscape,
    /// A `[` starts neither a link nor a macro. The name is `[`.
    BadLink,
    /// A `<` does not start a well-formed tag. The name is the element's, or else `<`.
    BadTag,
    /// An element is never closed. The name is the element's.
    UnclosedTag,
    /// A closing tag matches no open element. The name is the element's.
    UnopenedTag,
    /// An element or link stands where a browser would move it, or close another. The name is the element's.
    MisplacedElement,
    /// Something in a table is in none of its cells. The name is that of the element around it.
    OutsideCell,
    /// Elements and markers nest more than 64 deep. The name is the element's, or the marker.
    TooDeep,
    /// The sanitiser refuses an element. The name is the element's.
    RefusedElement,
    /// The sanitiser refuses an attribute. The name is the attribute's.
    RefusedAttribute,
    /// The sanitiser refuses an attribute's value. The name is the attribute's.
    RefusedValue,
    /// The sanitiser refuses the URL of a link or in an attribute. The name is the URL.
    RefusedUrl,
}

impl Error {
    /// What is wrong.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// The marker, element, attribute or URL at fault, cut short after 60 characters.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Counted from 1.
    pub fn line(&self) -> usize {
        self.line
    }

    /// Counted from 1, in characters.
    pub fn column(&self) -> usize {
        self.column
    }

    /// Up to ten characters of the line on each side of where the fault starts, as plain text.
    pub fn excerpt(&self) -> &str {
        &self.excerpt
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { name, line, column, .. } = self;
        write!(f, "line {line}, column {column}: ")?;
        match self.kind {
            ErrorKind::UnclosedMarker => write!(f, "`{name}` is never closed; for the character, write `\\{name}`"),
            ErrorKind::EmptyMarkers => write!(f, "there is nothing between `{name}` and `{name}`"),
            ErrorKind::BadEscape => write!(f, "`{name}` is not an escape; for a backslash, write `\\\\`"),
            ErrorKind::BadLink => write!(f, "a link is written `[text=>url]`; for a bracket, write `\\[`"),
            ErrorKind::BadTag => write!(f, "a tag is written `<name attribute=\"value\">`; for `<`, write `\\<`"),
            ErrorKind::UnclosedTag => write!(f, "`<{name}>` is never closed"),
            ErrorKind::UnopenedTag => write!(f, "`</{name}>` closes nothing"),
            ErrorKind::MisplacedElement => write!(f, "`<{name}>` cannot stand here"),
            ErrorKind::OutsideCell => write!(f, "this is in `<{name}>`, but not in a cell"),
            ErrorKind::TooDeep => write!(f, "`{name}` is nested more than {MOST_LEVELS} deep"),
            ErrorKind::RefusedElement => write!(f, "the element `{name}` is not allowed"),
            ErrorKind::RefusedAttribute => write!(f, "the attribute `{name}` is not allowed here"),
            ErrorKind::RefusedValue => write!(f, "this value of `{name}` is not allowed"),
            ErrorKind::RefusedUrl => write!(f, "the URL `{name}` is not allowed"),
        }
    }
}

impl std::error::Error for Error {}

/// Keeps the earliest fault, since they are not found in the text's order.
#[derive(Default)]
pub(super) struct Faults(Option<(usize, ErrorKind, String)>);

impl Faults {
    pub fn add(&mut self, at: usize, kind: ErrorKind, name: &str) {
        if self.0.as_ref().is_none_or(|(earliest, ..)| at < *earliest) {
            let mut letters = name.chars();
            let mut name: String = letters.by_ref().take(LONGEST_NAME).collect();
            name.extend(letters.next().map(|_| '…'));
            self.0 = Some((at, kind, name));
        }
    }

    pub fn first(self, text: &str) -> Option<Error> {
        let (at, kind, name) = self.0?;
        let (before, after) = text.split_at(at);
        let start = before.rsplit('\n').next().unwrap_or_default();
        let column = start.chars().count() + 1;
        let left = start.chars().skip(column.saturating_sub(CONTEXT + 1));
        let excerpt = left.chain(after.chars().take_while(|c| *c != '\n').take(CONTEXT)).collect();
        Some(Error { kind, name, line: before.matches('\n').count() + 1, column, excerpt })
    }
}
