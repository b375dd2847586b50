//! Reads links and forms out of a page by the texts that a user sees.
//!
//! It is no HTML parser: it expects double-quoted attributes, and `<` and `>` escaped in their values.

use anyhow::{Context, Result};

/// What a browser sends when a button is pressed.
#[derive(Debug, PartialEq)]
pub struct Submission {
    /// The form's `action`.
    pub url: String,
    /// Its fields, URL-encoded.
    pub body: String,
}

impl Submission {
    /// Presses the first button with this text, after typing into the fields with these labels.
    pub fn of(page: &str, button: &str, typed: &[(&str, &str)]) -> Result<Self> {
        let (before, button) = tag_before(page, &format!(">{button}</button>")).context("there is no such button")?;
        let start = match attribute(button, "form") {
            Some(id) => page.find(&format!("<form id=\"{id}\"")),
            None => before.rfind("<form "),
        };
        let form = start.and_then(|start| page[start..].split_once("</form>")).context("the button has no form")?.0;
        let mut entered = Vec::new();
        for (label, value) in typed {
            let id = tag_before(form, &format!(">{label}</label>")).and_then(|(_, tag)| attribute(tag, "for"));
            entered.push((id.with_context(|| format!("the form has no field `{label}`"))?, *value));
        }
        let mut body = form_urlencoded::Serializer::new(String::new());
        for (at, _) in form.match_indices('<') {
            let tag = tag_at(form, at);
            let shown = match tag.split_once(' ') {
                Some(("<input", _)) => attribute(tag, "value"),
                Some(("<select", _)) => chosen_option(&form[at..]),
                _ => continue,
            };
            let id = attribute(tag, "id");
            match (attribute(tag, "name"), entered.iter().find(|(field, _)| Some(*field) == id)) {
                (Some(name), Some((_, value))) => body.append_pair(name, value),
                (Some(name), None) => body.append_pair(name, &unescape(shown.unwrap_or(""))),
                (None, _) => continue,
            };
        }
        if let Some(name) = attribute(button, "name") {
            body.append_pair(name, attribute(button, "value").unwrap_or(""));
        }
        let url = attribute(tag_at(form, 0), "action").context("the form has no action")?;
        Ok(Self { url: unescape(url), body: body.finish() })
    }
}

/// The address of the link with this text, after `skip` others like it.
pub fn link(page: &str, text: &str, skip: usize) -> Option<String> {
    let (end, _) = page.match_indices(&format!(">{text}</a>")).nth(skip)?;
    attribute(&page[page[..end].rfind('<')?..end], "href").map(unescape)
}

/// The text between the first `from` and the next `to`.
pub fn between<'a>(page: &'a str, from: &str, to: &str) -> Option<&'a str> {
    Some(page.split_once(from)?.1.split_once(to)?.0)
}

/// What precedes the tag whose `>` begins `end`, and that tag.
fn tag_before<'a>(page: &'a str, end: &str) -> Option<(&'a str, &'a str)> {
    let before = page.split_once(end)?.0;
    Some(before.split_at(before.rfind('<')?))
}

fn tag_at(page: &str, at: usize) -> &str {
    page[at..].split('>').next().unwrap_or("")
}

fn attribute<'a>(tag: &'a str, name: &str) -> Option<&'a str> {
    let mut parts = tag.split('"');
    loop {
        let (before, value) = (parts.next()?, parts.next()?);
        if before.strip_suffix('=').and_then(|before| before.strip_suffix(name)).is_some_and(|it| it.ends_with(' ')) {
            return Some(value);
        }
    }
}

fn chosen_option(select: &str) -> Option<&str> {
    let select = select.split_once("</select>")?.0;
    let mut options = select.match_indices("<option ").map(|(at, _)| tag_at(select, at));
    let first = options.next()?;
    attribute(options.find(|option| option.ends_with(" selected")).unwrap_or(first), "value")
}

fn unescape(text: &str) -> String {
    if !text.contains('&') {
        return text.to_owned();
    }
    let entities = [("&lt;", "<"), ("&gt;", ">"), ("&quot;", "\""), ("&#39;", "'"), ("&#x27;", "'"), ("&amp;", "&")];
    entities.iter().fold(text.to_owned(), |text, (entity, plain)| text.replace(entity, plain))
}
