//! The checks made of the user, and how one that fails is reported.

use super::failures::strictly;
use super::{Identity, IntoTarget};
use crate::diagnostic::{Error, ErrorKind, Result};
use crate::el::{Expression, Operand};
use crate::reflect::Name;

impl Identity {
    /// Whether the user is logged in and has the role.
    pub fn has_role(&self, role: &str) -> bool {
        self.principal().is_some_and(|principal| principal.roles.contains(role)) || self.passes_every_check()
    }

    /// Fails unless the user has the role: as not logged in, or else as not authorized.
    pub async fn check_role(&self, role: &str) -> Result<()> {
        self.require(self.has_role(role), || format!("the role `{role}`")).await
    }

    /// Fails, as [`check_role`](Self::check_role) does, unless the user has the permission.
    pub async fn check_permission(&self, target: impl IntoTarget, action: &str) -> Result<()> {
        let holds = self.passes_every_check() || self.has_permission(target, action).await;
        self.require(holds, || format!("the permission `{action}`")).await
    }

    /// As `check_permission`, for a target that has two names. An error about the first denies.
    pub(crate) async fn check_permission_on_either(&self, first: &str, second: &str, action: &str) -> Result<()> {
        let asked = async { Ok(self.has_permission(first, action).await || self.has_permission(second, action).await) };
        self.require(strictly(asked).await.unwrap_or(false), || format!("the permission `{action}`")).await
    }

    /// Fails, as [`check_role`](Self::check_role) does, unless the expression is true. An error in
    /// it, or in a resolver that it asks, is logged and denies.
    pub async fn check_restriction(&self, restriction: &Expression) -> Result<()> {
        if self.passes_every_check() {
            return Ok(());
        }
        match strictly(async { Ok(self.0.evaluator(&[]).condition(restriction).await) }).await {
            // A check inside it has failed, and has raised its event.
            Ok(Err(error)) if is_denial(&error) => Err(error),
            verdict => self.require(granted(restriction, verdict.flatten()), || format!("`{restriction}`")).await,
        }
    }

    /// Whether a restriction is true with these variables. It raises no event.
    pub(super) async fn satisfies(&self, restriction: &Expression, locals: &[(Name, Operand)]) -> bool {
        granted(restriction, strictly(self.0.evaluator(locals).condition(restriction)).await)
    }

    /// Fails, after raising the event of a denial, unless `holds`.
    pub(crate) async fn require(&self, holds: bool, needed: impl FnOnce() -> String) -> Result<()> {
        if holds { Ok(()) } else { Err(Box::pin(self.denial(needed())).await) }
    }

    pub(super) async fn denial(&self, needed: String) -> Error {
        let (announced, kind) = match self.is_logged_in() {
            true => (self.0.announce("seam.security.notAuthorized", Vec::new()).await, ErrorKind::Authorization),
            false => (self.0.announce("seam.security.notLoggedIn", Vec::new()).await, ErrorKind::NotLoggedIn),
        };
        announced.err().unwrap_or_else(|| Error::new(kind, format!("this needs {needed}")))
    }
}

/// The cause goes to the log alone, since an application may show a denial's text to the user.
fn granted(restriction: &Expression, verdict: Result<bool>) -> bool {
    verdict.unwrap_or_else(|error| {
        if !is_denial(&error) {
            tracing::error!("the restriction `{restriction}` denies, because it failed: {error}");
        }
        false
    })
}

fn is_denial(error: &Error) -> bool {
    matches!(error.kind(), ErrorKind::NotLoggedIn | ErrorKind::Authorization)
}
