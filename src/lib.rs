//! x

extern crate self as seam;

pub mod config;
mod container;
mod conversation;
mod data;
mod diagnostic;
mod el;
mod i18n;
mod pages;
mod reflect;
mod security;
mod state;
mod xml;

#[doc(hidden)]
#[path = "private/mod.rs"]
pub mod __private;

pub use config::{Config, Stage};
pub use container::{Arguments, Call, Clock, Context, Contexts, Events, Expressions, In, InOut, Interceptor, Link, Namespace, Out, Scope, Usable, Use, Variables, Written};
pub use conversation::{Conversation, Messages, Redirect};
pub use data::{AsEntity, AsEntityMut, Entity, EntityManager, Transaction};
pub use diagnostic::{Error, ErrorKind, Place, Problem, Problems, Result};
pub use el::Expression;
pub use i18n::{Interpolator, Message, Severity};
pub use reflect::{Name, Reflect, Value};
pub use seam_derive::{Reflect, app, component, exception, methods, module};
pub use security::{Argon2Hasher, Credentials, Identity, PasswordHasher};
