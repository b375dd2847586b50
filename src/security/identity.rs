//! The logged-in user and their roles.

use std::collections::BTreeSet;
use std::time::Duration;

use serde::{Deserialize, Serialize};

use crate::Reflect;
use crate::container::{Contexts, Scope, plain_service};
use crate::diagnostic::Result;
use crate::reflect::Name;

pub(super) const PRINCIPAL: &str = "seam.security.principal";
/// For another request that is changing the roles.
const WAIT: Duration = Duration::from_secs(10);

#[derive(Clone, Reflect, Serialize, Deserialize)]
pub(super) struct Principal {
    #[reflect(read_only)]
    pub name: String,
    pub(super) roles: BTreeSet<String>,
    /// Whether a remember-me token logged them in.
    #[serde(default)]
    pub(super) is_recalled: bool,
}

/// The user of the current session. Get it as `Use<Identity>`; in expressions it is `identity`.
#[derive(Clone)]
pub struct Identity(pub(super) Contexts);

plain_service!(Identity);

impl Identity {
    /// Whether a user is logged in.
    pub fn is_logged_in(&self) -> bool {
        self.has_own_user() || super::run_as::acting().is_some()
    }

    /// The name that the user logged in with.
    pub fn username(&self) -> Option<String> {
        self.principal().map(|principal| principal.name)
    }

    /// Grants a role, to the user who is logged in or whom the authenticator is about to accept.
    /// With neither, or with an empty name, it does nothing.
    pub async fn add_role(&self, role: &str) -> Result<()> {
        self.change_roles(|roles| roles.extend((!role.is_empty()).then(|| role.to_owned()))).await
    }

    /// Takes a role from the user whom [`add_role`](Self::add_role) would give it to.
    pub async fn remove_role(&self, role: &str) -> Result<()> {
        self.change_roles(|roles| _ = roles.remove(role)).await
    }

    pub(crate) fn of(contexts: &Contexts) -> Self {
        Self(contexts.clone())
    }

    pub(super) fn principal(&self) -> Option<Principal> {
        super::run_as::acting().or_else(|| self.0.context(Scope::Session)?.get(&Name::stored(PRINCIPAL)).to().ok())
    }

    async fn change_roles(&self, change: impl Fn(&mut BTreeSet<String>)) -> Result<()> {
        if super::run_as::change_acting_roles(&change) || self.with_draft(|draft| change(&mut draft.roles)).is_some() {
            return Ok(());
        }
        self.change_own_roles(change).await
    }

    /// Those of the session's user, whomever the running code acts as.
    pub(super) async fn change_own_roles(&self, change: impl FnOnce(&mut BTreeSet<String>)) -> Result<()> {
        let Some(session) = self.0.context(Scope::Session).filter(|_| self.has_own_user()) else { return Ok(()) };
        let (name, wait) = (Name::stored(PRINCIPAL), if self.0.must_not_wait() { Duration::ZERO } else { WAIT });
        session.claim(&name, wait).await?;
        let Some(mut principal) = session.get(&name).to::<Option<Principal>>()? else { return Ok(()) };
        change(&mut principal.roles);
        self.0.set(Scope::Session, PRINCIPAL, principal).await
    }
}
