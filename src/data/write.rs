//! The statements for one row. They run sea-orm's `ActiveModelBehavior` hooks.
//!
//! A row is read again after each write, since only that shows what every kind of trigger did to it.

use sea_orm::sea_query::{Condition, Expr, ExprTrait, Query};
use sea_orm::{ActiveModelBehavior, ActiveModelTrait, ActiveValue, ConnectionTrait, DbBackend, Iterable, Statement};

use super::cells::{cell_from, is_null};
use super::entity::ColumnOf;
use super::table::{Cell, Table, like, whole};
use super::{Entity, EntityManager, rules};
use crate::diagnostic::{Error, ErrorKind, Result};
use crate::reflect::Value;

/// The columns that a statement sets, by position.
type Assignments = Vec<(usize, Cell)>;

pub(super) async fn write<M: Entity>(db: &EntityManager, before: &Value, after: &Value) -> Result<Value> {
    let (table, is_new) = (Table::of_entity::<M>()?, before.is_null());
    let Some(new) = after.downcast_ref::<M>() else {
        let Some(old) = before.downcast_ref::<M>() else { return Ok(Value::Null) };
        let row = old.clone().into_active_model().before_delete(db).await?;
        Box::pin(delete(db, table, before)).await?;
        return Ok(row.after_delete(db).await.map(|_| Value::Null)?);
    };
    let (mut row, old) = (new.clone().into_active_model(), (table.cells)(before));
    let cells = (table.cells)(after);
    for (at, (column, cell)) in ColumnOf::<M>::iter().zip(&cells).enumerate() {
        if is_new && table.leaves_out(at, cell) {
            row.not_set(column);
        } else if old.get(at) != Some(cell) && (is_new || table.version != Some(at)) {
            row.reset(column);
        }
    }
    let row = row.before_save(db, is_new).await?;
    let assigned = ColumnOf::<M>::iter().enumerate().filter_map(|(at, column)| match row.get(column) {
        _ if table.columns[at].is_computed => None,
        ActiveValue::Set(cell) if is_new || !table.key.contains(&at) => Some((at, cell)),
        ActiveValue::Unchanged(cell) if is_new => Some((at, cell)),
        _ => None,
    });
    let written = Box::pin(save(db, table, assigned.collect(), before, after, cells)).await?;
    Ok(M::Active::after_save(written.to()?, db, is_new).await?.into_value())
}

async fn save(
    db: &EntityManager,
    table: &Table,
    assigned: Assignments,
    before: &Value,
    after: &Value,
    mut cells: Vec<Cell>,
) -> Result<Value> {
    assigned.iter().for_each(|(at, cell)| cells[*at] = cell.clone());
    let saved = match before {
        Value::Null => insert(db, table, &assigned, after, &mut cells).await,
        _ => update(db, table, assigned.clone(), before, after).await,
    };
    saved.map_err(|error| explained(error, table, &assigned, before.is_null()))?;
    match load(db, table, table.key_of(&cells), false).await? {
        // A trigger has sent it elsewhere, or this user of the database may not see it.
        Value::Null => (table.with_cells)(after, cells),
        stored => Ok(stored),
    }
}

fn expressions(
    table: &Table,
    assigned: &Assignments,
    backend: DbBackend,
) -> impl Iterator<Item = (&'static str, Expr)> {
    assigned.iter().map(move |(at, cell)| (table.columns[*at].name, table.parameter(*at, cell.clone(), backend)))
}

/// Leaves the row's key in `cells`.
async fn insert(
    db: &EntityManager,
    table: &Table,
    assigned: &Assignments,
    new: &Value,
    cells: &mut [Cell],
) -> Result<()> {
    let backend = db.get_database_backend();
    let (names, values): (Vec<_>, Vec<_>) =
        expressions(table, assigned, backend).chain(table.changed_blobs(&Value::Null, new).await?).unzip();
    let mut insert = Query::insert();
    insert.into_table(table.reference()).or_default_values();
    if !names.is_empty() {
        insert.columns(names).values(values)?;
    }
    let given: Vec<_> = table.key.iter().copied().filter(|at| assigned.iter().all(|(own, _)| own != at)).collect();
    let mut statement: Statement = backend.build(&insert);
    // MySQL itself has no `RETURNING`, though MariaDB has.
    if given.is_empty()
        || (backend == DbBackend::MySql && table.generated.is_some_and(|at| whole(&cells[at]).is_some()))
    {
        let done = db.execute_raw(statement).await?;
        for at in given {
            cells[at] = cell_from(done.last_insert_id().into(), &(table.kind)(at))?;
        }
        return Ok(());
    }
    // All of the row, so that its key is read as any other is.
    let mut returned = Query::select();
    for (at, column) in table.columns.iter().enumerate() {
        returned.expr_as((table.select_as)(at, Expr::col(column.name)), column.name);
    }
    statement.sql += &backend.build(&returned).sql.replacen("SELECT", " RETURNING", 1);
    let lost = || Error::new(ErrorKind::RowRefused, format!("a trigger kept the new row out of `{}`", table.name));
    // SQLite checks foreign keys, and commits, only once every row has been fetched.
    let row = match (db.query_all_raw(statement).await, &given[..]) {
        (Err(error), &[at]) if rules::refuses_returning(&error) => {
            let plain = backend.build(&insert);
            cells[at] = Box::pin(rules::insert(db, table, plain, at)).await?.ok_or(error)?;
            return Ok(());
        }
        (rows, _) => rows?.pop().ok_or_else(lost)?,
    };
    let stored = (table.cells)(&table.read_row(&row)?.0);
    table.key.iter().for_each(|at| cells[*at] = stored[*at].clone());
    Ok(())
}

async fn update(db: &EntityManager, table: &Table, mut assigned: Assignments, old: &Value, new: &Value) -> Result<()> {
    let blobs = table.changed_blobs(old, new).await?;
    if let Some(at) = table.version {
        let version = (table.cells)(old).swap_remove(at);
        // A narrow column starts again rather than overflow.
        let next = whole(&version).and_then(|number| like(&version, number.checked_add(1)?)).or(like(&version, 0));
        assigned.retain(|(other, _)| *other != at);
        assigned.push((at, next.unwrap_or(version)));
    }
    if assigned.is_empty() && blobs.is_empty() {
        return matched(db, table, old, 0).await;
    }
    let mut update = Query::update();
    update.table(table.reference()).values(expressions(table, &assigned, db.get_database_backend()).chain(blobs));
    let done = db.execute(update.cond_where(is_still(db, table, old))).await?;
    matched(db, table, old, done.rows_affected()).await
}

async fn delete(db: &EntityManager, table: &Table, old: &Value) -> Result<()> {
    let done = db.execute(Query::delete().from_table(table.reference()).cond_where(is_still(db, table, old))).await?;
    matched(db, table, old, done.rows_affected()).await
}

fn is_still(db: &EntityManager, table: &Table, old: &Value) -> Condition {
    let cells = (table.cells)(old);
    let version = table.version.map(|at| Expr::col(table.columns[at].name).eq(cells[at].clone()));
    table.has_key(&table.key_of(&cells), db.get_database_backend()).add_option(version)
}

/// Fails unless a statement met the one row that it was meant for.
async fn matched(db: &EntityManager, table: &Table, old: &Value, count: u64) -> Result<()> {
    match count {
        1 => Ok(()),
        // A trigger that does the work itself, or finds none to do, hides the row from the count.
        0 => match load(db, table, table.key_of(&(table.cells)(old)), false).await? {
            current if !current.is_null() && table.version_of(&current) == table.version_of(old) => Ok(()),
            _ => Err(table.conflict(old)),
        },
        _ => {
            super::Transaction::of(&db.contexts).set_rollback_only();
            Err(table.fault(old, ErrorKind::RowRefused, "is one of several with that key"))
        }
    }
}

/// Corrects the kind of an error by what the statement was.
fn explained(error: Error, table: &Table, assigned: &Assignments, is_new: bool) -> Error {
    let is_target = |(at, _): &(usize, Cell)| {
        let mut references = Table::all().flat_map(|other| &other.references);
        references.any(|each| each.table == table.name && each.to.iter().any(|to| to == table.columns[*at].name))
    };
    let refers = assigned.iter().any(|(at, cell)| table.holds_key(*at) && !is_null(cell));
    match error.kind() {
        ErrorKind::ReferenceMissing if !is_new && !refers && assigned.iter().any(is_target) => {
            Error::new(ErrorKind::EntityReferenced, error.to_string())
        }
        _ => error.of_cast(),
    }
}

/// Has the database read the text of each cast column that changed, so that it is refused now and
/// not by every later query that sees the staged row.
pub(super) async fn try_casts(db: &EntityManager, table: &Table, before: &Value, after: &Value) -> Result<()> {
    let old = (table.cells)(before);
    let changed = (table.cells)(after).into_iter().enumerate().take(table.columns.len());
    let changed = changed.filter(|(at, cell)| old.get(*at) != Some(cell) && !is_null(cell));
    let casts = changed
        .map(|(at, cell)| table.parameter(at, cell, db.get_database_backend()))
        .filter(|cast| matches!(cast, Expr::FunctionCall(_)));
    let casts: Vec<_> = casts.map(ExprTrait::is_null).collect();
    if !casts.is_empty() {
        db.query_all(Query::select().exprs(casts)).await.map_err(|error| Error::from(error).of_cast())?;
    }
    Ok(())
}

pub(super) async fn load(db: &EntityManager, table: &Table, key: Vec<Cell>, locking: bool) -> Result<Value> {
    let mut select = table.select();
    select.cond_where(table.has_key(&key, db.get_database_backend()));
    if locking {
        select.lock_exclusive();
    }
    db.query_one(&select).await?.map_or(Ok(Value::Null), |row| Ok(table.read_row(&row)?.0))
}

pub(super) fn key_cells(table: &Table, key: Vec<Value>) -> Result<Vec<Cell>> {
    table.key.iter().zip(key).map(|(at, part)| cell_from(part, &(table.kind)(*at))).collect()
}
