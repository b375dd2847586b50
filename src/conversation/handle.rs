//! The current conversation, for components and expressions.

use std::sync::Arc;
use std::time::Duration;

use super::{Begin, Current, End, Ending};
use crate::container::{Contexts, Link, Usable, Use};
use crate::data::FlushMode;
use crate::diagnostic::Result;
use crate::{component, methods};

/// The conversation that the request runs in. Get it as `Use<Conversation>`.
///
/// `#[begin]` and `#[end]` do the same as its methods, where the choice is fixed.
#[derive(Clone)]
pub struct Conversation {
    contexts: Contexts,
    pub(super) current: Arc<Current>,
}

impl Usable for Conversation {
    type Handle = Self;

    fn handle(link: Link) -> Result<Self> {
        Ok(Self { current: Current::of(link.contexts())?, contexts: link.contexts().clone() })
    }
}

impl Conversation {
    /// Its id, which means nothing outside its session.
    pub fn id(&self) -> String {
        self.current.id()
    }

    /// Whether it outlives the request.
    pub fn is_long_running(&self) -> bool {
        self.current.is_long_running()
    }

    /// Makes it long-running; `false` if it is already.
    pub async fn begin(&self) -> Result<bool> {
        self.current.begin(&self.contexts, Begin::default()).await
    }

    /// Makes it temporary. Its variables last through the next page.
    pub async fn end(&self) -> Result<()> {
        self.current.end(&self.contexts, End::default(), Ending::Completed).await
    }

    /// Ends it, and lets nothing of it reach the next page, not even a message.
    pub async fn end_before_redirect(&self) -> Result<()> {
        self.current.end(&self.contexts, End { before_redirect: true, root: false }, Ending::Completed).await
    }

    /// Sets when its changes to entities reach the database.
    pub fn change_flush_mode(&self, mode: FlushMode) -> Result<()> {
        mode.choose(&self.contexts)
    }

    /// What the list of conversations calls it.
    pub fn description(&self) -> Option<String> {
        self.current.state().frame.facts.description.clone()
    }

    /// The view that it last showed.
    pub fn view_id(&self) -> Option<String> {
        self.current.state().frame.facts.view.clone()
    }

    /// How long it may stay idle while the user works in others.
    pub fn timeout(&self) -> Duration {
        self.current.state().frame.facts.timeout.unwrap_or(self.current.settings.timeout)
    }

    /// Sets the timeout, until a page sets another.
    pub fn set_timeout(&self, timeout: Duration) {
        self.current.state().frame.facts.timeout = Some(timeout);
    }
}

/// `conversation`, for expressions.
#[component(name = "seam.core.conversation", scope = stateless, precedence = built_in)]
#[derive(Default)]
struct ConversationComponent {}

#[methods(no_handle)]
impl ConversationComponent {
    pub fn id(&self, conversation: Use<Conversation>) -> String {
        conversation.id()
    }

    pub fn is_long_running(&self, conversation: Use<Conversation>) -> bool {
        conversation.is_long_running()
    }

    pub fn description(&self, conversation: Use<Conversation>) -> Option<String> {
        conversation.description()
    }

    pub fn view_id(&self, conversation: Use<Conversation>) -> Option<String> {
        conversation.view_id()
    }

    pub fn timeout(&self, conversation: Use<Conversation>) -> u64 {
        conversation.timeout().as_millis().try_into().unwrap_or(u64::MAX)
    }

    pub fn set_timeout(&self, milliseconds: u64, conversation: Use<Conversation>) {
        conversation.set_timeout(Duration::from_millis(milliseconds));
    }

    pub fn change_flush_mode(&self, mode: FlushMode, conversation: Use<Conversation>) -> Result<()> {
        conversation.change_flush_mode(mode)
    }

    pub async fn begin(&self, conversation: Use<Conversation>) -> Result<bool> {
        conversation.begin().await
    }

    pub async fn end(&self, conversation: Use<Conversation>) -> Result<()> {
        conversation.end().await
    }

    pub async fn end_before_redirect(&self, conversation: Use<Conversation>) -> Result<()> {
        conversation.end_before_redirect().await
    }
}
