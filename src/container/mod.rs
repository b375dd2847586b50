//! Contexts, components, bijection, interceptors and events.
//!
//! A [`Container`] is immutable once assembled and belongs to one application. A [`Contexts`] is
//! one request's view of it. Transactions, conversations and security plug in from outside, as
//! [`Aspect`]s, [`Context`]s and services.

mod assemble;
mod base;
mod bijection;
mod builtins;
mod bypass;
mod candidates;
mod claims;
mod class;
mod clock;
mod conditions;
mod context;
mod contexts;
mod converters;
mod data_type;
mod declarations;
mod entities;
mod environment;
mod events;
mod exceptions;
mod expressions;
mod extension;
mod filtering;
mod hooks;
mod implied;
pub(crate) mod inject;
mod install;
mod instance_state;
mod intercept;
mod link;
mod lookup;
#[cfg(feature = "testing")]
mod mocks;
mod models;
mod namespaces;
mod parameters;
mod properties;
mod registry;
mod scope;
pub(crate) mod spec;
mod startup;
mod succession;
mod survey;
mod watch;

use std::sync::{Mutex, MutexGuard, PoisonError};

pub(crate) use assemble::{Blueprint, is_under};
pub use base::Base;
pub(crate) use builtins::{Init, computed};
pub(crate) use class::{Aspect, Marked};
pub use clock::Clock;
pub(crate) use clock::SystemClock;
pub(crate) use context::Bindings;
pub use context::{Context, Variables};
pub use contexts::Contexts;
pub use data_type::DataType;
pub(crate) use declarations::Declarations;
pub use entities::{EntityClass, Parents};
pub use events::{Arguments, Events};
pub(crate) use exceptions::{ErrorClass, ErrorClasses};
pub use expressions::Expressions;
pub(crate) use extension::Preparation;
pub use extension::{BaseSpec, Extends, Extensible};
pub(crate) use hooks::Hook;
pub use inject::{In, InOut, Out, Usable, Use, Written};
pub(crate) use intercept::Advice;
pub use intercept::{Call, Interceptor};
pub use link::Link;
pub(crate) use lookup::unwound;
pub use namespaces::Namespace;
pub(crate) use registry::{Component, Container, Function, ScopeProvider, Services};
pub use scope::Scope;
pub(crate) use survey::{Injection, Supplier, Survey};
pub(crate) use watch::Watch;

/// A panic in one request must not poison what others share; every guarded value stays whole.
pub(crate) fn locked<T: ?Sized>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Makes a service that wraps the request's [`Contexts`] available through [`Use`].
macro_rules! plain_service {
    ($service:ident) => {
        impl $crate::container::Usable for $service {
            type Handle = Self;

            fn handle(link: $crate::container::Link) -> $crate::diagnostic::Result<Self> {
                Ok(Self(link.contexts().clone()))
            }
        }
    };
}

pub(crate) use plain_service;
