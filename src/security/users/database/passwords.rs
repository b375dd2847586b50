//! Checks and writes the column of password hashes.
//!
//! A column that was made for an older hash may be too narrow for a new one. Then the old hash
//! stays, and a login still succeeds.

use std::sync::atomic::Ordering;

use super::tables::{Tables, name_in};
use crate::data::Column;
use crate::diagnostic::{Error, ErrorKind, Result};
use crate::reflect::Value;
use crate::security::PasswordHasher;
use crate::security::passwords::{self, LONGEST_PASSWORD};
use crate::security::users::IdentityError;
use crate::security::users::legacy::{Stored, Unsalted, is_modern};

impl Tables<'_> {
    /// The same work is done for an unknown user, a disabled one, and each kind of stored hash.
    pub(super) async fn authenticate(&self, name: &str, password: String) -> Result<Option<String>> {
        let (users, column) = (&self.mapping.users, self.password_column()?);
        let row = self.user(name).await?.unwrap_or_default();
        let (name, hash) = (name_in(users.name, &row), name_in(column, &row));
        let hasher = self.contexts.component::<dyn PasswordHasher>()?;
        let is_own = !hash.is_empty() && (is_modern(&hash) || !users.legacy.is_configured());
        let is_current = hasher.verify(password.clone(), is_own.then(|| hash.clone())).await?;
        let is_legacy = users.legacy.is_configured() && password.len() <= LONGEST_PASSWORD && {
            let salt = users.salt.and_then(|salt| salt.text(&row)).unwrap_or_default();
            let stored = Stored { name: name.clone(), hash: column.text(&row).unwrap_or_default(), salt };
            let (legacy, password) = (users.legacy, password.clone());
            tokio::task::spawn_blocking(move || legacy.accepts(&password, &stored)).await?
        };
        if !(is_legacy || (is_own && is_current)) || !users.is_enabled(&row) {
            return Ok(None);
        }
        let row = match is_legacy || passwords::is_outdated(self.contexts, &hash).await? {
            true => self.upgraded(row, column, password).await,
            false => row,
        };
        self.contexts.announce("seam.security.management.userAuthenticated", vec![row]).await?;
        Ok(Some(name))
    }

    pub(super) async fn set_password(&self, name: &str, password: String) -> Result<bool> {
        let column = self.password_column()?;
        let hash = self.new_hash(column, password).await?;
        let Some(row) = self.find_user(name, true).await? else { return Ok(false) };
        let mut changed = row.clone();
        column.set(&mut changed, hash.as_str())?;
        let written = self.rows.update(&row, changed).await.map_err(|error| blamed(error, column, &hash))?;
        if is_cut(column, &written, &hash) {
            // A table that cuts text short is often one that cannot roll back either.
            self.rows.update(&written, row).await?;
            return Err(too_narrow(column, &hash));
        }
        Ok(true)
    }

    pub(super) async fn new_hash(&self, column: Column, password: String) -> Result<String> {
        self.storable(column, self.contexts.component::<dyn PasswordHasher>()?.hash(password).await?)
    }

    fn storable(&self, column: Column, hash: String) -> Result<String> {
        let legacy = self.mapping.users.legacy;
        if legacy.is_configured() && !is_modern(&hash) {
            let older = if legacy.unsalted == Some(Unsalted::Plain) { "plain text" } else { "a legacy hash" };
            return Err(Error::msg(format!("a hash must have the form `$algorithm$…$…`, to be told from {older}")));
        }
        if column.room().is_some_and(|room| room < hash.len()) { Err(too_narrow(column, &hash)) } else { Ok(hash) }
    }

    /// The row with a new hash, or as it was if that cannot be stored.
    async fn upgraded(&self, row: Value, column: Column, password: String) -> Value {
        if self.mapping.is_too_narrow.load(Ordering::Relaxed) {
            return row;
        }
        let upgrade = async {
            let hash = self.storable(column, passwords::rehash(self.contexts, password).await?)?;
            // Not if the password was changed while this one was being hashed.
            self.rows.swap(&row, column, hash.as_str().into()).await.map_err(|error| blamed(error, column, &hash))?;
            let written = self.rows.reread(&row).await?;
            if is_cut(column, &written, &hash) {
                self.rows.swap(&written, column, column.get(&row)).await?;
                return Err(too_narrow(column, &hash));
            }
            Ok(written)
        };
        match Box::pin(upgrade).await {
            Ok(written) if !written.is_null() => written,
            Ok(_) => row,
            Err(error) => {
                self.mapping.is_too_narrow.fetch_or(error.find::<TooNarrow>().is_some(), Ordering::Relaxed);
                tracing::warn!("an outdated password hash was kept: {error}");
                row
            }
        }
    }

    fn password_column(&self) -> Result<Column, IdentityError> {
        self.mapping.users.password.ok_or_else(|| IdentityError::Unsupported("passwords".to_owned()))
    }
}

#[derive(Debug)]
struct TooNarrow(String);

impl std::fmt::Display for TooNarrow {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for TooNarrow {}

pub(super) fn too_narrow(column: Column, hash: &str) -> Error {
    let (name, entity, length) = (column.name(), column.class().name(), hash.len());
    TooNarrow(format!(
        "the column `{name}` of `{entity}` is too narrow for a password hash of {length} characters; widen it to 255, \
         in the database and in the entity, and restart"
    ))
    .into()
}

/// Whether the database has kept only the start of the hash.
pub(super) fn is_cut(column: Column, row: &Value, hash: &str) -> bool {
    let stored = name_in(column, row);
    !stored.is_empty() && stored.len() < hash.len() && hash.starts_with(&stored)
}

/// Says what to do, if it was the hash that the database found too long. MySQL names the column,
/// and PostgreSQL its size.
pub(super) fn blamed(error: Error, column: Column, hash: &str) -> Error {
    let said = error.to_string();
    let size = said.rsplit_once('(').and_then(|(_, rest)| rest.split(')').next()?.parse::<usize>().ok());
    let is_the_hash = said.contains(&format!("'{}'", column.name())) || size.is_some_and(|size| size < hash.len());
    if error.kind() == ErrorKind::ValueInvalid && is_the_hash { too_narrow(column, hash) } else { error }
}
