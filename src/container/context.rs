//! What holds the variables of one scope.

use std::sync::Mutex;
use std::time::Duration;

use futures_util::future::LocalBoxFuture;

use super::locked;
use crate::diagnostic::Result;
use crate::reflect::{Name, Ordered, Value};

/// The variables of one scope, as one request sees them. Implement it to add a scope.
pub trait Context: Send + Sync + 'static {
    /// The variable's value; null if it has none.
    fn get(&self, name: &Name) -> Value;

    /// Binds the variable here. Null removes it.
    fn set(&self, name: &Name, value: Value);

    /// The names of the variables, oldest first.
    fn names(&self) -> Vec<Name>;

    /// Replaces a value that [`get`](Self::get) gave. A context that inherits variables changes
    /// the inherited one, where [`set`](Self::set) would shadow it.
    fn update(&self, name: &Name, value: Value) {
        self.set(name, value);
    }

    /// Binds a component in the state that a later request would give it anyway, so that it need
    /// not be stored until it changes.
    fn set_default(&self, name: &Name, value: Value) {
        self.set(name, value);
    }

    /// Called before the variable is changed. A context that requests share keeps the others out
    /// until this request is over, and fails if that takes longer than `wait`.
    fn claim<'a>(&'a self, name: &'a Name, wait: Duration) -> LocalBoxFuture<'a, Result<()>> {
        let _ = (name, wait);
        Box::pin(async { Ok(()) })
    }
}

/// Variables in the order they were first bound.
pub(crate) type Bindings = Ordered<Name, Value>;

/// A [`Context`] that is a map in memory.
#[derive(Default)]
pub struct Variables(Mutex<Bindings>);

impl Variables {
    pub(crate) fn all(&self) -> Bindings {
        locked(&self.0).clone()
    }

    pub(crate) fn replace(&self, bindings: Bindings) {
        *locked(&self.0) = bindings;
    }
}

impl Context for Variables {
    fn get(&self, name: &Name) -> Value {
        locked(&self.0).get(name).cloned().unwrap_or_default()
    }

    fn set(&self, name: &Name, value: Value) {
        match value {
            Value::Null => locked(&self.0).shift_remove(name),
            value => locked(&self.0).insert(name.clone(), value),
        };
    }

    fn names(&self) -> Vec<Name> {
        locked(&self.0).keys().cloned().collect()
    }
}
