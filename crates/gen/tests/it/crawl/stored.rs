//! What a database holds, read with plain SQL so that nothing of the application stands between.

use std::collections::BTreeMap;

use crate::awkward::Database;

/// Each table's rows, as sorted texts that show every value exactly, and on SQLite its type too.
#[derive(Clone)]
pub struct Stored(BTreeMap<String, Vec<String>>);

/// How one table differs from what it was.
#[derive(Debug, PartialEq)]
pub struct Change {
    pub table: String,
    pub removed: Vec<String>,
    pub added: Vec<String>,
}

impl Stored {
    pub fn tables(db: &Database) -> Self {
        Self(names(db).into_iter().map(|table| (table.clone(), rows(db, &table))).collect())
    }

    pub fn has_table_of(&self, size: usize) -> bool {
        self.0.values().any(|rows| rows.len() == size)
    }

    pub fn size_of(&self, table: &str) -> usize {
        self.0[table].len()
    }

    pub fn since(&self, before: &Self) -> Vec<Change> {
        let lacking = |rows: &[String], other: &[String]| {
            rows.iter().filter(|row| other.binary_search(row).is_err()).cloned().collect::<Vec<_>>()
        };
        let changed =
            self.0.iter().map(|(table, now)| (table, &before.0[table], now)).filter(|(_, was, now)| was != now);
        changed
            .map(|(table, was, now)| Change {
                table: table.clone(),
                removed: lacking(was, now),
                added: lacking(now, was),
            })
            .collect()
    }
}

fn names(db: &Database) -> Vec<String> {
    let catalogue = |schema: &str, name: &str| {
        format!(
            "select {name} from information_schema.tables where table_schema = {schema} and table_type = 'BASE TABLE'"
        )
    };
    let mut names = db.texts(&match &db.url[..5] {
        "sqlit" => "select name from sqlite_master where type = 'table'".to_owned(),
        "postg" => catalogue("current_schema()", "table_name::text"),
        _ => catalogue("database()", "cast(table_name as char)"),
    });
    names.retain(|name| !["seam_", "seaql_", "sqlite_"].iter().any(|own| name.starts_with(own)));
    names
}

fn rows(db: &Database, table: &str) -> Vec<String> {
    let quoted = |name: &str, mark: &str| format!("{mark}{}{mark}", name.replace(mark, &mark.repeat(2)));
    let literal = quoted(table, "'");
    let mut rows = db.texts(&match &db.url[..5] {
        "sqlit" => {
            let columns = db.texts(&format!("select name from pragma_table_xinfo({literal}) where hidden <> 1"));
            let values = columns.iter().map(|name| format!("typeof({0}) || ':' || quote({0})", quoted(name, "\"")));
            format!("select {} from {}", values.collect::<Vec<_>>().join(" || ' ' || "), quoted(table, "\""))
        }
        "postg" => format!("select (whole.*)::text from {} whole", quoted(table, "\"")),
        _ => {
            let columns = db.texts(&format!(
                "select cast(concat(character_set_name is null and data_type regexp 'blob|binary|bit|point|geom', column_name) as char) \
                 from information_schema.columns where table_schema = database() and table_name = {literal} \
                 order by ordinal_position"
            ));
            let values = columns.iter().map(|column| match column.split_at(1) {
                ("1", name) => format!("quote(hex({}))", quoted(name, "`")),
                (_, name) => format!("quote(convert({} using utf8mb4))", quoted(name, "`")),
            });
            let values = values.collect::<Vec<_>>().join(", ");
            format!("select cast(concat_ws(' ', {values}) as char) from {}", quoted(table, "`"))
        }
    });
    rows.sort();
    rows
}
