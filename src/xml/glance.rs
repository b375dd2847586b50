//! Looks at a file without reading all of it.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use quick_xml::Reader;
use quick_xml::events::Event;

use super::tag;
use crate::diagnostic::Source;

/// The first `most` bytes of a file. One more than [`super::LARGEST`] shows that it is too large.
pub(crate) fn read_start(path: &Path, most: usize) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    File::open(path)?.take(most as u64).read_to_end(&mut bytes)?;
    Ok(bytes)
}

/// The name and namespace of the root element, from the start of a file that may be broken later on.
pub(crate) fn root_of(start: &[u8]) -> Option<(String, String)> {
    let source = Source::decode("", start);
    let mut reader = Reader::from_str(source.text());
    let inside = loop {
        match reader.read_event().ok()? {
            Event::Start(inside) | Event::Empty(inside) => break inside,
            Event::Text(text) if !text.trim().is_empty() => return None,
            Event::Eof => return None,
            _ => {}
        }
    };
    let written = inside.split_whitespace().next()?;
    let (declaration, name) = match written.split_once(':') {
        Some((prefix, name)) => (format!("xmlns:{prefix}"), name),
        None => ("xmlns".to_owned(), written),
    };
    let attributes = tag::read(&inside, &source.place(0)).map(|(_, attributes)| attributes).unwrap_or_default();
    let namespace = attributes.into_iter().find(|attribute| attribute.name == declaration);
    Some((name.to_owned(), namespace.map(|attribute| attribute.value).unwrap_or_default()))
}
