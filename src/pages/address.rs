//! A view with a query: where a link or redirect leads, before it becomes a URL.

use std::fmt;

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};

use super::ViewId;

/// Decoded names and values, in order.
pub(crate) type Pairs = Vec<(String, String)>;

const COMPONENT: &AsciiSet = &NON_ALPHANUMERIC.remove(b'-').remove(b'.').remove(b'_').remove(b'~');
const PATH: &AsciiSet = &COMPONENT.remove(b'/');

pub(crate) fn encode_component(text: &str) -> impl fmt::Display {
    utf8_percent_encode(text, COMPONENT)
}

pub(crate) fn encode_path(text: &str) -> impl fmt::Display + Iterator<Item = &str> {
    utf8_percent_encode(text, PATH)
}

/// The first value of a name.
pub(crate) fn value_of<'a>(pairs: &'a [(String, String)], name: &str) -> Option<&'a str> {
    pairs.iter().find(|(key, _)| key == name).map(|(_, value)| value.as_str())
}

/// A query with its `?`, or nothing.
pub(super) fn query_text(query: &[(String, String)]) -> String {
    let mut text = String::new();
    for (name, value) in query {
        text.push(if text.is_empty() { '?' } else { '&' });
        text.extend(utf8_percent_encode(name, COMPONENT).chain(["="]).chain(utf8_percent_encode(value, COMPONENT)));
    }
    text
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Address {
    pub view: ViewId,
    pub query: Pairs,
    /// As it stands in a URL. It is not stored with the rest, since no request has one.
    pub fragment: Option<String>,
}

impl Address {
    pub fn new(view: ViewId, query: Pairs) -> Self {
        Self { view, query, fragment: None }
    }

    /// Reads what [`fmt::Display`] writes.
    pub fn parse(text: &str) -> Self {
        let (path, query) = text.split_once('?').unwrap_or((text, ""));
        let view = ViewId::new(&percent_decode_str(path).decode_utf8_lossy());
        Self::new(view, form_urlencoded::parse(query.as_bytes()).into_owned().collect())
    }
}

impl fmt::Display for Address {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}", encode_path(self.view.as_str()), query_text(&self.query))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_address_is_read_back_as_it_was_written() {
        let letters: Vec<char> = "ab é?&=#%+/\\\n\"<".chars().collect();
        let mut random = fastrand::Rng::with_seed(7);
        let mut word = || (0..random.usize(1..8)).map(|_| letters[random.usize(..letters.len())]).collect::<String>();
        for _ in 0..500 {
            let address = Address::new(ViewId::new(&format!("x{}", word())), vec![(word(), word()), (word(), word())]);
            assert_eq!(Address::parse(&address.to_string()), address);
        }
    }
}
