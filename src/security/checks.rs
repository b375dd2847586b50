//! The checks made of the user, and how one that fails is reported.

use super::Identity;
use crate::Reflect;
use crate::diagnostic::{Error, ErrorKind, Result};
use crate::el::Expression;

impl Identity {
    /// Whether the user is logged in and has the role.
    pub fn has_role(&self, role: &str) -> bool {
        self.principal().is_some_and(|principal| principal.roles.contains(role))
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
