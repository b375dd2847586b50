//! Lets something other than a template play a view's part in a request, as a test's script does.
//!
//! It comes among the request's extensions, where no client can put anything, so it needs no token.

use std::pin::pin;

use async_trait::async_trait;

use super::Request;
use crate::container::Contexts;
use crate::conversation::Messages;
use crate::diagnostic::Result;
use crate::i18n::Message;
use crate::pages::{Navigator, Next};
use crate::web::phase::Phase;

#[async_trait(?Send)]
pub(crate) trait StandIn: Send + Sync {
    /// Applies a postback's input, and gives what is wrong with it.
    async fn bind(&self, contexts: &Contexts) -> Result<Vec<Message>>;

    /// Runs a postback's action, if its input was accepted.
    async fn act(&self, navigator: &Navigator) -> Result<Next>;

    async fn render(&self, contexts: &Contexts) -> Result<String>;

    /// Sees the request just before its state is stored.
    async fn finish(&self, navigator: &Navigator);
}

impl Request<'_> {
    /// What follows the page parameters in a request that has no token.
    pub(super) async fn apply_stand_in(&self) -> Result<Next> {
        let (navigator, contexts) = (&self.navigator, &self.work.contexts);
        let Some(stand_in) = self.stand_in.as_ref().filter(|_| self.is_post) else { return Ok(Next::Render) };
        navigator.restrict_postback().await?;
        self.work.checkpoint();
        let complaints = Phase::Bind.around(contexts, pin!(self.bind(stand_in.bind(contexts), false))).await?;
        if !complaints.is_empty() {
            complaints.into_iter().for_each(|complaint| Messages::of(contexts).error(complaint));
            return Ok(Next::Render);
        }
        navigator.note_page_variables();
        Phase::Invoke.around(contexts, pin!(stand_in.act(navigator))).await
    }
}
