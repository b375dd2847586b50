//! An element that a test has found on a page.

use scraper::ElementRef;

use super::document;

/// A copy of an element as the application sent it, which stays valid after the tab moves on.
#[derive(Clone, Debug)]
pub struct Element {
    text: String,
    html: String,
    attributes: Vec<(String, String)>,
}

impl Element {
    /// The text that it shows, with white space folded.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// The value of an attribute. One that is written without a value is empty.
    pub fn attribute(&self, name: &str) -> Option<&str> {
        self.attributes.iter().find(|(other, _)| other.eq_ignore_ascii_case(name)).map(|(_, value)| value.as_str())
    }

    /// Its markup, including its own tags.
    pub fn html(&self) -> &str {
        &self.html
    }

    pub(super) fn copy(element: ElementRef) -> Self {
        let attributes = element.value().attrs().map(|(name, value)| (name.to_owned(), value.to_owned())).collect();
        Self { text: document::text(element), html: element.html(), attributes }
    }
}
