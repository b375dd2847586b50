//! Reads an XML file into a tree in which everything knows its place.
//!
//! Nothing is fetched and no entity is expanded, so the cost is linear in the file's size. A tree
//! is at most 64 levels deep. What the elements mean is left to whoever asked for them.

mod charset;
mod decode;
mod glance;
mod references;
mod tag;
#[cfg(test)]
mod tests;
mod tree;

pub(crate) use charset::encoding_named;
pub(crate) use glance::{read_start, root_of};

use crate::diagnostic::{Place, Problem, Source};

pub(crate) const LARGEST: usize = 8 * 1024 * 1024;

/// The root element of the file called `name`, or the first thing that is wrong with it.
pub(crate) fn read(name: &str, bytes: &[u8]) -> Result<Element, Problem> {
    check_size(name, bytes)?;
    tree::build(&decode::decode(name, bytes)?)
}

pub(crate) fn check_size(name: &str, bytes: &[u8]) -> Result<(), Problem> {
    if bytes.len() > LARGEST {
        let what = format!("the file is larger than {} MiB", LARGEST / 1024 / 1024);
        return Err(mistake(&Source::new(name, "").place(0), what, "split it into several files"));
    }
    Ok(())
}

/// An element with all that it holds.
#[derive(Clone, Debug)]
pub(crate) struct Element {
    /// Without its prefix.
    pub name: String,
    /// The URI, or empty.
    pub namespace: String,
    /// Without `xmlns` and `xsi:` attributes.
    pub attributes: Vec<Attribute>,
    pub children: Vec<Element>,
    /// Its own text and CDATA, joined and trimmed.
    pub text: String,
    /// Where `text` starts, or `place` if there is none.
    pub text_place: Place,
    /// Where its `<` is.
    pub place: Place,
}

#[derive(Clone, Debug)]
pub(crate) struct Attribute {
    /// As written, with its prefix if it has one.
    pub name: String,
    pub value: String,
    /// Where the name is.
    pub place: Place,
    /// Just inside the opening quote.
    pub value_place: Place,
}

impl Element {
    pub fn attribute(&self, name: &str) -> Option<&Attribute> {
        self.attributes.iter().find(|attribute| attribute.name == name)
    }

    /// This element and all below it, in document order.
    pub fn descendants(&self) -> impl Iterator<Item = &Self> {
        let mut waiting = vec![self];
        std::iter::from_fn(move || waiting.pop().inspect(|element| waiting.extend(element.children.iter().rev())))
    }
}

/// The short name of one of Seam's namespaces, such as `core`, in any of its three spellings.
pub(crate) fn seam_namespace(uri: &str) -> Option<&str> {
    const STEMS: [&str; 3] = ["urn:seam:", "http://jboss.org/schema/seam/", "http://jboss.com/products/seam/"];
    STEMS.into_iter().find_map(|stem| uri.strip_prefix(stem)).filter(|name| !name.is_empty())
}

fn mistake(place: &Place, what: impl Into<String>, hint: impl Into<String>) -> Problem {
    Problem::error(what).at(place).with_hint(hint)
}

/// XML's white space, less the `\r` that a [`Source`] never holds.
const BLANKS: [char; 3] = [' ', '\t', '\n'];

fn is_allowed(c: char) -> bool {
    matches!(c, '\t' | '\n' | '\r' | ' '..='\u{fffd}' | '\u{10000}'..)
}
