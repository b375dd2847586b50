//! An application's views and the ways between them, ready to answer requests.

use std::pin::pin;
use std::sync::Arc;

use futures_util::future::LocalBoxFuture;

use super::debug::{Inspector, Scene};
use super::exchange::{Incoming, Outgoing};
use super::http::Assets;
use super::lifecycle;
use crate::container::{Container, Contexts, unwound};
use crate::diagnostic::{Error, Problems, Source};
use crate::i18n::{Languages, Locale, Message};
use crate::pages::{Pages, Routes, ViewId};
use crate::view::Views;
use crate::view::images::StaticFiles;

pub(crate) struct Site {
    pub container: Arc<Container>,
    pub routes: Arc<Routes>,
    pub views: Views,
    pub languages: Arc<Languages>,
    /// Whether some view has a bundle or a locale of its own.
    pub(super) has_page_texts: bool,
    /// Set only where the error page and the debug page exist.
    pub inspector: Option<Inspector>,
}

impl Site {
    /// `templates` have their names under `templates/`, and a later one replaces an earlier of its
    /// name. It needs neither database nor key.
    pub async fn load(
        container: &Arc<Container>,
        pages: Pages,
        templates: Vec<(String, Source)>,
        languages: Arc<Languages>,
        assets: &Arc<Assets>,
        debug: bool,
        problems: &mut Problems,
    ) -> Self {
        let (base, files) = (assets.base.as_str(), assets.clone());
        let views =
            Views::load(container, templates, languages.clone(), Arc::new(move |name| files.url(name)), problems);
        let files = assets.clone();
        container.services.insert(Arc::new(StaticFiles(Box::new(move |name| files.file(name)))));
        let contexts = Contexts::new(container.clone(), []);
        let reach = super::reach::read(&contexts, problems).await;
        let routes = Routes::new(&contexts, pages, views.ids(), base, reach, debug, problems).await;
        let expressions = languages.bundles.entries().into_iter().flat_map(|entry| entry.expressions());
        expressions.for_each(|expression| container.check_functions(expression, problems));
        let has_page_texts = languages.bundles.differ_by_view()
            || routes.pages.pages().any(|page| page.bundle.is_some() || page.locale.is_some());
        Self {
            container: container.clone(),
            routes: Arc::new(routes),
            views,
            languages,
            has_page_texts,
            inspector: None,
        }
    }

    /// Records `view`, `conversation` and `username` on the current tracing span.
    pub fn serve(self: Arc<Self>, incoming: Incoming) -> LocalBoxFuture<'static, Outgoing> {
        // Boxed at once, since it is large and would be copied with every future around it.
        Box::pin(self.answer(incoming))
    }

    async fn answer(self: Arc<Self>, incoming: Incoming) -> Outgoing {
        let wishes = incoming.wishes.clone();
        let answered = match &self.inspector {
            Some(inspector) if self.is_debug_page(&ViewId::new(&incoming.path)) => {
                unwound(Box::pin(inspector.overview(&self, incoming))).await
            }
            _ => unwound(pin!(lifecycle::answer(&self, incoming))).await,
        };
        answered.unwrap_or_else(|error| self.fail(&error, &self.languages.wished_locale(Some(&wishes))))
    }

    /// A view of the application's own with that name comes first.
    pub(super) fn is_debug_page(&self, view: &ViewId) -> bool {
        self.inspector.is_some() && view.is_debug_page() && !self.routes.exists(view)
    }

    /// Keeps what the contexts of a failed request hold, for [`Self::explain`].
    pub(super) fn note_scene(&self, contexts: &Contexts) {
        if self.inspector.is_some() {
            contexts.locals().insert(Arc::new(Scene::of(contexts)));
        }
    }

    /// The error page of debug mode, if the request had an error that nothing handled.
    pub(super) fn explain(&self, status: u16, contexts: &Contexts) -> Option<String> {
        let (inspector, error) = (self.inspector.as_ref()?, contexts.locals().find::<Error>()?);
        Some(inspector.failure(status, &error, &contexts.locals().get_or_default()))
    }

    /// The answer to an error that no handler can take, because the request's state is out of reach.
    pub(super) fn fail(&self, error: &Error, locale: &Locale) -> Outgoing {
        let (status, text) = self.routes.last_resort(error);
        let retry = (status == 503).then(|| ("Retry-After".to_owned(), "1".to_owned()));
        let mut page = match &self.inspector {
            Some(inspector) => Outgoing::new(status, inspector.failure(status, error, &Scene::default())),
            None => self.refuse(status, &Message::new(text), locale),
        };
        page.headers.extend(retry);
        page
    }

    /// The error page for a request that never reaches a view.
    pub fn refuse(&self, status: u16, why: &Message, locale: &Locale) -> Outgoing {
        self.refuse_with(status, &why.text_in(&self.languages, locale), locale)
    }

    pub(super) fn refuse_with(&self, status: u16, text: &str, locale: &Locale) -> Outgoing {
        let mut page = Outgoing::new(status, self.views.plain_error_page(status, text, locale));
        self.languages.describe(locale, None, &mut page.headers);
        page
    }
}
