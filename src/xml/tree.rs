//! Assembles tags and text into one root element, and resolves namespaces.
//!
//! The open elements are a list, so a file that nests too deeply is refused without recursion.

use std::collections::HashMap;

use quick_xml::Reader;
use quick_xml::errors::{Error, IllFormedError, SyntaxError};
use quick_xml::events::Event;

use super::{Attribute, BLANKS, Element, mistake, references, tag};
use crate::diagnostic::{Place, Problem, Source};

const DEEPEST: usize = 64;
/// Every element holds a copy of its namespace, so a long one would make the cost quadratic.
const LONGEST_NAMESPACE: usize = 256;
const SCHEMA_INSTANCE: &str = "http://www.w3.org/2001/XMLSchema-instance";

pub(super) fn build(source: &Source) -> Result<Element, Problem> {
    let mut reader = Reader::from_str(source.text());
    // End tags are matched here, where the start tag's line is known.
    reader.config_mut().check_end_names = false;
    reader.config_mut().allow_unmatched_ends = true;
    let mut tree = Tree::default();
    loop {
        let place = source.place(usize::try_from(reader.buffer_position()).unwrap_or(usize::MAX));
        match reader.read_event().map_err(|error| malformed(&error, &place))? {
            Event::Start(inside) => tree.open(&inside, place)?,
            Event::Empty(inside) => {
                tree.open(&inside, place)?;
                tree.close();
            }
            Event::End(name) => {
                tree.check_end(&name, &place)?;
                tree.close();
            }
            Event::Text(text) => tree.add_text(&text, &place)?,
            Event::CData(text) => tree.add_text(&text, &place.after("<![CDATA[".len()))?,
            Event::GeneralRef(name) => {
                tree.add_text(&references::resolve(&format!("&{};", &*name), &place)?, &place)?;
            }
            Event::Decl(_) | Event::DocType(_) if tree.root.is_some() || !tree.open.is_empty() => {
                return Err(mistake(&place, "a declaration must come before the root element", "move it to the top"));
            }
            Event::Decl(_) | Event::DocType(_) | Event::PI(_) | Event::Comment(_) => {}
            Event::Eof => return tree.finish(&place),
        }
    }
}

#[derive(Default)]
struct Tree {
    root: Option<Element>,
    open: Vec<Open>,
    /// For each prefix its URIs, innermost last. The default namespace has the empty prefix.
    namespaces: HashMap<String, Vec<String>>,
}

struct Open {
    element: Element,
    written_name: String,
    declared_prefixes: Vec<String>,
}

impl Tree {
    fn open(&mut self, inside: &str, place: Place) -> Result<(), Problem> {
        let (written_name, written) = tag::read(inside, &place.after(1))?;
        if let Some(root) = &self.root {
            let hint = format!("a file has one root element; move this inside `<{}>`", root.name);
            return Err(mistake(&place, format!("`<{written_name}>` comes after the root element"), hint));
        }
        if self.open.len() == DEEPEST {
            let what = format!("elements are nested more than {DEEPEST} levels deep");
            return Err(mistake(&place, what, "look for elements that are never closed"));
        }
        let (declarations, others): (Vec<_>, Vec<_>) =
            written.into_iter().partition(|attribute| attribute.name.split(':').next() == Some("xmlns"));
        let declared_prefixes = declarations.into_iter().map(|each| self.declare(each)).collect::<Result<_, _>>()?;
        let mut attributes = Vec::with_capacity(others.len());
        for attribute in others {
            match attribute.name.split_once(':') {
                Some(("xsi", _)) => {}
                Some((prefix, _)) if self.namespace(prefix, &attribute.place)? == SCHEMA_INSTANCE => {}
                _ => attributes.push(attribute),
            }
        }
        let (prefix, name) = written_name.split_once(':').unwrap_or(("", written_name));
        let element = Element {
            name: name.to_owned(),
            namespace: self.namespace(prefix, &place)?.to_owned(),
            attributes,
            children: Vec::new(),
            text: String::new(),
            text_place: place.clone(),
            place,
        };
        self.open.push(Open { element, written_name: written_name.to_owned(), declared_prefixes });
        Ok(())
    }

    /// Brings an `xmlns` attribute into force, and gives its prefix.
    fn declare(&mut self, declaration: Attribute) -> Result<String, Problem> {
        if declaration.value.len() > LONGEST_NAMESPACE {
            let what = format!("the namespace is longer than {LONGEST_NAMESPACE} bytes");
            return Err(mistake(&declaration.value_place, what, "a namespace is one URI, such as `urn:seam:core`"));
        }
        let prefix = declaration.name.strip_prefix("xmlns:").unwrap_or_default();
        self.namespaces.entry(prefix.to_owned()).or_default().push(declaration.value);
        Ok(prefix.to_owned())
    }

    fn namespace(&self, prefix: &str, place: &Place) -> Result<&str, Problem> {
        match (self.namespaces.get(prefix).and_then(|uris| uris.last()), prefix) {
            (Some(uri), _) => Ok(uri),
            (None, "") => Ok(""),
            (None, "xml") => Ok("http://www.w3.org/XML/1998/namespace"),
            (None, _) => {
                let hint = format!("declare it on the root element, as in `xmlns:{prefix}=\"urn:seam:{prefix}\"`");
                Err(mistake(place, format!("the prefix `{prefix}` is not declared"), hint))
            }
        }
    }

    fn add_text(&mut self, text: &str, place: &Place) -> Result<(), Problem> {
        let visible = text.trim_start_matches(BLANKS);
        let start = place.after(text.len() - visible.len());
        match self.open.last_mut() {
            Some(Open { element, .. }) if !element.text.is_empty() => element.text.push_str(text),
            _ if visible.is_empty() => {}
            Some(Open { element, .. }) => (element.text, element.text_place) = (visible.to_owned(), start),
            None => return Err(mistake(&start, "text outside the root element", "remove it, or put it in `<!-- -->`")),
        }
        Ok(())
    }

    fn check_end(&self, name: &str, place: &Place) -> Result<(), Problem> {
        match self.open.last() {
            Some(open) if open.written_name == name => Ok(()),
            Some(Open { element, written_name, .. }) => {
                let hint = format!("`<{written_name}>` on line {} is still open", element.place.line());
                Err(mistake(place, format!("expected `</{written_name}>`, found `</{name}>`"), hint))
            }
            None => Err(mistake(place, format!("`</{name}>` closes nothing"), "remove it")),
        }
    }

    fn close(&mut self) {
        let Some(Open { mut element, declared_prefixes, .. }) = self.open.pop() else { return };
        for prefix in declared_prefixes {
            self.namespaces.entry(prefix).or_default().pop();
        }
        element.text.truncate(element.text.trim_end_matches(BLANKS).len());
        match self.open.last_mut() {
            Some(parent) => parent.element.children.push(element),
            None => self.root = Some(element),
        }
    }

    fn finish(self, end: &Place) -> Result<Element, Problem> {
        if let Some(Open { element, written_name: name, .. }) = self.open.last() {
            return Err(mistake(&element.place, format!("`<{name}>` is never closed"), format!("add `</{name}>`")));
        }
        self.root.ok_or_else(|| mistake(end, "the file has no root element", "add one, or delete the file"))
    }
}

fn malformed(error: &Error, place: &Place) -> Problem {
    let (what, hint) = match error {
        Error::IllFormed(IllFormedError::UnclosedReference) => return references::bare_ampersand(place),
        Error::Syntax(syntax) => match syntax {
            SyntaxError::InvalidBangMarkup => ("unknown markup after `<!`", "a comment starts with `<!--`"),
            SyntaxError::UnclosedPI | SyntaxError::UnclosedXmlDecl => ("`<?` is never closed", "end it with `?>`"),
            SyntaxError::UnclosedComment => ("the comment is never closed", "write it as `<!-- … -->`"),
            SyntaxError::UnclosedDoctype => ("the DOCTYPE is never closed", "remove it; it is not needed"),
            SyntaxError::UnclosedCData => ("the CDATA section is never closed", "write it as `<![CDATA[ … ]]>`"),
            SyntaxError::UnclosedTag => ("the tag is never closed", "end it with `>`, or write `&lt;` for a plain `<`"),
            SyntaxError::UnclosedSingleQuotedAttributeValue | SyntaxError::UnclosedDoubleQuotedAttributeValue => {
                ("a quote in this tag is never closed", "end each value with the quote that starts it")
            }
        },
        other => return mistake(place, other.to_string(), "correct or remove this markup"),
    };
    mistake(place, what, hint)
}
