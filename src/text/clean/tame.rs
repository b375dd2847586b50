//! Rewrites any HTML as shallow, balanced HTML, before a browser's parser gets it.
//!
//! That parser takes time in proportion to the square of the depth, and of the number of a tag's attributes. Nothing
//! here is relied on for safety.

use std::collections::HashSet;

use super::RAW;
use crate::text::MOST_LEVELS;
use crate::text::html::is_void;

const MOST_ATTRIBUTES: usize = 64;

#[derive(Default)]
pub(super) struct Tamed {
    /// Every `<` in it starts a well-formed tag.
    pub html: String,
    pub elements: HashSet<String>,
    open: Vec<String>,
}

pub(super) fn tame(mut rest: &str) -> Tamed {
    let mut tamed = Tamed::default();
    while let Some((text, markup)) = rest.split_once('<') {
        tamed.html += text;
        let after = |end: &str| markup.split_once(end).map_or("", |(_, after)| after);
        rest = match markup.as_bytes() {
            [b'!', b'-', b'-', ..] => after("-->"),
            [b'/', first, ..] if first.is_ascii_alphabetic() => {
                let tag = Tag::read(&markup[1..]);
                if let Some(depth) = tamed.open.iter().rposition(|open| *open == tag.name) {
                    tamed.close_to(depth);
                }
                tag.rest
            }
            [b'!' | b'?' | b'/', ..] => after(">"),
            [first, ..] if first.is_ascii_alphabetic() => tamed.start(&Tag::read(markup)),
            _ => {
                tamed.html += "&lt;";
                markup
            }
        };
    }
    tamed.html += rest;
    tamed
}

impl Tamed {
    /// Gives what is left to read.
    fn start<'a>(&mut self, tag: &Tag<'a>) -> &'a str {
        let name = tag.name.as_str();
        // The end tags that HTML lets an author leave out.
        let (siblings, within): (&[&str], &[&str]) = match name {
            "p" | "li" | "option" => (&[name], &["p"]),
            "dd" | "dt" => (&["dd", "dt"], &["p"]),
            "td" | "th" => (&["td", "th"], &["p"]),
            "tr" => (&["tr"], &["p", "td", "th"]),
            _ => (&[], &[]),
        };
        let is_sibling = |open: &String| siblings.contains(&open.as_str());
        let nearest = self.open.iter().rposition(|open| is_sibling(open) || !within.contains(&open.as_str()));
        if let Some(depth) = nearest.filter(|depth| is_sibling(&self.open[*depth])) {
            self.close_to(depth);
        }

        let is_raw = RAW.contains(&name) || matches!(name, "textarea" | "title");
        let (content, rest) = tag.rest.split_at(if is_raw { end_of_raw(tag.rest, name) } else { 0 });
        if self.open.len() < MOST_LEVELS && is_name(name) && !matches!(name, "body" | "head" | "html") {
            self.elements.insert(tag.name.clone());
            self.html.extend(["<", name, &tag.attributes, if is_void(name) { "/>" } else { ">" }]);
            self.html += &content.replace('<', "&lt;");
            if !is_void(name) {
                self.open.push(tag.name.clone());
                self.close_to(self.open.len() - usize::from(tag.closes_itself));
            }
        }
        rest
    }

    fn close_to(&mut self, depth: usize) {
        for name in self.open.drain(depth..).rev() {
            self.html.extend(["</", &name, ">"]);
        }
    }
}

fn end_of_raw(text: &str, name: &str) -> usize {
    let closes = |at: &usize| text.get(at + 2..at + 2 + name.len()).is_some_and(|it| it.eq_ignore_ascii_case(name));
    text.match_indices("</").map(|(at, _)| at).find(closes).unwrap_or(text.len())
}

fn is_name(name: &str) -> bool {
    !name.is_empty() && name.chars().all(|c| c.is_ascii_alphanumeric() || "-_:".contains(c))
}

struct Tag<'a> {
    name: String,
    /// Each with a space before it, and its value in double quotes.
    attributes: String,
    closes_itself: bool,
    rest: &'a str,
}

impl<'a> Tag<'a> {
    /// `text` starts with the name.
    fn read(text: &'a str) -> Self {
        let split = |text: &'a str, stops: &str| {
            text.split_at(text.find(|c: char| c.is_ascii_whitespace() || stops.contains(c)).unwrap_or(text.len()))
        };
        let (name, mut rest) = split(text, "/>");
        let (mut attributes, mut count) = (String::new(), 0);
        loop {
            let next = rest.trim_start_matches(|c: char| c.is_ascii_whitespace() || c == '/');
            if next.is_empty() || next.starts_with('>') {
                let closes_itself = rest[..rest.len() - next.len()].ends_with('/');
                return Self {
                    name: name.to_ascii_lowercase(),
                    attributes,
                    closes_itself,
                    rest: next.get(1..).unwrap_or(""),
                };
            }
            let (attribute, after) = split(next, "/>=");
            let value;
            (value, rest) = match after.trim_ascii_start().strip_prefix('=').map(str::trim_ascii_start) {
                Some(quoted) if quoted.starts_with(['"', '\'']) => {
                    quoted[1..].split_once(&quoted[..1]).unwrap_or_default()
                }
                Some(bare) => split(bare, ">"),
                None => ("", after),
            };
            if is_name(attribute) && count < MOST_ATTRIBUTES {
                attributes.extend([" ", attribute, "=\"", &value.replace('"', "&quot;").replace('<', "&lt;"), "\""]);
                count += 1;
            }
        }
    }
}
