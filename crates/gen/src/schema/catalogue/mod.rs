//! What a database says about its tables, in one form for SQLite, PostgreSQL and MariaDB.
//!
//! The connection is read-only. Each column has the Rust type that can read it, checked against a bounded
//! sample of its rows. Names for Rust, and which keys can be used, are the concern of `design`.

mod connection;
mod mysql;
mod postgres;
mod sample;
pub mod sql;
mod sqlite;

pub use self::connection::Connection;
pub use self::sample::sample;
use crate::error::{Error, Result};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Backend {
    Sqlite,
    Postgres,
    MySql,
}

/// Every table and view of the application's own, in the order of their names.
pub async fn read(connection: &mut Connection, schemas: &[String]) -> Result<Vec<Table>> {
    let mut tables = match connection.backend() {
        Backend::Postgres => postgres::read(connection, schemas).await?,
        _ if !schemas.is_empty() => {
            let what = "`--schema` is for PostgreSQL, where one database has several";
            return Err(Error::new(what).hint("leave it out, and name the database in the URL"));
        }
        Backend::Sqlite => sqlite::read(connection).await?,
        Backend::MySql => mysql::read(connection).await?,
    };
    tables.retain(|table| !is_internal(&table.name));
    tables.sort_by(|a, b| (&a.schema, &a.name).cmp(&(&b.schema, &b.name)));
    Ok(tables)
}

/// Whether the table belongs to the framework, to SQLite, or to a tool for migrations.
pub fn is_internal(table: &str) -> bool {
    let name = table.to_lowercase();
    ["seam_", "seaql_", "sqlite_"].iter().any(|prefix| name.starts_with(prefix))
        || ["_sqlx_migrations", "__diesel_schema_migrations", "flyway_schema_history", "schema_migrations"]
            .contains(&&*name)
}

#[derive(Clone, Debug, Default)]
pub struct Table {
    /// Only if the name alone does not find it.
    pub schema: Option<String>,
    pub name: String,
    pub is_view: bool,
    /// It is a view, or nothing identifies its rows.
    pub is_read_only: bool,
    pub comment: String,
    pub columns: Vec<Column>,
    pub key: Vec<String>,
    /// The columns of each unique index that covers all rows.
    pub uniques: Vec<Vec<String>>,
    pub foreign_keys: Vec<ForeignKey>,
    /// Why it cannot be an entity.
    pub fault: Option<String>,
}

impl Table {
    pub fn column(&self, name: &str) -> Option<&Column> {
        self.columns.iter().find(|column| column.name == name)
    }

    /// Its name for messages and for the flags that choose tables.
    pub fn full_name(&self) -> String {
        self.schema.as_ref().map_or_else(|| self.name.clone(), |schema| format!("{schema}.{}", self.name))
    }

    pub fn is_foreign(&self, column: &str) -> bool {
        self.foreign_keys.iter().any(|key| key.columns.iter().any(|own| own == column))
    }

    /// Whether the column identifies a row of this table, or is part of a reference to one.
    fn is_in_a_key(&self, column: &str) -> bool {
        self.key.iter().any(|own| own == column) || self.is_foreign(column)
    }

    /// Takes the values from a `CHECK`, if it lists those of a text column.
    fn restrict(&mut self, condition: &[sql::Token]) {
        let Some((name, values)) = sql::choices(condition) else { return };
        let exact = self.columns.iter().position(|column| column.name == name);
        let found = exact.or_else(|| self.columns.iter().position(|column| column.name.eq_ignore_ascii_case(&name)));
        if let Some(column) = found.map(|at| &mut self.columns[at]).filter(|column| column.rust == "String") {
            column.values = values;
        }
    }
}

#[derive(Clone, Debug, Default)]
pub struct Column {
    pub name: String,
    /// Its type in SQL.
    pub declared: String,
    pub comment: String,
    /// The type of its field, without `Option`. A blob is a `File`.
    pub rust: &'static str,
    /// The values of an enum.
    pub values: Vec<String>,
    pub length: Option<u32>,
    /// sea-orm's options of the same names.
    pub column_type: Option<String>,
    pub select_as: Option<&'static str>,
    pub save_as: Option<String>,
    pub nullable: bool,
    pub initial: Initial,
    /// Its counter takes no other value.
    pub is_always_counted: bool,
    /// It is part of a key, or a foreign key refers to it.
    pub ties_rows: bool,
    pub is_email: bool,
    /// It must have a value, but that may be empty text.
    pub may_be_empty: bool,
    /// SQLite holds its values in more than one spelling.
    pub loose: bool,
    /// It holds text that is no number.
    pub has_words: bool,
    /// Why it cannot be a field.
    pub fault: Option<String>,
}

impl Column {
    pub fn is_integer(&self) -> bool {
        self.rust.starts_with(['i', 'u'])
    }

    fn make_decimal(&mut self) {
        self.rust = "Decimal";
        // A `Decimal` has room for 28 places.
        if let (Some(digits), scale @ (None | Some(..=28))) = sql::sizes(&self.declared) {
            self.column_type = Some(format!("Decimal(Some(({digits}, {})))", scale.unwrap_or(0)));
        }
    }
}

/// What a column holds in a new row that gives it nothing.
#[derive(Clone, Debug, Default, PartialEq)]
pub enum Initial {
    #[default]
    None,
    Literal(String),
    Expression,
    /// The next number.
    Counter,
    /// What the database makes of it, whatever is given.
    Computed,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct ForeignKey {
    pub columns: Vec<String>,
    pub schema: Option<String>,
    pub table: String,
    pub references: Vec<String>,
}
