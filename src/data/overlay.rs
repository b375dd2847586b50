//! Shows a query the tables as the conversation sees them: with its staged changes, and without the
//! rows that its filters hide.
//!
//! Each such table is shadowed by a `WITH` clause of the same name. The database then does the
//! matching, joining, sorting and paging, and nothing is written or locked.

use indexmap::IndexMap;
use sea_orm::sea_query::{Asterisk, Expr, ExprTrait, Query, SelectStatement, UnionType, ValueTuple};
use sea_orm::{ConnectionTrait, DbBackend, QueryResult, Statement};

use super::EntityManager;
use super::filter::Restriction;
use super::ledger::Change;
use super::sql::{Purpose, Sql, after_keyword, mentions};
use super::table::{Cell, Table};
use crate::diagnostic::Result;

/// How one table differs from what the database holds.
struct Shadow {
    table: &'static Table,
    changes: Vec<Change>,
    restrictions: Vec<Restriction>,
}

impl EntityManager {
    pub(super) async fn select(&self, statement: Statement) -> Result<Vec<QueryResult>> {
        self.catch_up().await?;
        let mut shadows = IndexMap::new();
        let plain = |table| Shadow { table, changes: Vec::new(), restrictions: Vec::new() };
        for restriction in self.restrictions(&statement.sql).await? {
            let table = restriction.table;
            shadows.entry(table.name).or_insert_with(|| plain(table)).restrictions.push(restriction);
        }
        for change in self.changes()? {
            let table = Table::of(change.row())?;
            if shadows.contains_key(table.name) || mentions(&statement.sql, table.name) {
                let shadow = shadows.entry(table.name).or_insert_with(|| plain(table));
                if shadow.changes.is_empty() {
                    shadow.table = table;
                }
                // Of two entities on one table, the first to be changed says what its columns are.
                shadow.changes.extend(std::ptr::eq(shadow.table, table).then_some(change));
            }
        }
        let is_plain = shadows.is_empty() || Purpose::of(&statement.sql, statement.db_backend) != Purpose::Read;
        let statement = if is_plain { statement } else { shadowed(statement, shadows.values())? };
        Ok(self.query_all_raw(statement).await?)
    }
}

fn shadowed<'a>(statement: Statement, shadows: impl Iterator<Item = &'a Shadow>) -> Result<Statement> {
    let Statement { sql: mut text, values, db_backend: backend } = statement;
    let mut sql = Sql::new(backend);
    for (index, shadow) in shadows.enumerate() {
        sql.push(if index == 0 { "WITH " } else { ", " });
        shadow.write(&mut sql, backend)?;
        if let Some(schema) = &shadow.table.schema {
            // A name with its schema would reach past the clause.
            let name = shadow.table.name;
            for quote in ["\"", "`", ""] {
                text = text
                    .replace(&format!("{quote}{schema}{quote}.{quote}{name}{quote}"), &format!("{quote}{name}{quote}"));
            }
        }
    }
    let text = match after_keyword(&text, "with", backend) {
        // In a recursive list, a shadow would be taken to refer to itself.
        Some(rest) if after_keyword(rest, "recursive", backend).is_some() => {
            format!(" SELECT * FROM ({}\n) AS seam_rows", text.trim_end().trim_end_matches(';'))
        }
        Some(rest) => format!(",{rest}"),
        None => format!(" {text}"),
    };
    sql.push_statement(&text, values);
    Ok(sql.finish())
}

impl Shadow {
    fn write(&self, sql: &mut Sql, backend: DbBackend) -> Result<()> {
        let rows = backend.build(&self.rows(backend));
        sql.push_name(self.table.name);
        sql.push(" AS (SELECT * FROM (");
        sql.push_statement(&rows.sql, rows.values);
        sql.push(") AS ");
        sql.push_name(self.table.name);
        for (index, restriction) in self.restrictions.iter().enumerate() {
            sql.push(if index == 0 { " WHERE (" } else { " AND (" });
            restriction.write(sql)?;
            sql.push("\n)");
        }
        sql.push(")");
        Ok(())
    }

    fn rows(&self, backend: DbBackend) -> SelectStatement {
        let (table, mut rows) = (self.table, Query::select());
        // On SQLite, the bare name would mean the clause itself.
        match table.schema.clone().or_else(|| (backend == DbBackend::Sqlite).then(|| "main".to_owned())) {
            Some(schema) => rows.from((schema, table.name)),
            None => rows.from(table.name),
        };
        if self.changes.is_empty() {
            return rows.column(Asterisk).take();
        }
        rows.columns(table.columns.iter().map(|column| column.name));
        let key = |row| {
            let cells = (table.expressions)((table.cells)(row));
            tuple(table.key.iter().map(|at| cells[*at].clone()).collect())
        };
        let replaced = self.changes.iter().filter(|change| !change.before.is_null()).map(|change| key(&change.before));
        rows.and_where(
            tuple(table.key.iter().map(|at| Expr::col(table.columns[*at].name)).collect()).is_not_in(replaced),
        );

        let staged = self.changes.iter().map(|change| (table.cells)(&change.after)).filter(|cells| !cells.is_empty());
        let mut staged =
            staged.map(|cells| cells.into_iter().map(|cell| as_stored(cell, backend)).collect::<Vec<_>>()).peekable();
        if backend == DbBackend::Sqlite && staged.peek().is_some() {
            // It takes only 500 parts in a union, but any number of rows in one part.
            let all = Query::select().column(Asterisk).from_values(staged.map(ValueTuple::Many), "staged").take();
            rows.union(UnionType::All, all);
        } else {
            let staged = staged.map(table.expressions);
            rows.unions(staged.map(|row| (UnionType::All, Query::select().exprs(row).take())));
        }
        rows
    }
}

/// A parameter of the type that its column has, since no column is there to convert it.
fn as_stored(cell: Cell, backend: DbBackend) -> Cell {
    match (cell, backend) {
        // The driver sends a boolean unsigned, which would make the union's column a decimal.
        (Cell::Bool(flag), DbBackend::MySql) => Cell::TinyInt(flag.map(i8::from)),
        // The driver sends a decimal as text, and reads it as a float.
        (Cell::Decimal(number), DbBackend::Sqlite) => {
            Cell::Double(number.and_then(|number| number.to_string().parse().ok()))
        }
        (other, _) => other,
    }
}

fn tuple(mut parts: Vec<Expr>) -> Expr {
    if parts.len() == 1 { parts.remove(0) } else { Expr::tuple(parts) }
}
