//! Seam Text: a light markup for what users write, turned into HTML that is safe to put in a page.
//!
//! ```
//! use seam::text::{self, ErrorKind};
//!
//! assert_eq!(text::to_html("+A _fine_ day"), r#"<h1 class="seamTextHeadline1">A <u>fine</u> day</h1>"#);
//!
//! let error = text::try_to_html("Hello\n<script>").unwrap_err();
//! assert_eq!((error.kind(), error.line(), error.name()), (ErrorKind::RefusedElement, 2, "script"));
//! ```
//!
//! Whatever the input, the output is balanced, holds only what the [`Sanitizer`] allows, and takes time in
//! proportion to the input's length. Nothing here needs an application or a request.

// `scan` cuts the text into tokens, `pair` matches its tags, and `blocks` and `inline` write the HTML. None of them
// goes back: a construct that turns out to be faulty becomes a literal token where it stands.
mod blocks;
#[cfg(feature = "sanitize")]
mod clean;
mod error;
mod hooks;
mod html;
mod inline;
mod pair;
mod sanitizer;
mod scan;
mod style;

use std::borrow::Cow;
use std::sync::Arc;

use self::error::Faults;
pub use self::error::{Error, ErrorKind};
pub use self::hooks::{Emphasis, Hooks, Link, ListKind, Macro, StandardHooks};
pub use self::html::escape;
pub(crate) use self::html::unescape;
pub use self::sanitizer::{AllowList, Sanitizer};

/// How deep elements and markers may nest. It protects the stack, and so is fixed.
const MOST_LEVELS: usize = 64;

/// [`Formatter::to_html`], with the standard hooks and sanitiser.
pub fn to_html(text: &str) -> String {
    Formatter::new().to_html(text)
}

/// [`Formatter::try_to_html`], with the standard hooks and sanitiser.
///
/// # Errors
/// With the text's first fault.
pub fn try_to_html(text: &str) -> Result<String, Error> {
    Formatter::new().try_to_html(text)
}

/// [`Formatter::clean_html`], with the standard sanitiser.
#[cfg(feature = "sanitize")]
pub fn clean_html(html: &str) -> String {
    Formatter::new().clean_html(html)
}

/// Turns Seam Text into HTML, with [`Hooks`] for the markup and a [`Sanitizer`] for what is allowed.
///
/// It is cheap to clone. [`App::text_formatter`](crate::App::text_formatter) hands one to the tags.
#[derive(Clone)]
pub struct Formatter {
    hooks: Arc<dyn Hooks>,
    sanitizer: Arc<dyn Sanitizer>,
}

impl Formatter {
    /// One with [`StandardHooks`] and the standard [`AllowList`].
    pub fn new() -> Self {
        Self { hooks: Arc::new(StandardHooks), sanitizer: Arc::new(AllowList::new()) }
    }

    /// Replaces the hooks.
    #[must_use]
    pub fn hooks(self, hooks: impl Hooks + 'static) -> Self {
        Self { hooks: Arc::new(hooks), ..self }
    }

    /// Replaces the sanitiser.
    #[must_use]
    pub fn sanitizer(self, sanitizer: impl Sanitizer + 'static) -> Self {
        Self { sanitizer: Arc::new(sanitizer), ..self }
    }

    /// The text as HTML. A faulty construct shows as it was typed, and the rest is still formatted.
    pub fn to_html(&self, text: &str) -> String {
        self.format(&normalise(text)).0
    }

    /// The same HTML as [`to_html`](Self::to_html), if the text has no fault.
    ///
    /// # Errors
    /// With the fault that comes first in the text. What is never closed counts where it opens.
    pub fn try_to_html(&self, text: &str) -> Result<String, Error> {
        let text = normalise(text);
        let (html, faults) = self.format(&text);
        faults.first(&text).map_or(Ok(html), Err)
    }

    /// Plain HTML, as from a rich-text editor, less all that the sanitiser refuses. Markers mean nothing here, and
    /// the hooks are not called.
    ///
    /// A refused element leaves its text behind, except for a script, a style sheet and the like. So does one that is
    /// more than 64 deep, or stands where it could close an element of the page.
    #[cfg(feature = "sanitize")]
    pub fn clean_html(&self, html: &str) -> String {
        clean::clean(html, &self.sanitizer)
    }

    fn format(&self, text: &str) -> (String, Faults) {
        let mut faults = Faults::default();
        let mut tokens = scan::scan(text, self, &mut faults);
        pair::pair(&mut tokens, &mut faults);
        (blocks::write(text, tokens, &*self.hooks, &mut faults), faults)
    }
}

impl Default for Formatter {
    fn default() -> Self {
        Self::new()
    }
}

impl std::fmt::Debug for Formatter {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Formatter").finish_non_exhaustive()
    }
}

/// The text with one kind of line end, and with neither a byte order mark nor a NUL, which browsers drop.
fn normalise(text: &str) -> Cow<'_, str> {
    let text = text.strip_prefix('\u{feff}').unwrap_or(text);
    if text.contains(['\r', '\0']) {
        text.replace("\r\n", "\n").replace('\r', "\n").replace('\0', "\u{fffd}").into()
    } else {
        text.into()
    }
}
