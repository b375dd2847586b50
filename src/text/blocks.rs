//! Writes paragraphs, headings, lists and quotes.
//!
//! Each level steps over the elements in it, so a token is read a fixed number of times however deep it lies.

use std::ops::Range;

use super::error::Faults;
use super::hooks::{Hooks, ListKind};
use super::html::{Around, Role};
use super::scan::{Kind, Token, is_space};

pub(super) struct Writer<'a> {
    pub text: &'a str,
    pub tokens: Vec<Token>,
    pub hooks: &'a dyn Hooks,
    pub faults: &'a mut Faults,
    pub html: String,
    /// How far the search for a closing quote has been.
    quotes_sought: usize,
}

/// What a range of tokens is the content of.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Body {
    /// Only this has paragraphs and block quotes.
    Text,
    /// A block quote of several lines, which may begin with a list.
    Quote,
    /// An element, a heading or an item, which starts in mid-line.
    Part,
}

pub(super) fn write(text: &str, tokens: Vec<Token>, hooks: &dyn Hooks, faults: &mut Faults) -> String {
    let mut writer = Writer { text, tokens, hooks, faults, html: String::new(), quotes_sought: 0 };
    let end = writer.tokens.len();
    let start = std::iter::successors(Some(0), |at| writer.after_blank(*at, end)).last().unwrap_or(0);
    writer.blocks(start..end, Body::Text, Around::default());
    writer.html
}

impl<'a> Writer<'a> {
    pub fn blocks(&mut self, range: Range<usize>, body: Body, around: Around) {
        let (mut at, end) = (range.start, range.end);
        while at < end {
            let is_first = at == range.start;
            let starts_line =
                !around.in_paragraph && if is_first { body != Body::Part } else { self.is_newline(at - 1) };
            at = if let Some(after) = self.after_blank(at, end) {
                self.inline(at..after, around);
                after
            } else if starts_line && let Some(kind) = self.list_kind(at, end) {
                self.list(kind, at..end, around)
            } else if starts_line
                && !(around.in_heading || (is_first && body == Body::Quote))
                && let Some(level @ 1..=4) = self.signs(at, end, '+', usize::MAX)
            {
                self.heading(level, at..end, around)
            } else if starts_line
                && body == Body::Text
                && let Some(closing) = self.closing_quote(at)
            {
                self.blockquote(at + 1..closing, around)
            } else {
                self.run(at..end, body, around)
            };
        }
    }

    /// Writes lines up to a blank one, a list or a block. If a block comes first, it writes just that.
    fn run(&mut self, range: Range<usize>, body: Body, around: Around) -> usize {
        let (mut at, mut has_text) = (range.start, false);
        while at < range.end {
            self.admit(at, around);
            let is_block = match &self.tokens[at].kind {
                Kind::Code => true,
                Kind::Start(element) => element.is_block,
                Kind::Macro(_) | Kind::Newline => false,
                _ => {
                    has_text |= !self.is_blank(at);
                    false
                }
            };
            if is_block && !around.in_paragraph {
                at = if at == range.start { self.after(at) } else { at };
                break;
            }
            let ends_line = self.is_newline(at);
            at = self.after(at);
            let starts_list = || !around.in_paragraph && self.list_kind(at, range.end).is_some();
            if ends_line && (self.after_blank(at, range.end).is_some() || starts_list()) {
                break;
            }
        }
        if has_text && body == Body::Text {
            let html = self.capture(|writer| writer.inline(range.start..at, Around { in_paragraph: true, ..around }));
            self.html += &self.hooks.paragraph(&html);
        } else {
            self.inline(range.start..at, around);
        }
        at
    }

    fn heading(&mut self, level: usize, range: Range<usize>, around: Around) -> usize {
        let (html, end) = self.line(level, range, Around { in_heading: true, ..around });
        self.html += &self.hooks.heading(level, html.trim_ascii());
        end
    }

    fn list(&mut self, kind: ListKind, range: Range<usize>, around: Around) -> usize {
        let (mut items, mut at) = (String::new(), range.start);
        while self.list_kind(at, range.end) == Some(kind) {
            let (html, end) = self.line(1, at..range.end, around);
            items += &self.hooks.item(kind, &html);
            items.extend((end < range.end).then_some('\n'));
            at = range.end.min(end + 1);
        }
        self.html += &self.hooks.list(kind, &items);
        at
    }

    /// The HTML of a line without the signs that it starts with, and where the line ends.
    fn line(&mut self, signs: usize, range: Range<usize>, around: Around) -> (String, usize) {
        let (around, mut end) = (Around { parent: Role::Block, ..around }, range.start);
        self.tokens[range.start].span.start += signs;
        while end < range.end && !self.is_newline(end) {
            self.admit(end, around);
            end = self.after(end);
        }
        (self.capture(|writer| writer.blocks(range.start..end, Body::Part, around)), end)
    }

    /// The next quote after this one, if it ends a line.
    fn closing_quote(&mut self, opening: usize) -> Option<usize> {
        let end = self.tokens.len();
        let is_quote =
            |writer: &Self, at: usize| matches!(writer.tokens[at].kind, Kind::Marker) && writer.source(at) == "\"";
        if opening < self.quotes_sought || !is_quote(self, opening) {
            return None;
        }
        let mut at = opening + 1;
        while at < end && !is_quote(self, at) {
            at = self.after(at);
        }
        self.quotes_sought = at;
        (at < end && at > opening + 1 && self.ends_line(at + 1, end)).then_some(at)
    }

    fn blockquote(&mut self, inside: Range<usize>, around: Around) -> usize {
        let body = if inside.clone().any(|at| self.is_newline(at)) { Body::Quote } else { Body::Part };
        let after = self.after_blank(inside.end + 1, self.tokens.len()).unwrap_or(inside.end + 1);
        let html = self.capture(|writer| {
            writer.blocks(inside.clone(), body, around);
            writer.inline(inside.end + 1..after, around);
        });
        self.html += &self.hooks.blockquote(&html);
        after
    }

    fn list_kind(&self, at: usize, end: usize) -> Option<ListKind> {
        let kinds = [('#', ListKind::Ordered), ('=', ListKind::Unordered)];
        kinds.into_iter().find_map(|(sign, kind)| self.signs(at, end, sign, 1).map(|_| kind))
    }

    /// How often a line starts with a sign, up to `most`. Signs with nothing after them are just text.
    fn signs(&self, at: usize, end: usize, sign: char, most: usize) -> Option<usize> {
        let text = (at < end && matches!(self.tokens[at].kind, Kind::Text)).then(|| self.source(at))?;
        let count = text.chars().take_while(|c| *c == sign).take(most).count();
        let is_bare = || text[count..].chars().all(is_space) && self.ends_line(at + 1, end);
        (count > 0 && !is_bare()).then_some(count)
    }

    fn ends_line(&self, at: usize, end: usize) -> bool {
        at == end || self.after_blank(at, end).is_some()
    }

    /// The start of the next line, if there are only spaces up to it.
    fn after_blank(&self, at: usize, end: usize) -> Option<usize> {
        let next = at + usize::from(at < end && self.is_blank(at));
        if next < end { self.is_newline(next).then_some(next + 1) } else { (next > at).then_some(next) }
    }

    pub fn is_blank(&self, at: usize) -> bool {
        matches!(self.tokens[at].kind, Kind::Text) && self.source(at).chars().all(is_space)
    }

    pub fn is_newline(&self, at: usize) -> bool {
        matches!(self.tokens[at].kind, Kind::Newline)
    }

    /// The next token on the same level.
    pub fn after(&self, at: usize) -> usize {
        match &self.tokens[at].kind {
            Kind::Start(element) => element.last + 1,
            _ => at + 1,
        }
    }

    pub fn source(&self, at: usize) -> &'a str {
        &self.text[self.tokens[at].span.clone()]
    }

    pub fn capture(&mut self, write: impl FnOnce(&mut Self)) -> String {
        let mark = self.html.len();
        write(self);
        self.html.split_off(mark)
    }
}
