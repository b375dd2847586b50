//! What the macros' output and `seam-gen` refer to. None of it is for use by hand, and any release may change it.

mod probe;
pub mod tool;

pub use futures_util::future::LocalBoxFuture;
pub use seam_derive::component;
pub use {inventory, sea_orm, serde, serde_json};

pub use self::probe::{IfSerde, Lacking, Probe, Unscoped, require};
pub use crate::container::inject::{Inject, Slot};
pub use crate::container::spec::{
    Argument, ComponentSpec, Dependency, ExceptionSpec, FieldSpec, Frame, InterceptorSpec, MarkSpec, Marker, Mentions,
    MethodSpec, MethodsSpec, Point, PointKind, Returned,
};
pub use crate::container::spec::{Requirement, Subject};
pub use crate::container::{Base, BaseSpec, EntityClass, Extends, Extensible};
pub use crate::data::{Blob, Reader, Storage, Traits};
pub use crate::data::{EntitySpec, EnumSpec, Mark, Marks};
pub use crate::data::{PARENTS, Restricted};
pub use crate::el::{Site, Written};
pub use crate::reflect::Labels;
pub use crate::reflect::{Codec, Constraint, Field, Object, Peek, Registered, Rule, Shape, Step, Type, TypeInfo};
pub use crate::security::PermissionsSpec;
pub use crate::security::{action_of, role_of};
pub use crate::web::http::FilterSpec;

/// Stand-ins for the markers, for the prelude. They explain a marker that is outside `#[methods]`.
pub mod markers {
    pub use seam_derive::{
        begin, bypass_interceptors, cancel, conversational, create, destroy, end, factory, intercept, observer,
        post_activate, pre_passivate, raise_event, requires, restrict, transactional, unwrap,
    };
}
