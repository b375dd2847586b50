//! The logged-in user and their roles.

use std::collections::BTreeSet;
use std::sync::Mutex;

use serde::{Deserialize, Serialize};

use crate::container::{Contexts, Scope, locked, plain_service};
use crate::diagnostic::{Error, ErrorKind, Result};
use crate::reflect::Name;
use crate::{Reflect, component};

pub(super) const PRINCIPAL: &str = "seam.security.principal";

/// What a login form binds: `#{credentials.username}` and `#{credentials.password}`.
///
/// An authenticator reads it as `credentials: In<Credentials>`.
#[component(name = "seam.security.credentials", scope = session, precedence = built_in, auto_create)]
#[derive(Default)]
#[non_exhaustive]
pub struct Credentials {
    /// Kept after a failed attempt, so that the form shows it again.
    #[constraint(length(max = 256))]
    pub username: String,
    /// Never stored, logged or shown, and cleared after each attempt.
    #[reflect(secret)]
    #[serde(skip)]
    pub password: String,
}

#[derive(Clone, Reflect, Serialize, Deserialize)]
pub(super) struct Principal {
    #[reflect(read_only)]
    pub name: String,
    pub(super) roles: BTreeSet<String>,
}

/// The roles that an authenticator grants, which count only if it accepts.
#[derive(Default)]
pub(super) struct Attempt(pub Mutex<Option<BTreeSet<String>>>);

/// The user of the current session. Get it as `Use<Identity>`; in expressions it is `identity`.
#[derive(Clone)]
pub struct Identity(pub(super) Contexts);

plain_service!(Identity);

impl Identity {
    /// Whether a user is logged in.
    pub fn is_logged_in(&self) -> bool {
        self.0.is_set(Scope::Session, PRINCIPAL)
    }

    /// The name that the user logged in with.
    pub fn username(&self) -> Option<String> {
        self.principal().map(|principal| principal.name)
    }

    /// Grants a role, to the user who is logged in or whom the authenticator is about to accept.
    pub async fn add_role(&self, role: &str) -> Result<()> {
        if let Some(roles) = &mut *locked(&self.0.locals().get_or_default::<Attempt>().0) {
            roles.insert(role.to_owned());
            return Ok(());
        }
        self.change_roles(|roles| _ = roles.insert(role.to_owned())).await
    }

    /// Takes a role from the user who is logged in.
    pub async fn remove_role(&self, role: &str) -> Result<()> {
        self.change_roles(|roles| _ = roles.remove(role)).await
    }

    pub(crate) fn of(contexts: &Contexts) -> Self {
        Self(contexts.clone())
    }

    pub(super) fn principal(&self) -> Option<Principal> {
        self.0.context(Scope::Session)?.get(&Name::stored(PRINCIPAL)).to().ok()
    }

    async fn change_roles(&self, change: impl FnOnce(&mut BTreeSet<String>)) -> Result<()> {
        if let Some(session) = self.0.context(Scope::Session) {
            session.claim(&Name::stored(PRINCIPAL), std::time::Duration::from_secs(10)).await?;
        }
        let mut principal =
            self.principal().ok_or_else(|| Error::new(ErrorKind::NotLoggedIn, "nobody is logged in"))?;
        change(&mut principal.roles);
        self.0.set(Scope::Session, PRINCIPAL, principal).await
    }
}
