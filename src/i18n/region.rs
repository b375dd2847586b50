//! The language and the time zone that a request is served in.

use std::sync::Arc;

use chrono_tz::Tz;

use super::{Languages, Locale};
use crate::container::Contexts;
use crate::el::Expression;

tokio::task_local! {
    /// Set while work that has a locale of its own is polled.
    static FORCED: Locale;
}

/// What texts, numbers and dates are written for.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Region {
    pub locale: Locale,
    pub zone: Tz,
}

impl Region {
    /// The request's, or the application's default outside one.
    pub async fn of(contexts: &Contexts) -> Self {
        match Languages::of(contexts) {
            Some(languages) => languages.region(contexts).await,
            None => Self::default(),
        }
    }
}

impl Locale {
    /// Does work in this locale, whatever the user's or the view's is.
    pub(crate) fn force<F: Future>(self, work: F) -> impl Future<Output = F::Output> {
        FORCED.scope(self, work)
    }
}

/// What a view says about its texts.
#[derive(Debug, Default)]
pub(crate) struct PageTexts {
    /// The names of its bundles, most specific first.
    pub bundles: Vec<String>,
    pub locale: Option<Expression>,
}

/// Gives the current view's. The layer that knows of views leaves it among a request's locals.
pub(crate) struct CurrentPage(pub Box<dyn Fn() -> Arc<PageTexts> + Send + Sync>);

impl PageTexts {
    pub(super) fn of(contexts: &Contexts) -> Option<Arc<Self>> {
        Some((contexts.locals().find::<CurrentPage>()?.0)())
    }
}

impl Languages {
    pub(super) async fn region(&self, contexts: &Contexts) -> Region {
        Region { locale: self.locale(contexts).await, zone: self.zone(contexts) }
    }

    /// The locale of the work in hand, or else the view's, or else the user's.
    pub async fn locale(&self, contexts: &Contexts) -> Locale {
        if let Ok(forced) = FORCED.try_with(Locale::clone) {
            return forced;
        }
        let users = self.users_locale(contexts);
        match PageTexts::of(contexts).and_then(|page| page.locale.clone()) {
            Some(views) => Box::pin(self.views_locale(contexts, &views, users.clone())).await.unwrap_or(users),
            None => users,
        }
    }

    async fn views_locale(&self, contexts: &Contexts, given: &Expression, users: Locale) -> Option<Locale> {
        if let Some(fixed) = given.as_literal() {
            return fixed.parse().ok();
        }
        let value = users.force(contexts.evaluator(&[]).value(given)).await;
        let value = value.inspect_err(|error| tracing::warn!("the view's locale is left to the user: {error}")).ok()?;
        // It may be a user's text, so it gets no further than a selection does.
        value.to_string().parse::<Locale>().ok()?.nearest(&self.options.locales).cloned()
    }
}
