//! The filters that act inside the lifecycle, and so only say which requests it treats how.

use super::coverage::Coverage;
use super::http::Options;
use crate::component;
use crate::container::Contexts;
use crate::diagnostic::Problems;
use crate::pages::{Reach, RequestTest};

/// `<web:exception-filter>`, which gives errors to the handlers of `pages.xml`.
#[component(name = "seam.web.exceptionFilter", scope = application, precedence = built_in)]
#[derive(Default)]
struct ExceptionFilter {}

/// `<web:redirect-filter>`, which takes the conversation across redirects.
#[component(name = "seam.web.redirectFilter", scope = application, precedence = built_in)]
#[derive(Default)]
struct RedirectFilter {}

/// `<web:rewrite-filter>`, which applies the patterns of `pages.xml`.
#[component(name = "seam.web.rewriteFilter", scope = application, precedence = built_in)]
#[derive(Default)]
struct RewriteFilter {}

pub(super) async fn read(contexts: &Contexts, problems: &mut Problems) -> Reach {
    // Start-up has reported what is wrong with them.
    let options = Options::read(contexts).await.ok();
    Reach {
        pages: Box::new(move |path| options.as_ref().is_none_or(|options| options.leaves_to_pages(path))),
        rewriting: filter(contexts, "seam.web.rewriteFilter", problems).await,
        propagation: filter(contexts, "seam.web.redirectFilter", problems).await,
        handlers: filter(contexts, "seam.web.exceptionFilter", problems).await,
    }
}

async fn filter(contexts: &Contexts, name: &str, problems: &mut Problems) -> RequestTest {
    let coverage = Coverage::read(contexts, name, problems).await;
    Box::new(move |path, view| coverage.covers(path) || coverage.covers_view(view))
}
