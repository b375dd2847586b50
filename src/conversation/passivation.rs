//! Runs `#[post_activate]` on what a request has read, and `#[pre_passivate]` on what it stores.
//!
//! Each conversation's hooks see that conversation alone as the current one, so that they reach a
//! component which a child shadows. A hook that fails changes nothing.

use super::frame::Frame;
use super::{Current, Work};
use crate::container::{Bindings, Context, Contexts, Hook, Scope, unwound};
use crate::diagnostic::Result;

/// The variables from before the `#[pre_passivate]` methods, for a request that goes on after a commit.
#[derive(Default)]
pub(super) struct Awake {
    frames: Vec<(String, Bindings)>,
    session: Bindings,
}

impl Work {
    /// Runs the `#[post_activate]` methods that are still due.
    pub async fn activate(&self) -> Result<()> {
        if self.conversation.settings.has_hooks && !self.conversation.state().is_session_awake {
            self.session.checkpoint();
            let ran = unwound(self.contexts.run_hooks(Scope::Session, Hook::PostActivate)).await;
            ran.inspect_err(|_| self.session.restore())?;
            self.conversation.state().is_session_awake = true;
        }
        self.activate_conversations().await
    }

    pub(super) async fn activate_conversations(&self) -> Result<()> {
        self.conversation.run_hooks(&self.contexts, Hook::PostActivate, |frame| frame.is_asleep).await
    }

    /// Runs the `#[pre_passivate]` methods of the conversations that are about to be stored.
    pub(super) async fn passivate(&self, is_stored: impl Fn(&Frame) -> bool) -> Result<()> {
        let is_due = |frame: &Frame| !frame.is_asleep && is_stored(frame);
        self.conversation.run_hooks(&self.contexts, Hook::PrePassivate, is_due).await
    }

    pub(super) async fn passivate_session(&self) -> Result<()> {
        if !self.conversation.state().is_session_awake || self.session.is_invalidated() {
            return Ok(());
        }
        self.contexts.run_hooks(Scope::Session, Hook::PrePassivate).await
    }

    /// Prepares all state for a commit in the middle of the request.
    pub(super) async fn passivate_for_now(&self) -> Result<Awake> {
        if !self.conversation.settings.has_hooks {
            return Ok(Awake::default());
        }
        let frames =
            self.conversation.state().frames().map(|frame| (frame.id.clone(), frame.variables.clone())).collect();
        let session = self.session.names().into_iter().map(|name| (name.clone(), self.session.get(&name))).collect();
        self.passivate(|_| true).await?;
        self.passivate_session().await?;
        Ok(Awake { frames, session })
    }

    /// Goes on with the variables as they were. It cannot fail, as the commit is over by now.
    pub(super) fn wake(&self, awake: Awake) {
        for (id, variables) in awake.frames {
            if let Some(frame) = self.conversation.state().frames_mut().find(|frame| frame.id == id) {
                frame.counted.clone_from(&variables);
                frame.variables = variables;
            }
        }
        awake.session.into_iter().for_each(|(name, value)| self.session.set(&name, value));
    }
}

impl Current {
    async fn run_hooks(&self, contexts: &Contexts, hook: Hook, is_due: impl Fn(&Frame) -> bool) -> Result<()> {
        if !self.settings.has_hooks {
            return Ok(());
        }
        let due: Vec<Frame> = self.state().frames().filter(|frame| is_due(frame)).cloned().collect();
        for frame in due {
            let (whole, id) = (self.state().clone(), frame.id.clone());
            {
                let mut state = self.state();
                state.ancestors =
                    whole.frames().filter(|above| frame.facts.ancestors.contains(&above.id)).cloned().collect();
                state.ancestors.sort_by_key(|above| above.facts.ancestors.len());
                state.frame = frame;
            }
            let ran = unwound(contexts.run_hooks(Scope::Conversation, hook)).await;
            let mut state = self.state();
            let variables = std::mem::replace(&mut *state, whole).frame.variables;
            ran?;
            if let Some(frame) = state.frames_mut().find(|frame| frame.id == id) {
                // What a hook does is no change that would make a form stale.
                (frame.counted, frame.variables, frame.is_asleep) = (variables.clone(), variables, false);
            }
        }
        Ok(())
    }
}
