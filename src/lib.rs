//! A server-side web framework whose unit of work is the conversation: one user, in one tab,
//! getting one thing done over several pages.
//!
//! An application is a set of components, a folder of templates, and `pages.xml`, which says where
//! each action leads. Each tab keeps its own conversation, so two bookings in two tabs stay apart.
//!
//! ```no_run
//! use seam::prelude::*;
//!
//! #[component(name = "order", scope = conversation)]
//! #[derive(Default)]
//! pub struct Order {
//!     pub quantity: u32,
//! }
//!
//! #[methods]
//! impl Order {
//!     #[begin]
//!     pub fn start(&mut self) {
//!         self.quantity = 1;
//!     }
//!
//!     #[end]
//!     pub fn confirm(&self, messages: Use<Messages>) {
//!         messages.info(format!("You ordered {}.", self.quantity));
//!     }
//! }
//!
//! fn main() -> std::process::ExitCode {
//!     seam::app!().run()
//! }
//! ```
//!
//! | To | See |
//! |---|---|
//! | assemble, run or mount an application | [`App`], [`app!`], [`Module`], [`Config`] |
//! | write a component | [`component`], [`methods`], [`In`], [`InOut`], [`Out`], [`Use`] |
//! | show and bind a type's fields | [`Reflect`](macro@Reflect) |
//! | read and write rows | [`EntityManager`], [`Transaction`] |
//! | steer the user | [`Conversation`], [`Messages`], [`Redirect`] |
//! | speak their language | [`Message`], [`Texts`], [`Locale`], [`Localization`] |
//! | log users in | [`Identity`], [`Credentials`], [`PasswordHasher`] |
//! | format what users write | [`text`] |
//! | test it all | `testing::TestApp`, with the feature `testing` |

// The macros write `::seam::…`, here as in any other crate.
extern crate self as seam;

mod app;
pub mod check;
pub mod config;
mod container;
mod conversation;
mod data;
mod diagnostic;
#[cfg(doctest)]
mod docs;
mod el;
mod i18n;
mod pages;
pub mod prelude;
mod reflect;
mod security;
mod state;
#[cfg(feature = "testing")]
pub mod testing;
pub mod text;
mod view;
mod web;
mod xml;

#[doc(hidden)]
#[path = "private/mod.rs"]
pub mod __private;

/// For `#[serde(with = "seam::stored")]` on a field of a component that holds any [`Value`].
pub mod stored {
    pub use crate::reflect::stored::{deserialize, serialize};
}

/// Where sessions and conversations are kept between requests.
pub mod store {
    pub use crate::state::{Change, Head, MemoryStore, Store};
}

pub use app::{App, Application, Catalog, MapFormat, Marked, Module, ProjectFile};
pub use config::{Config, Stage};
pub use container::{
    Arguments, Call, Clock, Context, Contexts, DataType, Events, Expressions, In, InOut, Interceptor, Link, Namespace,
    Out, Scope, Usable, Use, Variables, Written,
};
pub use conversation::{Conversation, Messages, Redirect};
pub use data::{
    AsEntity, AsEntityMut, Delegate, Entity, EntityManager, FlushMode, Home, Key, Query, SqlQuery, Staged, Transaction,
    TransactionStatus,
};
pub use diagnostic::{Error, ErrorKind, Place, Problem, Problems, Result, Source};
pub use el::Expression;
pub use futures_util::future::{BoxFuture, LocalBoxFuture};
pub use i18n::{Format, FormatStyle, Formats, Interpolator, Locale, Localization, Log, Message, Severity, Texts};
pub use pages::{HttpError, ViewId};
pub use reflect::{Map, Name, Reflect, Value};
pub use rust_decimal::Decimal;
pub use seam_derive::{Reflect, app, component, exception, mark, methods, module};
pub use security::captcha::{CaptchaPainter, CaptchaQuiz, Challenge};
pub use security::{
    Argon2Hasher, BuiltInIdentity, Client, Credentials, EditableIdentityStore, Identity, IdentityError,
    IdentityManager, IdentityStore, IntoTarget, LoginToken, Member, NewUser, PasswordHasher, Permission,
    PermissionManager, PermissionResolver, PermissionStore, Recipient, ResolverChain, StoredRole, StoredUser, Target,
    TargetType, TokenStore, TypedPermission, TypedRole,
};
#[cfg(feature = "openid")]
pub use security::{OpenId, OpenIdClaims};
pub use state::File;
pub use web::http::{Filter, FilterRequest, ResourceRequest};
pub use web::{Cookies, Phase};
pub use {actix_web, chrono, chrono_tz, sea_orm, sea_orm_migration};
