//! Writes markers, links and HTML elements, each only where a browser will leave it.

use std::ops::Range;

use super::blocks::{Body, Writer};
use super::html::{self, Around, Role, push_escaped};
use super::scan::Kind;
use super::{Emphasis, ErrorKind, MOST_LEVELS};

impl Writer<'_> {
    /// Turns the tags of an element that cannot stand here into literals. Its content joins the level around it.
    pub fn admit(&mut self, at: usize, around: Around) {
        let token = &self.tokens[at];
        if let Kind::Start(element) = &token.kind
            && !around.admits(element.role)
        {
            self.faults.add(token.span.start, ErrorKind::MisplacedElement, &element.name);
            let last = element.last;
            (self.tokens[at].kind, self.tokens[last].kind) = (Kind::Literal, Kind::Literal);
        }
    }

    /// Writes a range whose elements have been admitted. A marker's partner must be in it too.
    pub fn inline(&mut self, range: Range<usize>, around: Around) {
        self.pair_markers(range.clone());
        // Where the content of each open marker starts, unless the marker is too deep.
        let mut open: Vec<Option<usize>> = Vec::new();
        let mut at = range.start;
        while at < range.end {
            let (source, depth) = (self.source(at), around.depth + open.len());
            let inner = || source.get(1..source.len() - 1).unwrap_or_default();
            match &self.tokens[at].kind {
                Kind::Opening if depth >= MOST_LEVELS => {
                    self.show(at, ErrorKind::TooDeep, source);
                    open.push(None);
                }
                Kind::Opening => open.push(Some(self.html.len())),
                Kind::Closing if let Some(mark) = open.pop().flatten() => self.wrap(source, mark),
                Kind::Escape => push_escaped(&mut self.html, &source[1..]),
                Kind::Monospace => self.html += &self.hooks.emphasis(Emphasis::Monospace, &html::escape(inner())),
                Kind::Code if around.in_paragraph => self.show(at, ErrorKind::MisplacedElement, "pre"),
                Kind::Code => self.html += &self.hooks.code(inner()),
                Kind::Link(_) if around.in_link => self.show(at, ErrorKind::MisplacedElement, "a"),
                Kind::Link(html) | Kind::Macro(html) => self.html += html,
                Kind::Start(_) => self.element(at, Around { depth, ..around }, &mut None),
                _ => push_escaped(&mut self.html, source),
            }
            at = self.after(at);
        }
    }

    fn wrap(&mut self, marker: &str, mark: usize) {
        let html = self.html.split_off(mark);
        self.html += &match marker {
            "*" => self.hooks.emphasis(Emphasis::Italic, &html),
            "_" => self.hooks.emphasis(Emphasis::Underline, &html),
            "~" => self.hooks.emphasis(Emphasis::Deleted, &html),
            "^" => self.hooks.emphasis(Emphasis::Superscript, &html),
            _ => self.hooks.quote(&html),
        };
    }

    /// Shows a faulty token, or a whole element, as it was typed.
    fn show(&mut self, at: usize, kind: ErrorKind, name: &str) {
        let span = self.tokens[at].span.start..self.tokens[self.after(at) - 1].span.end;
        self.faults.add(span.start, kind, name);
        push_escaped(&mut self.html, &self.text[span]);
    }

    fn pair_markers(&mut self, range: Range<usize>) {
        let level = std::iter::successors(Some(range.start), |at| (*at < range.end).then(|| self.after(*at)));
        let markers: Vec<_> =
            level.filter(|at| *at < range.end && matches!(self.tokens[*at].kind, Kind::Marker)).collect();
        // In a sound text a marker closes only the innermost, so `*a _b *c* d_ e*` nests. In any other it closes
        // its own kind wherever that is open, so that one stray marker does not undo the pairs around it.
        let mut open: Vec<usize> = Vec::new();
        for &at in &markers {
            if open.pop_if(|top| self.source(*top) == self.source(at)).is_none() {
                open.push(at);
            }
        }
        let reach = if open.is_empty() { 1 } else { usize::MAX };
        open.clear();
        for at in markers {
            let Some(above) = open.iter().rev().take(reach).position(|each| self.source(*each) == self.source(at))
            else {
                open.push(at);
                continue;
            };
            let position = open.len() - 1 - above;
            let opening = open[position];
            open.drain(position..).skip(1).for_each(|stray| self.unpair(stray, ErrorKind::UnclosedMarker));
            if opening + 1 == at {
                [opening, at].into_iter().for_each(|each| self.unpair(each, ErrorKind::EmptyMarkers));
            } else {
                (self.tokens[opening].kind, self.tokens[at].kind) = (Kind::Opening, Kind::Closing);
            }
        }
        open.into_iter().for_each(|stray| self.unpair(stray, ErrorKind::UnclosedMarker));
    }

    fn unpair(&mut self, at: usize, kind: ErrorKind) {
        self.faults.add(self.tokens[at].span.start, kind, self.source(at));
        self.tokens[at].kind = Kind::Literal;
    }

    /// `strays` gathers what is in the table around it but in no cell, if the element is a part of one.
    fn element(&mut self, at: usize, around: Around, strays: &mut Option<String>) {
        let Kind::Start(element) = &mut self.tokens[at].kind else { return };
        let (name, role, content) = (element.name.clone(), element.role, at + 1..element.last.max(at + 1));
        let markup = element.markup.take().unwrap_or_default();
        if around.depth >= MOST_LEVELS {
            let shown = self.capture(|writer| writer.show(at, ErrorKind::TooDeep, &name));
            return strays.as_mut().unwrap_or(&mut self.html).push_str(&shown);
        }
        let (mark, around) = (self.html.len(), around.inside(role));
        if html::is_void(&name) {
            return self.html.extend([&markup, "/>"]);
        }
        self.html.extend([&markup, ">"]);
        if role == Role::Table {
            // They go before the table, where a browser would move them.
            let mut strays = Some(String::new());
            self.grid(&name, content, around, &mut strays);
            self.html.insert_str(mark, &strays.unwrap_or_default());
        } else if role.is_grid() {
            self.grid(&name, content, around, strays);
        } else {
            self.blocks(content, Body::Part, around);
        }
        self.html.extend(["</", &name, ">"]);
    }

    /// The content of a table, or of one of its parts that holds only others.
    fn grid(&mut self, name: &str, range: Range<usize>, around: Around, strays: &mut Option<String>) {
        let is_part = |writer: &Self, at: usize| matches!(&writer.tokens[at].kind, Kind::Start(element) if element.role.parents().contains(&around.parent));
        let mut at = range.start;
        while at < range.end {
            let start = at;
            at = self.after(at);
            if is_part(self, start) {
                self.element(start, around, strays);
            } else if self.is_blank(start) || self.is_newline(start) {
                self.html += self.source(start);
            } else {
                while at < range.end && !is_part(self, at) {
                    at = self.after(at);
                }
                let outside = Around { parent: Role::Block, ..around };
                let html = self.capture(|writer| writer.blocks(start..at, Body::Part, outside));
                strays.get_or_insert_default().push_str(&html);
                // A tag that was meant to be a cell has a fault of its own, which says more.
                if !matches!(self.tokens[start].kind, Kind::Literal) {
                    self.faults.add(self.tokens[start].span.start, ErrorKind::OutsideCell, name);
                }
            }
        }
    }
}
