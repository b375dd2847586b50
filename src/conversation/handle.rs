//! The current conversation, for components and expressions.

use std::sync::Arc;
use std::time::Duration;

use super::frame::Frame;
use super::manager::Time;
use super::{Begin, Carry, Current, End, Ending, Redirect};
use crate::container::{Contexts, Link, Usable, Use};
use crate::data::FlushMode;
use crate::diagnostic::{Error, ErrorKind, Result};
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
    /// Its natural id if it has one, or else a random one. Neither means anything outside its session.
    pub fn id(&self) -> String {
        self.current.state().frame.public_id()
    }

    /// The id of the conversation that it is nested in.
    pub fn parent_id(&self) -> Option<String> {
        self.current.state().ancestors.last().map(Frame::public_id)
    }

    /// The id of its outermost ancestor, or its own if it is not nested.
    pub fn root_id(&self) -> String {
        let state = self.current.state();
        state.ancestors.first().unwrap_or(&state.frame).public_id()
    }

    /// Whether it has a parent.
    pub fn is_nested(&self) -> bool {
        !self.current.state().ancestors.is_empty()
    }

    /// Whether it outlives the request.
    pub fn is_long_running(&self) -> bool {
        self.current.is_long_running()
    }

    /// Makes it long-running; `false` if it is already.
    pub async fn begin(&self) -> Result<bool> {
        self.current.begin(&self.contexts, Begin::default()).await
    }

    /// Begins a child, in which the request goes on.
    ///
    /// # Errors
    ///
    /// Outside a long-running conversation.
    pub async fn begin_nested(&self) -> Result<()> {
        if !self.current.is_under_way() {
            return Err(Error::new(
                ErrorKind::IllegalState,
                "only a long-running conversation can have a nested one; begin it first",
            ));
        }
        self.current.begin(&self.contexts, Begin { nested: true, ..Begin::default() }).await.map(drop)
    }

    /// Makes it temporary. Its variables last through the next page.
    pub async fn end(&self) -> Result<()> {
        self.current.end(&self.contexts, End::default(), Ending::Completed).await
    }

    /// Ends it, and lets nothing of it reach the next page, not even a message.
    pub async fn end_before_redirect(&self) -> Result<()> {
        self.current.end(&self.contexts, End { before_redirect: true, root: false }, Ending::Completed).await
    }

    /// Ends it, and redirects to the view that its parent last showed, with the messages but without
    /// its variables. `false` if there is no such view; it ends all the same.
    pub async fn end_and_redirect(&self) -> Result<bool> {
        self.end().await?;
        Ok(self.pop() && self.redirect())
    }

    /// Ends it as given up, which discards its staged work.
    pub async fn cancel(&self) -> Result<()> {
        self.current.end(&self.contexts, End::default(), Ending::Cancelled).await
    }

    /// Leaves it running, and goes on in a new temporary conversation.
    pub fn leave(&self) {
        self.current.leave();
    }

    /// Leaves it running, and goes on in its parent; `false` if it has none.
    pub fn pop(&self) -> bool {
        let is_nested = self.is_nested();
        if is_nested {
            self.current.state().pop();
        }
        is_nested
    }

    /// Leaves it running, and goes on in its outermost ancestor; `false` if it has none.
    pub fn pop_to_root(&self) -> bool {
        let was_nested = self.is_nested();
        while self.pop() {}
        was_nested
    }

    /// Redirects to the view that it last showed, once the running action returns; `false` if it has
    /// shown none.
    pub fn redirect(&self) -> bool {
        let Some(view) = self.view_id() else { return false };
        self.current.request(Redirect::within(Some(view), Carry::Current));
        true
    }

    /// Cancels every conversation of the session but this one and its ancestors, when the request ends.
    pub fn kill_all_others(&self) {
        self.current.doom_others();
    }

    /// Sets when its changes to entities reach the database.
    pub fn change_flush_mode(&self, mode: FlushMode) -> Result<()> {
        mode.choose(&self.contexts)
    }

    /// What the list of conversations calls it.
    pub fn description(&self) -> Option<String> {
        self.current.state().frame.facts.description.clone()
    }

    /// Sets the description, until a page sets another.
    pub fn set_description(&self, description: impl Into<String>) {
        self.current.state().frame.facts.description = Some(description.into());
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

    pub fn set_timeout(&self, timeout: Time, conversation: Use<Conversation>) {
        conversation.set_timeout(timeout.0);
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

    pub async fn end_and_redirect(&self, conversation: Use<Conversation>) -> Result<bool> {
        conversation.end_and_redirect().await
    }

    pub async fn cancel(&self, conversation: Use<Conversation>) -> Result<()> {
        conversation.cancel().await
    }

    pub async fn begin_nested(&self, conversation: Use<Conversation>) -> Result<()> {
        conversation.begin_nested().await
    }

    pub fn parent_id(&self, conversation: Use<Conversation>) -> Option<String> {
        conversation.parent_id()
    }

    pub fn root_id(&self, conversation: Use<Conversation>) -> String {
        conversation.root_id()
    }

    pub fn is_nested(&self, conversation: Use<Conversation>) -> bool {
        conversation.is_nested()
    }

    pub fn leave(&self, conversation: Use<Conversation>) {
        conversation.leave();
    }

    pub fn pop(&self, conversation: Use<Conversation>) -> bool {
        conversation.pop()
    }

    pub fn root(&self, conversation: Use<Conversation>) -> bool {
        conversation.pop_to_root()
    }

    pub fn redirect(&self, conversation: Use<Conversation>) -> bool {
        conversation.redirect()
    }

    pub fn kill_all_others(&self, conversation: Use<Conversation>) {
        conversation.kill_all_others();
    }

    pub fn set_description(&self, description: String, conversation: Use<Conversation>) {
        conversation.set_description(description);
    }
}
