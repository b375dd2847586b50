//! The tables that a project's tests start with, as SQLite makes them.
//!
//! They have the keys and defaults of the real ones, but no checks or triggers, so a test may use any
//! value of the right type. A view is an empty table.

use std::collections::HashSet;

use super::catalogue::sql::quoted;
use super::catalogue::{Column, Initial, Table};

pub const FILE: &str = "profiles/schema-test.sql";

pub fn script<'a>(tables: impl Iterator<Item = &'a Table>) -> String {
    let mut script = String::from(
        "-- The tables that each test starts with, on SQLite. `seam-gen generate-model` writes this file.\n",
    );
    // To SQLite, names that differ in letter case or in their schema are one.
    let mut made = HashSet::new();
    for table in tables.filter(|table| made.insert(table.name.to_ascii_lowercase())) {
        script.push_str(&format!(
            "\nCREATE TABLE {} (\n    {}\n);\n",
            quoted(&table.name),
            parts(table).join(",\n    ")
        ));
    }
    script
}

fn parts(table: &Table) -> Vec<String> {
    let list = |names: &[String]| names.iter().map(|name| quoted(name)).collect::<Vec<_>>().join(", ");
    let mut made = HashSet::new();
    let columns = table.columns.iter().filter(|column| made.insert(column.name.to_ascii_lowercase()));
    let mut parts: Vec<_> = columns.map(|each| column(each, table)).collect();
    if !table.is_read_only && !table.key.is_empty() {
        parts.push(format!("PRIMARY KEY ({})", list(&table.key)));
    }
    let uniques = table.uniques.iter().filter(|unique| unique.iter().all(|name| table.column(name).is_some()));
    parts.extend(uniques.filter(|unique| **unique != table.key).map(|unique| format!("UNIQUE ({})", list(unique))));
    parts.extend(table.foreign_keys.iter().map(|key| {
        format!("FOREIGN KEY ({}) REFERENCES {} ({})", list(&key.columns), quoted(&key.table), list(&key.references))
    }));
    parts
}

fn column(column: &Column, table: &Table) -> String {
    let is_rowid = column.initial == Initial::Counter && table.key == [column.name.as_str()];
    let (ty, made) = match column.rust {
        _ if is_rowid && column.is_integer() => ("INTEGER", ""),
        _ if column.is_integer() => ("INT", "(abs(random()) % 100 + 1)"),
        "bool" => ("BOOLEAN", "0"),
        "f32" | "f64" => ("REAL", "0"),
        "Decimal" => ("DECIMAL", "(abs(random()) % 100 + 1)"),
        "Date" => ("DATE", "CURRENT_DATE"),
        "Time" => ("TIME", "CURRENT_TIME"),
        "DateTime" | "DateTimeUtc" => ("DATETIME", "CURRENT_TIMESTAMP"),
        "Uuid" | "File" => ("BLOB", "(randomblob(16))"),
        _ => ("TEXT", "(hex(randomblob(4)))"),
    };
    let text = |text: &str| format!("'{}'", text.replace('\'', "''").replace('\0', ""));
    let default = match (&column.initial, column.values.first()) {
        (Initial::None | Initial::Computed, _) => String::new(),
        (Initial::Literal(literal), _) if column.rust == "String" => text(literal),
        (Initial::Literal(number), _) if number.parse::<f64>().is_ok_and(f64::is_finite) => number.clone(),
        (_, Some(value)) => text(value),
        _ => made.to_owned(),
    };
    let not_null = if column.nullable || column.initial == Initial::Computed { "" } else { " NOT NULL" };
    let default = if default.is_empty() { default } else { format!(" DEFAULT {default}") };
    format!("{} {ty}{not_null}{default}", quoted(&column.name))
}

/// The tables that the source of a migration creates, in lower case and without underscores.
pub fn created_by(migration: &str) -> Vec<String> {
    let source: String = migration.to_lowercase().chars().filter(|c| !c.is_whitespace() && *c != '_').collect();
    let name = |text: &str| -> String {
        let text = text.trim_start_matches("alias::new(").trim_start_matches("ifnotexists");
        text.trim_start_matches(['"', '\\', '`']).chars().take_while(|c| c.is_alphanumeric()).collect()
    };
    let built = source.split("table::create()").skip(1).filter_map(|rest| Some(rest.split_once(".table(")?.1));
    let written = ["tableauto(", "createtable"].into_iter().flat_map(|start| source.split(start).skip(1));
    built.chain(written).map(name).filter(|name| !name.is_empty()).collect()
}
