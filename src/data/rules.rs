//! Inserts into a PostgreSQL table whose rules send rows elsewhere, as partitioning was once done.
//!
//! Such a table refuses `RETURNING`, so the new key is asked of the sequence that gave it.

use sea_orm::{ConnectionTrait, DbBackend, DbErr, RuntimeErr, Statement};

use super::cells::cell_from;
use super::sql::quoted;
use super::table::{Cell, Table};
use super::{EntityManager, Transaction};
use crate::diagnostic::Result;

const FEATURE_NOT_SUPPORTED: &str = "0A000";

/// The sequence that a column's default names, or else the one that it owns.
const SEQUENCE: &str = "SELECT coalesce((SELECT min(s.oid::regclass::text) FROM pg_attribute c
        JOIN pg_attrdef a ON (a.adrelid, a.adnum) = (c.attrelid, c.attnum)
        JOIN pg_depend d ON (d.classid, d.objid, d.refclassid) = ('pg_attrdef'::regclass, a.oid, 'pg_class'::regclass)
        JOIN pg_class s ON s.oid = d.refobjid AND s.relkind = 'S'
        WHERE c.attrelid = $1::text::regclass AND c.attname = $2::text), pg_get_serial_sequence($1::text, $2::text))";

pub(super) fn refuses_returning(error: &DbErr) -> bool {
    let DbErr::Query(RuntimeErr::SqlxError(error)) = error else { return false };
    error.as_database_error().and_then(|answer| answer.code()).is_some_and(|code| code == FEATURE_NOT_SUPPORTED)
}

/// Runs `insert` and gives the value of the column `at`. Writes nothing if it could not know that value.
pub(super) async fn insert(db: &EntityManager, table: &Table, insert: Statement, at: usize) -> Result<Option<Cell>> {
    let backend = DbBackend::Postgres;
    // Only a transaction keeps the statements on the one connection whose `currval` is meant.
    if insert.db_backend != backend || Transaction::of(&db.contexts).opened_on(&db.unit.database).is_none() {
        return Ok(None);
    }
    let name: Vec<_> = table.schema.as_deref().into_iter().chain([table.name]).map(|it| quoted(it, backend)).collect();
    let asked =
        Statement::from_sql_and_values(backend, SEQUENCE, [name.join(".").into(), table.columns[at].name.into()]);
    let Some(found) = db.query_one_raw(asked).await? else { return Ok(None) };
    let Some(sequence) = found.try_get_by_index::<Option<String>>(0)? else { return Ok(None) };
    db.execute_raw(insert).await?;
    let asked = Statement::from_sql_and_values(backend, "SELECT currval($1::text::regclass)", [sequence.into()]);
    let given = db.query_one_raw(asked).await?.ok_or(DbErr::UnpackInsertId)?;
    cell_from(given.try_get_by_index::<i64>(0)?.into(), &(table.kind)(at)).map(Some)
}
