//! One entry in a tab's history, and the search for its controls by what they are called.
//!
//! A search that finds nothing, or several things that differ, fails the test and says what the
//! page does offer. It never guesses.

use super::control::{Control, Kind};
use super::document::{Document, Scope, fold};
use super::tab::Redirect;
use crate::testing::exchange::{Request, Response};

#[derive(Clone)]
pub(super) struct Page {
    /// The request at the end of the redirects, which a reload sends again.
    pub request: Request,
    pub response: Response,
    pub redirects: Vec<Redirect>,
    pub controls: Vec<Control>,
    /// The index of the field that was last changed.
    pub focus: Option<usize>,
}

/// What a test is looking for: a word for it, and the kinds of control that will do.
#[derive(Clone, Copy)]
pub(super) struct Wanted(pub &'static str, pub &'static [Kind]);

impl Wanted {
    pub const LINK: Self = Self("link", &[Kind::Link]);
    pub const BUTTON: Self = Self("button", &[Kind::Submit, Kind::Inert]);
    pub const TEXT: Self = Self("text field", &[Kind::Line, Kind::TextArea]);
    pub const CHECKBOX: Self = Self("checkbox", &[Kind::Checkbox]);
    pub const RADIO: Self = Self("radio button", &[Kind::Radio]);
    pub const TICKABLE: Self = Self("checkbox or radio button", &[Kind::Checkbox, Kind::Radio]);
    pub const SELECT: Self = Self("list", &[Kind::Select]);
    pub const FILE: Self = Self("file field", &[Kind::File]);
    pub const FIELD: Self = Self(
        "field",
        &[Kind::Line, Kind::TextArea, Kind::Hidden, Kind::Checkbox, Kind::Radio, Kind::Select, Kind::File],
    );
}

impl Page {
    pub fn new(request: Request, response: Response, redirects: Vec<Redirect>) -> Self {
        let mut page = Self { request, response, redirects, controls: Vec::new(), focus: None };
        page.controls = Control::read_all(&page.document());
        page
    }

    pub fn url(&self) -> &str {
        &self.request.url
    }

    /// The page's markup, which is empty if the response is something else.
    pub fn document(&self) -> Document {
        Document::parse(&if self.is_html() { self.response.text() } else { "".into() })
    }

    pub fn text(&self, scope: &Scope) -> String {
        if self.is_html() { self.document().text(scope) } else { fold(&self.response.text()) }
    }

    /// The index of the one control that is called `name`.
    #[track_caller]
    pub fn find(&self, scope: &Scope, wanted: Wanted, name: &str) -> usize {
        self.find_alike(scope, wanted, name, does_the_same)
    }

    /// The index of the first control called `name`, provided that any others are `alike`.
    #[track_caller]
    pub fn find_alike(
        &self,
        scope: &Scope,
        wanted: Wanted,
        name: &str,
        alike: fn(&Control, &Control) -> bool,
    ) -> usize {
        let Wanted(noun, kinds) = wanted;
        let reachable = |control: &Control| {
            kinds.contains(&control.kind)
                && scope.contains(control.position)
                && (!control.hidden || control.kind == Kind::Hidden)
        };
        let offered: Vec<_> = self.controls.iter().enumerate().filter(|(_, control)| reachable(control)).collect();
        let name = fold(name);
        let ranks: Vec<_> = offered.iter().map(|(_, control)| rank(control, &name)).collect();
        let best = ranks.iter().flatten().min();
        let found = offered.iter().zip(&ranks).filter(|(_, rank)| rank.is_some() && rank.as_ref() == best);
        match found.map(|(found, _)| *found).collect::<Vec<_>>()[..] {
            [] => {
                let titles = offered.iter().map(|(_, control)| control.title());
                self.fail(&format!("there is no {noun} {name:?}; there are: {}", listed(titles)))
            }
            [(index, first), ref others @ ..] if others.iter().all(|(_, other)| alike(first, other)) => index,
            ref all => {
                self.fail(&format!("{name:?} fits {} of the {noun} controls; pick one with `within`", all.len()))
            }
        }
    }

    /// Fails the test, saying where the tab is and what it shows.
    #[track_caller]
    pub fn fail(&self, what: &str) -> ! {
        const LONGEST_TEXT: usize = 2000;
        let text = self.text(&Scope::default());
        let shown = &text[..text.floor_char_boundary(LONGEST_TEXT)];
        let cut = if shown.len() < text.len() { "…" } else { "" };
        panic!("{what}\n  at {} (status {})\n  which shows: {shown}{cut}", self.url(), self.response.status())
    }

    fn is_html(&self) -> bool {
        self.response.header("Content-Type").is_none_or(|kind| kind.to_ascii_lowercase().contains("html"))
    }
}

/// Names in quotes, once each, for a failure's message.
pub(super) fn listed<'a>(names: impl IntoIterator<Item = &'a str>) -> String {
    let mut seen = std::collections::HashSet::new();
    let names = names.into_iter().filter(|name| !name.is_empty() && seen.insert(*name));
    let quoted: Vec<_> = names.map(|name| format!("{name:?}")).collect();
    if quoted.is_empty() { "none".into() } else { quoted.join(", ") }
}

/// How well `name` fits a control, lowest best.
fn rank(control: &Control, name: &str) -> Option<usize> {
    // A label often ends in a colon, or in a mark that the field is required.
    let bare = |caption: &str| caption.trim_end_matches([':', '*', ' ']).to_lowercase();
    let loosely = |caption: &String| bare(caption) == bare(name);
    let fits = [
        control.captions.iter().any(|caption| caption == name),
        control.attribute("id") == Some(name),
        control.attribute("name") == Some(name) && control.kind != Kind::Hidden,
        control.captions.iter().any(loosely),
        control.legend.iter().any(loosely),
        control.attribute("name") == Some(name),
        matches!(control.kind, Kind::Radio | Kind::Checkbox) && control.value == name,
    ];
    fits.iter().position(|fits| *fits)
}

/// Whether two links or buttons have one effect, as when a page repeats them at its foot.
fn does_the_same(a: &Control, b: &Control) -> bool {
    matches!(a.kind, Kind::Link | Kind::Submit)
        && (a.kind, &a.form, a.disabled) == (b.kind, &b.form, b.disabled)
        && ["href", "name", "value", "formaction", "formmethod"]
            .iter()
            .all(|name| a.attribute(name) == b.attribute(name))
}
