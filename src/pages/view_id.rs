//! The name of a view, equal however it is written.
//!
//! Guards and rules are found by this name, so every spelling that reaches a template must give
//! the same one. Whether the template exists is not known here.

use std::fmt;
use std::sync::Arc;

/// A view's name in its one canonical form: `/hotel.xhtml`, `/hotel.html`, `/hotel.seam` and
/// `hotel` are all `/hotel`.
#[derive(Clone, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct ViewId(Arc<str>);

impl ViewId {
    pub(super) const EXTENSIONS: [&str; 3] = [".xhtml", ".html", ".seam"];

    /// The canonical form of `written`.
    pub fn new(written: &str) -> Self {
        let mut path = written.strip_prefix('/').unwrap_or(written);
        // All of them go, or an id that was stored and read again would name another view.
        while let Some(stem) = Self::EXTENSIONS.into_iter().find_map(|extension| path.strip_suffix(extension)) {
            path = stem;
        }
        Self(["/", path].concat().into())
    }

    /// The canonical form, which starts with `/`.
    pub fn as_str(&self) -> &str {
        &self.0
    }

    /// The name of its template, such as `hotel.html`.
    pub fn template(&self) -> String {
        [&self.0[1..], ".html"].concat()
    }

    /// Whether it names the debug page, by our address or by Seam's.
    pub(crate) fn is_debug_page(&self) -> bool {
        matches!(self.as_str(), "/seam/debug" | "/debug")
    }

    /// Whether a request may ask for it. Layouts, hidden files and paths that leave the folder of
    /// templates are never served.
    pub fn is_servable(&self) -> bool {
        !self.0.contains(|c: char| c == '\\' || c.is_control())
            && self.0[1..].split('/').all(|segment| !segment.is_empty() && !segment.starts_with(['_', '.']))
    }
}

impl fmt::Display for ViewId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl fmt::Debug for ViewId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_spelling_names_one_view() {
        for written in ["/hotel.xhtml", "/hotel.html", "/hotel.seam", "hotel", "/hotel", "hotel.seam.html"] {
            let view = ViewId::new(written);
            assert_eq!((view.as_str(), &*view.template()), ("/hotel", "hotel.html"));
        }
    }

    #[test]
    fn private_and_escaping_paths_are_not_servable() {
        assert!(ViewId::new("/admin/v1.2/new_user.xhtml").is_servable());
        for written in ["", "/", ".html", "//a", "/a/", "/_layout", "/_parts/a", "/a/../b", "/.a", "/a\\b", "/a\0"] {
            assert!(!ViewId::new(written).is_servable(), "{written:?}");
        }
    }
}
