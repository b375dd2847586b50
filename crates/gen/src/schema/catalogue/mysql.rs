//! The catalogue of MariaDB and of MySQL, for the database that the URL names.

use std::collections::BTreeMap;

use super::connection::{Connection, Failure, Row};
use super::sql::{self, Token};
use super::{Backend, Column, ForeignKey, Initial, Table};
use crate::error::{Error, Result};

const TABLES: &str = "SELECT table_name, table_type, table_comment FROM information_schema.tables
    WHERE table_schema = database() AND table_type <> 'SEQUENCE'";

const COLUMNS: &str = "SELECT table_name, column_name, column_type, data_type, is_nullable, column_default, extra,
        column_comment, privileges
    FROM information_schema.columns WHERE table_schema = database() ORDER BY ordinal_position";

const INDEXES: &str = "SELECT table_name, index_name, column_name FROM information_schema.statistics
    WHERE table_schema = database() AND non_unique = 0 ORDER BY CAST(table_name AS BINARY), index_name, seq_in_index";

const FOREIGN_KEYS: &str =
    "SELECT table_name, constraint_name, column_name, nullif(referenced_table_schema, database()),
        referenced_table_name, referenced_column_name
    FROM information_schema.key_column_usage WHERE table_schema = database() AND referenced_table_name IS NOT NULL
    ORDER BY CAST(table_name AS BINARY), constraint_name, ordinal_position";

const MARIADB_CHECKS: &str =
    "SELECT table_name, check_clause FROM information_schema.check_constraints WHERE constraint_schema = database()";

const MYSQL_CHECKS: &str = "SELECT t.table_name, c.check_clause FROM information_schema.check_constraints c
    JOIN information_schema.table_constraints t USING (constraint_schema, constraint_name)
    WHERE constraint_schema = database() AND t.constraint_type = 'CHECK'";

pub async fn read(connection: &mut Connection) -> Result<Vec<Table>> {
    let server = connection.rows("SELECT database(), version()").await?;
    let Some(server) = server.first().filter(|server| server.get(0).is_some()) else {
        return Err(
            Error::new("the URL names no database").hint("end it with one, as in `mysql://user@localhost/shop`")
        );
    };
    let is_mariadb = server.text(1).contains("MariaDB");
    let mut tables = BTreeMap::new();
    for row in connection.rows(TABLES).await? {
        let is_view = row.get(1) == Some("VIEW");
        let comment = if is_view { String::new() } else { row.text(2) };
        tables.insert(row.text(0), Table { name: row.text(0), is_view, comment, ..Table::default() });
    }
    for row in connection.rows(COLUMNS).await? {
        tables.entry(row.text(0)).and_modify(|table| table.columns.push(column(&row, is_mariadb)));
    }
    let is_same = |a: &Row, b: &Row| (a.get(0), a.get(1)) == (b.get(0), b.get(1));
    for index in connection.rows(INDEXES).await?.chunk_by(is_same) {
        let Some(table) = tables.get_mut(&index[0].text(0)) else { continue };
        // An index on an expression has no column's name.
        let Some(columns) = index.iter().map(|row| Some(spelt(table, row.get(2)?))).collect() else { continue };
        match index[0].get(1) {
            Some("PRIMARY") => table.key = columns,
            _ => table.uniques.push(columns),
        }
    }
    for parts in connection.rows(FOREIGN_KEYS).await?.chunk_by(is_same) {
        let names = |table: String, at| {
            let name = |part: &Row| tables.get(&table).map_or(part.text(at), |table| spelt(table, &part.text(at)));
            parts.iter().map(name).collect()
        };
        let key = ForeignKey {
            columns: names(parts[0].text(0), 2),
            schema: parts[0].get(3).map(str::to_owned),
            table: parts[0].text(4),
            references: names(parts[0].text(4), 5),
        };
        tables.entry(parts[0].text(0)).and_modify(|table| table.foreign_keys.push(key));
    }
    let checks = match connection.attempt(if is_mariadb { MARIADB_CHECKS } else { MYSQL_CHECKS }).await {
        // Older servers keep no checks.
        Err(Failure::Refused(_)) => Vec::new(),
        other => other.map_err(Failure::into_error)?,
    };
    for row in checks {
        tables.entry(row.text(0)).and_modify(|table| table.restrict(&condition(&row.text(1), is_mariadb)));
    }
    Ok(tables.into_values().collect())
}

/// MySQL escapes the quotes of a condition once more.
fn condition(clause: &str, is_mariadb: bool) -> Vec<Token> {
    let unescaped = || clause.split("\\\\").map(|part| part.replace("\\'", "'")).collect::<Vec<_>>().join("\\");
    sql::tokens(&if is_mariadb { clause.to_owned() } else { unescaped() }, Backend::MySql)
}

fn spelt(table: &Table, name: &str) -> String {
    let found = table.columns.iter().find(|column| column.name.eq_ignore_ascii_case(name));
    found.map_or(name, |column| &column.name).to_owned()
}

fn column(row: &Row, is_mariadb: bool) -> Column {
    let mut column = Column {
        name: row.text(1),
        declared: row.text(2),
        comment: row.text(7),
        nullable: row.get(4) == Some("YES"),
        initial: initial(row.get(5), &row.text(6), is_mariadb),
        fault: (!row.text(8).contains("select")).then(|| "this user may not read it".to_owned()),
        ..Column::default()
    };
    set_type(&mut column, &row.text(3));
    if matches!(&column.initial, Initial::Literal(date) if date.starts_with("0000-00-00")) && column.rust != "String" {
        column.initial = Initial::Expression;
    }
    column
}

/// MariaDB gives a default as SQL. MySQL gives a literal's bare text, and marks an expression.
fn initial(default: Option<&str>, extra: &str, is_mariadb: bool) -> Initial {
    match default {
        _ if extra.contains("auto_increment") => Initial::Counter,
        _ if extra.contains(" GENERATED") => Initial::Computed,
        None => Initial::None,
        Some(_) if extra.contains("DEFAULT_GENERATED") => Initial::Expression,
        Some(sql) if is_mariadb || sql.starts_with("b'") || sql.starts_with("CURRENT_TIMESTAMP") => {
            sql::initial(default, Backend::MySql)
        }
        Some(text) => Initial::Literal(text.to_owned()),
    }
}

fn set_type(column: &mut Column, base: &str) {
    let size = sql::sizes(&column.declared).0;
    let signed = |signed, unsigned| if column.declared.contains(" unsigned") { unsigned } else { signed };
    column.rust = match base {
        "tinyint" | "bit" if size == Some(1) => "bool",
        "tinyint" => signed("i8", "u8"),
        "smallint" => signed("i16", "u16"),
        "mediumint" | "int" => signed("i32", "u32"),
        "bigint" => signed("i64", "u64"),
        "year" => "u16",
        "bit" => "u64",
        "float" => "f32",
        "double" => "f64",
        "decimal" => "Decimal",
        "date" => "Date",
        "time" => "Time",
        "datetime" => "DateTime",
        "timestamp" => "DateTimeUtc",
        "char" | "varchar" | "json" | "set" | "enum" | "uuid" | "inet4" | "inet6" => "String",
        _ if base.ends_with("text") => "String",
        _ => "File",
    };
    match base {
        "decimal" => column.make_decimal(),
        "char" | "varchar" => column.length = size,
        "json" => column.column_type = Some("Json".into()),
        "enum" => {
            let text = |token| if let Token::Text(value) = token { Some(value) } else { None };
            column.values = sql::tokens(&column.declared, Backend::MySql).into_iter().filter_map(text).collect();
        }
        _ if base.ends_with("text") => column.column_type = Some("Text".into()),
        _ => {}
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn mysql_spells_defaults_and_checks_otherwise_than_mariadb() {
        assert_eq!(initial(Some("it's"), "", false), Initial::Literal("it's".into()));
        assert_eq!(initial(Some("'it''s'"), "", true), Initial::Literal("it's".into()));
        assert_eq!(initial(Some("NULL"), "", true), Initial::None);
        assert_eq!(initial(Some("uuid()"), "DEFAULT_GENERATED", false), Initial::Expression);
        assert_eq!(initial(Some("CURRENT_TIMESTAMP"), "", false), Initial::Expression);
        assert_eq!(initial(None, "STORED GENERATED", false), Initial::Computed);
        let found = sql::choices(&condition(r"(`a` in (_utf8mb4\'x\',_utf8mb4\'it\\\'s\'))", false));
        assert_eq!(found, Some(("a".into(), vec!["x".into(), "it's".into()])));
    }
}
