//! HTML tags. One that is allowed is written afresh from its checked parts, and never copied.

use std::collections::HashSet;

use super::{Element, Kind, Scanner};
use crate::text::ErrorKind;
use crate::text::html::{self, Role};
use crate::text::sanitizer::refused_url;

/// A start tag, as far as it has been read.
struct Tag {
    name: String,
    attributes: Vec<(String, String)>,
    is_refused: bool,
    closes_itself: bool,
}

impl Scanner<'_> {
    pub(super) fn tag(&mut self, start: usize) -> (Kind, usize) {
        if self.has(start, "</") {
            return match self.end_tag(start) {
                Some((name, end)) => (Kind::End(name.into()), end),
                None => self.fault(start..start + 1, ErrorKind::BadTag, "<"),
            };
        }
        let Some((name, at)) = self.name(start + 1) else {
            return self.fault(start..start + 1, ErrorKind::BadTag, "<");
        };
        let is_refused = !self.formatter.sanitizer.allows_element(&name);
        if is_refused {
            self.faults.add(start, ErrorKind::RefusedElement, &name);
        }
        let mut tag = Tag { name, attributes: Vec::new(), is_refused, closes_itself: false };
        let mut end = match self.attributes(&mut tag, at) {
            Ok(end) => end,
            Err(stop) => {
                self.faults.add(stop, ErrorKind::BadTag, &tag.name);
                let bracket = self.until(at, |c| matches!(c, '<' | '>' | '\n'));
                if !self.has(bracket, ">") {
                    return (Kind::Literal, start + 1);
                }
                tag.is_refused = true;
                bracket + 1
            }
        };
        let is_void = html::is_void(&tag.name);
        if is_void && let Some((_, after)) = self.end_tag(end).filter(|(name, _)| *name == tag.name) {
            end = after;
        }
        let (role, markup) =
            (Role::of(&tag.name), (!tag.is_refused).then(|| html::start_tag(&tag.name, tag.attributes)));
        let is_empty = is_void || tag.closes_itself;
        (Kind::Start(Box::new(Element { name: tag.name, role, markup, last: 0, is_empty, is_block: false })), end)
    }

    fn end_tag(&self, start: usize) -> Option<(String, usize)> {
        let (name, at) = self.has(start, "</").then(|| self.name(start + 2))??;
        let at = self.after_spaces(at);
        self.has(at, ">").then_some((name, at + 1))
    }

    /// Gives the end of the tag, or the place of what is malformed.
    fn attributes(&mut self, tag: &mut Tag, mut at: usize) -> Result<usize, usize> {
        let (sanitizer, mut seen) = (&*self.formatter.sanitizer, HashSet::new());
        loop {
            let start = self.after_spaces(at);
            tag.closes_itself = self.has(start, "/>");
            if tag.closes_itself || self.has(start, ">") {
                return Ok(start + 1 + usize::from(tag.closes_itself));
            }
            let (name, after) =
                self.name(start).filter(|(name, _)| start > at && seen.insert(name.clone())).ok_or(start)?;
            if !sanitizer.allows_attribute(&tag.name, &name) {
                self.refuse(tag, start, ErrorKind::RefusedAttribute, &name);
            }
            let sign = Some(self.after_spaces(after)).filter(|sign| self.has(*sign, "=")).ok_or(start)?;
            let opening = Some(self.after_spaces(sign + 1)).filter(|quote| self.has(*quote, "\"")).ok_or(start)?;
            let closing =
                Some(self.until(opening + 1, |c| c == '"')).filter(|end| self.has(*end, "\"")).ok_or(start)?;
            let value = html::unescape(&self.text[opening + 1..closing]);
            if tag.is_refused {
                // The sanitiser is asked only about what could still be shown.
            } else if let Some(url) = refused_url(sanitizer, &name, &value) {
                self.refuse(tag, opening + 1, ErrorKind::RefusedUrl, url);
            } else if !sanitizer.allows_value(&tag.name, &name, &value) {
                self.refuse(tag, opening + 1, ErrorKind::RefusedValue, &name);
            }
            tag.attributes.push((name, value));
            at = closing + 1;
        }
    }

    fn refuse(&mut self, tag: &mut Tag, at: usize, kind: ErrorKind, name: &str) {
        self.faults.add(at, kind, name);
        tag.is_refused = true;
    }

    /// An element's or attribute's name in lower case, and its end.
    fn name(&self, at: usize) -> Option<(String, usize)> {
        let end = self.until(at, |c| !c.is_ascii_alphanumeric() && !matches!(c, '-' | ':'));
        let name = &self.text[at..end];
        name.starts_with(|c: char| c.is_ascii_alphabetic()).then(|| (name.to_ascii_lowercase(), end))
    }

    fn after_spaces(&self, at: usize) -> usize {
        self.until(at, |c| !c.is_ascii_whitespace())
    }
}
