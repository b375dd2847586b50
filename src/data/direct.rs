//! Reads and writes the rows of a [`Class`] for the framework's own stores.
//!
//! A decision about access must rest on the database as it is now. So nothing here sees what a
//! conversation has read or staged, nor filters, nor an entity's restrictions, and each write is
//! made at once, in the request's transaction. Constraints, versions and sea-orm's hooks apply.

use sea_orm::sea_query::{Expr, ExprTrait, Order, Query, SelectStatement};
use sea_orm::{ConnectionTrait, DbBackend, Statement};

use super::cells::value_of;
use super::raw::Raw;
use super::table::Table;
use super::{Class, Column, EntityManager, Transaction, input, queries};
use crate::container::Contexts;
use crate::diagnostic::Result;
use crate::reflect::{Name, Type, Value};

pub(crate) struct Rows(EntityManager);

impl Rows {
    pub fn of(contexts: &Contexts, entity_manager: Option<&Name>) -> Result<Self> {
        EntityManager::named(contexts, entity_manager).map(Self)
    }

    /// Runs work in the request's transaction, or in one of its own if there is none.
    pub async fn atomically<T>(contexts: &Contexts, work: impl Future<Output = Result<T>>) -> Result<T> {
        let (transaction, work) = (Transaction::of(contexts), Box::pin(work));
        if transaction.is_active() || transaction.is_rendering() { work.await } else { transaction.enclose(work).await }
    }

    pub fn db(&self) -> &EntityManager {
        &self.0
    }

    pub async fn list(&self, class: Class, condition: Expr) -> Result<Vec<Value>> {
        self.read(class, class.mapped.table.select().and_where(condition)).await
    }

    /// The rows, which nobody else can change or lock until the transaction ends.
    pub async fn lock(&self, class: Class, condition: Expr) -> Result<Vec<Value>> {
        self.open().await?;
        self.read(class, class.mapped.table.select().and_where(condition).lock_exclusive()).await
    }

    /// Makes others who call this wait for the end of the transaction, so that a row which was
    /// looked for is still missing when it is inserted. On MySQL an empty table has nothing to lock,
    /// and it gives `false`; see [`exclusively`](Self::exclusively).
    pub async fn lock_table(&self, class: Class) -> Result<bool> {
        self.open().await?;
        match self.0.get_database_backend() {
            backend @ DbBackend::Postgres => {
                let sql = "SELECT 1 FROM pg_advisory_xact_lock(hashtext($1))";
                let name = format!("seam rows {}", class.mapped.table.name);
                self.0.query_all_raw(Statement::from_sql_and_values(backend, sql, [name.into()])).await?;
            }
            DbBackend::MySql => {
                let mut first = Query::select();
                for part in class.key() {
                    first.expr(part.expr()).order_by_expr(part.expr(), Order::Asc);
                }
                return Ok(!self.0.query_all(first.from(class.table()).limit(1).lock_exclusive()).await?.is_empty());
            }
            _ => {}
        }
        Ok(true)
    }

    /// Some columns of the rows that `query` finds, which selects none itself.
    pub async fn values(&self, columns: &[Column], mut query: SelectStatement) -> Result<Vec<Vec<Value>>> {
        let aliases: Vec<String> = (0..columns.len()).map(|at| format!("c{at}")).collect();
        for (column, alias) in columns.iter().zip(&aliases) {
            query.expr_as((column.table().select_as)(column.at, column.expr()), alias.clone());
        }
        let kinds: Vec<_> = columns.iter().map(|column| column.kind()).collect();
        let read = |row: &sea_orm::QueryResult| {
            let each = aliases.iter().zip(&kinds).map(|(alias, kind)| match Raw::of(row, alias).to_cell(kind) {
                Some(cell) => Ok(value_of(&cell)),
                None => queries::scalar(row, alias, Type::Any),
            });
            each.collect()
        };
        self.0.query_all(&query).await?.iter().map(read).collect()
    }

    /// Gives the row as it was written.
    pub async fn insert(&self, row: Value) -> Result<Value> {
        self.update(&Value::Null, row).await
    }

    /// Writes the columns that differ, and gives the row as it was written.
    pub async fn update(&self, before: &Value, after: Value) -> Result<Value> {
        let table = Table::of(&after)?;
        let after = self.0.ledger().keys().settle(&after)?;
        let (keys, cells) = (self.0.ledger().keys(), (table.cells)(&after));
        if let Some(at) = cells.iter().position(|cell| keys.is_provisional(cell)) {
            return Err(super::flush::dangling(table, at));
        }
        input::check_entity(&self.0.contexts, &after, before).await?;
        (table.write)(&self.0, before, &after).await
    }

    /// Sets one column of a row, unless it has changed since the row was read. No hook runs and
    /// no version moves.
    pub async fn swap(&self, row: &Value, column: Column, value: Value) -> Result<()> {
        let (table, backend) = (column.table(), self.0.get_database_backend());
        let cells = (table.cells)(row);
        let mut update = Query::update();
        update.table(table.reference()).value(column.name(), table.parameter(column.at, column.cell(value)?, backend));
        let is_as_read = column.expr().eq(table.parameter(column.at, cells[column.at].clone(), backend));
        self.0.execute(update.cond_where(table.has_key(&table.key_of(&cells), backend).add(is_as_read))).await?;
        Ok(())
    }

    /// The row as it is now; null if it is gone.
    pub async fn reread(&self, row: &Value) -> Result<Value> {
        let table = Table::of(row)?;
        (table.load)(&self.0, table.key_of(&(table.cells)(row)), false).await
    }

    pub async fn delete(&self, row: &Value) -> Result<()> {
        (Table::of(row)?.write)(&self.0, row, &Value::Null).await.map(drop)
    }

    /// In one statement, with no hooks. It gives the number of rows.
    pub async fn delete_where(&self, class: Class, condition: Expr) -> Result<u64> {
        Ok(self.0.execute(Query::delete().from_table(class.table()).and_where(condition)).await?.rows_affected())
    }

    /// On SQLite this takes the one writer.
    async fn open(&self) -> Result<()> {
        Transaction::of(&self.0.contexts).open(&self.0.unit.database).await?;
        Ok(())
    }

    async fn read(&self, class: Class, query: &SelectStatement) -> Result<Vec<Value>> {
        self.0.query_all(query).await?.iter().map(|row| Ok(class.mapped.table.read_row(row)?.0)).collect()
    }
}
