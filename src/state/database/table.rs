//! The records, as rows of `seam_record`.

use std::borrow::Cow;
use std::sync::Arc;

use percent_encoding::{AsciiSet, CONTROLS, percent_decode_str, utf8_percent_encode};
use sea_orm::{ConnectionTrait, DatabaseTransaction, DbBackend, QueryResult, Value};

use super::batches::Batches;
use super::bulk::{self, Bulk};
use super::{execute, failure, insert, schema, statement};
use crate::data::Database;
use crate::diagnostic::{Error, Result};
use crate::state::store::Record;
use crate::state::{Change, Head};

/// Names are stored as ASCII without blanks, which every database compares alike.
const ESCAPED: &AsciiSet = &CONTROLS.add(b' ').add(b'%');
/// The width of the column on MySQL, which would cut a longer name short.
const LONGEST_NAME: usize = 1000;
const COLUMNS: &str = "seam_record (session_key, name, revision, used, expires, data)";
const ONE: &str = "session_key = ? AND name = ?";

pub(in crate::state) struct Table {
    pub database: Arc<Database>,
    batches: Batches,
}

fn stored(name: &str) -> Result<Value> {
    Ok(stored_name(name)?.into_owned().into())
}

pub(super) fn stored_name(name: &str) -> Result<Cow<'_, str>> {
    let name = Cow::from(utf8_percent_encode(name, ESCAPED));
    match name.len() <= LONGEST_NAME {
        true => Ok(name),
        false => Err(Error::msg(format!("the name of a session variable can have at most {LONGEST_NAME} bytes"))),
    }
}

fn first_text(row: &QueryResult) -> Result<String> {
    // MySQL calls a column with a binary collation binary.
    let text =
        row.try_get_by_index::<String>(0).map(String::into_bytes).or_else(|_| row.try_get_by_index::<Vec<u8>>(0))?;
    Ok(String::from_utf8(text)?)
}

fn head(row: &QueryResult) -> Result<Head> {
    let name = percent_decode_str(&first_text(row)?).decode_utf8_lossy().into_owned();
    Ok(Head::new(name, row.try_get_by_index(1)?, row.try_get_by_index(2)?, row.try_get_by_index(3)?))
}

impl Table {
    pub async fn open(database: Arc<Database>) -> Result<Self> {
        schema::migrate(&database, "state", schema::versions(database.backend())).await?;
        Ok(Self { database, batches: Batches::default() })
    }

    async fn query(&self, sql: &str, values: Vec<Value>) -> Result<Vec<QueryResult>> {
        self.database.reader.query_all_raw(statement(self.database.backend(), sql, values)).await.map_err(failure)
    }

    pub async fn heads(&self, session: &str) -> Result<Vec<Head>> {
        let sql = "SELECT name, revision, used, expires FROM seam_record WHERE session_key = ?";
        self.query(sql, vec![session.into()]).await?.iter().map(head).collect()
    }

    pub async fn read(&self, session: &str, names: &[String]) -> Result<Vec<Record>> {
        let mut records = Vec::new();
        // A name that is too long to store, such as one made from a request's id, names nothing.
        let names: Vec<Value> = names.iter().filter_map(|name| stored(name).ok()).collect();
        // Far below any database's limit on bound values.
        for names in names.chunks(500) {
            let marks = vec!["?"; names.len()].join(", ");
            let sql = format!(
                "SELECT name, revision, used, expires, data FROM seam_record WHERE session_key = ? AND name IN ({marks})"
            );
            let values = std::iter::once(session.into()).chain(names.iter().cloned()).collect();
            for row in self.query(&sql, values).await? {
                records.push((head(&row)?, row.try_get_by_index::<Vec<u8>>(4)?.into()));
            }
        }
        Ok(records)
    }

    pub async fn expired(&self, now: i64, most: usize) -> Result<Vec<String>> {
        let sql = format!(
            "SELECT session_key FROM seam_record WHERE name = '' AND expires <= ? ORDER BY expires LIMIT {most}"
        );
        self.query(&sql, vec![now.into()]).await?.iter().map(first_text).collect()
    }

    pub async fn sessions_of(&self, mark: &str) -> Result<Vec<String>> {
        let sql = format!("SELECT session_key FROM seam_record WHERE name = ? AND {}", schema::OWNERS);
        self.query(&sql, vec![stored(mark)?]).await?.iter().map(first_text).collect()
    }

    /// It reads the whole table, so it is for one that holds only markers, receipts and owners.
    pub async fn sessions_with_expired_rows(&self, by: i64) -> Result<Vec<String>> {
        let sql = "SELECT DISTINCT session_key FROM seam_record WHERE expires <= ?";
        self.query(sql, vec![by.into()]).await?.iter().map(first_text).collect()
    }

    pub async fn forget(&self, session: &str) -> Result<()> {
        delete_all(&self.database.writer, session).await.map(drop)
    }

    fn goes_in_bulk(&self, changes: &[Change]) -> bool {
        self.database.backend() == DbBackend::Sqlite && bulk::takes(changes)
    }

    /// Makes all the changes or none, apart from any of the application's data.
    pub async fn write(&self, session: &str, changes: Vec<Change>) -> Result<bool> {
        if self.goes_in_bulk(&changes) {
            return self.batches.write(&self.database, session, changes).await;
        }
        let transaction = self.database.begin().await?;
        let held = self.apply(&transaction, session, &changes).await?;
        if held {
            transaction.commit().await?
        } else {
            transaction.rollback().await?
        }
        Ok(held)
    }

    /// Makes the changes inside a transaction, which the caller must roll back if this gives `false`.
    pub async fn apply(&self, on: &DatabaseTransaction, session: &str, changes: &[Change]) -> Result<bool> {
        if self.goes_in_bulk(changes) {
            let mut bulk = Bulk::default();
            bulk.add(session, changes)?;
            return bulk.apply(on, "").await;
        }
        // Every request locks its rows in one order, the session's own first, so that none deadlock.
        let clears = |change: &Change| matches!(change, Change::Clear(_));
        let mut ordered: Vec<&Change> = changes.iter().collect();
        ordered.sort_by_key(|change| (clears(change), change.name()));
        if changes.iter().any(clears) && !lock(on, session, "", true).await? {
            return Ok(false);
        }
        for change in ordered {
            if !apply(on, session, change).await? {
                return Ok(false);
            }
        }
        Ok(true)
    }
}

async fn delete_all(on: &impl ConnectionTrait, session: &str) -> Result<bool> {
    execute(on, "DELETE FROM seam_record WHERE session_key = ?", [session.into()]).await
}

/// Says whether the row exists, and keeps it from being deleted, or if `alone` from being locked at all.
async fn lock(on: &DatabaseTransaction, session: &str, name: &str, alone: bool) -> Result<bool> {
    let backend = on.get_database_backend();
    let clause = match backend {
        DbBackend::Postgres | DbBackend::MySql if alone => " FOR UPDATE",
        DbBackend::Postgres => " FOR KEY SHARE",
        DbBackend::MySql => " LOCK IN SHARE MODE",
        _ => "",
    };
    let sql = format!("SELECT 1 FROM seam_record WHERE {ONE}{clause}");
    Ok(on.query_one_raw(statement(backend, &sql, [session.into(), stored(name)?])).await?.is_some())
}

async fn apply(on: &DatabaseTransaction, session: &str, change: &Change) -> Result<bool> {
    let key = |name: &str| Ok::<_, Error>(vec![session.into(), stored(name)?]);
    let content = |head: &Head, data: &[u8]| {
        vec![head.revision.into(), head.used.into(), head.expires.into(), data.to_vec().into()]
    };
    match change {
        Change::Put { head, data, replaces: None } => {
            insert(on, COLUMNS, [key(&head.name)?, content(head, data)].concat()).await
        }
        Change::Put { head, data, replaces: Some(revision) } => {
            let sql = format!(
                "UPDATE seam_record SET revision = ?, used = ?, expires = ?, data = ? WHERE {ONE} AND revision = ?"
            );
            execute(on, &sql, [content(head, data), key(&head.name)?, vec![(*revision).into()]].concat()).await
        }
        Change::Ensure(head, data) => {
            insert(on, COLUMNS, [key(&head.name)?, content(head, data)].concat()).await.map(|_| true)
        }
        Change::Touch(head) => {
            let sql = format!("UPDATE seam_record SET used = ?, expires = ? WHERE {ONE}");
            execute(on, &sql, [vec![head.used.into(), head.expires.into()], key(&head.name)?].concat()).await
        }
        // The row stays until this commits, so a logout cannot slip in between.
        Change::Require(name) => lock(on, session, name, false).await,
        Change::Delete(name) => {
            execute(on, &format!("DELETE FROM seam_record WHERE {ONE}"), key(name)?).await.map(|_| true)
        }
        Change::Clear(by) => {
            let sql = format!("DELETE FROM seam_record WHERE {ONE} AND expires <= ?");
            Ok(execute(on, &sql, [key("")?, vec![(*by).into()]].concat()).await?
                && delete_all(on, session).await.map(|_| true)?)
        }
    }
}
