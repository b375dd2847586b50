//! A project's entities, as their source describes them. Pages are generated from this.
//!
//! The source is the only input, so an entity that was generated, edited or written by hand is treated
//! alike, and no database is needed. Writing that source is the concern of `schema`.

mod attributes;
mod field;
pub mod label;
mod link;
mod name;
mod source;

use serde::Serialize;

pub use self::link::{child, entity_name, without_id};
pub use self::name::{Name, humanise, identifier, singular};
use crate::error::Result;
use crate::plan::Plan;

/// The folder that holds a project's entities.
pub const FOLDER: &str = "src/entities";

/// Reads the entities of the project as it will be once the plan is applied.
pub fn read(plan: &Plan) -> Result<Model> {
    let mut files = Vec::new();
    for path in plan.files(FOLDER)?.into_iter().filter(|path| path.ends_with(".rs")) {
        let text = plan.read(&path)?.unwrap_or_default();
        files.push(source::File::parse(&path, &text)?);
    }
    Ok(link::model(&files))
}

#[derive(Clone, Debug, Default, PartialEq, Serialize)]
pub struct Model {
    /// In the order of their names.
    pub entities: Vec<Entity>,
    /// Each file that holds a sea-orm model which pages cannot use, with the reason.
    pub skipped: Vec<String>,
}

impl Model {
    /// The entity with this name in any spelling, or else the one for the table with this name.
    pub fn entity(&self, name: &str) -> Option<&Entity> {
        let named = self.entities.iter().find(|entity| entity.name.is(name));
        named.or_else(|| self.entities.iter().find(|entity| entity.table.eq_ignore_ascii_case(name)))
    }
}

#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Entity {
    pub name: Name,
    /// Its path below `crate::entities`.
    pub module: String,
    /// Whether `crate::entities` has its model under its name.
    pub exported: bool,
    pub table: String,
    pub schema: Option<String>,
    pub doc: String,
    pub read_only: bool,
    /// It holds users, roles or permissions, so that whoever could edit it could grant themselves anything.
    pub grants_access: bool,
    /// Its key fields are there only because sea-orm needs some, and may repeat.
    pub keyless: bool,
    pub fields: Vec<Field>,
    pub parents: Vec<Parent>,
    pub children: Vec<Child>,
    /// The fields that name a row.
    pub label: Vec<String>,
    /// Whether it has the method `label`.
    pub has_label: bool,
}

impl Entity {
    pub fn keys(&self) -> impl Iterator<Item = &Field> {
        self.fields.iter().filter(|field| field.key)
    }

    pub fn field(&self, snake: &str) -> Option<&Field> {
        self.fields.iter().find(|field| field.name.snake == snake)
    }
}

/// A public column.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
pub struct Field {
    pub name: Name,
    pub column: String,
    pub doc: String,
    pub kind: Kind,
    /// Its type without `Option`, for a file that uses sea-orm's prelude.
    pub rust: String,
    /// sea-orm's `column_type`, if it is given.
    pub column_type: Option<String>,
    pub optional: bool,
    /// An empty input is refused.
    pub required: bool,
    pub key: bool,
    /// The database fills it in, so it has no input.
    pub generated: bool,
    /// The database fills it in if a new row leaves it alone.
    pub defaulted: bool,
    /// `Default` gives it a value that means something, even if that is 0.
    pub preset: bool,
    pub version: bool,
    pub secret: bool,
    pub unique: bool,
    /// It must be an email address.
    pub email: bool,
    /// It is part of a foreign key.
    pub foreign: bool,
    /// `lower` and `like` work on it.
    pub searchable: bool,
    pub sortable: bool,
    pub max_length: Option<u32>,
    pub min: Option<String>,
    pub max: Option<String>,
    pub scale: Option<u32>,
    /// The method that gives a blob's content.
    pub content: Option<String>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize)]
pub enum Kind {
    Text,
    Bool,
    Integer,
    Float,
    Decimal,
    Date,
    Time,
    DateTime,
    Timestamp,
    Uuid,
    Blob,
    Enum(Vec<Variant>),
    /// A type of the application's own.
    #[default]
    Other,
}

impl Kind {
    /// The kind of a type that sea-orm knows, by the last part of its name.
    pub fn of(rust: &str) -> Self {
        match rust {
            "String" => Self::Text,
            "bool" => Self::Bool,
            "i8" | "i16" | "i32" | "i64" | "u8" | "u16" | "u32" | "u64" => Self::Integer,
            "f32" | "f64" => Self::Float,
            "Decimal" => Self::Decimal,
            "Date" | "NaiveDate" | "ChronoDate" => Self::Date,
            "Time" | "NaiveTime" | "ChronoTime" => Self::Time,
            "DateTime" | "NaiveDateTime" | "ChronoDateTime" => Self::DateTime,
            "DateTimeUtc" | "ChronoDateTimeUtc" | "DateTime<Utc>" => Self::Timestamp,
            "DateTimeWithTimeZone" | "ChronoDateTimeWithTimeZone" | "DateTime<FixedOffset>" => Self::Timestamp,
            "Uuid" => Self::Uuid,
            "File" => Self::Blob,
            _ => Self::Other,
        }
    }
}

#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Variant {
    pub name: String,
    /// What the database holds for it.
    pub value: String,
    pub label: String,
}

/// A foreign key, seen from the entity that holds it.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Parent {
    pub name: Name,
    pub entity: String,
    pub fields: Vec<String>,
    /// The parent's fields, in the order of `fields`.
    pub references: Vec<String>,
    /// Whether those are the parent's key, in its order.
    pub to_key: bool,
    pub optional: bool,
    /// Whether a method with its name gives the parent.
    pub has_getter: bool,
}

/// A foreign key, seen from the entity that it refers to.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Child {
    pub name: Name,
    pub entity: String,
    /// The name of the same foreign key among the child's parents.
    pub parent: String,
    /// Whether a row has at most one such child.
    pub single: bool,
}
