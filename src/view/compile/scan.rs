//! Cuts a template into text, Tera's constructs and `<s:…>` tags.

use crate::diagnostic::{Problem, Source};
use crate::el::expression_end;

pub(super) enum Piece<'a> {
    /// Text, a comment or a raw block.
    Verbatim(&'a str),
    Print(Construct<'a>),
    Statement(Construct<'a>),
    Open(Start<'a>),
    Close(&'a str),
}

/// `{{ … }}` or `{% … %}`. The delimiters include any `-`.
pub(super) struct Construct<'a> {
    pub open: &'a str,
    pub code: &'a str,
    pub close: &'a str,
}

#[derive(Clone)]
pub(super) struct Start<'a> {
    pub name: &'a str,
    pub attributes: Vec<Written<'a>>,
    pub is_empty: bool,
}

#[derive(Clone)]
pub(super) struct Written<'a> {
    pub name: &'a str,
    pub at: usize,
    pub value: Raw<'a>,
    pub value_at: usize,
}

#[derive(Clone, Copy)]
pub(super) enum Raw<'a> {
    Bare,
    Quoted(&'a str),
    /// A Tera expression in braces.
    Braced(&'a str),
}

pub(super) struct Scanner<'a> {
    source: &'a Source,
    /// The source's text, up to where scanning stops.
    text: &'a str,
    pub at: usize,
    in_html_comment: bool,
}

impl<'a> Scanner<'a> {
    pub fn new(source: &'a Source, range: std::ops::Range<usize>) -> Self {
        Self { source, text: &source.text()[..range.end], at: range.start, in_html_comment: false }
    }

    fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    fn take(&mut self, length: usize) -> &'a str {
        self.at += length;
        &self.text[self.at - length..self.at]
    }

    fn take_while(&mut self, fits: impl Fn(char) -> bool) -> &'a str {
        self.take(self.rest().find(|c| !fits(c)).unwrap_or(self.rest().len()))
    }

    fn eat(&mut self, text: &str) -> bool {
        self.rest().starts_with(text) && !self.take(text.len()).is_empty()
    }

    fn mistake(&self, at: usize, what: impl Into<String>, hint: impl Into<String>) -> Problem {
        Problem::error(what).at(&self.source.place(at)).with_hint(hint)
    }

    pub fn next(&mut self) -> Result<Option<Piece<'a>>, Problem> {
        let (start, rest) = (self.at, self.rest());
        let piece = match rest.as_bytes() {
            [] => return Ok(None),
            [b'{', b'#', ..] => {
                let end = rest[2..]
                    .find("#}")
                    .ok_or_else(|| self.mistake(start, "the comment is never closed", "add `#}`"))?;
                Piece::Verbatim(self.take(end + 4))
            }
            [b'{', b'{', ..] => Piece::Print(self.construct("}}")?),
            [b'{', b'%', ..] => match self.construct("%}")? {
                raw if raw.code.trim() == "raw" => Piece::Verbatim(self.raw(start)?),
                statement => Piece::Statement(statement),
            },
            [b'<', b's', b':', ..] if !self.in_html_comment => Piece::Open(self.start()?),
            [b'<', b'/', b's', b':', ..] if !self.in_html_comment => {
                self.take(4);
                let name = self.take_while(is_name);
                self.take_while(char::is_whitespace);
                if !self.eat(">") {
                    return Err(self.mistake(start, format!("`</s:{name}` is never closed"), "end it with `>`"));
                }
                Piece::Close(name)
            }
            _ => {
                self.in_html_comment = rest.starts_with("<!--")
                    || (self.in_html_comment && !rest.starts_with('>'))
                    || (self.in_html_comment && !self.text[..start].ends_with("--"));
                let stops = |(_, c): &(usize, char)| matches!(c, '{' | '<') || (*c == '>' && self.in_html_comment);
                Piece::Verbatim(self.take(rest.char_indices().skip(1).find(stops).map_or(rest.len(), |(at, _)| at)))
            }
        };
        Ok(Some(piece))
    }

    fn construct(&mut self, close: &str) -> Result<Construct<'a>, Problem> {
        let (start, rest) = (self.at, self.rest());
        let unclosed = || {
            self.mistake(
                start,
                format!("`{}` is never closed", &rest[..2]),
                format!("add `{close}`, and close any quote in it"),
            )
        };
        let end =
            2 + find_outside_strings(&rest[2..], |code| code.starts_with(close.as_bytes())).ok_or_else(unclosed)?;
        let open = self.take(if rest[2..].starts_with('-') { 3 } else { 2 });
        let inside = &rest[open.len().min(end)..end];
        let code = self.take(inside.strip_suffix('-').unwrap_or(inside).len());
        Ok(Construct { open, code, close: self.take(start + end + 2 - self.at) })
    }

    fn raw(&mut self, start: usize) -> Result<&'a str, Problem> {
        while let Some(next) = self.rest().find("{%") {
            self.take(next + 2);
            let word = self.take_while(|c| c.is_whitespace() || c.is_ascii_alphabetic() || c == '-');
            if word.trim_matches(|c: char| !c.is_ascii_alphabetic()) == "endraw" && self.eat("%}") {
                return Ok(&self.text[start..self.at]);
            }
        }
        Err(self.mistake(start, "the raw block is never closed", "add `{% endraw %}`"))
    }

    fn start(&mut self) -> Result<Start<'a>, Problem> {
        let start = self.at;
        self.take(3);
        let (name, mut attributes) = (self.take_while(is_name), Vec::new());
        loop {
            self.take_while(char::is_whitespace);
            let is_empty = self.eat("/>");
            if is_empty || self.eat(">") {
                return Ok(Start { name, attributes, is_empty });
            }
            let at = self.at;
            let attribute = self.take_while(|c| is_name(c) || matches!(c, ':' | '.' | '@'));
            if attribute.is_empty() {
                return Err(match self.rest().chars().next() {
                    Some('{') => {
                        self.mistake(at, "Tera cannot choose a tag's attributes", "write `disabled={condition}`")
                    }
                    _ => self.mistake(
                        start,
                        format!("`<s:{name}` is never closed"),
                        "end it with `>` or `/>`, and quote each value",
                    ),
                });
            }
            self.take_while(char::is_whitespace);
            let (value_at, value) = if self.eat("=") { self.value()? } else { (at, Raw::Bare) };
            attributes.push(Written { name: attribute, at, value, value_at });
        }
    }

    fn value(&mut self) -> Result<(usize, Raw<'a>), Problem> {
        self.take_while(char::is_whitespace);
        let (at, rest) = (self.at, self.rest());
        let (length, raw): (_, fn(&'a str) -> Raw<'a>) = match rest.as_bytes() {
            [quote @ (b'"' | b'\''), ..] => (quoted_length(&rest[1..], *quote), Raw::Quoted),
            [b'{', ..] => (braced_length(&rest[1..]), Raw::Braced),
            _ => {
                return Err(self.mistake(
                    at,
                    "the value has no quotes",
                    "write `name=\"text\"`, or `name={expression}`",
                ));
            }
        };
        let length = length.ok_or_else(|| self.mistake(at, "the value is never closed", "end it as it starts"))?;
        Ok((at + 1, raw(&self.take(length + 2)[1..=length])))
    }
}

fn is_name(c: char) -> bool {
    c.is_ascii_alphanumeric() || matches!(c, '-' | '_')
}

/// The first place in Tera code, outside its strings, where `is_end` holds.
fn find_outside_strings(code: &str, mut is_end: impl FnMut(&[u8]) -> bool) -> Option<usize> {
    let mut at = 0;
    while at < code.len() {
        match code.as_bytes()[at] {
            b'"' | b'\'' | b'`' => at += string_length(&code[at..])?,
            _ if is_end(&code.as_bytes()[at..]) => return Some(at),
            _ => at += 1,
        }
    }
    None
}

/// Of the Tera string that `code` starts with, quotes included.
pub(super) fn string_length(code: &str) -> Option<usize> {
    let (quote, mut escaped) = (code.as_bytes()[0], false);
    let is_end = |byte: u8| {
        let ends = !escaped && byte == quote;
        escaped = !escaped && byte == b'\\';
        ends
    };
    code.bytes().skip(1).position(is_end).map(|inside| inside + 2)
}

fn braced_length(code: &str) -> Option<usize> {
    let mut depth = 1;
    find_outside_strings(code, |rest| {
        depth += i32::from(rest[0] == b'{') - i32::from(rest[0] == b'}');
        depth == 0
    })
}

/// A quote inside `{{ }}`, `{% %}` or `#{ }` does not end the value.
fn quoted_length(text: &str, quote: u8) -> Option<usize> {
    let (mut at, mut trusts_expressions) = (0, true);
    while at < text.len() {
        let until = |close: &[u8]| {
            find_outside_strings(&text[at + 2..], |rest| rest.starts_with(close)).map(|inside| inside + 4)
        };
        at += match text.as_bytes()[at..] {
            [byte, ..] if byte == quote => return Some(at),
            [b'{', b'{', ..] => until(b"}}")?,
            [b'{', b'%', ..] => until(b"%}")?,
            // `href="#{{ anchor }}"` holds no expression.
            [b'#', b'{', next, ..] if trusts_expressions && !matches!(next, b'{' | b'%') => {
                // One that runs into the next tag lacks its brace, which its own parser will say.
                let length = expression_end(&text[at..]).filter(|length| !text[at..at + length].contains("<s:"));
                trusts_expressions = length.is_some();
                length.unwrap_or(1)
            }
            _ => 1,
        };
    }
    None
}
