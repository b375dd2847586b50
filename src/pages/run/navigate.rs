//! From an action's outcome to where the request goes.

use super::{Download, Navigator, Next};
use crate::container::Scope;
use crate::conversation::{Carry, Ending, Messages, Outcome, Redirect};
use crate::diagnostic::Result;
use crate::el::Expression;
use crate::i18n::Message;
use crate::pages::Address;
use crate::pages::definition::{self, Destination, Effects, Navigation, RedirectTo};
use crate::reflect::Value;

/// An action that has run.
pub(super) struct Acted<'a> {
    pub action: &'a Expression,
    pub outcome: Value,
    /// Whether nobody was logged in before it.
    pub was_anonymous: bool,
}

impl Navigator {
    pub(super) async fn navigate(&self, acted: Acted<'_>) -> Result<Next> {
        let Acted { action, outcome, was_anonymous } = acted;
        self.progress().has_navigated = true;
        if let Some(status) = self.requested_status() {
            return Ok(status);
        }
        if let Some(redirect) = self.conversation.requested().or_else(|| explicit(&outcome)) {
            return self.redirect(&redirect).await;
        }
        if let Some(download) = Download::of_outcome(&outcome) {
            return Ok(Next::Download(download));
        }
        if let Some(back) = self.return_target().filter(|_| was_anonymous) {
            return Ok(back);
        }
        for page in self.routes().pages.stack(&self.view()).into_iter().rev() {
            let is_for =
                |navigation: &&Navigation| navigation.from_action.as_ref().is_some_and(|from| from.same_action(action));
            let general = || page.navigations.iter().find(|navigation| navigation.from_action.is_none());
            if let Some(navigation) = page.navigations.iter().find(is_for).or_else(general)
                && let Some(next) = self.apply(self.choose(navigation, &outcome).await?).await?
            {
                return Ok(next);
            }
        }
        Ok(Next::Render)
    }

    async fn choose<'n>(&self, navigation: &'n Navigation, outcome: &Value) -> Result<&'n Effects> {
        let outcome = Outcome(match &navigation.evaluate {
            Some(expression) => self.contexts.evaluator(&[]).value(expression).await?,
            None => outcome.clone(),
        });
        for rule in &navigation.rules {
            let fits = match &rule.if_outcome {
                Some((written, _)) => outcome.is(written),
                None => rule.condition.is_some() || !outcome.0.is_null(),
            };
            if fits && self.holds(rule.condition.as_ref()).await? {
                return Ok(&rule.effects);
            }
        }
        Ok(&navigation.otherwise)
    }

    /// `None` if they lead nowhere, and the search goes on.
    async fn apply(&self, effects: &Effects) -> Result<Option<Next>> {
        if let Some(resumed) = self.control(effects.conversation.as_ref(), Ending::Completed).await? {
            return Ok(Some(resumed));
        }
        for output in &effects.outputs {
            let value = self.contexts.evaluator(&[]).value(&output.value).await?;
            self.contexts.set(output.scope.unwrap_or(Scope::Conversation), output.name.as_str(), value).await?;
        }
        self.raise_all(&effects.events).await?;
        if let Some(next) = self.requested().await? {
            return Ok(Some(next));
        }
        match &effects.destination {
            None => Ok(None),
            Some(Destination::Redirect(redirect)) => {
                self.say(redirect.message.as_ref(), None);
                self.follow(redirect).await.map(Some)
            }
            Some(Destination::Render { view, message }) => {
                self.say(message.as_ref(), None);
                if let Some(view) = view {
                    self.show(self.resolve(view).await?);
                }
                Ok(Some(Next::Render))
            }
        }
    }

    /// Queues a `<message>`, or else the `fallback`, which is plain text.
    pub(super) fn say(&self, message: Option<&definition::Message>, fallback: Option<&str>) {
        let text = message.and_then(|message| message.text.clone()).map(Message::new).or(fallback.map(Message::new));
        if let Some(mut text) = text {
            text.field = message.and_then(|message| message.field.clone());
            Messages::of(&self.contexts).add(message.map(|message| message.severity).unwrap_or_default(), text);
        }
    }

    pub(super) async fn follow(&self, redirect: &definition::Redirect) -> Result<Next> {
        let view = match &redirect.to {
            RedirectTo::Url(url) => return self.external(url).await.map(|url| self.go_to(url)),
            RedirectTo::View(view) => self.resolve(view).await?,
            RedirectTo::CurrentView => self.view(),
        };
        let mut parameters = Vec::new();
        for param in &redirect.params {
            parameters.push((param.name.clone(), Some(self.current_text(param).await?.unwrap_or_default())));
        }
        let page_parameters = redirect.include_page_params;
        self.redirect(&Redirect { view: Some(view.to_string()), parameters, page_parameters, carry: Carry::Current })
            .await
    }
}

/// The redirect that an outcome is by itself.
fn explicit(outcome: &Value) -> Option<Redirect> {
    let path = outcome.as_str().filter(|text| text.starts_with('/')).map(Address::parse);
    let by_path = path.map(|Address { view, query, .. }| {
        query.into_iter().fold(Redirect::to(view.as_str()), |redirect, (name, value)| redirect.param(name, value))
    });
    by_path.or_else(|| outcome.downcast_ref::<Redirect>().cloned())
}
