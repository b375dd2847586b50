//! An application's views and the ways between them, ready to answer requests.

use std::sync::Arc;

use super::exchange::{Incoming, Outgoing};
use super::lifecycle;
use crate::container::{Container, Contexts, unwound};
use crate::diagnostic::{Error, Problems, Source};
use crate::i18n::Bundle;
use crate::pages::{Pages, Routes};
use crate::view::Views;

pub(crate) struct Site {
    pub container: Arc<Container>,
    pub(super) routes: Arc<Routes>,
    pub(super) views: Views,
}

impl Site {
    /// `templates` have their names under `templates/`, and a later one replaces an earlier of its
    /// name. `base` is the context path: empty, or like `/shop`. It needs neither database nor key.
    pub async fn load(
        container: &Arc<Container>,
        pages: Pages,
        templates: Vec<(String, Source)>,
        base: &str,
        debug: bool,
        problems: &mut Problems,
    ) -> Self {
        let views = Views::load(container, templates, problems);
        let routes =
            Routes::new(&Contexts::new(container.clone(), []), pages, views.ids(), base, debug, problems).await;
        views.check(&routes, problems);
        if let Some(bundle) = container.services.find::<Bundle>() {
            bundle.texts().for_each(|text| container.check_functions(text, problems));
        }
        Self { container: container.clone(), routes: Arc::new(routes), views }
    }

    /// Records `view`, `conversation` and `username` on the current tracing span.
    pub async fn serve(self: Arc<Self>, incoming: Incoming) -> Outgoing {
        unwound(lifecycle::answer(&self, incoming)).await.unwrap_or_else(|error| self.fail(&error))
    }

    /// The answer to an error that no handler can take, because the request's state is out of reach.
    pub(super) fn fail(&self, error: &Error) -> Outgoing {
        let (status, text) = self.routes.last_resort(error);
        let retry = (status == 503).then(|| ("Retry-After".to_owned(), "1".to_owned()));
        Outgoing { headers: retry.into_iter().collect(), ..self.refuse(status, &text) }
    }

    /// The error page for a request that never reaches a view.
    pub fn refuse(&self, status: u16, text: &str) -> Outgoing {
        Outgoing::new(status, self.views.plain_error_page(status, text))
    }
}
