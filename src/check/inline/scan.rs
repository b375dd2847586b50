//! Finds the start tags of a template's HTML, with their attributes and the text of scripts and styles.

/// Stands for each byte of what Tera prints.
pub(super) const COMPUTED: char = '\u{1}';

pub(super) struct Element<'a> {
    pub name: &'a str,
    pub at: usize,
    pub attributes: Vec<Attribute<'a>>,
    /// Of a `<script>`, `<style>`, `<textarea>` or `<title>`.
    pub text: &'a str,
}

pub(super) struct Attribute<'a> {
    pub name: &'a str,
    pub at: usize,
    pub value: &'a str,
}

impl<'a> Element<'a> {
    pub fn get(&self, name: &str) -> Option<&Attribute<'a>> {
        self.attributes.iter().find(|attribute| attribute.name.eq_ignore_ascii_case(name))
    }
}

/// The text with Tera's constructs painted over, and every offset as it was.
pub(super) fn without_tera(text: &str) -> String {
    let (mut out, mut rest) = (String::with_capacity(text.len()), text);
    while let Some(at) = rest.find('{') {
        out.push_str(&rest[..at]);
        rest = &rest[at..];
        let (close, paint) = match rest.as_bytes().get(1) {
            Some(b'{') => ("}}", COMPUTED),
            Some(b'%') => ("%}", '\u{c}'),
            Some(b'#') => ("#}", '\u{c}'),
            _ => ("", '{'),
        };
        let Some(length) = (if close.is_empty() { Some(1) } else { rest[2..].find(close).map(|inside| inside + 4) })
        else {
            break;
        };
        out.extend(std::iter::repeat_n(paint, length));
        rest = &rest[length..];
    }
    out + rest
}

pub(super) fn elements(html: &str) -> Vec<Element<'_>> {
    let (mut scanner, mut found) = (Scanner { html, at: 0 }, Vec::new());
    while !scanner.rest().is_empty() {
        scanner.take_until(|c| c == '<');
        let at = scanner.at;
        if scanner.eat("<!--") {
            scanner.take(scanner.rest().find("-->").unwrap_or(scanner.rest().len()));
        } else if scanner.eat("<") && scanner.rest().starts_with(|c: char| c.is_ascii_alphabetic()) {
            found.push(scanner.element(at));
        }
    }
    found
}

struct Scanner<'a> {
    html: &'a str,
    at: usize,
}

impl<'a> Scanner<'a> {
    fn rest(&self) -> &'a str {
        &self.html[self.at..]
    }

    fn take(&mut self, length: usize) -> &'a str {
        self.at += length;
        &self.html[self.at - length..self.at]
    }

    fn take_until(&mut self, ends: impl FnMut(char) -> bool) -> &'a str {
        self.take(self.rest().find(ends).unwrap_or(self.rest().len()))
    }

    fn eat(&mut self, text: &str) -> bool {
        self.rest().starts_with(text) && !self.take(text.len()).is_empty()
    }

    fn element(&mut self, at: usize) -> Element<'a> {
        let ends_name = |c: char| c.is_ascii_whitespace() || matches!(c, '/' | '>' | '=');
        let (name, mut attributes) = (self.take_until(ends_name), Vec::new());
        loop {
            self.take_until(|c| !c.is_ascii_whitespace() && c != '/');
            if self.rest().is_empty() || self.eat(">") {
                break;
            }
            let (at, attribute) = (self.at, self.take_until(ends_name));
            self.take_until(|c| !c.is_ascii_whitespace());
            let value = if self.eat("=") { self.value(name.starts_with("s:")) } else { "" };
            attributes.push(Attribute { name: attribute, at, value });
        }
        let is_raw = ["script", "style", "textarea", "title"].iter().any(|raw| name.eq_ignore_ascii_case(raw));
        let text = if is_raw { self.raw(name) } else { "" };
        Element { name, at, attributes, text }
    }

    /// In one of our tags, nothing between braces ends a value.
    fn value(&mut self, is_ours: bool) -> &'a str {
        self.take_until(|c| !c.is_ascii_whitespace());
        let (quote, mut depth) = (["\"", "'"].into_iter().find(|quote| self.eat(quote)), 0_usize);
        let value = self.take_until(|c| {
            depth = (depth + usize::from(is_ours && c == '{')).saturating_sub(usize::from(c == '}'));
            depth == 0 && quote.map_or(c.is_ascii_whitespace() || c == '>', |quote| quote.starts_with(c))
        });
        self.eat(quote.unwrap_or_default());
        value
    }

    fn raw(&mut self, name: &str) -> &'a str {
        let rest = self.rest();
        let closes = |at: &usize| rest.get(at + 2..at + 2 + name.len()).is_some_and(|it| it.eq_ignore_ascii_case(name));
        self.take(rest.match_indices("</").map(|(at, _)| at).find(closes).unwrap_or(rest.len()))
    }
}
