//! The logged-in user, and the checks made of them.

use std::collections::BTreeSet;
use std::sync::Mutex;

use serde::{Deserialize, Serialize};

use crate::container::{Contexts, Scope, locked, plain_service};
use crate::diagnostic::{Error, ErrorKind, Result};
use crate::el::Expression;
use crate::reflect::{Name, Value};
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

    /// Whether the user is logged in and has the role.
    pub fn has_role(&self, role: &str) -> bool {
        self.principal().is_some_and(|principal| principal.roles.contains(role))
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

    /// Whether the user may do `action` to `target`. The component `permissionResolver` decides,
    /// with its method `has_permission(target, action) -> bool`; with none, nobody may.
    pub async fn has_permission(&self, target: impl Reflect, action: &str) -> bool {
        let target = target.into_value();
        let asked = async {
            let resolver = self.0.variable(&Name::stored("permissionResolver")).await?;
            if resolver.is_null() || target.is_null() {
                return Ok(Value::Bool(false));
            }
            self.0.call(resolver, &Name::stored("hasPermission"), vec![target, action.into()]).await
        };
        let granted = asked.await.inspect_err(|error| {
            tracing::error!("the permission `{action}` is denied, because its check failed: {error}")
        });
        matches!(granted, Ok(Value::Bool(true)))
    }

    /// Fails unless the user has the role: as not logged in, or else as not authorized.
    pub async fn check_role(&self, role: &str) -> Result<()> {
        self.require(self.has_role(role), || format!("the role `{role}`")).await
    }

    /// Fails, as [`check_role`](Self::check_role) does, unless the user has the permission.
    pub async fn check_permission(&self, target: impl Reflect, action: &str) -> Result<()> {
        self.require(self.has_permission(target, action).await, || format!("the permission `{action}`")).await
    }

    /// Fails, as [`check_role`](Self::check_role) does, unless the expression is true.
    pub async fn check_restriction(&self, restriction: &Expression) -> Result<()> {
        let holds = self.0.evaluator(&[]).condition(restriction).await?;
        self.require(holds, || format!("`{restriction}`")).await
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

    async fn require(&self, holds: bool, needed: impl FnOnce() -> String) -> Result<()> {
        if holds {
            return Ok(());
        }
        let (event, kind) = match self.is_logged_in() {
            true => ("seam.security.notAuthorized", ErrorKind::Authorization),
            false => ("seam.security.notLoggedIn", ErrorKind::NotLoggedIn),
        };
        self.0.announce(event, Vec::new()).await?;
        Err(Error::new(kind, format!("this needs {}", needed())))
    }
}
