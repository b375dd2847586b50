//! What a test can read from a tab, and assert about it.
//!
//! Nothing here sends a request or changes the page.

use std::borrow::Cow;
use std::fmt;

use scraper::ElementRef;

use super::control::Control;
use super::document::{self, Scope, fold};
use super::page::{Wanted, listed};
use super::{Download, Element, Redirect, Tab, address};

impl Tab {
    /// The HTTP status of the page.
    pub fn status(&self) -> u16 {
        self.page.response.status()
    }

    /// The page's path and query.
    pub fn url(&self) -> &str {
        self.page.url()
    }

    /// The page's path, without the query.
    pub fn path(&self) -> &str {
        address::path(self.url())
    }

    /// The view that was rendered, if one was.
    pub fn view_id(&self) -> Option<&str> {
        self.page.response.view_id()
    }

    /// The first value of a response header.
    pub fn header(&self, name: &str) -> Option<&str> {
        self.page.response.header(name)
    }

    /// The redirects that led to this page, in order.
    pub fn redirects(&self) -> &[Redirect] {
        &self.page.redirects
    }

    /// The markup as the application sent it.
    pub fn html(&self) -> Cow<'_, str> {
        self.page.response.text()
    }

    /// The body as the application sent it.
    pub fn bytes(&self) -> &[u8] {
        self.page.response.bytes()
    }

    /// The file that the application sent. [`back`](Self::back) returns to the page that offered it.
    #[track_caller]
    pub fn download(&self) -> Download {
        let Some(download) = Download::of(&self.page.response, self.path()) else {
            self.page.fail("this is not a download: no `Content-Disposition` header attaches or names a file")
        };
        download
    }

    /// The visible text, with white space folded. The `hidden` attribute is obeyed; CSS is not.
    pub fn text(&self) -> String {
        self.page.text(&self.scope)
    }

    /// The first element that matches a CSS selector.
    #[track_caller]
    pub fn find(&self, css: &str) -> Option<Element> {
        self.find_all(css).into_iter().next()
    }

    /// Every element that matches a CSS selector.
    #[track_caller]
    pub fn find_all(&self, css: &str) -> Vec<Element> {
        self.select_all(css, |_, element| Element::copy(element))
    }

    /// What a field holds now: its text, or the value of its selected option or ticked button.
    /// It is empty if there is none. A group of buttons goes by its legend or name.
    #[track_caller]
    pub fn value(&self, label: &str) -> String {
        self.values(label).into_iter().next().unwrap_or_default()
    }

    /// Every value of a multiple list or a group of checkboxes.
    #[track_caller]
    pub fn values(&self, label: &str) -> Vec<String> {
        let field = self.field(label);
        self.page.controls.iter().filter(|other| other.is_grouped_with(field)).flat_map(Control::values).collect()
    }

    /// Whether a checkbox or radio button is ticked.
    #[track_caller]
    pub fn is_checked(&self, label: &str) -> bool {
        self.page.controls[self.page.find(&self.scope, Wanted::TICKABLE, label)].checked
    }

    /// Where the link with this text leads: a path and query, or a full URL outside the application.
    #[track_caller]
    pub fn href(&self, link: &str) -> String {
        let link = &self.page.controls[self.page.find(&self.scope, Wanted::LINK, link)];
        address::resolve(self.url(), link.attribute("href").unwrap_or_default())
    }

    /// The texts in the page's list of messages.
    pub fn messages(&self) -> Vec<String> {
        self.select_all(".seam-messages li", |_, message| document::text(message))
    }

    /// The field's message: what its `aria-describedby` names by an id that ends in `-error`.
    #[track_caller]
    pub fn error(&self, label: &str) -> Option<String> {
        let ids = &self.field(label).described_by;
        let (document, everywhere) = (self.page.document(), Scope::default());
        let named =
            |element: &ElementRef| ids.iter().any(|id| id.ends_with("-error") && element.attr("id") == Some(id));
        let descriptions = document.elements(&everywhere).map(|(_, element)| element).filter(named);
        let texts: Vec<_> = descriptions.filter(|element| !document::is_hidden(*element)).map(document::text).collect();
        Some(fold(&texts.join(" "))).filter(|text| !text.is_empty())
    }

    /// Asserts that the visible text contains `expected`.
    #[track_caller]
    pub fn assert_text(&self, expected: &str) -> &Self {
        self.assert(self.text().contains(&fold(expected)), &format!("the text {expected:?} is missing"))
    }

    /// Asserts that the visible text does not contain `unwanted`.
    #[track_caller]
    pub fn assert_no_text(&self, unwanted: &str) -> &Self {
        self.assert(!self.text().contains(&fold(unwanted)), &format!("the text {unwanted:?} is shown"))
    }

    /// Asserts that one of the [`messages`](Self::messages) contains `expected`.
    #[track_caller]
    pub fn assert_message(&self, expected: &str) -> &Self {
        let messages = self.messages();
        let shown = listed(messages.iter().map(String::as_str));
        let found = messages.iter().any(|message| message.contains(&fold(expected)));
        self.assert(found, &format!("there is no message {expected:?}; there are: {shown}"))
    }

    /// Asserts the page's path, whatever its query.
    #[track_caller]
    pub fn assert_path(&self, expected: &str) -> &Self {
        self.assert(self.path() == expected, &format!("the path should be {expected}, but is {}", self.path()))
    }

    /// Reads something from each matching element in scope and its position.
    #[track_caller]
    pub(super) fn select_all<T>(&self, css: &str, read: impl Fn(usize, ElementRef) -> T) -> Vec<T> {
        let document = self.page.document();
        let Some(found) = document.select(&self.scope, css) else {
            self.page.fail(&format!("`{css}` is not a CSS selector"))
        };
        found.into_iter().map(|(position, element)| read(position, element)).collect()
    }

    #[track_caller]
    fn field(&self, label: &str) -> &Control {
        &self.page.controls[self.page.find_alike(&self.scope, Wanted::FIELD, label, Control::is_grouped_with)]
    }

    #[track_caller]
    fn assert(&self, holds: bool, otherwise: &str) -> &Self {
        if !holds {
            self.page.fail(otherwise);
        }
        self
    }
}

impl fmt::Debug for Tab {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut tab = f.debug_struct("Tab");
        tab.field("url", &self.url()).field("status", &self.status()).field("text", &self.text()).finish()
    }
}
