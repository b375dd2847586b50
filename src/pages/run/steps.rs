//! What runs before a view renders.

use std::time::Duration;

use super::navigate::Acted;
use super::{Navigator, Next};
use crate::conversation::ShownAgain;
use crate::conversation::{Begin, End, Ending, Redirect};
use crate::diagnostic::{Error, ErrorKind, Result};
use crate::el::Expression;
use crate::pages::definition::{ConversationChange, ConversationControl, Page};
use crate::pages::value_of;
use crate::reflect::{Name, Value};

pub(crate) const PROPAGATION: &str = "conversationPropagation";
const MOST_VIEWS: usize = 32;

/// What a link or button does to the conversation, before any action.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Propagation {
    None,
    Begin,
    Join,
    Nested,
    End,
    EndRoot,
}

impl Propagation {
    pub const WORDS: [(&str, Self); 7] = [
        ("none", Self::None),
        ("begin", Self::Begin),
        ("join", Self::Join),
        ("nested", Self::Nested),
        ("nest", Self::Nested),
        ("end", Self::End),
        ("endRoot", Self::EndRoot),
    ];

    pub fn parse(word: &str) -> Option<Self> {
        Self::WORDS.iter().find(|(known, _)| known.eq_ignore_ascii_case(word)).map(|(_, propagation)| *propagation)
    }

    pub fn word(self) -> &'static str {
        Self::WORDS.iter().find(|(_, known)| *known == self).map_or("", |(word, _)| word)
    }

    /// Whether the request goes on in the conversation that it came from.
    pub fn carries_id(self) -> bool {
        !matches!(self, Self::None | Self::Begin)
    }
}

impl Navigator {
    /// What the pressed button says, or else the request's parameter.
    pub fn propagation(&self, pressed: Option<&str>) -> Result<Option<Propagation>> {
        let bad = || Error::new(ErrorKind::BadRequest, format!("`{PROPAGATION}` has an unknown value"));
        pressed
            .or(value_of(&self.asked().parameters, PROPAGATION))
            .map(|word| Propagation::parse(word).ok_or_else(bad))
            .transpose()
    }

    pub async fn propagate(&self, propagation: Propagation) -> Result<()> {
        let (conversation, contexts) = (&self.conversation, &self.contexts);
        if matches!(propagation, Propagation::End | Propagation::EndRoot) {
            let end = End { before_redirect: false, root: propagation == Propagation::EndRoot };
            return conversation.end(contexts, end, Ending::Cancelled).await;
        }
        if propagation != Propagation::None {
            let begin = Begin {
                join: propagation == Propagation::Join,
                nested: propagation == Propagation::Nested,
                flush_mode: None,
            };
            let allowed = conversation.may_begin(contexts, begin, None, "a request").await;
            if allowed.map_err(|error| Error::new(ErrorKind::BadRequest, error.to_string()))? {
                conversation.begin(contexts, begin).await?;
            }
        }
        Ok(())
    }

    /// Runs the guards and steps of the current view, and of each view that they lead to.
    pub async fn prepare(&self) -> Result<Next> {
        self.note_if_shown_again();
        #[cfg(feature = "openid")]
        if let Some(next) = self.prepare_openid().await? {
            return Ok(next);
        }
        for _ in 0..MOST_VIEWS {
            let view = self.view();
            if self.routes().other_scheme(&view, &self.asked().origin).is_some() {
                return self.redirect(&Redirect::to(view.as_str())).await;
            }
            let next = match self.guard(Some(false)).await? {
                None | Some(Next::Render) => self.run_steps().await?,
                Some(refused) => refused,
            };
            if !matches!(next, Next::Render) {
                return Ok(next);
            }
            if let Some(next) = self.requested().await? {
                return Ok(next);
            }
            if self.view() == view {
                self.keep_target_with_page().await?;
                return Ok(next);
            }
        }
        Err(Error::msg(format!("page actions led through more than {MOST_VIEWS} views, up to `{}`", self.view())))
    }

    pub(super) async fn run_steps(&self) -> Result<Next> {
        let view = self.view();
        let is_due = !self.progress().stepped.contains(&view);
        self.progress().stepped.push(view.clone());
        for page in self.routes().pages.stack(&view) {
            self.restrict(page, "render").await?;
            if is_due && let Some(next) = self.step(page).await? {
                return Ok(next);
            }
        }
        Ok(Next::Render)
    }

    async fn step(&self, page: &Page) -> Result<Option<Next>> {
        let (evaluator, view) = (self.contexts.evaluator(&[]), self.view());
        for header in &page.headers {
            let value = evaluator.value(&header.value).await?.to_string();
            self.progress().headers.push((header.name.clone(), value.replace(char::is_control, " ")));
        }
        if let Some(life) = page.expires {
            let date = (self.contexts.container().clock.now() + life).format("%a, %d %b %Y %H:%M:%S GMT");
            self.progress().headers.push(("Expires".to_owned(), date.to_string()));
        }
        if let Some(resumed) = self.control(page.conversation.as_ref(), Ending::Completed).await? {
            return Ok(Some(resumed));
        }
        for input in &page.inputs {
            let value = match input.scope {
                Some(scope) => self.contexts.get::<Value>(scope, input.name.as_str()).await?.unwrap_or_default(),
                None => self.contexts.variable(&input.name).await?.value(),
            };
            evaluator.assign(&input.value, value).await?;
        }
        self.raise_all(&page.events).await?;
        let is_first_visit = !self.asked().is_postback && self.contexts.locals().find::<ShownAgain>().is_none();
        for action in page.actions.iter().filter(|action| action.on_postback || is_first_visit) {
            if self.holds(action.condition.as_ref()).await? {
                let next = self.act(&action.execute, &[]).await?;
                if !matches!(next, Next::Render) || self.view() != view {
                    return Ok(Some(next));
                }
            }
        }
        Ok(None)
    }

    /// Runs an action, and follows its outcome.
    pub async fn act(&self, action: &Expression, locals: &[(Name, crate::el::Operand)]) -> Result<Next> {
        self.act_by(async { Ok((action.clone(), self.contexts.evaluator(locals).act(action).await?)) }).await
    }

    /// Navigates after work that gives the action which it ran, and that action's outcome.
    pub async fn act_by(
        &self,
        work: impl Future<Output = Result<(Expression, crate::reflect::Value)>>,
    ) -> Result<Next> {
        let was_anonymous = !crate::security::Identity::of(&self.contexts).is_logged_in();
        let (action, outcome) = work.await?;
        self.navigate(Acted { action: &action, outcome, was_anonymous }).await
    }

    pub(super) async fn holds(&self, condition: Option<&Expression>) -> Result<bool> {
        match condition {
            Some(condition) => self.contexts.evaluator(&[]).condition(condition).await,
            None => Ok(true),
        }
    }

    pub(super) async fn raise_all(&self, events: &[Name]) -> Result<()> {
        for event in events {
            self.contexts.raise(event, Vec::new()).await?;
        }
        Ok(())
    }

    /// Gives a redirect if the natural conversation that was to begin is running already.
    pub(super) async fn control(&self, control: Option<&ConversationControl>, ending: Ending) -> Result<Option<Next>> {
        let (conversation, contexts) = (&self.conversation, &self.contexts);
        let Some(control) = control else { return Ok(None) };
        let (begin, natural) = match &control.change {
            _ if !self.holds(control.condition.as_ref()).await? => return Ok(None),
            ConversationChange::End(end) => return conversation.end(contexts, *end, ending).await.map(|()| None),
            ConversationChange::Begin { begin, natural, .. } => (*begin, natural),
        };
        let id = match natural.as_ref().and_then(|(name, _)| self.routes().pages.naturals.get(name)) {
            Some(natural) => Some(natural.current_id(contexts).await?.ok_or_else(|| natural.no_value())?),
            None => None,
        };
        let who = format!("`<begin-conversation>` at {}", control.place);
        if !conversation.may_begin(contexts, begin, id.as_deref(), &who).await? {
            return self.requested().await;
        }
        if conversation.begin(contexts, begin).await?
            && let Some(id) = id
        {
            conversation.adopt(contexts, &id).await?;
        }
        Ok(None)
    }

    /// Notes on the conversation what the current view says of it.
    pub async fn record_page(&self) -> Result<()> {
        if !self.conversation.is_under_way() {
            return Ok(());
        }
        let (view, pages) = (self.view(), &self.routes().pages);
        let stack = pages.stack(&view);
        let description = match stack.iter().rev().find_map(|page| page.description.as_ref()) {
            Some(description) => Some(crate::Message::new(description.clone()).resolve(&self.contexts).await),
            None => None,
        };
        let time = |of: fn(&Page) -> Option<Duration>| stack.iter().rev().find_map(|page| of(page));
        let shown = pages.exact(&view).is_none_or(|page| page.switchable).then(|| view.as_str());
        self.conversation.record_page(
            shown,
            description,
            time(|page| page.timeout),
            time(|page| page.concurrent_request_timeout),
        );
        Ok(())
    }
}
