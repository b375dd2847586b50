//! A page's markup while it is being searched, and its text as a person sees it.
//!
//! A parsed document cannot cross threads, so it lives for one call. What outlives it names an
//! element by its position in document order, which is the same each time the page is parsed.

use std::collections::BTreeSet;

use scraper::{ElementRef, Html, Selector};

pub(super) struct Document(Html);

/// The positions of the elements that a search is limited to, if it is limited.
#[derive(Clone, Default)]
pub(super) struct Scope(pub Option<BTreeSet<usize>>);

impl Scope {
    pub fn contains(&self, position: usize) -> bool {
        self.0.as_ref().is_none_or(|positions| positions.contains(&position))
    }
}

impl Document {
    pub fn parse(markup: &str) -> Self {
        // The parser assumes that scripts run, and would keep what is in `noscript` as raw text.
        Self(Html::parse_document(&markup.replace("<noscript>", "").replace("</noscript>", "")))
    }

    /// The elements in `scope` with their positions, leaving out the inert content of templates.
    pub fn elements<'a>(&'a self, scope: &Scope) -> impl Iterator<Item = (usize, ElementRef<'a>)> {
        let all = self.0.root_element().descendent_elements().enumerate();
        all.filter(|(position, element)| {
            scope.contains(*position) && !element.ancestors().any(|node| node.value().is_fragment())
        })
    }

    /// The elements in `scope` that match, or `None` if `css` is not a selector.
    pub fn select<'a>(&'a self, scope: &Scope, css: &str) -> Option<Vec<(usize, ElementRef<'a>)>> {
        let selector = Selector::parse(css).ok()?;
        Some(self.elements(scope).filter(|(_, element)| selector.matches(element)).collect())
    }

    /// The visible text in `scope`.
    pub fn text(&self, scope: &Scope) -> String {
        let mut texts = Vec::new();
        let mut covered = 0;
        for (position, element) in self.elements(scope) {
            if position >= covered && !is_hidden(element) {
                texts.push(text(element));
                covered = position + size(element);
            }
        }
        fold(&texts.join(" "))
    }
}

/// How many positions an element and its descendants take.
pub(super) fn size(element: ElementRef) -> usize {
    element.descendent_elements().count()
}

pub(super) fn tag<'a>(element: ElementRef<'a>) -> &'a str {
    element.value().name()
}

/// An element and those around it, innermost first.
pub(super) fn lineage(element: ElementRef<'_>) -> impl Iterator<Item = ElementRef<'_>> {
    std::iter::once(element).chain(element.ancestors().filter_map(ElementRef::wrap))
}

/// Whether the markup hides an element. Style sheets are not read.
pub(super) fn is_hidden(element: ElementRef) -> bool {
    lineage(element).any(|element| element.attr("hidden").is_some())
}

/// The text that an element shows, with white space folded.
pub(super) fn text(element: ElementRef) -> String {
    gather(element, false)
}

/// What a label, link or button is called: images count by their `alt`, while decorations and a
/// control inside a label do not count.
pub(super) fn caption(element: ElementRef) -> String {
    gather(element, true)
}

pub(super) fn fold(text: &str) -> String {
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}

fn gather(root: ElementRef, as_caption: bool) -> String {
    const UNSEEN: [&str; 5] = ["head", "script", "style", "template", "datalist"];
    const INLINE: &str =
        "a abbr b bdi cite code data del em i ins kbd mark q s samp small span strong sub sup time u var";
    let mut text = String::new();
    // A stack instead of recursion, since a page may nest without limit. `None` ends a block.
    let mut pending: Vec<_> = root.children().rev().map(Some).collect();
    while let Some(next) = pending.pop() {
        let Some(element) = next.and_then(ElementRef::wrap) else {
            text.push_str(next.map_or(" ", |node| node.value().as_text().map_or("", |text| text)));
            continue;
        };
        let name = tag(element);
        let decoration = matches!(name, "select" | "textarea") || element.attr("aria-hidden") == Some("true");
        if UNSEEN.contains(&name) || element.attr("hidden").is_some() || (as_caption && decoration) {
            continue;
        }
        if !INLINE.split(' ').any(|inline| inline == name) {
            text.push(' ');
            pending.push(None);
        }
        if as_caption && name == "img" {
            text.push_str(element.attr("alt").unwrap_or_default());
        }
        pending.extend(element.children().rev().map(Some));
    }
    fold(&text)
}
