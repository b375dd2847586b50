//! Creates, deletes, enables and disables the rows of users.

use super::NEW_USER;
use super::tables::Tables;
use crate::diagnostic::{Error, Result};
use crate::reflect::Value;
use crate::security::users::{IdentityError, NewUser};

impl Tables<'_> {
    pub(super) async fn create_user(&self, user: NewUser) -> Result<bool> {
        let users = &self.mapping.users;
        let mut row = match user.entity {
            Value::Null => users.class.blank()?,
            row if users.class.holds(&row) => row,
            other => return Err(Error::msg(format!("a user is a `{}`, not {}", users.class.name(), other.kind()))),
        };
        users.name.set(&mut row, user.name.as_str())?;
        for (column, name) in [(users.first_name, user.first_name), (users.last_name, user.last_name)] {
            column.zip(name).map_or(Ok(()), |(column, name)| column.set(&mut row, name))?;
        }
        users.enabled.map_or(Ok(()), |column| column.set(&mut row, user.password.is_some()))?;
        // Before the lock, for which others would have to wait.
        let hash = match users.password.zip(user.password) {
            Some((column, password)) => Some((column, self.new_hash(column, password).await?)),
            None => None,
        };
        hash.as_ref().map_or(Ok(()), |(column, hash)| column.set(&mut row, hash.as_str()))?;

        let insert = async {
            if self.is_taken(users.name, &user.name).await? {
                return Ok(None);
            }
            let row = self.offer("seam.security.management.prePersistUser", NEW_USER, row).await?;
            self.insert_named(users.name, row).await
        };
        let inserted = self.rows.exclusively(&[users.class], Box::pin(insert)).await.map_err(|error| match &hash {
            Some((column, hash)) => super::passwords::blamed(error, *column, hash),
            None => error,
        });
        let Some(row) = inserted? else { return Ok(false) };
        if let Some((column, hash)) = hash.filter(|(column, hash)| super::passwords::is_cut(*column, &row, hash)) {
            // A table that cuts text short is often one that cannot roll back either.
            self.rows.delete(&row).await?;
            return Err(super::passwords::too_narrow(column, &hash));
        }
        self.contexts.announce("seam.security.management.userCreated", vec![row]).await?;
        Ok(true)
    }

    pub(super) async fn delete_user(&self, name: &str) -> Result<bool> {
        let Some(row) = self.find_user(name, true).await? else { return Ok(false) };
        if let Some(roles) = &self.mapping.roles {
            self.rows.delete_where(roles.grants.class, roles.grants.from.leads_to(&row)?).await?;
        }
        self.rows.delete(&row).await.map(|()| true)
    }

    pub(super) async fn set_enabled(&self, name: &str, enabled: bool) -> Result<bool> {
        let users = &self.mapping.users;
        let Some(row) = self.find_user(name, true).await?.filter(|row| users.is_enabled(row) != enabled) else {
            return Ok(false);
        };
        let unsupported = || IdentityError::Unsupported("disabling users, with no column marked `enabled`".to_owned());
        let mut changed = row.clone();
        users.enabled.ok_or_else(unsupported)?.set(&mut changed, enabled)?;
        self.rows.update(&row, changed).await.map(|_| true)
    }
}
