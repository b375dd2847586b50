//! The application's types as a library sees them, which has only their names to go by.

use std::fmt;

use crate::reflect::{Name, Object, Reflect, Registered, TypeInfo, Value};

/// A struct or enum that derives [`Reflect`](macro@crate::Reflect).
#[derive(Clone, Copy)]
pub struct DataType(pub(crate) &'static TypeInfo);

impl DataType {
    /// `None` for a number, a text, a list and the like.
    pub fn of<T: Reflect>() -> Option<Self> {
        T::reflected_type().info().map(Self)
    }

    /// Every one in the program, in no order.
    pub fn all() -> impl Iterator<Item = Self> {
        inventory::iter::<Registered>().map(|known| Self(known.0))
    }

    /// Its name without its module. An entity is named after its module: `InvoiceLine`, for `invoice_line::Model`.
    pub fn name(self) -> String {
        self.0.entity_name()
    }

    /// Its name with its module, as in `shop::invoice_line::Model`.
    pub fn path(self) -> &'static str {
        self.0.path
    }

    /// Whether it has a `pub` field of this name, in any spelling.
    pub fn has_field(self, name: &str) -> bool {
        self.0.field(&Name::new(name)).is_some()
    }

    /// The variant of this name, in any spelling, unless it has fields.
    pub fn variant(self, name: &str) -> Option<Value> {
        self.0.variant(name)
    }
}

impl PartialEq for DataType {
    fn eq(&self, other: &Self) -> bool {
        self.0.id == other.0.id
    }
}

impl fmt::Debug for DataType {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.path())
    }
}

impl Value {
    /// Its type, if it is a struct or enum.
    pub fn data_type(&self) -> Option<DataType> {
        self.info().map(DataType)
    }

    /// The values of its key fields, unless it has none or is a row that was never saved.
    pub fn saved_key(&self) -> Option<Vec<Value>> {
        (self as &dyn Object).assigned_key()
    }
}
