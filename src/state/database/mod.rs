//! State in the application's own database, where it can commit with the application's data.

mod batches;
mod bulk;
mod leases;
mod schema;
mod table;

pub(super) use leases::{Lease, Leases};
pub(crate) use schema::StartUpLock;
pub(super) use table::Table;

/// For the framework's tables that other layers keep.
pub(crate) mod sql {
    pub(crate) use super::schema::migrate;
    pub(crate) use super::{execute, statement};
}

use sea_orm::{ConnectionTrait, DbBackend, DbErr, Statement, Value};

use crate::diagnostic::{Error, ErrorKind, Result};

/// `sql` marks each value with `?`, and has no other question mark.
pub(crate) fn statement(backend: DbBackend, sql: &str, values: impl IntoIterator<Item = Value>) -> Statement {
    let numbered = |(index, part): (usize, &str)| if index == 0 { part.to_owned() } else { format!("${index}{part}") };
    let sql = if backend == DbBackend::Postgres {
        sql.split('?').enumerate().map(numbered).collect()
    } else {
        sql.to_owned()
    };
    Statement::from_sql_and_values(backend, sql, values)
}

/// These statements keep a connection only for a moment. If none can be had, the database is out of
/// reach, which is not the same as an earlier request being slow.
fn failure(error: DbErr) -> Error {
    match error {
        DbErr::ConnectionAcquire(_) => Error::new(ErrorKind::Unavailable, format!("the database failed: {error}")),
        error => error.into(),
    }
}

/// Whether the statement met any row.
pub(crate) async fn execute(
    on: &impl ConnectionTrait,
    sql: &str,
    values: impl IntoIterator<Item = Value>,
) -> Result<bool> {
    Ok(on.execute_raw(statement(on.get_database_backend(), sql, values)).await.map_err(failure)?.rows_affected() > 0)
}

/// Inserts a row unless its key is taken, and says whether it did.
async fn insert(on: &impl ConnectionTrait, into: &str, values: Vec<Value>) -> Result<bool> {
    let marks = vec!["?"; values.len()].join(", ");
    let sql = match on.get_database_backend() {
        DbBackend::MySql => format!("INSERT IGNORE INTO {into} VALUES ({marks})"),
        _ => format!("INSERT INTO {into} VALUES ({marks}) ON CONFLICT DO NOTHING"),
    };
    execute(on, &sql, values).await
}
