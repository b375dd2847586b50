//! What expressions and views see of a file. The derive would show only `pub` fields, which anybody could write.

use std::any::TypeId;
use std::sync::{Arc, OnceLock};

use super::File;
use crate::diagnostic::Result;
use crate::reflect::{Field, Object, Peek, Reflect, Registered, Shape, Step, Type, TypeInfo, Value};

const fn field(name: &'static str, ty: fn() -> Type) -> Field {
    let canonical = OnceLock::new();
    Field { name, canonical, ty, label: None, secret: false, read_only: true, key: false, constraints: &[] }
}

static FIELDS: [Field; 3] = [
    field("name", String::reflected_type),
    field("content_type", String::reflected_type),
    field("size", u64::reflected_type),
];

static INFO: TypeInfo = TypeInfo {
    path: "seam::state::files::File",
    id: TypeId::of::<File>(),
    shape: Shape::Struct(&FIELDS),
    table: None,
    codec: crate::__private::Probe::<File>::codec,
    default: || None,
    members: &[],
    constraints: &[],
};

inventory::submit!(Registered(&INFO));

impl Reflect for File {
    fn from_value(value: Value) -> Result<Self> {
        value.into_derived()
    }

    fn into_value(self) -> Value {
        Value::Object(Arc::new(self))
    }

    fn reflected_type() -> Type {
        Type::Named(&INFO)
    }

    fn reflect(&self) -> Peek<'_> {
        Peek::Struct(&INFO)
    }

    fn part(&self, step: &Step) -> Option<&dyn Object> {
        match step {
            Step::Field(0) => Some(&self.name),
            Step::Field(1) => Some(&self.content_type),
            Step::Field(2) => Some(&self.size),
            _ => None,
        }
    }
}
