//! Fills in the files under `templates/`.
//!
//! They are Tera with `[= value =]`, `[% if %]` and `[# comment #]`, so that the syntax of the
//! generated views passes through. Nothing is escaped unless a filter says for what.

use std::fmt::Write;
use std::sync::OnceLock;

use serde::Serialize;
use tera::{Context, Delimiters, Kwargs, State, Tera};

use crate::error::{Error, Result};

/// The [`Template`] at this path under `templates/`.
macro_rules! template {
    ($name:literal) => {{
        static TEMPLATE: $crate::template::Template = $crate::template::Template::new(
            $name,
            include_str!(concat!(env!("CARGO_MANIFEST_DIR"), "/templates/", $name)),
        );
        &TEMPLATE
    }};
}

pub(crate) use template;

pub struct Template {
    name: &'static str,
    source: &'static str,
    parsed: OnceLock<Result<Tera, String>>,
}

impl Template {
    pub const fn new(name: &'static str, source: &'static str) -> Self {
        Self { name, source, parsed: OnceLock::new() }
    }

    pub fn render(&self, values: &impl Serialize) -> Result<String> {
        let broken =
            |cause: &dyn std::fmt::Display| Error::new(format!("the template `{}` failed: {cause}", self.name));
        let parsed = self.parsed.get_or_init(|| self.parse().map_err(|error| error.to_string()));
        let tera = parsed.as_ref().map_err(|error| broken(error))?;
        Context::from_serialize(values)
            .and_then(|values| tera.render(self.name, &values))
            .map_err(|error| broken(&error))
    }

    fn parse(&self) -> tera::TeraResult<Tera> {
        let mut tera = Tera::new();
        tera.autoescape_on(Vec::<&str>::new());
        tera.set_delimiters(Delimiters {
            block_start: "[%".into(),
            block_end: "%]".into(),
            variable_start: "[=".into(),
            variable_end: "=]".into(),
            comment_start: "[#".into(),
            comment_end: "#]".into(),
        })?;
        tera.register_filter("rust", |text: &str, _: Kwargs, _: &State| rust(text));
        tera.register_filter("xml", |text: &str, _: Kwargs, _: &State| xml(text));
        tera.register_filter("html", |text: &str, _: Kwargs, _: &State| html(text));
        tera.register_filter("property", |text: &str, _: Kwargs, _: &State| property(text));
        tera.add_raw_template(self.name, &without_tag_lines(self.source))?;
        Ok(tera)
    }
}

/// Takes the indent and the line break from each line that is only a block tag or a comment.
fn without_tag_lines(source: &str) -> String {
    let is_tag = |line: &str, start, end: &str| {
        line.starts_with(start) && line.find(end).is_some_and(|at| at + end.len() == line.len())
    };
    let mut text = String::with_capacity(source.len());
    for line in source.lines() {
        match line.trim() {
            tag if is_tag(tag, "[%", "%]") || is_tag(tag, "[#", "#]") => text.push_str(tag),
            _ => text.extend([line, "\n"]),
        }
    }
    text
}

/// A string literal, with its quotes.
pub fn rust(text: &str) -> String {
    format!("{text:?}")
}

/// Text for an element or an attribute.
pub fn xml(text: &str) -> String {
    with_references(text, "")
}

/// Text for a view, in which it starts no Tera tag and no expression.
pub fn html(text: &str) -> String {
    with_references(text, "{}#")
}

fn with_references(text: &str, also: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for c in text.chars() {
        match c {
            '&' => escaped.push_str("&amp;"),
            '<' => escaped.push_str("&lt;"),
            '>' => escaped.push_str("&gt;"),
            '"' => escaped.push_str("&quot;"),
            // XML has no way to write most of these.
            c if c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}') => escaped.push(' '),
            c if c == '\'' || also.contains(c) => _ = write!(escaped, "&#{};", u32::from(c)),
            c => escaped.push(c),
        }
    }
    escaped
}

/// The value of a line in a `.properties` file.
pub fn property(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for (at, c) in text.char_indices() {
        match c {
            '\\' => escaped.push_str(r"\\"),
            '\n' => escaped.push_str(r"\n"),
            ' ' if at == 0 => escaped.push_str(r"\ "),
            c if c.is_control() => _ = write!(escaped, "\\u{:04x}", u32::from(c)),
            c => escaped.push(c),
        }
    }
    escaped
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::Template;

    #[test]
    fn a_line_with_only_a_tag_vanishes_and_view_syntax_passes_through() {
        let source = "{% block a %}\r\n  [% for name in names %]\r\n  #{[= name =]} {{ x }}\r\n  [% endfor %]\r\n";
        let text = Template::new("a.html", source).render(&json!({ "names": ["<a>", "b"] })).unwrap();
        assert_eq!(text, "{% block a %}\n  #{<a>} {{ x }}\n  #{b} {{ x }}\n");
    }

    #[test]
    fn filters_keep_text_from_becoming_code() {
        let template = Template::new("a", "[= a | rust =] [= a | xml =] [= a | html =] [= a | property =]");
        let text = template.render(&json!({ "a": "#{\"\\\n" })).unwrap();
        assert_eq!(text.trim_end(), r##""#{\"\\\n" #{&quot;\  &#35;&#123;&quot;\  #{"\\\n"##);
    }
}
