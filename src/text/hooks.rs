//! The markup that each construct becomes.

use super::html::{REL, escape, is_absolute};

/// The markup of each construct. Every method has Seam's markup as its default, so implement only what differs.
///
/// A parameter named `html` is finished and safe. What a hook returns is trusted: pass anything else that the user
/// wrote through [`escape`].
///
/// ```
/// use seam::text::{Formatter, Hooks};
///
/// struct Wiki;
///
/// impl Hooks for Wiki {
///     fn resolve(&self, target: &str) -> Option<String> {
///         target.chars().all(char::is_alphanumeric).then(|| format!("/wiki/{target}"))
///     }
///
///     fn paragraph(&self, html: &str) -> String {
///         format!("<p>{html}</p>")
///     }
/// }
///
/// let html = Formatter::new().hooks(Wiki).to_html("See [=>FrontPage].");
/// assert_eq!(html, r#"<p>See <a href="/wiki/FrontPage" class="seamTextLink">FrontPage</a>.</p>"#);
/// ```
pub trait Hooks: Send + Sync {
    /// The URL that a link's target stands for, or `None` if it is a URL itself. The sanitiser checks the result.
    fn resolve(&self, _target: &str) -> Option<String> {
        None
    }

    /// `[text=>target]`, once its URL has been allowed.
    fn link(&self, link: &Link<'_>) -> String {
        let rel = if link.is_absolute() { format!(" rel=\"{REL}\"") } else { String::new() };
        format!("<a href=\"{}\" class=\"seamTextLink\"{rel}>{}</a>", escape(link.url), escape(link.text))
    }

    /// `[<=name[key=value]]`. It gives nothing by default.
    fn include(&self, _call: &Macro<'_>) -> String {
        String::new()
    }

    /// Consecutive lines, with their line ends.
    fn paragraph(&self, html: &str) -> String {
        format!("<p class=\"seamTextPara\">\n{html}</p>\n")
    }

    /// A line that starts with `level` plus signs, from 1 to 4.
    fn heading(&self, level: usize, html: &str) -> String {
        format!("<h{level} class=\"seamTextHeadline{level}\">{html}</h{level}>")
    }

    /// A list, around what [`item`](Self::item) made of its lines.
    fn list(&self, kind: ListKind, html: &str) -> String {
        match kind {
            ListKind::Ordered => format!("<ol class=\"seamTextOrderedList\">\n{html}</ol>\n"),
            ListKind::Unordered => format!("<ul class=\"seamTextUnorderedList\">\n{html}</ul>\n"),
        }
    }

    /// One line of a list.
    fn item(&self, kind: ListKind, html: &str) -> String {
        match kind {
            ListKind::Ordered => format!("<li class=\"seamTextOrderedListItem\">{html}</li>"),
            ListKind::Unordered => format!("<li class=\"seamTextUnorderedListItem\">{html}</li>"),
        }
    }

    /// Double quotes within a block.
    fn quote(&self, html: &str) -> String {
        format!("<q>{html}</q>")
    }

    /// Double quotes around a block.
    fn blockquote(&self, html: &str) -> String {
        format!("<blockquote class=\"seamTextBlockquote\">\n{html}</blockquote>\n")
    }

    /// What is between backticks. It is plain text, as a highlighter needs it, and so must be escaped.
    fn code(&self, text: &str) -> String {
        format!("<pre class=\"seamTextPreformatted\">\n{}</pre>\n", escape(text))
    }

    /// What is between two markers.
    fn emphasis(&self, kind: Emphasis, html: &str) -> String {
        match kind {
            Emphasis::Italic => format!("<i class=\"seamTextEmphasis\">{html}</i>"),
            Emphasis::Underline => format!("<u>{html}</u>"),
            Emphasis::Deleted => format!("<del>{html}</del>"),
            Emphasis::Superscript => format!("<sup>{html}</sup>"),
            Emphasis::Monospace => format!("<tt>{html}</tt>"),
        }
    }
}

/// Seam's markup. A hook of your own can fall back on it.
#[derive(Clone, Copy, Debug, Default)]
pub struct StandardHooks;

impl Hooks for StandardHooks {}

/// A link whose URL is allowed. Its fields are plain text.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Link<'a> {
    /// What is before `=>`, or the target if there is nothing.
    pub text: &'a str,
    /// What is after `=>`.
    pub target: &'a str,
    /// The target, after [`Hooks::resolve`].
    pub url: &'a str,
}

impl Link<'_> {
    /// Whether the URL names a scheme or a host, and so may lead to another site.
    pub fn is_absolute(&self) -> bool {
        is_absolute(self.url)
    }
}

/// A use of a macro. Its fields are plain text.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Macro<'a> {
    /// What follows `[<=`.
    pub name: &'a str,
    /// Each `[key=value]`, in the order written.
    pub parameters: Vec<(&'a str, &'a str)>,
}

impl<'a> Macro<'a> {
    /// The last value given for a key.
    pub fn get(&self, key: &str) -> Option<&'a str> {
        self.parameters.iter().rfind(|(known, _)| *known == key).map(|(_, value)| *value)
    }
}

/// Which sign a list's lines start with.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ListKind {
    /// `#`
    Ordered,
    /// `=`
    Unordered,
}

/// Which pair of markers a text is between.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Emphasis {
    /// `*text*`
    Italic,
    /// `_text_`
    Underline,
    /// `~text~`
    Deleted,
    /// `^text^`
    Superscript,
    /// `|text|`
    Monospace,
}
