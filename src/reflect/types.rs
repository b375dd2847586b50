//! Descriptions of types, as `#[derive(Reflect)]` writes them.

use std::any::TypeId;
use std::fmt;
use std::sync::OnceLock;

use serde_json::value::RawValue;

use super::{Constraint, Name, Object, Value, same_word};

/// What kind of value a field, parameter or variable holds.
#[derive(Clone, Copy)]
#[doc(hidden)]
pub enum Type {
    Any,
    Bool,
    Int { min: i128, max: i128 },
    Float,
    Decimal,
    Text,
    Uuid,
    Date,
    Time,
    DateTime,
    Timestamp,
    Option(fn() -> Type),
    List(fn() -> Type),
    Map(fn() -> Type),
    Named(&'static TypeInfo),
}

impl Type {
    /// The type inside any `Option`.
    pub(crate) fn present(self) -> Self {
        match self {
            Self::Option(inner) => inner().present(),
            other => other,
        }
    }

    pub(crate) fn is_bytes(self) -> bool {
        matches!(self, Self::List(item) if matches!(item(), Self::Int { min: 0, max: 255 }))
    }

    pub(crate) fn allows_null(self) -> bool {
        matches!(self, Self::Option(_) | Self::Any)
    }

    /// Whether an input that is left empty still gives a value of it.
    pub(crate) fn has_empty_form(self) -> bool {
        self.allows_null() || matches!(self, Self::Text | Self::Bool | Self::List(_))
    }

    pub(crate) fn info(self) -> Option<&'static TypeInfo> {
        match self.present() {
            Self::Named(info) => Some(info),
            _ => None,
        }
    }
}

impl fmt::Display for Type {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Any => f.write_str("any value"),
            Self::Bool => f.write_str("true or false"),
            Self::Int { min, max } => write!(f, "a whole number from {min} to {max}"),
            Self::Float | Self::Decimal => f.write_str("a number"),
            Self::Text => f.write_str("text"),
            Self::Uuid => f.write_str("a UUID"),
            Self::Date => f.write_str("a date"),
            Self::Time => f.write_str("a time"),
            Self::DateTime | Self::Timestamp => f.write_str("a date and time"),
            Self::Option(inner) => inner().fmt(f),
            Self::List(_) => f.write_str("a list"),
            Self::Map(_) => f.write_str("a map"),
            Self::Named(TypeInfo { shape: Shape::Enum { variants, .. }, .. }) => {
                write!(f, "one of {}", variants.join(", "))
            }
            Self::Named(info) => f.write_str(&info.with_article()),
        }
    }
}

/// A struct or enum of the application.
#[doc(hidden)]
pub struct TypeInfo {
    /// With its module, as in `shop::hotel::Model`.
    pub path: &'static str,
    pub id: TypeId,
    pub shape: Shape,
    /// Set for a sea-orm model.
    pub table: Option<&'static str>,
    /// `None` unless the type is serde.
    pub codec: fn() -> Option<Codec>,
    /// `None` unless the type is `Default`.
    pub default: fn() -> Option<Value>,
    pub members: &'static [Member],
    /// The rules across its fields.
    pub constraints: &'static [Constraint],
}

/// A field that may hold a struct, by its stored name. It may be private, and of a type that is not reflected.
type Member = (&'static str, fn() -> Option<Type>);

#[doc(hidden)]
pub enum Shape {
    Struct(&'static [Field]),
    Enum {
        variants: &'static [&'static str],
        /// Gives the variant at an index, unless it has fields.
        make: fn(usize) -> Option<Value>,
    },
}

/// A `pub` field.
#[doc(hidden)]
pub struct Field {
    /// As Rust spells it.
    pub name: &'static str,
    pub canonical: OnceLock<Name>,
    pub ty: fn() -> Type,
    pub label: Option<&'static str>,
    pub secret: bool,
    pub read_only: bool,
    /// Part of the primary key, or marked `key`.
    pub key: bool,
    pub constraints: &'static [Constraint],
}

/// Writes and reads a type with serde.
#[derive(Clone, Copy)]
#[doc(hidden)]
pub struct Codec {
    pub encode: fn(&dyn Object) -> serde_json::Result<Box<RawValue>>,
    pub decode: fn(&RawValue) -> serde_json::Result<Value>,
}

/// Makes a type known by its path, so that stored values of it can be read back.
#[doc(hidden)]
pub struct Registered(pub &'static TypeInfo);

inventory::collect!(Registered);

/// What an enum's variants are called, by their names.
#[doc(hidden)]
pub struct Labels(pub TypeId, pub &'static [(&'static str, &'static str)]);

inventory::collect!(Labels);

impl TypeInfo {
    pub(crate) fn variant_label(&self, variant: &str) -> Option<&'static str> {
        static LABELS: std::sync::LazyLock<foldhash::HashMap<TypeId, &Labels>> =
            std::sync::LazyLock::new(|| inventory::iter::<Labels>().map(|labels| (labels.0, labels)).collect());
        let labels = LABELS.get(&self.id)?;
        labels.1.iter().find(|(name, _)| *name == variant).map(|(_, label)| *label)
    }

    /// The short name: `Booking`, or `hotel::Model`, since every sea-orm model is called `Model`.
    pub(crate) fn label(&self) -> &'static str {
        label_of(self.path)
    }

    /// Whether it is the framework's own, whose methods stand in for Seam's overloads.
    pub(crate) fn is_built_in(&self) -> bool {
        self.path.starts_with("seam::")
    }

    pub(crate) fn with_article(&self) -> String {
        let label = self.label();
        format!("{} `{label}`", if label.starts_with(['A', 'E', 'I', 'O', 'a', 'e', 'i', 'o']) { "an" } else { "a" })
    }

    pub(crate) fn fields(&self) -> &'static [Field] {
        match self.shape {
            Shape::Struct(fields) => fields,
            Shape::Enum { .. } => &[],
        }
    }

    pub(crate) fn field(&self, name: &Name) -> Option<(usize, &'static Field)> {
        self.fields().iter().enumerate().find(|(_, field)| field.canonical() == name)
    }

    pub(crate) fn variant(&self, name: &str) -> Option<Value> {
        let Shape::Enum { variants, make } = self.shape else { return None };
        let exact = variants.iter().position(|variant| *variant == name);
        make(exact.or_else(|| variants.iter().position(|variant| same_word(variant, name)))?)
    }
}

pub(super) fn label_of(path: &str) -> &str {
    let kept = if path.ends_with("::Model") { 1 } else { 0 };
    let mut starts = (2..=path.len()).rev().filter(|at| path.as_bytes()[at - 2..*at] == *b"::");
    starts.nth(kept).map_or(path, |at| &path[at..])
}

impl Field {
    pub(crate) fn canonical(&self) -> &Name {
        self.canonical.get_or_init(|| Name::new(self.name))
    }
}
