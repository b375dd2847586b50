//! Shows a query the tables as the conversation sees them: with its staged changes, without the
//! rows that its filters hide, and with their loose columns in one spelling.
//!
//! Each such table is shadowed by a `WITH` clause of the same name. The database then does the
//! matching, joining, sorting and paging, and nothing is written or locked.

use std::collections::HashMap;
use std::sync::LazyLock;

use indexmap::IndexMap;
use sea_orm::sea_query::{Asterisk, Expr, ExprTrait, Query, SelectStatement, UnionType, ValueTuple};
use sea_orm::{ConnectionTrait, DbBackend, QueryResult, Statement};

use super::EntityManager;
use super::cells::{is_blank, is_null};
use super::filter::Restriction;
use super::ledger::Change;
use super::sql::{Purpose, Sql, after_keyword, mentions, quoted};
use super::table::{Cell, Table};
use crate::diagnostic::Result;

/// How one table differs from what the database holds.
struct Shadow {
    table: &'static Table,
    changes: Vec<Change>,
    restrictions: Vec<Restriction>,
}

/// The entities that have `loose` columns.
static LOOSE: LazyLock<Vec<&'static Table>> =
    LazyLock::new(|| Table::all().filter(|table| table.columns.iter().any(|column| column.is_loose)).collect());

impl EntityManager {
    pub(super) async fn select(&self, statement: Statement) -> Result<Vec<QueryResult>> {
        self.catch_up().await?;
        let mut shadows = IndexMap::new();
        let plain = |table| Shadow { table, changes: Vec::new(), restrictions: Vec::new() };
        for restriction in self.restrictions(&statement.sql).await? {
            let table = restriction.table;
            shadows.entry(place(table)).or_insert_with(|| plain(table)).restrictions.push(restriction);
        }
        let mut is_mentioned = HashMap::new();
        for change in self.changes()? {
            let table = Table::of(change.row())?;
            if *is_mentioned.entry(place(table)).or_insert_with(|| mentions(&statement.sql, table.name)) {
                let shadow = shadows.entry(place(table)).or_insert_with(|| plain(table));
                if shadow.changes.is_empty() {
                    shadow.table = table;
                }
                // Of two entities on one table, the first to be changed says what its columns are.
                shadow.changes.extend(std::ptr::eq(shadow.table, table).then_some(change));
            }
        }
        if statement.db_backend == DbBackend::Sqlite {
            for table in LOOSE.iter().filter(|table| mentions(&statement.sql, table.name)) {
                shadows.entry(place(table)).or_insert_with(|| plain(table));
            }
        }
        shadows.retain(|_, shadow| !means_another(&statement, shadow.table));
        let is_plain = shadows.is_empty() || Purpose::of(&statement.sql, statement.db_backend) != Purpose::Read;
        let statement = if is_plain { statement } else { shadowed(statement, shadows.values())? };
        Ok(self.query_all_raw(statement).await?)
    }
}

fn place(table: &'static Table) -> (Option<&'static str>, &'static str) {
    (table.schema.as_deref(), table.name)
}

/// Whether the statement names only a table that differs from this one by case. MariaDB tells
/// those apart, but would take the one's `WITH` clause for the other.
fn means_another(statement: &Statement, table: &Table) -> bool {
    let is_twin = |other: &Table| other.name != table.name && other.name.eq_ignore_ascii_case(table.name);
    statement.db_backend == DbBackend::MySql && !statement.sql.contains(table.name) && Table::all().any(is_twin)
}

fn shadowed<'a>(statement: Statement, shadows: impl Iterator<Item = &'a Shadow>) -> Result<Statement> {
    let Statement { sql: mut text, values, db_backend: backend } = statement;
    let mut sql = Sql::new(backend);
    for (index, shadow) in shadows.enumerate() {
        let (table, mut name) = (shadow.table, shadow.table.name.to_owned());
        if let Some(schema) = &table.schema {
            if Table::all().any(|other| other.name.eq_ignore_ascii_case(table.name) && other.schema != table.schema) {
                name = format!("seam_shadow_{index}");
            }
            // A name with its schema would reach past the clause.
            text = redirected(&text, schema, table.name, &name, backend);
        }
        sql.push(if index == 0 { "WITH " } else { ", " });
        sql.push_name(&name);
        shadow.write(&mut sql, backend)?;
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

/// The statement with `clause` in the place of `schema.table`, still known by the table's name.
fn redirected(text: &str, schema: &str, table: &str, clause: &str, backend: DbBackend) -> String {
    const NO_ALIAS: [&str; 20] = [
        "cross",
        "except",
        "fetch",
        "for",
        "full",
        "group",
        "having",
        "inner",
        "intersect",
        "join",
        "left",
        "limit",
        "natural",
        "offset",
        "on",
        "order",
        "right",
        "union",
        "using",
        "where",
    ];
    let is_word = |c: char| c.is_alphanumeric() || c == '_';
    let spellings = |name: &str| [quoted(name, backend), name.to_owned()];
    let (own, clause, mut text) = (quoted(table, backend), quoted(clause, backend), text.to_owned());
    for full in spellings(schema).iter().flat_map(|schema| spellings(table).map(|table| format!("{schema}.{table}"))) {
        let (mut result, mut done) = (String::new(), 0);
        for (at, _) in text.match_indices(&full) {
            let (before, after) = (&text[..at], &text[at + full.len()..]);
            if before.ends_with(is_word) || (after.starts_with(is_word) && full.ends_with(is_word)) {
                continue;
            }
            let has_alias = after.trim_start().starts_with(|c| is_word(c) || matches!(c, '"' | '`'))
                && NO_ALIAS.iter().all(|word| after_keyword(after, word, backend).is_none());
            result.push_str(&text[done..at]);
            result.push_str(&match (after.starts_with('.'), has_alias || clause == own) {
                (true, _) => own.clone(),
                (_, true) => clause.clone(),
                _ => format!("{clause} AS {own}"),
            });
            done = at + full.len();
        }
        text = result + &text[done..];
    }
    text
}

impl Shadow {
    fn write(&self, sql: &mut Sql, backend: DbBackend) -> Result<()> {
        let rows = backend.build(&self.rows(backend));
        if backend == DbBackend::Sqlite {
            // A clause that is named twice would otherwise be copied whole.
            sql.push(" AS NOT MATERIALIZED (SELECT ");
            self.write_meanings(sql);
        } else {
            sql.push(" AS (SELECT ");
        }
        sql.push("* FROM (");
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

    /// Each loose column by its meaning, and as it is stored. Of two columns of one name, SQLite takes the first.
    fn write_meanings(&self, sql: &mut Sql) {
        let is_own = |table: &&&'static Table| {
            place(table) == place(self.table) && (self.changes.is_empty() || std::ptr::eq(**table, self.table))
        };
        for table in LOOSE.iter().filter(is_own) {
            for (at, original) in (0..table.columns.len()).filter_map(|at| Some((at, table.original_of(at)?))) {
                let [name, original] = [table.columns[at].name, &original].map(|name| quoted(name, DbBackend::Sqlite));
                sql.push(&format!("{} AS {name}, {name} AS {original}, ", table.meaning(at)));
            }
        }
    }

    /// Holds for a stored row that no staged change replaces.
    fn is_kept(&self, backend: DbBackend) -> Expr {
        let (table, is_sqlite) = (self.table, backend == DbBackend::Sqlite);
        let replaced = self.changes.iter().map(|change| (table.cells)(&change.before));
        let replaced: Vec<_> = replaced.filter(|cells| !cells.is_empty()).collect();
        let part = |&at: &usize| match replaced.iter().map(|cells| &cells[at]).find(|cell| is_blank(cell)) {
            _ if table.is_spelt_freely(at, backend) => Expr::cust(table.meaning(at)),
            // SQLite lets a key be null, which is read as blank.
            Some(blank) if is_sqlite => Expr::col(table.columns[at].name).if_null(as_stored(blank.clone(), backend)),
            _ => Expr::col(table.columns[at].name),
        };
        let key = |cells: &Vec<Cell>| {
            tuple(table.key.iter().map(|at| table.parameter(*at, cells[*at].clone(), backend)).collect())
        };
        let is_kept = tuple(table.key.iter().map(part).collect()).is_not_in(replaced.iter().map(key));
        if is_sqlite { is_kept.if_null(true) } else { is_kept }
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
        rows.columns(table.blobs.iter().map(|blob| blob.column));
        rows.and_where(self.is_kept(backend));

        let staged = self.changes.iter().map(|change| (table.cells)(&change.after)).filter(|cells| !cells.is_empty());
        let as_row = |mut cells: Vec<Cell>| {
            // Of a staged blob, a query can tell only whether it is there.
            let blobs = cells.split_off(table.columns.len());
            let blobs = blobs.into_iter().map(|mark| Cell::Bytes((!is_null(&mark)).then(Vec::new)));
            cells.into_iter().map(|cell| as_stored(cell, backend)).chain(blobs).collect::<Vec<_>>()
        };
        let mut staged = staged.map(as_row).peekable();
        if backend == DbBackend::Sqlite && staged.peek().is_some() {
            // It takes only 500 parts in a union, but any number of rows in one part.
            let all = Query::select().column(Asterisk).from_values(staged.map(ValueTuple::Many), "staged").take();
            rows.union(UnionType::All, all);
        } else {
            let cast = |cells: Vec<Cell>| cells.into_iter().enumerate().map(|(at, cell)| (table.save_as)(at, cell));
            rows.unions(staged.map(|row| (UnionType::All, Query::select().exprs(cast(row)).take())));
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
