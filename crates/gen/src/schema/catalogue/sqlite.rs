//! SQLite's catalogue. Its names ignore the case of ASCII letters, and its types are only advice.

use std::collections::{BTreeMap, HashMap};

use super::connection::{Connection, Failure, Row};
use super::{Backend, Column, ForeignKey, Initial, Table, sql};
use crate::error::Result;

const TABLES: &str = "SELECT l.name, l.type, m.sql FROM pragma_table_list l JOIN sqlite_master m ON m.name = l.name
    WHERE l.schema = 'main' AND l.type <> 'shadow' AND m.type IN ('table', 'view')";

/// Asking for the columns of a broken view, or of a virtual table whose module is missing, fails the whole query.
const ORDINARY: &str = "(SELECT name FROM sqlite_master WHERE type = 'table' AND rootpage > 0) t";

pub async fn read(connection: &mut Connection) -> Result<Vec<Table>> {
    let (mut tables, mut statements) = (BTreeMap::new(), Vec::new());
    for row in connection.rows(TABLES).await? {
        let fault = (row.get(1) == Some("virtual")).then(|| "it is a virtual table".to_owned());
        let table = Table { name: row.text(0), is_view: row.get(1) == Some("view"), fault, ..Table::default() };
        tables.insert(row.text(0), table);
        statements.push((row.text(0), row.text(2)));
    }
    let columns = |of: &str| {
        format!(
            "SELECT t.name, c.name, c.type, c.\"notnull\", c.dflt_value, c.pk, c.hidden
             FROM {of}, pragma_table_xinfo(t.name) c ORDER BY t.name, c.cid"
        )
    };
    let mut rows = connection.rows(&columns(ORDINARY)).await?;
    for view in tables.values_mut().filter(|table| table.is_view) {
        match connection.attempt(&columns(&format!("(SELECT '{}' AS name) t", view.name.replace('\'', "''")))).await {
            Ok(found) => rows.extend(found),
            Err(Failure::Refused(reason)) => view.fault = Some(format!("it cannot be read: {reason}")),
            Err(failure) => return Err(failure.into_error()),
        }
    }
    for rows in rows.chunk_by(|a, b| a.get(0) == b.get(0)) {
        let Some(table) = tables.get_mut(&rows[0].text(0)) else { continue };
        table.columns = rows.iter().map(column).collect();
        let mut key: Vec<_> = rows.iter().filter(|row| row.get(5) != Some("0")).collect();
        key.sort_by_key(|row| row.text(5).parse::<u32>().ok());
        table.key = key.iter().map(|row| row.text(1)).collect();
    }
    indexes(connection, &mut tables).await?;
    foreign_keys(connection, &mut tables).await?;
    for (name, statement) in statements {
        let Some(table) = tables.get_mut(&name) else { continue };
        sql::checks(&sql::tokens(&statement, Backend::Sqlite)).into_iter().for_each(|check| table.restrict(check));
    }
    Ok(tables.into_values().collect())
}

fn column(row: &Row) -> Column {
    let is_computed = matches!(row.get(6), Some("2" | "3"));
    let mut column = Column {
        name: row.text(1),
        declared: row.text(2).to_uppercase(),
        nullable: !row.flag(3),
        initial: if is_computed { Initial::Computed } else { sql::initial(row.get(4), Backend::Sqlite) },
        ..Column::default()
    };
    let declared = column.declared.clone();
    let has = |parts: &[&str]| parts.iter().any(|part| declared.contains(part));
    column.rust = match declared.split(|c: char| !c.is_ascii_alphabetic()).next().unwrap_or_default() {
        "BOOL" | "BOOLEAN" | "BIT" => "bool",
        "DATETIME" | "SMALLDATETIME" | "TIMESTAMP" | "TIMESTAMPTZ" => "DateTime",
        "DATE" => "Date",
        "TIME" => "Time",
        "YEAR" | "SERIAL" => "i64",
        "INTERVAL" | "POINT" => "String",
        _ if has(&["INT"]) => "i64",
        _ if has(&["CHAR", "CLOB", "TEXT"]) => "String",
        _ if has(&["BLOB", "BINARY", "IMAGE", "BYTEA"]) => "File",
        _ if has(&["NUM", "DEC", "MONEY"]) || has(&["REAL"]) && has(&[","]) => "Decimal",
        _ if has(&["REAL", "FLOA", "DOUB"]) => "f64",
        _ => "String",
    };
    match column.rust {
        "Decimal" => column.make_decimal(),
        "String" => column.length = sql::sizes(&declared).0.filter(|length| *length > 0),
        _ => {}
    }
    column
}

async fn indexes(connection: &mut Connection, tables: &mut BTreeMap<String, Table>) -> Result<()> {
    let query = format!(
        "SELECT t.name, i.name, i.origin, c.name FROM {ORDINARY}, pragma_index_list(t.name) i, pragma_index_info(i.name) c
         WHERE i.\"unique\" AND NOT i.partial ORDER BY t.name, i.name, c.seqno"
    );
    let rows = connection.rows(&query).await?;
    // A key with no index of its own is the rowid. `INT PRIMARY KEY` has one, and so has a table without a rowid.
    let mut counted: HashMap<_, _> = tables.values().map(|table| (table.name.clone(), table.key.len() == 1)).collect();
    for index in rows.chunk_by(|a, b| a.get(1) == b.get(1)) {
        let Some(table) = tables.get_mut(&index[0].text(0)) else { continue };
        if index[0].get(2) == Some("pk") {
            counted.remove(&table.name);
        } else {
            table.uniques.extend(index.iter().map(|row| row.get(3).map(str::to_owned)).collect::<Option<Vec<_>>>());
        }
    }
    for table in tables.values_mut().filter(|table| counted.get(&table.name) == Some(&true)) {
        for column in table.columns.iter_mut().filter(|column| table.key.contains(&column.name)) {
            column.initial = Initial::Counter;
        }
    }
    Ok(())
}

async fn foreign_keys(connection: &mut Connection, tables: &mut BTreeMap<String, Table>) -> Result<()> {
    let query = format!(
        "SELECT t.name, k.id, k.\"table\", k.\"from\", k.\"to\" FROM {ORDINARY}, pragma_foreign_key_list(t.name) k
         ORDER BY t.name, k.id DESC, k.seq"
    );
    let names: HashMap<_, _> = tables.keys().map(|name| (name.to_ascii_lowercase(), name.clone())).collect();
    let rows = connection.rows(&query).await?;
    for parts in rows.chunk_by(|a, b| (a.get(0), a.get(1)) == (b.get(0), b.get(1))) {
        let written = parts[0].text(2);
        let target = names.get(&written.to_ascii_lowercase()).and_then(|name| tables.get(name));
        let spelt = |name: String| {
            let mut columns = target.into_iter().flat_map(|target| &target.columns);
            columns.find(|column| column.name.eq_ignore_ascii_case(&name)).map_or(name, |column| column.name.clone())
        };
        let key = ForeignKey {
            columns: parts.iter().map(|part| part.text(3)).collect(),
            schema: None,
            table: target.map_or(written, |target| target.name.clone()),
            references: match (parts[0].get(4), target) {
                (None, Some(target)) => target.key.clone(),
                _ => parts.iter().map(|part| spelt(part.text(4))).collect(),
            },
        };
        if let Some(table) = tables.get_mut(&parts[0].text(0)) {
            table.foreign_keys.push(key);
        }
    }
    Ok(())
}
