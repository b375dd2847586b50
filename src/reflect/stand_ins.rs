//! Values whose type only the component knows that inherits the method which gives them.
//!
//! At run time each is the value inside it. The check puts the component's entity in its place.

use std::any::TypeId;

use super::{Peek, Reflect, Shape, Type, TypeInfo, Value};
use crate::diagnostic::Result;

macro_rules! stand_in {
    ($(#[$doc:meta])* $name:ident $info:ident) => {
        $(#[$doc])*
        #[derive(Clone, Debug, Default)]
        pub(crate) struct $name(pub Value);

        static $info: TypeInfo = TypeInfo {
            path: concat!("seam::", stringify!($name)),
            id: TypeId::of::<$name>(),
            shape: Shape::Struct(&[]),
            table: None,
            codec: || None,
            default: || None,
            members: &[],
            constraints: &[],
        };

        impl Reflect for $name {
            fn from_value(value: Value) -> Result<Self> {
                Ok(Self(value))
            }

            fn into_value(self) -> Value {
                self.0
            }

            fn reflected_type() -> Type {
                Type::Named(&$info)
            }

            fn reflect(&self) -> Peek<'_> {
                self.0.reflect()
            }
        }
    };
}

stand_in!(
    /// An instance of the entity.
    Row ROW
);
stand_in!(
    /// The entity's key: its value, or a map of its parts.
    RowKey ROW_KEY
);
