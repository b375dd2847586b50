//! Asks a database for its tables and columns, and knows how each kind of database spells things.

use sea_orm::{ConnectionTrait, DatabaseTransaction, DbBackend, DbErr, Statement};

use crate::diagnostic::{Place, Problem, suggest};

pub(super) struct Table {
    pub name: String,
    pub columns: Vec<Column>,
}

pub(super) struct Column {
    pub name: String,
    /// As the database writes it.
    pub ty: String,
    /// On PostgreSQL, the sequence that fills it.
    pub sequence: Option<String>,
    /// On MySQL, whether it may be null and refers to its own table.
    pub refers_to_own_table: bool,
}

/// Each gives the table, column, type, sequence and self-reference, as text that is empty if there is none.
const SQLITE: &str = "SELECT t.name, c.name, c.type, '', '' FROM sqlite_master t, pragma_table_info(t.name) c
    WHERE t.type = 'table' ORDER BY t.name";
// Without its length, because a cast would cut a text to fit, where an insert refuses it.
const POSTGRES: &str = "SELECT t.relname::text, c.attname::text, format_type(c.atttypid, -1),
        COALESCE(pg_get_serial_sequence(t.oid::regclass::text, c.attname), ''), ''
    FROM pg_class t JOIN pg_attribute c ON c.attrelid = t.oid
    WHERE t.relkind IN ('r', 'p') AND c.attnum > 0 AND NOT c.attisdropped AND pg_table_is_visible(t.oid)
        AND t.relnamespace <> 'pg_catalog'::regnamespace
    ORDER BY t.relname";
const MYSQL: &str = "SELECT CAST(c.table_name AS CHAR), CAST(c.column_name AS CHAR), CAST(c.data_type AS CHAR), '',
        IF(c.is_nullable = 'YES' AND (c.table_name, c.column_name) IN (
            SELECT table_name, column_name FROM information_schema.key_column_usage
            WHERE table_schema = DATABASE() AND referenced_table_name = table_name), 'yes', '')
    FROM information_schema.columns c WHERE c.table_schema = DATABASE() ORDER BY CAST(c.table_name AS BINARY)";

pub(super) async fn tables(database: &DatabaseTransaction) -> Result<Vec<Table>, DbErr> {
    let backend = database.get_database_backend();
    let query = match backend {
        DbBackend::Postgres => POSTGRES,
        DbBackend::MySql => MYSQL,
        _ => SQLITE,
    };
    let mut tables: Vec<Table> = Vec::new();
    for row in database.query_all_raw(Statement::from_string(backend, query)).await? {
        let text = |index| row.try_get_by_index::<String>(index);
        let (name, sequence) = (text(0)?, Some(text(3)?).filter(|name| !name.is_empty()));
        let column = Column { name: text(1)?, ty: text(2)?, sequence, refers_to_own_table: !text(4)?.is_empty() };
        match tables.last_mut().filter(|table| table.name == name) {
            Some(table) => table.columns.push(column),
            None => tables.push(Table { name, columns: vec![column] }),
        }
    }
    Ok(tables)
}

/// The position of the one that is called `written`, in that letter case or else in another.
pub(super) fn position<'a>(
    mut names: impl Iterator<Item = &'a str> + Clone,
    written: &str,
    lack: &str,
    place: &Place,
) -> Result<usize, Problem> {
    let known = names.clone();
    let found = names.position(|name| name == written);
    found
        .or_else(|| known.clone().position(|name| name.to_lowercase() == written.to_lowercase()))
        .ok_or_else(|| Problem::error(format!("{lack} `{written}`")).at(place).with_hint(suggest(written, known)))
}

pub(super) fn quoted(name: &str, backend: DbBackend) -> String {
    let mark = if backend == DbBackend::MySql { "`" } else { "\"" };
    format!("{mark}{}{mark}", name.replace(mark, &mark.repeat(2)))
}
