//! The table that some fields describe, and the migration that creates it on any of the three databases.

use std::collections::BTreeSet;

use serde_json::json;

use super::spec::{Spec, Type};
use crate::error::Result;
use crate::model::{Entity, Field, Kind};
use crate::schema::catalogue::{Column, ForeignKey, Initial, Table};
use crate::template::template;

pub struct NewTable {
    pub table: Table,
    /// The migration's expression for each column.
    definitions: Vec<String>,
}

/// What a `ref` refers to.
#[derive(Clone, Copy)]
pub enum Target<'a> {
    Known(&'a Entity),
    /// A table that the same command makes, which may be this one.
    New(&'a str),
}

impl NewTable {
    pub fn new(name: &str) -> Self {
        let id = Column { name: "id".into(), rust: "i64", initial: Initial::Counter, ..Column::default() };
        let version = Column { name: "version".into(), rust: "i32", ..Column::default() };
        Self {
            table: Table {
                name: name.to_owned(),
                key: vec!["id".into()],
                columns: vec![id, version],
                ..Table::default()
            },
            definitions: vec!["big_pk_auto(\"id\")".into(), "integer(\"version\").default(0)".into()],
        }
    }

    pub fn add(&mut self, spec: &Spec) {
        let (digits, places) = spec.size;
        let length = Some(digits).filter(|_| matches!(spec.ty, Type::String | Type::Email | Type::Enum));
        let (rust, function, arguments) = match spec.ty {
            Type::String | Type::Email | Type::Enum => ("String", "string_len", format!(", {digits}")),
            Type::Decimal => ("Decimal", "decimal_len", format!(", {digits}, {places}")),
            Type::File => ("File", "custom", ", bytes".into()),
            Type::Text => ("String", "text", String::new()),
            Type::Int => ("i32", "integer", String::new()),
            Type::Long | Type::Ref => ("i64", "big_integer", String::new()),
            Type::Float => ("f64", "double", String::new()),
            Type::Bool => ("bool", "boolean", String::new()),
            Type::Date => ("Date", "date", String::new()),
            Type::Time => ("Time", "time", String::new()),
            Type::DateTime => ("DateTime", "date_time", String::new()),
            Type::Timestamp => ("DateTimeUtc", "timestamp_with_time_zone", String::new()),
            Type::Uuid => ("Uuid", "uuid", String::new()),
        };
        let column = Column {
            name: spec.name.clone(),
            rust,
            length,
            values: spec.words.clone(),
            is_email: spec.ty == Type::Email,
            column_type: match spec.ty {
                Type::Text => Some("Text".into()),
                Type::Decimal => Some(format!("Decimal(Some(({digits}, {places})))")),
                _ => None,
            },
            ..Column::default()
        };
        self.push(column, spec, function, &arguments);
    }

    /// Adds a column for each part of the parent's key.
    ///
    /// `declared` gives a key's type in SQL where the database wants exactly that in a foreign key.
    pub fn refer(&mut self, spec: &Spec, target: Target, declared: impl Fn(&Entity, &Field) -> Option<String>) {
        let (parent, table) = match target {
            Target::Known(parent) => (Some(parent), &*parent.table),
            Target::New(table) => (None, table),
        };
        let own = Field { column: "id".into(), rust: "i64".into(), kind: Kind::Integer, ..Field::default() };
        let keys = parent.map_or(vec![&own], |parent| parent.keys().collect());
        let mut key = ForeignKey { table: table.to_owned(), ..ForeignKey::default() };
        // The first row has nothing to refer to.
        let part = Spec {
            optional: spec.optional || parent.is_none() && table == self.table.name,
            unique: spec.unique && keys.len() == 1,
            ..spec.clone()
        };
        for far in &keys {
            let name = format!("{}_{}", spec.name, if keys.len() == 1 { "id" } else { &far.name.snake });
            let (function, arguments) = match parent.and_then(|parent| declared(parent, far)) {
                Some(declared) => {
                    let otherwise = if far.kind == Kind::Integer { "integer" } else { "uuid" };
                    ("custom", format!(", if is_mysql {{ {declared:?} }} else {{ {otherwise:?} }}"))
                }
                None => definition(far),
            };
            key.columns.push(name.clone());
            key.references.push(far.column.clone());
            // Its type follows from the foreign key.
            self.push(
                Column { name, rust: "String", length: far.max_length, ..Column::default() },
                &part,
                function,
                &arguments,
            );
        }
        self.table.uniques.extend((spec.unique && keys.len() > 1).then(|| key.columns.clone()));
        self.table.foreign_keys.push(key);
    }

    fn push(&mut self, column: Column, spec: &Spec, function: &str, arguments: &str) {
        let name = &column.name;
        let mut definition = format!("{function}{}({name:?}{arguments})", if spec.optional { "_null" } else { "" });
        if spec.unique {
            definition.push_str(".unique_key()");
            self.table.uniques.push(vec![name.clone()]);
        }
        self.definitions.push(definition);
        self.table.columns.push(Column { nullable: spec.optional, ..column });
    }

    pub fn migration(&self, module: &str) -> Result<String> {
        let table = &self.table;
        let list = |names: &[String]| match names {
            [only] => format!("{only:?}"),
            _ => format!("({})", names.iter().map(|name| format!("{name:?}")).collect::<Vec<_>>().join(", ")),
        };
        let key = |(at, key): (usize, &ForeignKey)| {
            let index = Some(format!("{}_{}", table.name, key.columns[0])).filter(|name| name.len() <= 63);
            let is_unique = table.uniques.contains(&key.columns);
            json!({
                "from": list(&key.columns),
                "table": format!("{:?}", key.table),
                "to": list(&key.references),
                "columns": key.columns,
                "is_unique": is_unique,
                "index": (!is_unique || key.columns.len() > 1).then(|| index.unwrap_or(format!("{}_{at}", table.name))),
            })
        };
        template!("entity/migration.rs.tera").render(&json!({
            "module": module,
            "table": table.name,
            "functions": self.definitions.iter().filter_map(|each| each.split('(').next()).collect::<BTreeSet<_>>(),
            "columns": self.definitions,
            "asks_mysql": self.definitions.iter().any(|each| each.contains("if is_mysql")),
            "has_files": table.columns.iter().any(|column| column.rust == "File"),
            "keys": table.foreign_keys.iter().enumerate().map(key).collect::<Vec<_>>(),
        }))
    }
}

/// The function that makes a column like this key, and its further arguments.
fn definition(key: &Field) -> (&'static str, String) {
    let function = match &*key.rust {
        "i8" => "tiny_integer",
        "i16" => "small_integer",
        "i32" => "integer",
        "i64" => "big_integer",
        "u8" => "tiny_unsigned",
        "u16" => "small_unsigned",
        "u32" => "unsigned",
        "u64" => "big_unsigned",
        "f32" => "float",
        "f64" => "double",
        "bool" => "boolean",
        "Uuid" => "uuid",
        "Date" => "date",
        "Time" => "time",
        "DateTime" => "date_time",
        "DateTimeUtc" | "DateTimeWithTimeZone" => "timestamp_with_time_zone",
        "Decimal" => return ("decimal_len", format!(", 28, {}", key.scale.unwrap_or(0))),
        _ => return ("string_len", format!(", {}", key.max_length.unwrap_or(255))),
    };
    (function, String::new())
}
