//! What a permission is about.

use std::fmt;
use std::sync::Arc;

use super::identifiers::{self, Description};
use crate::Reflect;
use crate::container::Contexts;
use crate::diagnostic::{Error, ErrorKind, Result};
use crate::reflect::{Object, Peek, Step, Type, TypeInfo, Value};

/// What a permission is about.
#[derive(Clone, Debug, PartialEq)]
pub enum Target {
    /// A string, such as a component's name or a view id.
    Name(Arc<str>),
    /// A type as a whole, as when a row is yet to be made.
    Type(TargetType),
    /// An entity or any other value.
    Object(Value),
}

/// A string, any reflected value, or a [`Target`].
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be the target of a permission",
    note = "pass a string, `Target::of_type::<T>()`, or a value (not a reference) whose type derives `Reflect`"
)]
pub trait IntoTarget {
    /// The target as expressions see it. Null is none.
    fn into_target(self) -> Value;
}

impl<T: Reflect> IntoTarget for T {
    fn into_target(self) -> Value {
        self.into_value()
    }
}

impl IntoTarget for &str {
    fn into_target(self) -> Value {
        self.into()
    }
}

/// The type in a [`Target::Type`].
#[derive(Clone, Reflect)]
pub struct TargetType {
    /// Its component name, or else its bare name, such as `Customer` for `customer::Model`.
    #[reflect(read_only)]
    pub name: String,
    ty: Type,
}

/// A target that is known only by what a store calls it.
#[derive(Clone, Reflect)]
pub(super) struct StoredTarget {
    #[reflect(read_only)]
    pub identifier: String,
}

impl Target {
    /// The type `T`.
    pub fn of_type<T: Reflect>() -> Self {
        let ty = T::reflected_type();
        ty.info().map_or_else(|| Self::Type(TargetType { name: std::any::type_name::<T>().into(), ty }), Self::of_info)
    }

    /// The target that has this [`identifier`](Self::identifier), for a page that manages stored permissions as
    /// they are written. Only stored permissions take it for that target, since no entity is loaded.
    pub fn stored(identifier: impl Into<String>) -> Self {
        Self::Object(StoredTarget { identifier: identifier.into() }.into_value())
    }

    /// The string, or the name of the type. An object has none.
    pub fn name(&self) -> Option<&str> {
        match self {
            Self::Name(name) => Some(name),
            Self::Type(ty) => Some(&ty.name),
            Self::Object(_) => None,
        }
    }

    /// The object, if it is a `T`.
    pub fn object<T: Reflect>(&self) -> Option<&T> {
        let Self::Object(value) = self else { return None };
        value.downcast_ref()
    }

    /// The text under which a store keeps its permissions, such as `Customer:1`. An object with no key has none.
    ///
    /// It is an error if another type has the same name as the target's.
    pub fn identifier(&self, contexts: &Contexts) -> Result<Option<String>> {
        identifiers::identify(self, contexts)
    }

    /// The actions that its type declares, with `#[permissions(actions(…))]`.
    pub fn declared_actions(&self) -> Vec<String> {
        Description::of_target(self).map(|known| known.actions.names()).unwrap_or_default()
    }

    pub(crate) fn of_info(info: &'static TypeInfo) -> Self {
        Self::Type(TargetType { name: identifiers::plain_name(info), ty: Type::Named(info) })
    }

    /// The type that it is, or is of.
    pub(super) fn info(&self) -> Option<&'static TypeInfo> {
        match self {
            Self::Name(_) => None,
            Self::Type(ty) => ty.ty.info(),
            Self::Object(value) => value.info(),
        }
    }
}

impl TargetType {
    /// The same as the field.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Whether it is `T`.
    pub fn is<T: Reflect>(&self) -> bool {
        Target::of_type::<T>() == Target::Type(self.clone())
    }
}

impl PartialEq for TargetType {
    fn eq(&self, other: &Self) -> bool {
        self.name == other.name && self.ty.info().map(|info| info.id) == other.ty.info().map(|info| info.id)
    }
}

impl fmt::Debug for TargetType {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.name)
    }
}

/// To an expression, a target is the string or the object itself.
impl Reflect for Target {
    fn from_value(value: Value) -> Result<Self> {
        match value {
            Value::Null => Err(Error::new(ErrorKind::Conversion, "the target of a permission cannot be null")),
            Value::Text(name) => Ok(Self::Name(name)),
            other => Ok(other.downcast_ref().cloned().map_or(Self::Object(other), Self::Type)),
        }
    }

    fn into_value(self) -> Value {
        match self {
            Self::Name(name) => Value::Text(name),
            Self::Type(ty) => ty.into_value(),
            Self::Object(value) => value,
        }
    }

    fn reflected_type() -> Type {
        Type::Any
    }

    fn current_type(&self) -> Type {
        match self {
            Self::Name(_) => Type::Text,
            Self::Type(_) => TargetType::reflected_type(),
            Self::Object(value) => value.current_type(),
        }
    }

    fn reflect(&self) -> Peek<'_> {
        match self {
            Self::Name(name) => Peek::Text(name),
            Self::Type(ty) => ty.reflect(),
            Self::Object(value) => value.reflect(),
        }
    }

    fn part(&self, step: &Step) -> Option<&dyn Object> {
        match self {
            Self::Name(_) => None,
            Self::Type(ty) => ty.part(step),
            Self::Object(value) => value.part(step),
        }
    }

    fn each_item(&self, visit: &mut dyn FnMut(Option<&str>, &dyn Object)) {
        if let Self::Object(value) = self {
            value.each_item(visit);
        }
    }
}
