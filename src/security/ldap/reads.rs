//! Checks passwords, and reads users and roles.

use std::collections::HashMap;

use super::LdapIdentityStore;
use super::connection::{Connection, Entry};
use super::directory::Branch;
use crate::diagnostic::Result;
use crate::methods;
use crate::security::{IdentityStore, StoredRole, StoredUser};
use crate::state::random_id;

/// In bytes. A server drops the connection of an anonymous request that is very large.
pub(super) const LONGEST_CREDENTIAL: usize = 1024;

#[methods]
impl IdentityStore for LdapIdentityStore {
    async fn authenticate(&self, name: String, password: String) -> Result<Option<String>> {
        // A directory takes a bind without a password for an anonymous one, and lets it succeed.
        if password.is_empty() || password.len().max(name.len()) > LONGEST_CREDENTIAL {
            return Ok(None);
        }
        let directory = self.directory()?;
        let check = async |connection: &mut Connection| {
            let found = directory.users.read(connection, &name, &[&self.enabled_attribute]).await?;
            // An unknown name costs a bind too, but never one that the directory could take for a user's.
            let bound = found.as_ref().map_or_else(|| random_id(16), |(name, _)| name.clone());
            let is_accepted = directory.server.accepts(&directory.users.naming.dn(&bound), &password).await?;
            match found.filter(|_| is_accepted) {
                Some((name, entry)) => Ok(self.is_enabled(connection, &entry).await?.then_some(name)),
                None => Ok(None),
            }
        };
        directory.server.run(check).await
    }

    async fn user(&self, name: String) -> Result<Option<StoredUser>> {
        let directory = self.directory()?;
        let attributes = [&*self.enabled_attribute, &self.first_name_attribute, &self.last_name_attribute];
        let read = async |connection: &mut Connection| {
            let Some((name, entry)) = directory.users.read(connection, &name, &attributes).await? else {
                return Ok(None);
            };
            let mut user = StoredUser::new(name);
            user.enabled = self.is_enabled(connection, &entry).await?;
            user.first_name = entry.values(&self.first_name_attribute).first().cloned();
            user.last_name = entry.values(&self.last_name_attribute).first().cloned();
            Ok(Some(user))
        };
        directory.server.run(read).await
    }

    async fn users(&self, filter: String) -> Result<Vec<String>> {
        let directory = self.directory()?;
        let condition = directory.users.name_contains(&filter);
        directory.server.run(async |it| directory.users.search(it, &condition, &[]).await).await.map(names)
    }

    async fn roles(&self, names: Option<Vec<String>>) -> Result<Vec<StoredRole>> {
        let directory = self.directory()?;
        let Some(roles) = directory.roles.as_ref().filter(|_| names.as_ref().is_none_or(|names| !names.is_empty()))
        else {
            return Ok(Vec::new());
        };
        let condition = names.map(|names| roles.name_is_among(&names)).unwrap_or_default();
        let read = async |connection: &mut Connection| {
            let found = roles.search(connection, &condition, &[&self.user_role_attribute]).await?;
            let mentioned = found.iter().flat_map(|(_, entry)| self.mentioned(roles, entry)).collect();
            let existing = existing(roles, connection, mentioned).await?;
            let existing: HashMap<_, _> = existing.into_iter().map(|name| (name.to_lowercase(), name)).collect();
            let described = |(name, entry): (String, Entry)| {
                let mut role = StoredRole::new(name);
                let stored = |group: String| existing.get(&group.to_lowercase()).cloned();
                role.groups = self.mentioned(roles, &entry).into_iter().filter_map(stored).collect();
                role
            };
            Ok(found.into_iter().map(described).collect())
        };
        directory.server.run(read).await
    }

    async fn granted_roles(&self, user: String) -> Result<Vec<String>> {
        let directory = self.directory()?;
        let Some(roles) = &directory.roles else { return Ok(Vec::new()) };
        let read = async |connection: &mut Connection| {
            let found = directory.users.read(connection, &user, &[&self.user_role_attribute]).await?;
            existing(roles, connection, found.map(|(_, entry)| self.mentioned(roles, &entry)).unwrap_or_default()).await
        };
        directory.server.run(read).await
    }

    async fn members(&self, role: String) -> Result<Vec<String>> {
        let directory = self.directory()?;
        let Some(value) = directory.roles.as_ref().map(|roles| self.mention_of(roles, &role)) else {
            return Ok(Vec::new());
        };
        directory
            .server
            .run(async |it| directory.users.holders(it, &self.user_role_attribute, &value).await)
            .await
            .map(names)
    }
}

impl LdapIdentityStore {
    pub(super) async fn is_enabled(&self, connection: &mut Connection, user: &Entry) -> Result<bool> {
        match user.values(&self.enabled_attribute) {
            // A read also leaves out an attribute that is misspelt or hidden, which must not enable everyone.
            [] if !self.enabled_attribute.is_empty() => {
                let is_disabled = connection.has_value(&user.dn, &self.enabled_attribute, "FALSE").await;
                Ok(!is_disabled.map_err(|error| error.context("`enabled-attribute`"))?)
            }
            values => Ok(!values.iter().any(|value| value.trim().eq_ignore_ascii_case("false"))),
        }
    }

    /// The value by which an entry holds a role.
    pub(super) fn mention_of(&self, roles: &Branch, role: &str) -> String {
        if self.role_attribute_is_dn { roles.naming.dn(role) } else { role.to_owned() }
    }

    fn mentioned(&self, roles: &Branch, entry: &Entry) -> Vec<String> {
        let values = entry.values(&self.user_role_attribute);
        match self.role_attribute_is_dn {
            true => values.iter().filter_map(|dn| roles.naming.name_in(dn)).collect(),
            false => values.to_vec(),
        }
    }
}

/// Those that have an entry, as that spells them. Checks of a role heed case, and a directory does not.
async fn existing(roles: &Branch, connection: &mut Connection, mut mentioned: Vec<String>) -> Result<Vec<String>> {
    if mentioned.is_empty() {
        return Ok(mentioned);
    }
    mentioned.iter_mut().for_each(|name| *name = name.to_lowercase());
    mentioned.sort();
    mentioned.dedup();
    let mut found = names(roles.search(connection, &roles.name_is_among(&mentioned), &[]).await?);
    found.retain(|name| mentioned.binary_search(&name.to_lowercase()).is_ok());
    Ok(found)
}

fn names(found: Vec<(String, Entry)>) -> Vec<String> {
    found.into_iter().map(|(name, _)| name).collect()
}
