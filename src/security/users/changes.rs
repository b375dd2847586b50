//! The identity manager's changes.
//!
//! Each is checked before anything is written, and is one transaction with what follows from it:
//! whoever loses a password, an account or a role loses it in their open sessions too.

use std::collections::BTreeSet;

use super::groups::Groups;
use super::manager::{ROLE, USER};
use super::stores::Stores;
use super::{IdentityError, IdentityManager, NewUser, names};
use crate::data::Rows;
use crate::diagnostic::Result;
use crate::security::permissions::forget_recipient;
use crate::security::{Identity, Recipient};

impl IdentityManager {
    /// Creates a user with these roles, for a page where visitors sign up. It needs no permission,
    /// and expressions cannot call it.
    pub async fn register(&self, user: NewUser, roles: &[&str]) -> Result<()> {
        self.add_user(Stores::of(&self.0).await?, user, roles).await
    }

    /// Changes the password of the user who is logged in, and ends their other sessions. It gives
    /// `false` if `current` is wrong, which counts as a failed login. It needs no permission.
    pub async fn change_own_password(&self, current: &str, new: &str) -> Result<bool> {
        let identity = self.identity();
        identity.require(identity.is_logged_in(), || "a login".to_owned()).await?;
        let name = identity.username().unwrap_or_default();
        if !identity.throttled(&name, self.authenticate(&name, current)).await? {
            return Ok(false);
        }
        self.replace_password(Stores::of(&self.0).await?, &name, new).await
    }

    /// Creates a user, who is disabled if there is no password. It needs `seam.user:create`.
    pub async fn create_user(&self, user: NewUser) -> Result<bool> {
        self.add_user(self.allowed(USER, "create").await?, user, &[]).await.map(|()| true)
    }

    /// Deletes a user with their grants and stored permissions, and ends their sessions. It needs
    /// `seam.user:delete`.
    pub async fn delete_user(&self, name: &str) -> Result<bool> {
        let stores = self.allowed(USER, "delete").await?;
        let name = stores.known_user(name).await?.name;
        stores.users.require_editable()?;
        self.changing(async {
            self.0.announce("seam.security.management.preDeleteUser", vec![name.clone().into()]).await?;
            forget_recipient(&self.0, Recipient::user(&name)).await?;
            if stores.are_apart() && stores.roles.is_editable() {
                for role in stores.roles.granted_roles(&name).await? {
                    stores.roles.change("setGranted", (name.clone(), role, false)).await?;
                }
            }
            let is_deleted = stores.users.change("deleteUser", (name.clone(),)).await?;
            self.shut_out(&name).await.map(|()| is_deleted)
        })
        .await
    }

    /// Lets a user log in, or gives `false` if they could already. It needs `seam.user:update`.
    pub async fn enable_user(&self, name: &str) -> Result<bool> {
        let stores = self.allowed(USER, "update").await?;
        let name = stores.known_user(name).await?.name;
        self.changing(stores.users.change("setEnabled", (name, true))).await
    }

    /// Stops a user from logging in and ends their sessions, or gives `false` if they were disabled
    /// already. It needs `seam.user:update`.
    pub async fn disable_user(&self, name: &str) -> Result<bool> {
        let stores = self.allowed(USER, "update").await?;
        let name = stores.known_user(name).await?.name;
        self.changing(async {
            let has_changed = stores.users.change("setEnabled", (name.clone(), false)).await?;
            self.shut_out(&name).await.map(|()| has_changed)
        })
        .await
    }

    /// Sets any user's password, and ends their other sessions. It needs `seam.user:update`.
    pub async fn change_password(&self, name: &str, password: &str) -> Result<bool> {
        self.replace_password(self.allowed(USER, "update").await?, name, password).await
    }

    /// Grants a role from the user's next login on, or gives `false` if it is granted already. It
    /// needs `seam.user:update`.
    pub async fn grant_role(&self, name: &str, role: &str) -> Result<bool> {
        let stores = self.allowed(USER, "update").await?;
        let name = stores.known_user(name).await?.name;
        grantable(stores, role).await?;
        self.changing(stores.roles.change("setGranted", (name, role.to_owned(), true))).await
    }

    /// Takes a role away, in open sessions too, or gives `false` if it was not granted. It needs
    /// `seam.user:update`.
    pub async fn revoke_role(&self, name: &str, role: &str) -> Result<bool> {
        let stores = self.allowed(USER, "update").await?;
        let (name, role) = (stores.known_user(name).await?.name, stores.known_role(role).await?.name);
        self.changing(async {
            if !stores.roles.change("setGranted", (name.clone(), role.clone(), false)).await? {
                return Ok(false);
            }
            let role = [role];
            let lost = &Groups::above(stores.roles, &role).await?.implied(&role) - &stores.implied(&name).await?;
            self.withdraw(vec![(name, lost)]).await.map(|()| true)
        })
        .await
    }

    /// Creates a role. It needs `seam.role:create`.
    pub async fn create_role(&self, role: &str) -> Result<bool> {
        let stores = self.allowed(ROLE, "create").await?;
        names::check(role)?;
        let is_created = self.changing(stores.roles.change("createRole", (role.to_owned(),))).await?;
        Ok(is_created.then_some(true).ok_or_else(|| IdentityError::DuplicateRole(role.to_owned()))?)
    }

    /// Deletes a role with its grants, its links to groups and its stored permissions. It needs
    /// `seam.role:delete`.
    pub async fn delete_role(&self, role: &str) -> Result<bool> {
        let stores = self.allowed(ROLE, "delete").await?;
        let role = stores.known_role(role).await?.name;
        stores.roles.require_editable()?;
        self.changing(async {
            let losses = Groups::all(stores.roles).await?.losses(stores.roles, &role, None).await?;
            self.0.announce("seam.security.management.preDeleteRole", vec![role.clone().into()]).await?;
            forget_recipient(&self.0, Recipient::role(&role)).await?;
            let is_deleted = stores.roles.change("deleteRole", (role,)).await?;
            self.withdraw(losses).await.map(|()| is_deleted)
        })
        .await
    }

    /// Makes `role` imply `group`, or gives `false` if it is in it already. It needs `seam.role:update`.
    pub async fn add_role_to_group(&self, role: &str, group: &str) -> Result<bool> {
        let stores = self.allowed(ROLE, "update").await?;
        let role = stores.known_role(role).await?.name;
        grantable(stores, group).await?;
        self.changing(stores.roles.change("setInGroup", (role, group.to_owned(), true))).await
    }

    /// Takes `role` out of `group`, or gives `false` if it was not in it. It needs `seam.role:update`.
    pub async fn remove_role_from_group(&self, role: &str, group: &str) -> Result<bool> {
        let stores = self.allowed(ROLE, "update").await?;
        let (role, group) = (stores.known_role(role).await?.name, stores.known_role(group).await?.name);
        self.changing(async {
            let losses = Groups::all(stores.roles).await?.losses(stores.roles, &role, Some(&group)).await?;
            let has_changed = stores.roles.change("setInGroup", (role, group, false)).await?;
            self.withdraw(losses).await.map(|()| has_changed)
        })
        .await
    }

    async fn add_user(&self, stores: Stores<'_>, mut user: NewUser, roles: &[&str]) -> Result<()> {
        let name = user.name.clone();
        names::check(&name)?;
        user.password.take_if(|password| password.is_empty());
        for role in roles {
            stores.roles.require_editable()?;
            grantable(stores, role).await?;
        }
        let is_created = self.changing(async {
            if !stores.users.change("createUser", (user,)).await? {
                return Ok(false);
            }
            for role in roles {
                stores.roles.change("setGranted", (name.clone(), (*role).to_owned(), true)).await?;
            }
            Ok(true)
        });
        Ok(is_created.await?.then_some(()).ok_or(IdentityError::DuplicateUser(name))?)
    }

    async fn replace_password(&self, stores: Stores<'_>, name: &str, password: &str) -> Result<bool> {
        let name = stores.known_user(name).await?.name;
        if password.is_empty() {
            return Err(IdentityError::EmptyPassword.into());
        }
        self.changing(async {
            if !stores.users.change("setPassword", (name.clone(), password.to_owned())).await? {
                return Err(IdentityError::NoSuchUser(name).into());
            }
            self.identity().revoke_logins(&name).await.map(|()| true)
        })
        .await
    }

    /// Ends every session of the user, even this one.
    async fn shut_out(&self, name: &str) -> Result<()> {
        let identity = self.identity();
        identity.revoke_logins(name).await?;
        if identity.username().is_some_and(|own| own == name) { identity.logout().await } else { Ok(()) }
    }

    async fn withdraw(&self, losses: Vec<(String, BTreeSet<String>)>) -> Result<()> {
        for (user, roles) in losses.into_iter().filter(|(_, roles)| !roles.is_empty()) {
            self.identity().withdraw_roles(&user, roles).await?;
        }
        Ok(())
    }

    async fn changing(&self, work: impl Future<Output = Result<bool>>) -> Result<bool> {
        let result = Rows::atomically(&self.0, work).await;
        self.forget_what_was_read();
        result
    }

    fn identity(&self) -> Identity {
        Identity::of(&self.0)
    }
}

async fn grantable(stores: Stores<'_>, role: &str) -> Result<()> {
    let role = stores.known_role(role).await?;
    if role.conditional { Err(IdentityError::ConditionalRole(role.name).into()) } else { Ok(()) }
}
