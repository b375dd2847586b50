//! Hands a login that was checked outside the user's session on to where the request runs.

use super::Identity;
use super::identity::{PRINCIPAL, Principal};
use crate::container::{Context, Contexts, Scope};
use crate::diagnostic::Result;
use crate::reflect::{Name, Value};
use crate::state::Session;

/// A user whose credentials came with this request, and were accepted.
pub(crate) struct Vouched {
    principal: Principal,
    /// What the authenticator and the observers put in the session scope.
    variables: Vec<(Name, Value)>,
    keeps_session: bool,
}

impl Vouched {
    /// Whoever has just logged in within these contexts.
    pub fn capture(contexts: &Contexts, keeps_session: bool) -> Option<Self> {
        let session = contexts.locals().find::<Session>()?;
        let mut variables = session.changed();
        variables.retain(|(name, _)| name.as_str() != PRINCIPAL);
        Some(Self { principal: principal_of(&session)?, variables, keeps_session })
    }

    pub fn name(&self) -> &str {
        &self.principal.name
    }

    /// If not, the login lasts for this request alone.
    pub fn keeps_session(&self) -> bool {
        self.keeps_session
    }

    /// Whether somebody else is logged in to the session, which must then end first.
    pub fn displaces(&self, session: &Session) -> bool {
        principal_of(session).is_some_and(|other| other.name != self.principal.name)
    }

    /// Logs the user in, with no event, unless they are already.
    pub async fn enter(&self, contexts: &Contexts) -> Result<()> {
        let session = contexts.locals().get::<Session>()?;
        if principal_of(&session).is_some_and(|own| own.name == self.principal.name) {
            return Ok(());
        }
        match self.keeps_session {
            true => session.move_if_empty(),
            false => session.abandon(),
        }
        for (name, value) in &self.variables {
            contexts.set(Scope::Session, name.as_str(), value.clone()).await?;
        }
        Identity::of(contexts).seat(self.principal.clone()).await
    }
}

fn principal_of(session: &Session) -> Option<Principal> {
    session.get(&Name::stored(PRINCIPAL)).to().ok()
}
