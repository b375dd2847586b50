//! Limits a tab to one part of its page, to pick among controls with the same name.

use std::ops::{Deref, DerefMut};

use scraper::ElementRef;

use super::Tab;
use super::document::{self, Document, Scope, fold};

/// A [`Tab`] that sees only a part of its page, until this is dropped or the tab moves on.
#[must_use = "the limit ends when this is dropped"]
pub struct Within<'a> {
    tab: &'a mut Tab,
    outer: Scope,
}

impl Tab {
    /// Limits what follows to the elements that match a CSS selector, or else to the innermost
    /// table row, list item, fieldset, form, article or section that shows this text. A form is
    /// still submitted whole.
    ///
    /// ```no_run
    /// # async fn story(mut tab: seam::testing::Tab) {
    /// tab.within("Hotel Rouge").follow("View").await;
    /// tab.within("#billing").fill("City", "Paris").press("Save").await;
    /// # }
    /// ```
    #[track_caller]
    pub fn within(&mut self, selector_or_text: &str) -> Within<'_> {
        let document = self.page.document();
        // CSS would take a row called `Table` or `Main` for the name of a tag.
        let selected = document.select(&self.scope, selector_or_text);
        let selected = selected.filter(|found| !found.is_empty() && !selector_or_text.starts_with(char::is_uppercase));
        let parts = selected.unwrap_or_else(|| rows(&document, &self.scope, &fold(selector_or_text)));
        if parts.is_empty() {
            self.page.fail(&format!("{selector_or_text:?} matches no element, and no row shows it"));
        }
        let positions = parts.into_iter().flat_map(|(position, part)| position..position + document::size(part));
        let outer = std::mem::replace(&mut self.scope, Scope(Some(positions.collect())));
        Within { tab: self, outer }
    }
}

fn rows<'a>(document: &'a Document, scope: &Scope, text: &str) -> Vec<(usize, ElementRef<'a>)> {
    let mut rows = document.select(scope, "tr, li, fieldset, form, article, section").unwrap_or_default();
    rows.retain(|(_, row)| !document::is_hidden(*row) && document::text(*row).contains(text));
    // `Room 1` means the row with just that in a cell, not `Room 10` as well.
    let exact = |row: ElementRef| row.descendent_elements().any(|cell| document::text(cell) == text);
    if rows.iter().any(|(_, row)| exact(*row)) {
        rows.retain(|(_, row)| exact(*row));
    }
    let starts: Vec<usize> = rows.iter().map(|(position, _)| *position).skip(1).chain([usize::MAX]).collect();
    let innermost = rows.into_iter().zip(starts).filter(|((at, row), next)| at + document::size(*row) <= *next);
    innermost.map(|(row, _)| row).collect()
}

impl Deref for Within<'_> {
    type Target = Tab;

    fn deref(&self) -> &Tab {
        self.tab
    }
}

impl DerefMut for Within<'_> {
    fn deref_mut(&mut self) -> &mut Tab {
        self.tab
    }
}

impl Drop for Within<'_> {
    fn drop(&mut self) {
        // A tab that has moved on has no limit, and the outer one was for the page that it left.
        if self.tab.scope.0.is_some() {
            self.tab.scope = std::mem::take(&mut self.outer);
        }
    }
}
