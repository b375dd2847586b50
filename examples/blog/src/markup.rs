//! How this blog's Seam Text differs from the standard: one way for the author, and a narrower one for readers.

use seam::text::{AllowList, Formatter, Hooks, Sanitizer};

pub fn for_entries() -> Formatter {
    Formatter::new().hooks(EntryMarkup).sanitizer(AllowList::new().elements(["figure", "figcaption"]))
}

pub fn for_comments() -> Formatter {
    Formatter::new().hooks(CommentMarkup).sanitizer(NoHtml)
}

struct EntryMarkup;

impl Hooks for EntryMarkup {
    /// `[an earlier entry=>its-slug]`
    fn resolve(&self, target: &str) -> Option<String> {
        target.chars().all(|c| c.is_alphanumeric() || c == '-').then(|| format!("/entry/{target}"))
    }

    /// The entry's title is the page's `h1`.
    fn heading(&self, level: usize, html: &str) -> String {
        format!("<h{0}>{html}</h{0}>", level + 1)
    }
}

struct CommentMarkup;

impl Hooks for CommentMarkup {
    /// A comment has no place in the page's outline, and "+1" should read as it was typed.
    fn heading(&self, level: usize, html: &str) -> String {
        self.paragraph(&("+".repeat(level) + html))
    }
}

struct NoHtml;

impl Sanitizer for NoHtml {
    fn allows_element(&self, _: &str) -> bool {
        false
    }
}
