//! The dynamic value that contexts hold and expressions give.

use std::any::Any;
use std::fmt;
use std::sync::Arc;

use chrono::{DateTime, NaiveDate, NaiveDateTime, NaiveTime, SecondsFormat, Utc};
use indexmap::IndexMap;
use rust_decimal::Decimal;
use uuid::Uuid;

use super::{Object, Peek, Reflect, Step, Type, TypeInfo, same};
use crate::diagnostic::Result;

/// The entries of a [`Value::Map`], in order.
pub type Map = IndexMap<Arc<str>, Value>;

/// Any value that a variable can hold. Cloning one is cheap, and changing a clone leaves the
/// original as it was.
#[derive(Clone, Default)]
#[non_exhaustive]
pub enum Value {
    /// No value.
    #[default]
    Null,
    /// True or false.
    Bool(bool),
    /// A whole number.
    Int(i64),
    /// A floating-point number.
    Float(f64),
    /// An exact decimal.
    Decimal(Decimal),
    /// Plain text, never evaluated.
    Text(Arc<str>),
    /// A UUID.
    Uuid(Uuid),
    /// A calendar date.
    Date(NaiveDate),
    /// A time of day.
    Time(NaiveTime),
    /// A date and time with no zone.
    DateTime(NaiveDateTime),
    /// An instant.
    Timestamp(DateTime<Utc>),
    /// A list or set.
    List(Arc<Vec<Value>>),
    /// A map, with its keys as text.
    Map(Arc<Map>),
    /// A struct or enum that derives [`Reflect`]; see [`Value::downcast_ref`].
    Object(Arc<dyn Object>),
}

impl Value {
    /// The dynamic form of any reflected value.
    pub fn of(value: impl Reflect) -> Self {
        value.into_value()
    }

    /// Converts to a Rust type, by the rules of the expression language.
    pub fn to<T: Reflect>(self) -> Result<T> {
        T::from_value(self)
    }

    /// Whether there is no value.
    pub fn is_null(&self) -> bool {
        matches!(self, Self::Null)
    }

    /// The text, if it is text.
    pub fn as_str(&self) -> Option<&str> {
        match self {
            Self::Text(text) => Some(text),
            _ => None,
        }
    }

    /// The struct or enum inside, if it is a `T`.
    pub fn downcast_ref<T: Reflect>(&self) -> Option<&T> {
        match self {
            Self::Object(object) => (object.as_ref() as &dyn Any).downcast_ref(),
            _ => None,
        }
    }

    pub(crate) fn list(items: impl IntoIterator<Item = Value>) -> Self {
        Self::List(Arc::new(items.into_iter().collect()))
    }

    pub(crate) fn info(&self) -> Option<&'static TypeInfo> {
        self.current_type().info()
    }

    /// Whether both are the very same allocation, or equal scalars.
    pub(crate) fn is(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Object(a), Self::Object(b)) => Arc::ptr_eq(a, b),
            (Self::List(a), Self::List(b)) => Arc::ptr_eq(a, b),
            (Self::Map(a), Self::Map(b)) => Arc::ptr_eq(a, b),
            _ => self == other,
        }
    }

    /// As a `T` that shares this value's allocation where it can.
    pub(crate) fn share<T: Reflect>(self) -> Result<Arc<T>> {
        if let Self::Object(object) = &self
            && let Ok(shared) = (Arc::clone(object) as Arc<dyn Any + Send + Sync>).downcast()
        {
            return Ok(shared);
        }
        T::from_value(self).map(Arc::new)
    }

    /// The struct or enum inside, copied first if anyone else holds it.
    pub(crate) fn object_mut(&mut self) -> Option<&mut dyn Object> {
        let Self::Object(object) = self else { return None };
        if Arc::get_mut(object).is_none() {
            *object = object.duplicate();
        }
        Arc::get_mut(object)
    }

    /// What `from_value` does for a derived type.
    #[doc(hidden)]
    pub fn into_derived<T: Reflect>(self) -> Result<T> {
        let ty = T::reflected_type();
        match ty.coerce(self)? {
            Self::Object(object) => match (object as Arc<dyn Any + Send + Sync>).downcast() {
                Ok(typed) => Ok(Arc::unwrap_or_clone(typed)),
                Err(_) => Err(ty.refuse(&Self::Null)),
            },
            other => Err(ty.refuse(&other)),
        }
    }

    /// What it is, for an error message. The value itself may be a secret, so it is left out.
    pub(crate) fn kind(&self) -> String {
        match (self, self.info()) {
            (Self::Null, _) => "null".to_owned(),
            (Self::Bool(_), _) => "a boolean".to_owned(),
            (Self::Int(_), _) => "a number".to_owned(),
            (_, Some(info)) => info.with_article(),
            _ => self.current_type().to_string(),
        }
    }
}

impl Reflect for Value {
    fn from_value(value: Value) -> Result<Self> {
        Ok(value)
    }

    fn into_value(self) -> Value {
        self
    }

    fn reflected_type() -> Type {
        Type::Any
    }

    fn current_type(&self) -> Type {
        match self {
            Self::Null => Type::Any,
            Self::Bool(_) => Type::Bool,
            Self::Int(_) => i64::reflected_type(),
            Self::Float(_) => Type::Float,
            Self::Decimal(_) => Type::Decimal,
            Self::Text(_) => Type::Text,
            Self::Uuid(_) => Type::Uuid,
            Self::Date(_) => Type::Date,
            Self::Time(_) => Type::Time,
            Self::DateTime(_) => Type::DateTime,
            Self::Timestamp(_) => Type::Timestamp,
            Self::List(_) => Type::List(Self::reflected_type),
            Self::Map(_) => Type::Map(Self::reflected_type),
            Self::Object(object) => object.as_ref().ty(),
        }
    }

    fn reflect(&self) -> Peek<'_> {
        match self {
            Self::Null => Peek::Null,
            Self::Text(text) => Peek::Text(text),
            Self::List(items) => Peek::List(items.len()),
            Self::Map(entries) => Peek::Map(entries.len()),
            Self::Object(object) => object.as_ref().peek(),
            scalar => Peek::Scalar(scalar.clone()),
        }
    }

    fn part(&self, step: &Step) -> Option<&dyn Object> {
        match (self, step) {
            (Self::List(items), Step::Index(index)) => Some(items.get(*index)?),
            (Self::Map(entries), Step::Key(key)) => Some(entries.get(key)?),
            (Self::Object(object), _) => object.as_ref().child(step),
            _ => None,
        }
    }

    fn part_mut(&mut self, step: &Step) -> Option<&mut dyn Object> {
        match (self, step) {
            (Self::List(items), Step::Index(index)) => Some(Arc::make_mut(items).get_mut(*index)?),
            (Self::Map(entries), Step::Key(key)) => Some(Arc::make_mut(entries).get_mut(key)?),
            (other, _) => other.object_mut()?.child_mut(step),
        }
    }

    fn each_item(&self, visit: &mut dyn FnMut(Option<&str>, &dyn Object)) {
        match self {
            Self::List(items) => items.iter().for_each(|item| visit(None, item)),
            Self::Map(entries) => entries.iter().for_each(|(key, value)| visit(Some(key), value)),
            _ => {}
        }
    }

    fn put_entry(&mut self, key: &str, value: Value) -> Result<()> {
        let Self::Map(entries) = self else { return Err(Type::Map(Self::reflected_type).refuse(self)) };
        Arc::make_mut(entries).insert(key.into(), value);
        Ok(())
    }
}

/// Equal when they are of one type and expose the same data.
impl PartialEq for Value {
    fn eq(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Bool(a), Self::Bool(b)) => a == b,
            (Self::Int(a), Self::Int(b)) => a == b,
            (Self::Float(a), Self::Float(b)) => a == b,
            (Self::Decimal(a), Self::Decimal(b)) => a == b,
            (Self::Uuid(a), Self::Uuid(b)) => a == b,
            (Self::Date(a), Self::Date(b)) => a == b,
            (Self::Time(a), Self::Time(b)) => a == b,
            (Self::DateTime(a), Self::DateTime(b)) => a == b,
            (Self::Timestamp(a), Self::Timestamp(b)) => a == b,
            _ => !matches!(self.reflect(), Peek::Scalar(_)) && same(self, other),
        }
    }
}

/// The value as text: nothing for null, ISO 8601 for dates, the variant's name for an enum.
impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Null => Ok(()),
            Self::Bool(value) => value.fmt(f),
            Self::Int(value) => value.fmt(f),
            Self::Float(value) => value.fmt(f),
            Self::Decimal(value) => value.fmt(f),
            Self::Text(value) => value.fmt(f),
            Self::Uuid(value) => value.fmt(f),
            Self::Date(value) => value.fmt(f),
            Self::Time(value) => value.fmt(f),
            Self::DateTime(value) => write!(f, "{}T{}", value.date(), value.time()),
            Self::Timestamp(value) => f.write_str(&value.to_rfc3339_opts(SecondsFormat::AutoSi, true)),
            Self::List(items) => write!(f, "[{}]", items.iter().map(Self::to_string).collect::<Vec<_>>().join(", ")),
            Self::Map(entries) => {
                let entries: Vec<String> = entries.iter().map(|(key, value)| format!("{key}={value}")).collect();
                write!(f, "{{{}}}", entries.join(", "))
            }
            Self::Object(_) if let Peek::Text(text) = self.reflect() => text.fmt(f),
            Self::Object(_) => {
                f.write_str(self.reflect().variant_name().or(self.info().map(TypeInfo::label)).unwrap_or_default())
            }
        }
    }
}

/// Leaves out secret fields.
impl fmt::Debug for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self, self.reflect()) {
            (Self::Null, _) => f.write_str("null"),
            (Self::Text(text), _) => text.fmt(f),
            (Self::List(items), _) => items.fmt(f),
            (Self::Map(entries), _) => entries.fmt(f),
            (Self::Object(object), Peek::Struct(info)) => {
                let mut shown = f.debug_struct(info.label());
                object.parts(&mut |name, part| {
                    shown.field(name.unwrap_or_default(), &part.snapshot());
                });
                shown.finish()
            }
            _ => write!(f, "{self}"),
        }
    }
}

impl From<&str> for Value {
    fn from(text: &str) -> Self {
        Self::Text(text.into())
    }
}

macro_rules! from_reflected {
    ($($ty:ty),*) => {$(
        impl From<$ty> for Value {
            fn from(value: $ty) -> Self {
                value.into_value()
            }
        }
    )*};
}

from_reflected!(
    bool,
    i32,
    i64,
    u32,
    u64,
    usize,
    f64,
    String,
    Decimal,
    Uuid,
    NaiveDate,
    NaiveTime,
    NaiveDateTime,
    DateTime<Utc>
);
