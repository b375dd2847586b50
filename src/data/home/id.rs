//! A Home's id: one value, or one for each part of a composite key.
//!
//! It takes whatever a request gives. What does not convert is kept as it came, and matches no row.

use std::sync::Arc;

use crate::diagnostic::{Error, ErrorKind, Result};
use crate::reflect::{Field, Name, Object, Peek, Reflect, Step, Type, TypeInfo, Value};

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Id {
    Whole(Value),
    /// It is a map to expressions, whose keys may be spelt either way.
    Parts(Vec<(Name, Value)>),
}

impl Default for Id {
    fn default() -> Self {
        Self::Whole(Value::Null)
    }
}

pub(super) fn key_fields(entity: &TypeInfo) -> impl Iterator<Item = (usize, &'static Field)> + use<> {
    entity.fields().iter().enumerate().filter(|(_, field)| field.key)
}

impl Id {
    pub(super) fn of_row(row: &Value) -> Self {
        let given = Self::Whole(row.clone());
        row.info().map(|entity| given.fitted(entity)).unwrap_or_default()
    }

    /// In the shape and the types of the entity's key.
    pub(super) fn fitted(&self, entity: &TypeInfo) -> Self {
        let fields: Vec<&Field> = key_fields(entity).map(|(_, field)| field).collect();
        let part = |name: &Name| self.part(&Step::Key(name.as_str().into())).map(Object::snapshot).unwrap_or_default();
        let mut given = match self {
            Self::Whole(row) if row.info().is_some_and(|info| info.id == entity.id) => (row as &dyn Object).key(),
            Self::Whole(Value::List(parts)) if fields.len() > 1 => parts.to_vec(),
            // One value for several columns matches no row.
            Self::Whole(whole) if fields.len() > 1 && !is_unset(whole) => vec![Value::list([]); fields.len()],
            Self::Whole(whole) => vec![whole.clone()],
            Self::Parts(_) => fields.iter().map(|field| part(field.canonical())).collect(),
        };
        given.resize(fields.len(), Value::Null);
        let mut parts = fields.iter().zip(given).map(|(field, value)| {
            let value =
                if is_unset(&value) { Value::Null } else { (field.ty)().coerce(value.clone()).unwrap_or(value) };
            (field.canonical().clone(), value)
        });
        match fields.len() {
            1 => Self::Whole(parts.next().map(|(_, only)| only).unwrap_or_default()),
            _ => Self::Parts(parts.collect()),
        }
    }

    fn values(&self) -> Vec<Value> {
        match self {
            Self::Whole(only) => vec![only.clone()],
            Self::Parts(parts) => parts.iter().map(|(_, value)| value.clone()).collect(),
        }
    }

    pub(super) fn is_defined(&self) -> bool {
        !self.values().iter().any(is_unset)
    }

    /// The key's values, unless no row can have them.
    pub(super) fn key(&self, entity: &TypeInfo) -> Option<Vec<Value>> {
        // PostgreSQL answers a NUL with an error.
        let is_storable = |value: &Value| value.as_str().is_none_or(|text| !text.contains('\0'));
        let parts = key_fields(entity).zip(self.values());
        parts.map(|((_, field), value)| (field.ty)().coerce(value).ok().filter(is_storable)).collect()
    }

    /// For a message.
    pub(super) fn listed(&self) -> String {
        self.values().iter().map(|value| format!("{value:?}")).collect::<Vec<_>>().join(", ")
    }
}

fn is_unset(value: &Value) -> bool {
    value.is_null() || value.as_str() == Some("")
}

impl Reflect for Id {
    fn from_value(value: Value) -> Result<Self> {
        Ok(match value {
            Value::Map(parts) => Self::Parts(parts.iter().map(|(key, part)| (Name::new(key), part.clone())).collect()),
            whole => Self::Whole(whole),
        })
    }

    fn into_value(self) -> Value {
        match self {
            Self::Whole(whole) => whole,
            Self::Parts(parts) => {
                Value::Map(Arc::new(parts.into_iter().map(|(name, part)| (name.as_str().into(), part)).collect()))
            }
        }
    }

    fn reflected_type() -> Type {
        Type::Any
    }

    fn current_type(&self) -> Type {
        match self {
            Self::Whole(whole) => whole.current_type(),
            Self::Parts(_) => Type::Map(Value::reflected_type),
        }
    }

    fn reflect(&self) -> Peek<'_> {
        match self {
            Self::Whole(whole) => whole.reflect(),
            Self::Parts(parts) => Peek::Map(parts.len()),
        }
    }

    fn part(&self, step: &Step) -> Option<&dyn Object> {
        let (Self::Parts(parts), Step::Key(key)) = (self, step) else { return None };
        let key = Name::new(key);
        Some(&parts.iter().find(|(name, _)| *name == key)?.1)
    }

    fn each_item(&self, visit: &mut dyn FnMut(Option<&str>, &dyn Object)) {
        if let Self::Parts(parts) = self {
            parts.iter().for_each(|(name, part)| visit(Some(name.as_str()), part));
        }
    }

    fn put_entry(&mut self, key: &str, value: Value) -> Result<()> {
        let (wanted, parts) = (Name::new(key), if let Self::Parts(parts) = self { &mut parts[..] } else { &mut [] });
        let found = parts.iter_mut().find(|(name, _)| *name == wanted);
        found.ok_or_else(|| Error::new(ErrorKind::Expression, format!("the id has no part `{key}`")))?.1 = value;
        Ok(())
    }
}
