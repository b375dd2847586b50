//! `identityManager` and `authenticatedUser`, for expressions.

use super::{IdentityManager, Member, NewUser, StoredUser};
use crate::container::Use;
use crate::diagnostic::Result;
use crate::el::Expression;
use crate::reflect::Value;
use crate::{component, methods};

/// `<security:identity-manager>`.
#[component(name = "seam.security.identityManager", scope = stateless, precedence = built_in, auto_create)]
#[derive(Default)]
pub(super) struct ManagerComponent {
    #[reflect(read_only)]
    pub identity_store: Option<Expression>,
    #[reflect(read_only)]
    pub role_identity_store: Option<Expression>,
    /// Whoever has it needs none of the manager's permissions.
    #[reflect(read_only)]
    pub admin_role: Option<String>,
    manager: Use<IdentityManager>,
}

#[methods(no_handle)]
impl ManagerComponent {
    pub async fn create_user(
        &self,
        name: &str,
        password: Option<String>,
        first_name: Option<String>,
        last_name: Option<String>,
    ) -> Result<bool> {
        self.manager.create_user(NewUser { password, first_name, last_name, ..NewUser::new(name) }).await
    }

    pub async fn list_users(&self, filter: Option<String>) -> Result<Vec<String>> {
        self.manager.find_users(&filter.unwrap_or_default()).await
    }

    pub async fn authenticate(&self, name: &str, password: &str) -> Result<bool> {
        self.manager.authenticate(name, password).await
    }

    pub async fn change_own_password(&self, current: &str, new: &str) -> Result<bool> {
        self.manager.change_own_password(current, new).await
    }

    pub async fn delete_user(&self, name: &str) -> Result<bool> {
        self.manager.delete_user(name).await
    }

    pub async fn enable_user(&self, name: &str) -> Result<bool> {
        self.manager.enable_user(name).await
    }

    pub async fn disable_user(&self, name: &str) -> Result<bool> {
        self.manager.disable_user(name).await
    }

    pub async fn change_password(&self, name: &str, password: &str) -> Result<bool> {
        self.manager.change_password(name, password).await
    }

    pub async fn grant_role(&self, name: &str, role: &str) -> Result<bool> {
        self.manager.grant_role(name, role).await
    }

    pub async fn revoke_role(&self, name: &str, role: &str) -> Result<bool> {
        self.manager.revoke_role(name, role).await
    }

    pub async fn create_role(&self, role: &str) -> Result<bool> {
        self.manager.create_role(role).await
    }

    pub async fn delete_role(&self, role: &str) -> Result<bool> {
        self.manager.delete_role(role).await
    }

    pub async fn add_role_to_group(&self, role: &str, group: &str) -> Result<bool> {
        self.manager.add_role_to_group(role, group).await
    }

    pub async fn remove_role_from_group(&self, role: &str, group: &str) -> Result<bool> {
        self.manager.remove_role_from_group(role, group).await
    }

    pub async fn user(&self, name: &str) -> Result<Option<StoredUser>> {
        self.manager.user(name).await
    }

    pub async fn user_exists(&self, name: &str) -> Result<bool> {
        self.manager.user_exists(name).await
    }

    pub async fn is_user_enabled(&self, name: &str) -> Result<bool> {
        self.manager.is_user_enabled(name).await
    }

    pub async fn role_exists(&self, role: &str) -> Result<bool> {
        self.manager.role_exists(role).await
    }

    pub async fn list_roles(&self) -> Result<Vec<String>> {
        self.manager.list_roles().await
    }

    pub async fn list_grantable_roles(&self) -> Result<Vec<String>> {
        self.manager.list_grantable_roles().await
    }

    pub async fn list_members(&self, role: &str) -> Result<Vec<Member>> {
        self.manager.list_members(role).await
    }

    pub async fn get_granted_roles(&self, name: &str) -> Result<Vec<String>> {
        self.manager.granted_roles(name).await
    }

    pub async fn get_implied_roles(&self, name: &str) -> Result<Vec<String>> {
        self.manager.implied_roles(name).await
    }

    pub async fn get_role_groups(&self, role: &str) -> Result<Vec<String>> {
        self.manager.role_groups(role).await
    }
}

#[component(name = "seam.security.management.authenticatedUser", scope = stateless, precedence = built_in, auto_create)]
#[derive(Default)]
struct AuthenticatedUser {}

#[methods(no_handle)]
impl AuthenticatedUser {
    #[unwrap]
    async fn row(&self, manager: Use<IdentityManager>) -> Result<Value> {
        manager.own_row().await
    }
}
