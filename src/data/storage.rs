//! What an entity's `#[reflect(…)]` attributes say about its table, and the SQL that follows from them.

use sea_orm::DbBackend;
use sea_orm::sea_query::{ArrayType, Condition, Expr, ExprTrait, Func, IntoTableRef, Query, SelectStatement, TableRef};

use super::blobs::Blob;
use super::calendar::{BY_DATE, BY_MOMENT, BY_TIME};
use super::cells::{is_blank, is_null};
use super::raw::{FALSE_WORDS, TRUE_WORDS};
use super::sql::quoted;
use super::table::{Cell, Table};

#[doc(hidden)]
pub struct Storage {
    pub is_read_only: bool,
    pub columns: &'static [Traits],
    pub blobs: &'static [Blob],
}

/// Of one column.
#[doc(hidden)]
#[derive(Clone, Copy, Default)]
pub struct Traits {
    pub is_computed: bool,
    pub has_default: bool,
    pub is_loose: bool,
    pub is_secret: bool,
}

impl Table {
    pub fn reference(&self) -> TableRef {
        match self.schema.clone() {
            Some(schema) => (schema, self.name).into_table_ref(),
            None => self.name.into_table_ref(),
        }
    }

    /// All of an entity's columns, from its table.
    pub fn select(&self) -> SelectStatement {
        let mut select = Query::select();
        for (at, column) in self.columns.iter().enumerate() {
            select.expr_as((self.select_as)(at, Expr::col((self.name, column.name))), column.name);
        }
        for (extra, alias) in self.sizes(self.name) {
            select.expr_as(extra, alias);
        }
        select.from(self.reference()).take()
    }

    /// What a query must select beside the columns, each with its alias. `source` is the table's
    /// name or alias there, and the query must go through [`EntityManager::select`](super::EntityManager).
    pub fn extras(&self, source: &str, backend: DbBackend) -> Vec<(Expr, String)> {
        let mut extras = self.sizes(source);
        extras.extend(self.originals(source, backend));
        extras
    }

    pub fn originals(&self, source: &str, backend: DbBackend) -> impl Iterator<Item = (Expr, String)> {
        let aliases = (0..self.columns.len()).filter_map(|at| self.original_of(at));
        let aliases = aliases.filter(move |_| backend == DbBackend::Sqlite);
        aliases.map(|alias| (Expr::col((source.to_owned(), alias.clone())), alias))
    }

    /// Where a loose column is read from, since what it is compared by may have lost digits.
    pub fn original_of(&self, at: usize) -> Option<String> {
        self.columns[at].is_loose.then(|| format!("seam stored {}", self.columns[at].name))
    }

    /// SQLite's SQL for what a column means, however it is spelt.
    pub fn meaning(&self, at: usize) -> String {
        let column = [self.name, self.columns[at].name].map(|name| quoted(name, DbBackend::Sqlite)).join(".");
        let (kind, filled) = ((self.kind)(at), format!("NULLIF({column}, '')"));
        let among = |words: [&str; 5]| format!("lower(trim({column})) IN ('{}')", words.join("', '"));
        match (collation(&kind), kind) {
            (Some(collation), _) => format!("CAST({filled} AS TEXT) COLLATE {collation}"),
            (_, ArrayType::Bool) => format!(
                "CASE WHEN {} THEN 1 WHEN {} THEN 0 ELSE CAST({filled} AS NUMERIC) <> 0 END",
                among(TRUE_WORDS),
                among(FALSE_WORDS)
            ),
            (_, ArrayType::String) => format!("CAST({column} AS TEXT)"),
            _ => format!("CAST({filled} AS NUMERIC)"),
        }
    }

    /// Whether SQLite may spell the column's values otherwise than a parameter would.
    pub fn is_spelt_freely(&self, at: usize, backend: DbBackend) -> bool {
        backend == DbBackend::Sqlite && (self.columns[at].is_loose || collation(&(self.kind)(at)).is_some())
    }

    /// A column's value in a statement. SQLite would make a number of text that is cast to a type
    /// which it does not know, and the entities of another database may be tested on it.
    pub fn parameter(&self, at: usize, cell: Cell, backend: DbBackend) -> Expr {
        match (backend, cell) {
            (DbBackend::Sqlite, text @ Cell::String(_)) => Expr::val(text),
            (_, cell) => (self.save_as)(at, cell),
        }
    }

    pub fn has_key(&self, key: &[Cell], backend: DbBackend) -> Condition {
        let column = |at: usize| Expr::col((self.name, self.columns[at].name));
        let all = |part: &dyn Fn(usize, Expr) -> Expr| {
            self.key.iter().zip(key).fold(Condition::all(), |all, (at, cell)| {
                let holds = part(*at, self.parameter(*at, cell.clone(), backend));
                let may_be_null = backend == DbBackend::Sqlite && is_blank(cell);
                all.add(if may_be_null { holds.or(column(*at).is_null()) } else { holds })
            })
        };
        let exactly = |at, value| column(at).eq(value);
        let by_meaning = |at, value| match self.is_spelt_freely(at, backend) {
            true => Expr::cust(self.meaning(at)).eq(value),
            false => exactly(at, value),
        };
        // Other spellings take a scan, so they are tried only if the index does not have the usual one.
        all(&|at, value| {
            let stored = |condition| {
                Expr::from(Query::select().expr(column(at)).from(self.reference()).cond_where(condition).take())
            };
            match self.is_spelt_freely(at, backend) {
                true => column(at).eq(Func::coalesce([stored(all(&exactly)), stored(all(&by_meaning))])),
                false => exactly(at, value),
            }
        })
    }

    /// Whether the column is a part of the key that the database gives to a new row.
    pub fn gives_key(&self, at: usize) -> bool {
        self.generated == Some(at) || (self.key.contains(&at) && self.columns[at].has_default)
    }

    /// Whether an insert leaves the column to the database.
    pub fn leaves_out(&self, at: usize, cell: &Cell) -> bool {
        let column = &self.columns[at];
        column.is_computed || (column.has_default && is_null(cell)) || (self.gives_key(at) && is_blank(cell))
    }
}

fn collation(kind: &ArrayType) -> Option<&'static str> {
    match kind {
        ArrayType::ChronoDate => Some(BY_DATE),
        ArrayType::ChronoTime => Some(BY_TIME),
        ArrayType::ChronoDateTime | ArrayType::ChronoDateTimeUtc | ArrayType::ChronoDateTimeWithTimeZone => {
            Some(BY_MOMENT)
        }
        _ => None,
    }
}
