//! `[text=>url]` and `[<=name[key=value]]`. Neither spans lines.

use super::{Kind, Scanner, is_space};
use crate::text::{ErrorKind, Link, Macro};

fn ends_part(c: char) -> bool {
    matches!(c, '[' | ']' | '\n')
}

impl<'a> Scanner<'a> {
    pub(super) fn bracket(&mut self, at: usize) -> (Kind, usize) {
        let read = if self.has(at, "[<=") { self.include(at) } else { self.link(at) };
        read.unwrap_or_else(|| self.fault(at..at + 1, ErrorKind::BadLink, "["))
    }

    fn link(&mut self, start: usize) -> Option<(Kind, usize)> {
        let (mut label, mut at) = (String::new(), start + 1);
        while !self.has(at, "=>") {
            let c = self.text[at..].chars().next().filter(|c| !ends_part(*c))?;
            let escaped = if c == '\\' { self.escaped(at) } else { None };
            label.push(escaped.unwrap_or(c));
            at += c.len_utf8() + usize::from(escaped.is_some());
        }
        let end = Some(self.until(at, ends_part)).filter(|end| self.has(*end, "]"))?;
        let written = self.text[at + 2..end].trim_start_matches(is_space);
        let target = Some(written.trim_end_matches(is_space)).filter(|target| !target.is_empty())?;

        let resolved = self.formatter.hooks.resolve(target);
        let url = resolved.as_deref().unwrap_or(target);
        if !self.formatter.sanitizer.allows_url(url) {
            return Some(self.fault(end - written.len()..end + 1, ErrorKind::RefusedUrl, target));
        }
        let text = if label.trim().is_empty() { target } else { &label };
        Some((Kind::Link(self.formatter.hooks.link(&Link { text, target, url }).into()), end + 1))
    }

    fn include(&self, start: usize) -> Option<(Kind, usize)> {
        let (name, mut at) = self.word(start + "[<=".len())?;
        let mut parameters = Vec::new();
        while self.has(at, "[") {
            let (key, sign) = self.word(at + 1).filter(|(_, sign)| self.has(*sign, "="))?;
            let end = Some(self.until(sign, ends_part)).filter(|end| self.has(*end, "]"))?;
            parameters.push((key, &self.text[sign + 1..end]));
            at = end + 1;
        }
        let html = self.has(at, "]").then(|| self.formatter.hooks.include(&Macro { name, parameters }))?;
        Some((Kind::Macro(html.into()), at + 1))
    }

    fn word(&self, at: usize) -> Option<(&'a str, usize)> {
        let end = self.until(at, |c| !c.is_alphanumeric() && !matches!(c, '_' | '-'));
        (end > at).then(|| (&self.text[at..end], end))
    }
}
