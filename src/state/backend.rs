//! Where each record is kept, and in what order it and the application's data commit.

use std::sync::Arc;

use super::database::Table;
use super::store::Record;
use super::{Change, Head, MemoryStore, Store};
use crate::data::{Database, Transaction};
use crate::diagnostic::{Error, ErrorKind, Result};

/// What the setting `state.store` chose.
pub(crate) enum Choice {
    Database,
    Memory,
    Other(Arc<dyn Store>),
}

/// Records with these prefixes say that work is done, so they commit with it whatever the store.
pub(crate) const MARKER: &str = "m/";
pub(crate) const RECEIPT: &str = "r/";

pub(super) struct Backend {
    /// Absent if all is in memory, which a crash empties as a whole.
    table: Option<Table>,
    /// Has whatever the table need not.
    store: Option<Arc<dyn Store>>,
}

impl Backend {
    pub async fn open(choice: Choice, database: &Arc<Database>) -> Result<Self> {
        Ok(match choice {
            Choice::Memory => Self { table: None, store: Some(Arc::new(MemoryStore::default())) },
            Choice::Database => Self { table: Some(Table::open(database.clone()).await?), store: None },
            Choice::Other(store) => Self { table: Some(Table::open(database.clone()).await?), store: Some(store) },
        })
    }

    pub fn is_in_memory(&self) -> bool {
        self.table.is_none()
    }

    fn is_in_table(&self, name: &str) -> bool {
        self.table.is_some() && (self.store.is_none() || name.starts_with(MARKER) || name.starts_with(RECEIPT))
    }

    pub async fn heads(&self, session: &str) -> Result<Vec<Head>> {
        let mut heads = Vec::new();
        if let Some(store) = &self.store {
            heads = store.heads(session).await.map_err(unavailable)?;
        }
        if let Some(table) = &self.table {
            heads.extend(table.heads(session).await?);
        }
        Ok(heads)
    }

    pub async fn read(&self, session: &str, names: Vec<String>) -> Result<Vec<Record>> {
        let (in_table, in_store): (Vec<_>, Vec<_>) = names.into_iter().partition(|name| self.is_in_table(name));
        let mut records = Vec::new();
        if let Some(store) = self.store.as_ref().filter(|_| !in_store.is_empty()) {
            records = store.read(session, &in_store).await.map_err(unavailable)?;
        }
        if let Some(table) = &self.table {
            records.extend(table.read(session, &in_table).await?);
        }
        Ok(records)
    }

    /// Commits the transaction with the changes. After `false` or an error, the caller rolls back.
    pub async fn commit(&self, session: &str, changes: &[Change], transaction: &Transaction) -> Result<bool> {
        let (in_table, in_store): (Vec<_>, Vec<_>) =
            changes.iter().cloned().partition(|change| self.is_in_table(change.name()));
        if let Some(table) = self.table.as_ref().filter(|_| !in_table.is_empty())
            && !table.apply(&*transaction.for_state(&table.database).await?, session, &in_table).await?
        {
            return Ok(false);
        }
        transaction.commit_databases().await?;
        let Some(store) = self.store.as_ref().filter(|_| !in_store.is_empty()) else { return Ok(true) };
        let written = store.write(session, &in_store).await.map_err(unavailable)?;
        if let Some(table) =
            self.table.as_ref().filter(|_| written && in_store.iter().any(|change| matches!(change, Change::Clear(_))))
        {
            table.forget(session).await?;
        }
        Ok(written)
    }

    pub async fn expired(&self, now: i64, most: usize) -> Result<Vec<String>> {
        match (&self.store, &self.table) {
            (Some(store), _) => store.expired(now, most).await,
            (None, Some(table)) => table.expired(now, most).await,
            (None, None) => Ok(Vec::new()),
        }
    }

    /// Deletes the markers whose sessions another store has lost.
    pub async fn purge(&self, now: i64) -> Result<()> {
        match (&self.store, &self.table) {
            (Some(_), Some(table)) => table.purge(now).await,
            _ => Ok(()),
        }
    }
}

/// Whatever is wrong with a store, it is not the request's fault, and may pass.
fn unavailable(error: Error) -> Error {
    Error::new(ErrorKind::Unavailable, format!("the state store failed: {error}"))
}
