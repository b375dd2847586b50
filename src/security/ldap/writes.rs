//! Changes users and roles. A directory has no transactions, so each change holds at once.

use super::LdapIdentityStore;
use super::connection::Connection;
use super::directory::Branch;
use super::reads::LONGEST_CREDENTIAL;
use crate::diagnostic::{Error, ErrorKind, Result};
use crate::methods;
use crate::security::{EditableIdentityStore, IdentityError, NewUser};

#[methods]
impl EditableIdentityStore for LdapIdentityStore {
    async fn create_user(&self, user: NewUser) -> Result<bool> {
        let directory = self.directory()?;
        user.password.as_deref().map(check_password).transpose()?;
        let [first, last] = [&user.first_name, &user.last_name].map(|name| name.as_deref().unwrap_or_default().trim());
        // The class `person` requires both a surname and a common name.
        let or_username = |name: &str| if name.is_empty() { user.name.clone() } else { name.to_owned() };
        let (dn, mut values) = (directory.users.naming.dn(&user.name), directory.users.new_entry(&user.name));
        values.extend([
            (&*self.first_name_attribute, first.to_owned()),
            (&self.last_name_attribute, or_username(last)),
            (&self.full_name_attribute, or_username(format!("{first} {last}").trim())),
            (&self.enabled_attribute, flag(user.password.is_some()).to_owned()),
        ]);
        let create = async |connection: &mut Connection| {
            let is_new = connection.add(&dn, &values).await?;
            if let Some(password) = user.password.as_ref().filter(|_| is_new)
                && let Err(error) = connection.set_password(&dn, password).await
            {
                // The name would stay taken by a user who can never log in.
                connection.delete(&dn).await?;
                return Err(error);
            }
            Ok(is_new)
        };
        directory.server.run(create).await
    }

    async fn delete_user(&self, name: String) -> Result<bool> {
        self.change(&self.directory()?.users, &name, async |connection, dn| connection.delete(dn).await).await
    }

    async fn set_enabled(&self, name: String, enabled: bool) -> Result<bool> {
        if self.enabled_attribute.is_empty() {
            return if enabled { Ok(false) } else { Err(unsupported("disabling users without `enabled-attribute`")) };
        }
        let (directory, attribute) = (self.directory()?, &self.enabled_attribute);
        let set = async |connection: &mut Connection| {
            let Some((_, user)) = directory.users.read(connection, &name, &[attribute]).await? else {
                return Ok(false);
            };
            let differs = self.is_enabled(connection, &user).await? != enabled;
            Ok(differs && connection.replace(&user.dn, attribute, flag(enabled)).await?)
        };
        directory.server.run(set).await
    }

    async fn set_password(&self, name: String, password: String) -> Result<bool> {
        check_password(&password)?;
        self.change(&self.directory()?.users, &name, async |it, dn| it.set_password(dn, &password).await).await
    }

    async fn create_role(&self, role: String) -> Result<bool> {
        let roles = self.role_branch()?;
        self.directory()?.server.run(async |it| it.add(&roles.naming.dn(&role), &roles.new_entry(&role)).await).await
    }

    async fn delete_role(&self, role: String) -> Result<bool> {
        let (users, roles, attribute) = (&self.directory()?.users, self.role_branch()?, &self.user_role_attribute);
        let value = self.mention_of(roles, &role);
        // The grants go first: left behind, they would count for a later role of this name.
        let delete = async |connection: &mut Connection, dn: &str| {
            for branch in [users, roles] {
                for (_, holder) in branch.holders(connection, attribute, &value).await? {
                    connection.set_value(&holder.dn, attribute, &value, false).await?;
                }
            }
            connection.delete(dn).await
        };
        self.change(roles, &role, delete).await
    }

    async fn set_granted(&self, user: String, role: String, granted: bool) -> Result<bool> {
        self.link(&self.directory()?.users, &user, &role, granted).await
    }

    async fn set_in_group(&self, role: String, group: String, member: bool) -> Result<bool> {
        self.link(self.role_branch()?, &role, &group, member).await
    }
}

impl LdapIdentityStore {
    fn role_branch(&self) -> Result<&Branch> {
        self.directory()?.roles.as_ref().ok_or_else(|| unsupported("roles without `role-context-DN`"))
    }

    async fn link(&self, holders: &Branch, holder: &str, role: &str, is_held: bool) -> Result<bool> {
        let (attribute, value) = (&self.user_role_attribute, self.mention_of(self.role_branch()?, role));
        self.change(holders, holder, async |it, dn| it.set_value(dn, attribute, &value, is_held).await).await
    }

    /// `false` if no entry has this name.
    async fn change(
        &self,
        branch: &Branch,
        name: &str,
        change: impl AsyncFnOnce(&mut Connection, &str) -> Result<bool>,
    ) -> Result<bool> {
        let work = async |connection: &mut Connection| match branch.read(connection, name, &[]).await? {
            Some((_, entry)) => change(connection, &entry.dn).await,
            None => Ok(false),
        };
        self.directory()?.server.run(work).await
    }
}

/// Given an empty one, a directory would make up a password of its own.
fn check_password(password: &str) -> Result<()> {
    match (1..=LONGEST_CREDENTIAL).contains(&password.len()) {
        true => Ok(()),
        false => {
            Err(Error::new(ErrorKind::Validation, format!("A password must have 1 to {LONGEST_CREDENTIAL} bytes.")))
        }
    }
}

/// As LDAP's Boolean syntax writes it.
fn flag(is_set: bool) -> &'static str {
    if is_set { "TRUE" } else { "FALSE" }
}

fn unsupported(what: &str) -> Error {
    IdentityError::Unsupported(what.to_owned()).into()
}
