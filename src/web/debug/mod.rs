//! The error page and the debug page, which exist only with `debug` on and never in `Production`.
//!
//! They read values as they stand and call no component, so looking changes nothing. Their markup is
//! compiled apart from the application's templates, since those may be what is broken.

mod excerpt;
mod failure;
mod overview;
mod values;

use std::path::PathBuf;

use serde::Serialize;
use tera::Tera;

pub(super) use self::failure::Scene;

/// The name under `static/` and the content of the pages' style sheet.
pub(crate) const STYLE: (&str, &str) = ("seam/debug.css", include_str!("../../../templates/_seam/debug.css"));
/// The debug page's address, below the context path.
const ADDRESS: &str = "/seam/debug";

const TEMPLATES: [(&str, &str); 5] = [
    ("frame.html", include_str!("../../../templates/_seam/frame.html")),
    ("variables.html", include_str!("../../../templates/_seam/variables.html")),
    ("map.html", include_str!("../../../templates/_seam/map.html")),
    ("failure.html", include_str!("../../../templates/_seam/failure.html")),
    ("debug.html", include_str!("../../../templates/_seam/debug.html")),
];

/// Makes the pages.
pub(crate) struct Inspector {
    /// The context path.
    base: String,
    /// The folders that the names of Rust files may be relative to.
    roots: Vec<PathBuf>,
}

impl Inspector {
    pub fn new(base: &str, project: Option<PathBuf>) -> Self {
        // The compiler names files from the workspace's root, which is the project's folder or above it.
        let starts = project.into_iter().chain(std::env::current_dir().ok());
        let roots = starts.flat_map(|start| start.ancestors().map(PathBuf::from).collect::<Vec<_>>()).collect();
        Self { base: base.to_owned(), roots }
    }

    fn render(&self, template: &str, page: &impl Serialize) -> String {
        let (mut tera, mut context) = (Tera::new(), tera::Context::new());
        tera.autoescape_on([""]);
        context.insert("page", page);
        context.insert("styles", &["seam/seam.css", STYLE.0].map(|name| format!("{}/static/{name}", self.base)));
        context.insert("debug_page", &format!("{}{ADDRESS}", self.base));
        tera.add_raw_templates(TEMPLATES).and_then(|()| tera.render(template, &context)).unwrap_or_else(|error| {
            tracing::error!("the framework's page `{template}` failed: {error}");
            "This page failed. The log has the cause.".to_owned()
        })
    }
}
