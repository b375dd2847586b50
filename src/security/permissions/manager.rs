//! Lists, grants and revokes stored permissions, for a user who has the right to on every target.

use super::store::Store;
use super::{IntoTarget, Permission, Recipient, Target};
use crate::container::{Contexts, Use, plain_service};
use crate::diagnostic::{Error, ErrorKind, Result};
use crate::el::Expression;
use crate::reflect::{Object, Reflect, Value};
use crate::security::Identity;
use crate::{component, methods};

const READ: &str = "seam.read-permissions";
const GRANT: &str = "seam.grant-permission";
const REVOKE: &str = "seam.revoke-permission";

/// Manages stored permissions. Get it as `Use<PermissionManager>`; in expressions it is `permissionManager`.
///
/// On each target, the user needs `seam.read-permissions` to list, `seam.grant-permission` to grant and
/// `seam.revoke-permission` to revoke. If one target is denied, nothing is done.
#[derive(Clone)]
pub struct PermissionManager(Contexts);

plain_service!(PermissionManager);

impl PermissionManager {
    /// What is granted on a target: for one action, or with `None` for all.
    pub async fn list_permissions(&self, target: impl IntoTarget, action: Option<&str>) -> Result<Vec<Permission>> {
        self.list(vec![target.into_target()], action).await
    }

    /// The same for several targets, in their order.
    pub async fn list_permissions_of<T: Reflect>(
        &self,
        targets: &[T],
        action: Option<&str>,
    ) -> Result<Vec<Permission>> {
        self.list(targets.iter().map(Object::snapshot).collect(), action).await
    }

    /// Says whether it was new.
    pub async fn grant_permission(&self, permission: Permission) -> Result<bool> {
        self.grant_permissions(vec![permission]).await
    }

    /// Says whether any was new.
    pub async fn grant_permissions(&self, permissions: Vec<Permission>) -> Result<bool> {
        self.require(&targets_of(&permissions), GRANT).await?;
        self.store().await?.grant(permissions).await
    }

    /// Says whether it was held.
    pub async fn revoke_permission(&self, permission: Permission) -> Result<bool> {
        self.revoke_permissions(vec![permission]).await
    }

    /// Says whether any was held.
    pub async fn revoke_permissions(&self, permissions: Vec<Permission>) -> Result<bool> {
        self.require(&targets_of(&permissions), REVOKE).await?;
        self.store().await?.revoke(permissions).await
    }

    /// The actions that the target's type declares. It needs no permission.
    pub async fn list_available_actions(&self, target: impl IntoTarget) -> Result<Vec<String>> {
        self.store().await?.available_actions(target.into_target().to()?).await
    }

    async fn list(&self, targets: Vec<Value>, action: Option<&str>) -> Result<Vec<Permission>> {
        self.require(&targets, READ).await?;
        let targets: Vec<Target> = Value::list(targets).to()?;
        Ok(self.store().await?.list(&targets, action).await?.concat())
    }

    async fn require(&self, targets: &[Value], action: &str) -> Result<()> {
        let identity = Identity::of(&self.0);
        let holds = !identity.permitted(targets, action).await.contains(&false);
        identity.require(holds, || format!("the permission `{action}`")).await
    }

    async fn store(&self) -> Result<Store<'_>> {
        let component: Value = self.0.lookup("seam.security.permissionManager").await?;
        let own = component.downcast_ref().and_then(|it: &PermissionManagerComponent| it.permission_store.clone());
        Store::find(&self.0, &own).await?.ok_or_else(|| {
            let what = "there is no permission store; add `<security:jpa-permission-store>` to components.xml";
            Error::new(ErrorKind::IllegalState, what)
        })
    }
}

fn targets_of(permissions: &[Permission]) -> Vec<Value> {
    permissions.iter().map(|permission| permission.target.snapshot()).collect()
}

/// `permissionManager`, for expressions and `<security:permission-manager>`.
#[component(name = "seam.security.permissionManager", scope = stateless, precedence = built_in)]
#[derive(Default)]
pub(super) struct PermissionManagerComponent {
    #[reflect(read_only)]
    pub permission_store: Option<Expression>,
}

#[methods(no_handle)]
impl PermissionManagerComponent {
    pub async fn list_permissions(
        &self,
        target: Value,
        action: Option<String>,
        manager: Use<PermissionManager>,
    ) -> Result<Vec<Permission>> {
        match target {
            Value::List(targets) => manager.list_permissions_of(&targets, action.as_deref()).await,
            target => manager.list_permissions(target, action.as_deref()).await,
        }
    }

    pub async fn grant_permission(&self, permission: Permission, manager: Use<PermissionManager>) -> Result<bool> {
        manager.grant_permission(permission).await
    }

    pub async fn grant_permissions(&self, all: Vec<Permission>, manager: Use<PermissionManager>) -> Result<bool> {
        manager.grant_permissions(all).await
    }

    pub async fn revoke_permission(&self, permission: Permission, manager: Use<PermissionManager>) -> Result<bool> {
        manager.revoke_permission(permission).await
    }

    pub async fn revoke_permissions(&self, all: Vec<Permission>, manager: Use<PermissionManager>) -> Result<bool> {
        manager.revoke_permissions(all).await
    }

    pub async fn list_available_actions(&self, target: Value, manager: Use<PermissionManager>) -> Result<Vec<String>> {
        manager.list_available_actions(target).await
    }

    pub fn for_user(&self, target: Value, action: &str, name: &str) -> Result<Permission> {
        Permission::new(target, action, Recipient::user(name))
    }

    pub fn for_role(&self, target: Value, action: &str, name: &str) -> Result<Permission> {
        Permission::new(target, action, Recipient::role(name))
    }
}
