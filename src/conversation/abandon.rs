//! `#[exception(end)]`: an error that ends the conversation which it happens in.
//!
//! The same error usually fails the transaction, so this is the one change to a conversation that
//! outlasts a rollback.

use super::{Current, End, Ending};
use crate::container::{Contexts, locked};
use crate::diagnostic::Error;

impl Current {
    /// Cancels the conversation, if the error is of a type that says so.
    pub(super) async fn abandon_for(&self, contexts: &Contexts, error: &Error) {
        let ends = contexts.container().errors.marker_of(error).is_some_and(|marker| marker.flag("end"));
        if !(ends && self.is_long_running()) {
            return;
        }
        let life = self.life();
        locked(&self.abandoned).push(life);
        // The first error is the one to report.
        if let Err(another) = self.end(contexts, End::default(), Ending::Cancelled).await {
            tracing::error!("while `{error}` ended the conversation: {another:?}");
        }
    }

    pub(super) fn is_abandoned(&self) -> bool {
        let life = self.life();
        locked(&self.abandoned).contains(&life)
    }

    /// Ends the conversation once more after a rollback. Its observers have been told already.
    pub(super) async fn abandon_again(&self, contexts: &Contexts) {
        if !(self.is_long_running() && self.is_abandoned()) {
            return;
        }
        if let Err(error) = crate::data::conversation_ends(contexts, true, false).await {
            tracing::error!("the staged changes of an ended conversation were not dropped: {error:?}");
        }
        let id = self.id();
        self.state().end_tree(&id, Ending::Cancelled);
    }

    fn life(&self) -> (String, String) {
        let frame = &self.state().frame;
        (frame.id.clone(), frame.facts.epoch.clone())
    }
}
