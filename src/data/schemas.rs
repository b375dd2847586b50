//! Lets entities with a `schema_name` run on SQLite, which has no schemas, as they must in tests.
//!
//! Such a table is looked for in the main database, under its own name. One that shares that name with
//! another entity's table is left as it is, so its statements fail rather than reach the wrong rows.

use std::sync::LazyLock;

use sea_orm::DbBackend;

use super::sql::{name_starts, quoted};
use super::table::Table;

const BEFORE_TABLES: [&str; 4] = ["from", "join", "into", "update"];

struct Qualified {
    /// `"schema"."table"`, as sea-orm writes it.
    text: String,
    schema_length: usize,
    /// Whether a table is named like the schema, and has a column that is named like this table.
    is_also_column: bool,
}

static QUALIFIED: LazyLock<Vec<Qualified>> = LazyLock::new(|| Table::all().filter_map(qualified).collect());

/// The statement with `main` in the place of each entity's schema, if it names one.
pub(super) fn in_main(sql: &str) -> Option<String> {
    if QUALIFIED.is_empty() {
        return None;
    }
    let (mut result, mut done) = (String::new(), 0);
    for at in name_starts(sql, DbBackend::Sqlite) {
        let (before, rest) = sql.split_at(at);
        let Some(found) = QUALIFIED.iter().find(|each| rest.starts_with(&each.text)) else { continue };
        let last_word = before.split_whitespace().next_back().unwrap_or_default();
        let is_table = !found.is_also_column
            || rest[found.text.len()..].starts_with('.')
            || BEFORE_TABLES.iter().any(|word| word.eq_ignore_ascii_case(last_word));
        if is_table && !before.ends_with(['.', '"']) {
            result.extend([&sql[done..at], "main"]);
            done = at + found.schema_length;
        }
    }
    (done > 0).then(|| result + &sql[done..])
}

fn qualified(table: &Table) -> Option<Qualified> {
    let schema = table.schema.as_deref()?;
    let is_twin = |other: &Table| other.name.eq_ignore_ascii_case(table.name) && other.schema != table.schema;
    let has_column = |other: &Table| other.columns.iter().any(|column| column.name == table.name);
    (!Table::all().any(is_twin)).then(|| Qualified {
        text: format!("{}.{}", quoted(schema, DbBackend::Sqlite), quoted(table.name, DbBackend::Sqlite)),
        schema_length: quoted(schema, DbBackend::Sqlite).len(),
        is_also_column: Table::all().any(|other| other.name == schema && has_column(other)),
    })
}
