//! What a store of users and roles must offer.

use std::fmt;

use crate::data::Entity;
use crate::diagnostic::Result;
use crate::reflect::Value;
use crate::{Reflect, methods};

/// Where users and roles are kept. Implement it for a component, and name that in
/// `<security:identity-manager identity-store="#{…}"/>`.
///
/// It checks no permissions, and need not sort. A store that can be changed is an
/// [`EditableIdentityStore`] too.
#[methods]
pub trait IdentityStore {
    /// The user's name as it is stored, if the password is right and the user is enabled. Neither
    /// argument is empty. It should take as long whatever the reason for a `None`.
    async fn authenticate(&self, name: String, password: String) -> Result<Option<String>>;

    /// The user of this name, enabled or not.
    async fn user(&self, name: String) -> Result<Option<StoredUser>>;

    /// At least the names that contain `filter`, in any letter case.
    async fn users(&self, filter: String) -> Result<Vec<String>>;

    /// At least the roles that have these names, or all of them for `None`.
    async fn roles(&self, names: Option<Vec<String>>) -> Result<Vec<StoredRole>>;

    /// The roles granted to the user directly. An unknown user has none.
    async fn granted_roles(&self, user: String) -> Result<Vec<String>>;

    /// The users to whom the role is granted directly.
    async fn members(&self, role: String) -> Result<Vec<String>>;
}

/// The changes that an [`IdentityStore`] may allow.
///
/// Each gives `false` if there was nothing to do: what it would create exists, what it would
/// change is gone, or things are as asked already. For what the store cannot do at all, give
/// [`IdentityError::Unsupported`](super::IdentityError::Unsupported).
#[methods]
pub trait EditableIdentityStore {
    /// Adds a user, who is disabled if there is no password.
    async fn create_user(&self, user: NewUser) -> Result<bool>;

    /// Removes a user, with their grants.
    async fn delete_user(&self, name: String) -> Result<bool>;

    /// Lets a user log in, or stops them.
    async fn set_enabled(&self, name: String, enabled: bool) -> Result<bool>;

    /// Replaces a user's password, which comes in the clear.
    async fn set_password(&self, name: String, password: String) -> Result<bool>;

    /// Adds a role.
    async fn create_role(&self, role: String) -> Result<bool>;

    /// Removes a role, with its grants and its links to and from groups.
    async fn delete_role(&self, role: String) -> Result<bool>;

    /// Grants or revokes a role. The user may be of another store.
    async fn set_granted(&self, user: String, role: String, granted: bool) -> Result<bool>;

    /// Makes a role a member of another, or ends that.
    async fn set_in_group(&self, role: String, group: String, member: bool) -> Result<bool>;
}

/// A user, as a store has them.
#[derive(Clone, Debug, PartialEq, Reflect)]
#[non_exhaustive]
pub struct StoredUser {
    /// In the store's own spelling.
    pub name: String,
    /// Whether they may log in.
    pub enabled: bool,
    /// `None` if the store has none.
    pub first_name: Option<String>,
    /// `None` if the store has none.
    pub last_name: Option<String>,
}

impl StoredUser {
    /// One who is enabled.
    pub fn new(name: impl Into<String>) -> Self {
        Self { name: name.into(), enabled: true, first_name: None, last_name: None }
    }
}

/// A role, as a store has it.
#[derive(Clone, Debug, PartialEq, Reflect)]
#[non_exhaustive]
pub struct StoredRole {
    /// Letter case counts.
    pub name: String,
    /// Whether only a rule can confer it, for one check at a time.
    pub conditional: bool,
    /// The roles that it is a direct member of, and so implies.
    pub groups: Vec<String>,
}

impl StoredRole {
    /// One that is not conditional, and is in no group.
    pub fn new(name: impl Into<String>) -> Self {
        Self { name: name.into(), conditional: false, groups: Vec::new() }
    }
}

/// A user to create, as in `NewUser::new("ann").password(secret).names("Ann", "Lee")`.
#[derive(Clone, Reflect)]
#[non_exhaustive]
pub struct NewUser {
    /// What they log in with.
    pub name: String,
    /// In the clear. Without one, the user is disabled.
    #[reflect(secret)]
    pub password: Option<String>,
    /// Dropped by a store that has no place for it.
    pub first_name: Option<String>,
    /// Dropped by a store that has no place for it.
    pub last_name: Option<String>,
    pub(super) entity: Value,
}

impl NewUser {
    /// With nothing but a name.
    pub fn new(name: impl Into<String>) -> Self {
        Self { name: name.into(), password: None, first_name: None, last_name: None, entity: Value::Null }
    }

    /// An empty password counts as none.
    #[must_use]
    pub fn password(self, password: impl Into<String>) -> Self {
        Self { password: Some(password.into()).filter(|password| !password.is_empty()), ..self }
    }

    /// Sets the first and the last name.
    #[must_use]
    pub fn names(self, first: impl Into<String>, last: impl Into<String>) -> Self {
        Self { first_name: Some(first.into()), last_name: Some(last.into()), ..self }
    }

    /// The row that the database store starts from, for columns of the application's own, such as
    /// an email address.
    #[must_use]
    pub fn entity(self, entity: impl Entity) -> Self {
        Self { entity: entity.into_value(), ..self }
    }
}

impl fmt::Debug for NewUser {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("NewUser").field("name", &self.name).finish_non_exhaustive()
    }
}
