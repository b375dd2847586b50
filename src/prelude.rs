//! What most applications need: `use seam::prelude::*;`.
//!
//! [`Value`](crate::Value) and [`Entity`](crate::Entity) are left out, because sea-orm's entities
//! use those names too.

pub use crate::__private::markers::*;
pub use crate::{
    App, Clock, Config, Contexts, Conversation, Credentials, EntityManager, Error, ErrorKind, Events, Expression,
    Expressions, File, Filter, FilterRequest, Home, Identity, IdentityManager, In, InOut, Message, Messages, Module,
    NewUser, Out, PasswordHasher, Permission, PermissionManager, PermissionResolver, Query, Recipient, Redirect,
    Reflect, Result, Scope, Severity, Staged, Target, Transaction, Use, component, el, exception, methods,
};
