//! What `components.xml` says about the pages.

use super::ViewId;
use crate::component;
use crate::container::Contexts;
use crate::diagnostic::{Problem, Problems};
use crate::el::Expression;
use crate::reflect::Name;

/// `<navigation:pages>`, which wins over the attributes of `<pages>`.
#[component(name = "seam.navigation.pages", scope = application, precedence = built_in)]
#[derive(Default)]
pub(crate) struct PagesComponent {
    pub login_view_id: Option<Expression>,
    pub no_conversation_view_id: Option<Expression>,
    pub http_port: Option<u16>,
    pub https_port: Option<u16>,
    /// The application's `<pages>` files, in order. Empty stands for all of them.
    pub resources: Vec<String>,
}

impl PagesComponent {
    pub(crate) async fn read(contexts: &Contexts, problems: &mut Problems) -> Self {
        let found = contexts.lookup::<Self>("seam.navigation.pages").await;
        let found = problems.keep(found.map_err(|error| Problem::error(error.to_string()))).unwrap_or_default();
        let component = contexts.container().component(&Name::new("seam.navigation.pages"));
        for (property, port) in [("http-port", found.http_port), ("https-port", found.https_port)] {
            if port == Some(0) {
                let problem =
                    Problem::error("a port of `<navigation:pages>` is 0").with_hint("write one from 1 to 65535");
                let place = component.and_then(|component| component.place_of(property));
                problems.push(place.into_iter().fold(problem, Problem::at));
            }
        }
        found
    }
}

/// Says whether a filter covers a decoded path, without the context path, or the view that it leads to.
pub(crate) type RequestTest = Box<dyn Fn(&str, &ViewId) -> bool + Send + Sync>;

/// The requests that each part of `pages.xml` applies to.
pub(crate) struct Reach {
    /// The paths that nothing answers before the pages do.
    pub pages: Box<dyn Fn(&str) -> bool + Send + Sync>,
    /// Those that a pattern may match.
    pub rewriting: RequestTest,
    /// Those whose redirects carry the conversation.
    pub propagation: RequestTest,
    /// Those whose errors go to the application's handlers.
    pub handlers: RequestTest,
}
