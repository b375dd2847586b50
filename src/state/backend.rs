//! Where each record is kept, and in what order it and the application's data commit.

use std::sync::Arc;

use super::database::Table;
use super::owners::OWNER;
use super::store::Record;
use super::{Change, Head, MemoryStore, Store, memory};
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
    /// The store again, if all is in memory.
    memory: Option<Arc<MemoryStore>>,
}

impl Backend {
    pub async fn open(choice: Choice, database: &Arc<Database>) -> Result<Self> {
        let store = match choice {
            Choice::Memory => {
                let memory = Arc::new(MemoryStore::default());
                return Ok(Self { table: None, store: Some(memory.clone()), memory: Some(memory) });
            }
            Choice::Database => None,
            Choice::Other(store) => Some(store),
        };
        Ok(Self { table: Some(Table::open(database.clone()).await?), store, memory: None })
    }

    pub fn is_in_memory(&self) -> bool {
        self.table.is_none()
    }

    /// Whether a write that succeeded has stored exactly its changes, which one beside another store need not have.
    pub fn is_exact(&self) -> bool {
        self.store.is_none()
    }

    fn is_in_table(&self, name: &str) -> bool {
        // A store cannot be searched, so a session's owner is noted in the table too.
        self.table.is_some()
            && (self.store.is_none() || [MARKER, RECEIPT, OWNER].iter().any(|own| name.starts_with(own)))
    }

    pub async fn heads(&self, session: &str) -> Result<Vec<Head>> {
        let mut heads = Vec::new();
        if let Some(store) = &self.store {
            heads = store.heads(session).await.map_err(unavailable)?;
        }
        if let Some(table) = &self.table {
            // Any others date from when the table was the store.
            heads.extend(table.heads(session).await?.into_iter().filter(|head| self.is_in_table(&head.name)));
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

    /// Those for the table, and those for the store.
    fn split(&self, changes: &[Change]) -> (Vec<Change>, Vec<Change>) {
        changes.iter().cloned().partition(|change| self.is_in_table(change.name()))
    }

    /// Makes changes that belong to no request's work, the table's before the store's.
    pub async fn write(&self, session: &str, changes: &[Change]) -> Result<bool> {
        let (in_table, in_store) = self.split(changes);
        if let Some(table) = self.table.as_ref().filter(|_| !in_table.is_empty())
            && !table.write(session, in_table).await?
        {
            return Ok(false);
        }
        match self.store.as_ref().filter(|_| !in_store.is_empty()) {
            Some(store) => store.write(session, &in_store).await.map_err(unavailable),
            None => Ok(true),
        }
    }

    /// Commits the transaction with the changes. After `false` or an error, the caller rolls back.
    pub async fn commit(&self, session: &str, changes: &[Change], transaction: &Transaction) -> Result<bool> {
        let (in_table, in_store) = self.split(changes);
        if let Some(table) = self.table.as_ref().filter(|_| !in_table.is_empty()) {
            let held = match in_store.is_empty() && !transaction.is_open() {
                true => table.write(session, in_table).await?,
                false => table.apply(&*transaction.for_state(&table.database).await?, session, &in_table).await?,
            };
            if !held {
                return Ok(false);
            }
        }
        match self.store.as_deref().filter(|_| !in_store.is_empty()) {
            None => transaction.commit_databases().await?,
            Some(store) if transaction.has_written() => {
                return data_first(store, session, &in_store, transaction).await;
            }
            // With no data the state is the result, which no marker may claim before it is stored.
            Some(store) => {
                if !store.write(session, &in_store).await.map_err(unavailable)? {
                    return Ok(false);
                }
                transaction.commit_databases().await?;
                if let Some(table) = &self.table
                    && in_store.iter().any(|change| matches!(change, Change::Clear(_)))
                    && let Err(error) = table.forget(session).await
                {
                    tracing::warn!("the markers of a session that ended are left to the sweep: {error}");
                }
            }
        }
        Ok(true)
    }

    /// The sessions that have this mark of an owner.
    pub async fn sessions_of(&self, mark: &str) -> Result<Vec<String>> {
        match &self.table {
            Some(table) => table.sessions_of(mark).await,
            None => Ok(self.memory.iter().flat_map(|memory| memory.sessions_with(mark)).collect()),
        }
    }

    pub async fn expired(&self, now: i64, most: usize) -> Result<Vec<String>> {
        match (&self.store, &self.table) {
            (Some(store), _) => store.expired(now, most).await,
            (None, Some(table)) => table.expired(now, most).await,
            (None, None) => Ok(Vec::new()),
        }
    }

    /// Deletes the rows of the sessions that another store has lost, of those with a row that
    /// expired by this time. Gives their keys.
    pub async fn purge(&self, by: i64) -> Result<Vec<String>> {
        let (Some(store), Some(table)) = (&self.store, &self.table) else { return Ok(Vec::new()) };
        let mut lost = Vec::new();
        for session in table.sessions_with_expired_rows(by).await? {
            // While it lives, a marker may be all that keeps one of its conversations from finishing again.
            if !store.heads(&session).await?.iter().any(|head| head.name.is_empty()) {
                table.forget(&session).await?;
                lost.push(session);
            }
        }
        Ok(lost)
    }
}

/// No transaction spans the database and the store. So the store is asked beforehand whether it
/// would take the changes, and once the data has committed the request has succeeded: reporting a
/// failure would make the user do it again.
async fn data_first(store: &dyn Store, session: &str, changes: &[Change], transaction: &Transaction) -> Result<bool> {
    let heads = store.heads(session).await.map_err(unavailable)?;
    let mut trial: Vec<Record> = heads.into_iter().map(|head| (head, Arc::default())).collect();
    if !changes.iter().all(|change| memory::apply(&mut trial, change)) {
        return Ok(false);
    }
    transaction.commit_databases().await?;
    match store.write(session, changes).await {
        Ok(true) => {}
        Ok(false) => tracing::error!("the data is committed, but its state was not stored: the session has changed"),
        Err(error) => tracing::error!("the data is committed, but its state was not stored: {error}"),
    }
    Ok(true)
}

/// Whatever is wrong with a store, it is not the request's fault, and may pass.
fn unavailable(error: Error) -> Error {
    Error::new(ErrorKind::Unavailable, format!("the state store failed: {error}"))
}
