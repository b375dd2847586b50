//! What the macros' output refers to. None of it is for use by hand, and any release may change it.

pub use futures_util::future::LocalBoxFuture;
pub use {inventory, sea_orm, serde, serde_json};

pub use crate::container::inject::{Inject, Slot};
pub use crate::container::spec::{
    Argument, ComponentSpec, ExceptionSpec, FieldSpec, Frame, InterceptorSpec, Marker, MethodSpec, MethodsSpec, Point,
    Returned,
};
pub use crate::data::EntitySpec;
pub use crate::el::{Site, Written};
pub use crate::reflect::{Codec, Constraint, Field, Object, Peek, Registered, Rule, Shape, Step, Type, TypeInfo};
