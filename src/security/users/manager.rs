//! The identity manager, and the questions that it answers.

use std::collections::BTreeSet;
use std::sync::Mutex;

use super::groups::Groups;
use super::names::{folded, sorted};
use super::stores::{Stores, has_store, settings};
use super::{IdentityError, StoredRole, StoredUser};
use crate::Reflect;
use crate::container::{Contexts, locked, plain_service};
use crate::data::Entity;
use crate::diagnostic::Result;
use crate::reflect::Value;
use crate::security::Identity;

pub(super) const USER: &str = "seam.user";
pub(super) const ROLE: &str = "seam.role";

/// Manages users and roles, whichever store keeps them. Get it as `Use<IdentityManager>`; in
/// expressions it is `identityManager`.
///
/// A call fails as [`Identity::check_permission`] does unless the user has the permission that it
/// names, or the manager's `admin-role`. A refusal is an [`IdentityError`]. Lists are sorted.
#[derive(Clone)]
pub struct IdentityManager(pub(super) Contexts);

plain_service!(IdentityManager);

/// A user who was granted a role, or a role that is in it as a group.
#[derive(Clone, Debug, PartialEq, Reflect, serde::Serialize, serde::Deserialize)]
#[non_exhaustive]
pub struct Member {
    /// The user's or the role's.
    pub name: String,
    /// Whether it is a role.
    pub is_role: bool,
}

/// An enabled user, as a login needs them.
pub(crate) struct Account {
    /// In the store's own spelling.
    pub name: String,
    pub roles: BTreeSet<String>,
}

/// What checks of permissions ask for again and again in one request.
#[derive(Default)]
struct Remembered {
    user: Mutex<Option<(String, Value)>>,
    conditional: Mutex<Option<Vec<String>>>,
}

impl IdentityManager {
    /// Whether this is the password of an enabled user. It needs no permission and logs nobody in.
    /// Wrap it in [`Identity::throttled`] if a visitor can make it run.
    pub async fn authenticate(&self, name: &str, password: &str) -> Result<bool> {
        Ok(self.accepted_name(name, password).await?.is_some())
    }

    /// The row of the user who is logged in, if the database store has one. It needs no permission.
    /// In expressions it is `authenticatedUser`. A view reads it once.
    pub async fn current_user<M: Entity>(&self) -> Result<Option<M>> {
        self.own_row().await?.to()
    }

    /// [`current_user`](Self::current_user) for code that does not know the entity's type; null if
    /// there is none. It is read once in a request.
    pub async fn current_user_entity(&self) -> Result<Value> {
        let Some(name) = Identity::of(&self.0).username() else { return Ok(Value::Null) };
        let remembered = self.0.locals().get_or_default::<Remembered>();
        if let Some((_, row)) = locked(&remembered.user).as_ref().filter(|(own, _)| *own == name) {
            return Ok(row.clone());
        }
        let row = self.own_row().await?;
        *locked(&remembered.user) = Some((name, row.clone()));
        Ok(row)
    }

    /// The roles that only a rule can confer. It needs no permission, and a view reads them once.
    pub async fn conditional_roles(&self) -> Result<Vec<String>> {
        let remembered = crate::data::Transaction::of(&self.0).for_rendering::<Remembered>().unwrap_or_default();
        if let Some(names) = locked(&remembered.conditional).clone() {
            return Ok(names);
        }
        let names = match self.stores_if_any().await? {
            None => Vec::new(),
            Some(stores) => match stores.roles.database().await? {
                Some(store) => store.tables(&self.0)?.conditional_roles().await?,
                None => stores.roles.roles(None).await?.into_iter().filter(|it| it.conditional).map(name_of).collect(),
            },
        };
        Ok(locked(&remembered.conditional).insert(sorted(names)).clone())
    }

    /// The user of this name. It needs `seam.user:read`.
    pub async fn user(&self, name: &str) -> Result<Option<StoredUser>> {
        self.allowed(USER, "read").await?.users.user(name).await
    }

    /// Whether there is such a user. It needs `seam.user:read`.
    pub async fn user_exists(&self, name: &str) -> Result<bool> {
        Ok(self.user(name).await?.is_some())
    }

    /// Whether there is such a user, who may log in. It needs `seam.user:read`.
    pub async fn is_user_enabled(&self, name: &str) -> Result<bool> {
        Ok(self.user(name).await?.is_some_and(|user| user.enabled))
    }

    /// The names of all users. It needs `seam.user:read`.
    pub async fn list_users(&self) -> Result<Vec<String>> {
        self.find_users("").await
    }

    /// The names that contain `filter`, in any letter case. It needs `seam.user:read`.
    pub async fn find_users(&self, filter: &str) -> Result<Vec<String>> {
        let (names, wanted) = (self.allowed(USER, "read").await?.users.users(filter).await?, folded(filter));
        Ok(sorted(names.into_iter().filter(|name| wanted.is_empty() || folded(name).contains(&wanted))))
    }

    /// The roles granted to the user directly. It needs `seam.user:read`.
    pub async fn granted_roles(&self, name: &str) -> Result<Vec<String>> {
        let stores = self.allowed(USER, "read").await?;
        Ok(sorted(stores.roles.granted_roles(&stores.known_user(name).await?.name).await?))
    }

    /// The roles that the user gets by logging in: those granted, and their groups at any depth.
    /// It needs `seam.user:read`.
    pub async fn implied_roles(&self, name: &str) -> Result<Vec<String>> {
        let stores = self.allowed(USER, "read").await?;
        Ok(sorted(stores.implied(&stores.known_user(name).await?.name).await?))
    }

    /// Whether there is such a role. It needs `seam.role:read`.
    pub async fn role_exists(&self, role: &str) -> Result<bool> {
        Ok(self.allowed(ROLE, "read").await?.roles.role(role).await?.is_some())
    }

    /// The names of all roles. It needs `seam.role:read`.
    pub async fn list_roles(&self) -> Result<Vec<String>> {
        Ok(sorted(self.allowed(ROLE, "read").await?.roles.roles(None).await?.into_iter().map(name_of)))
    }

    /// The roles that are not conditional. It needs `seam.role:read`.
    pub async fn list_grantable_roles(&self) -> Result<Vec<String>> {
        let roles = self.allowed(ROLE, "read").await?.roles.roles(None).await?;
        Ok(sorted(roles.into_iter().filter(|role| !role.conditional).map(name_of)))
    }

    /// The groups that the role is a direct member of. It needs `seam.role:read`.
    pub async fn role_groups(&self, role: &str) -> Result<Vec<String>> {
        Ok(sorted(self.allowed(ROLE, "read").await?.known_role(role).await?.groups))
    }

    /// The role's direct members: users, and then roles. It needs `seam.role:read`.
    pub async fn list_members(&self, role: &str) -> Result<Vec<Member>> {
        let store = self.allowed(ROLE, "read").await?.roles;
        let all = store.roles(None).await?;
        if all.iter().all(|other| other.name != role) {
            return Err(IdentityError::NoSuchRole(role.to_owned()).into());
        }
        let roles = all.into_iter().filter(|other| other.groups.iter().any(|group| group == role)).map(name_of);
        let members = |names: Vec<String>, is_role| names.into_iter().map(move |name| Member { name, is_role });
        Ok(members(sorted(store.members(role).await?), false).chain(members(sorted(roles), true)).collect())
    }

    pub(crate) fn of(contexts: &Contexts) -> Self {
        Self(contexts.clone())
    }

    pub(crate) async fn is_configured(&self) -> Result<bool> {
        Ok(self.stores_if_any().await?.is_some())
    }

    /// The user, if this is their password.
    pub(crate) async fn verify(&self, name: &str, password: &str) -> Result<Option<Account>> {
        let Some(name) = self.accepted_name(name, password).await? else { return Ok(None) };
        Ok(Some(Account { roles: Stores::of(&self.0).await?.implied(&name).await?, name }))
    }

    /// The user, unless they are unknown or disabled.
    pub(crate) async fn account(&self, name: &str) -> Result<Option<Account>> {
        let stores = Stores::of(&self.0).await?;
        let Some(user) = stores.users.user(name).await?.filter(|user| user.enabled) else { return Ok(None) };
        Ok(Some(Account { roles: stores.implied(&user.name).await?, name: user.name }))
    }

    /// The stores, once the user has shown the permission.
    pub(super) async fn allowed(&self, target: &str, action: &str) -> Result<Stores<'_>> {
        let identity = Identity::of(&self.0);
        if !settings(&self.0).await?.admin_role.is_some_and(|role| identity.has_role(&role)) {
            Box::pin(identity.check_permission(target.to_owned(), action)).await?;
        }
        Stores::of(&self.0).await
    }

    pub(super) fn forget_what_was_read(&self) {
        let remembered = self.0.locals().get_or_default::<Remembered>();
        *locked(&remembered.user) = None;
    }

    pub(super) async fn own_row(&self) -> Result<Value> {
        let Some((name, stores)) = Identity::of(&self.0).username().zip(self.stores_if_any().await?) else {
            return Ok(Value::Null);
        };
        let remembered = crate::data::Transaction::of(&self.0).for_rendering::<Remembered>().unwrap_or_default();
        if let Some((_, row)) = locked(&remembered.user).as_ref().filter(|(own, _)| *own == name) {
            return Ok(row.clone());
        }
        let Some(store) = stores.users.database().await?.or(stores.roles.database().await?) else {
            return Ok(Value::Null);
        };
        let row = store.tables(&self.0)?.user(&name).await?.unwrap_or_default();
        *locked(&remembered.user) = Some((name, row.clone()));
        Ok(row)
    }

    async fn stores_if_any(&self) -> Result<Option<Stores<'_>>> {
        if has_store(self.0.container()) { Stores::find(&self.0).await } else { Ok(None) }
    }

    async fn accepted_name(&self, name: &str, password: &str) -> Result<Option<String>> {
        let stores = Stores::of(&self.0).await?;
        // A directory would take an empty password for an anonymous bind, and accept it.
        if name.is_empty() || password.is_empty() { Ok(None) } else { stores.users.authenticate(name, password).await }
    }
}

impl Stores<'_> {
    pub(super) async fn known_user(self, name: &str) -> Result<StoredUser> {
        Ok(self.users.user(name).await?.ok_or_else(|| IdentityError::NoSuchUser(name.to_owned()))?)
    }

    pub(super) async fn known_role(self, name: &str) -> Result<StoredRole> {
        Ok(self.roles.role(name).await?.ok_or_else(|| IdentityError::NoSuchRole(name.to_owned()))?)
    }

    pub(super) async fn implied(self, user: &str) -> Result<BTreeSet<String>> {
        let granted = self.roles.granted_roles(user).await?;
        Ok(Groups::above(self.roles, &granted).await?.implied(&granted))
    }
}

fn name_of(role: StoredRole) -> String {
    role.name
}
