//! The phases of a page request, as observers hear of them.

use std::pin::Pin;

use crate::Reflect;
use crate::container::Contexts;
use crate::diagnostic::Result;
use crate::reflect::Value;

/// The argument of the events `seam.beforePhase` and `seam.afterPhase`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Reflect)]
#[non_exhaustive]
pub enum Phase {
    /// The conversation and the page's variables are restored. Before it, only the event and
    /// application contexts keep what is put in them.
    Restore,
    /// The guards and page parameters apply, and then any form and action.
    Apply,
    /// Within `Apply`: a form is converted, validated and assigned.
    Bind,
    /// Within `Apply`: the action runs, and navigation follows it.
    Invoke,
    /// The guards and page actions of the view that is to render run.
    Prepare,
    /// The view renders.
    Render,
}

impl Phase {
    /// Runs `work` between the two events, of which the second is raised after an error too.
    pub(super) async fn around<T>(
        self,
        contexts: &Contexts,
        work: Pin<&mut impl Future<Output = Result<T>>>,
    ) -> Result<T> {
        self.announce(contexts, "seam.beforePhase").await?;
        let result = work.await;
        let announced = self.announce(contexts, "seam.afterPhase").await;
        result.and_then(|done| announced.map(|()| done))
    }

    async fn announce(self, contexts: &Contexts, event: &str) -> Result<()> {
        match contexts.has_listener(event) {
            true => contexts.announce(event, vec![Value::of(self)]).await,
            false => Ok(()),
        }
    }
}
