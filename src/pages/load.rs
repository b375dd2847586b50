//! Builds the page definitions from XML.
//!
//! Loading goes on after a mistake, so that one run reports them all. The definitions are then
//! incomplete: good for further checks, but not for serving.

mod exception;
mod navigation;
mod page;
mod reader;
mod slips;
mod steps;
#[cfg(test)]
mod tests;

use std::collections::{HashMap, HashSet};

use super::definition::{Pages, ViewPattern};
use super::view_id::ViewId;
use crate::conversation::Natural;
use crate::diagnostic::{Place, Problems};
use crate::xml::Element;
use reader::Reader;

/// Adds a file whose root is `<pages>`. What it says overrides the files loaded before it.
pub(crate) fn load(root: &Element, into: &mut Pages, problems: &mut Problems) {
    let file = into.files;
    into.files += 1;
    slips::report(root, problems);
    Reader::root(root, "pages", problems, |root| {
        into.login_view = root.view("login-view-id").or(into.login_view.take());
        into.no_conversation_view = root.view("no-conversation-view-id").or(into.no_conversation_view.take());
        into.http_port = root.number("http-port", 1..=u16::MAX).or(into.http_port);
        into.https_port = root.number("https-port", 1..=u16::MAX).or(into.https_port);
        natural_conversations(root, into);
        pages(root, into);
        let exceptions = root.each("exception", |element| exception::read(element, file));
        into.exceptions.splice(..0, exceptions);
    });
}

/// Adds a `*.page.xml` file, whose path says which view it describes.
pub(crate) fn load_page(root: &Element, view: ViewId, into: &mut Pages, problems: &mut Problems) {
    slips::report(root, problems);
    Reader::root(root, "page", problems, |root| {
        if let Some((written, place)) = root.word("view-id").filter(|(written, _)| ViewId::new(written) != view) {
            let hint = format!("the file's path makes this `{view}`; remove the attribute, or rename the file");
            root.warn(&place, format!("the view id `{written}` is ignored"), hint);
        }
        into.insert(page::read(root, ViewPattern::Exact(view), root.place().clone()));
    });
}

fn pages(root: &mut Reader, into: &mut Pages) {
    let mut lines = HashMap::new();
    root.each("page", |element| {
        let Some((pattern, place)) = pattern(element) else {
            // Read all the same, for the other mistakes in it.
            page::read(element, ViewPattern::Prefix(String::new()), element.place().clone());
            return None;
        };
        if let Some(earlier) = lines.insert(pattern.clone(), place.line()) {
            let hint = format!("this entry replaces the one on line {earlier}; merge them to keep both");
            element.warn(&place, format!("`{pattern}` is described twice"), hint);
        }
        into.insert(page::read(element, pattern, place));
        Some(())
    });
}

fn pattern(page: &mut Reader) -> Option<(ViewPattern, Place)> {
    let (written, place) = page.require("view-id").word("view-id")?;
    let prefix = written.strip_suffix('*');
    if prefix.unwrap_or(&written).contains('*') || written.contains("#{") {
        let hint = "write one view, or a prefix with `*` at its end, as in `/admin/*`";
        page.error(&place, format!("`{written}` can match no view"), hint);
        return None;
    }
    let pattern = match prefix {
        None => ViewPattern::Exact(ViewId::new(&written)),
        Some(prefix) if prefix.is_empty() || prefix.starts_with('/') => ViewPattern::Prefix(prefix.to_owned()),
        Some(prefix) => ViewPattern::Prefix(format!("/{prefix}")),
    };
    Some((pattern, place))
}

fn natural_conversations(root: &mut Reader, into: &mut Pages) {
    let mut names = HashSet::new();
    root.each("conversation", |element| {
        let (parameter, value) = (element.word("parameter-name"), element.expression("parameter-value"));
        let (name, place) = element.require("name").word("name")?;
        if !names.insert(name.clone()) {
            element.error(&place, format!("the conversation `{name}` is declared twice"), "rename or remove one");
        } else if name.contains(':') {
            element.error(
                &place,
                format!("`{name}` cannot name a conversation"),
                "remove the `:`, which ends the name in an id",
            );
        }
        let parameter = parameter.map_or_else(|| name.clone(), |(parameter, _)| parameter);
        into.naturals.insert(name.clone(), Natural { name, parameter, value })
    });
}
