//! Evaluates expressions from Rust.

use super::{Arguments, Contexts, Link, Usable};
use crate::diagnostic::Result;
use crate::el::{Expression, Locals};
use crate::reflect::{Name, Reflect, Value};

/// Reads, assigns and invokes [`Expression`]s in the current contexts. Get it as `Use<Expressions>`.
#[derive(Clone)]
pub struct Expressions {
    contexts: Contexts,
    locals: Locals,
}

impl Expressions {
    /// Lets expressions see `value` as `name`, in place of any variable.
    ///
    /// A `&mut self` method passes `self.clone()` under its component's name, because the
    /// context's copy cannot be read until the method returns.
    #[must_use]
    pub fn with(&self, name: &str, value: impl Reflect) -> Self {
        let mut more = self.clone();
        more.locals.push((Name::new(name), value.into_value().into()));
        more
    }

    /// The expression's value.
    pub async fn value<T: Reflect>(&self, expression: &Expression) -> Result<T> {
        self.contexts.evaluator(&self.locals).value(expression).await?.to()
    }

    /// Whether the expression holds: null is false, and text is true only if it spells `true`.
    pub async fn condition(&self, expression: &Expression) -> Result<bool> {
        self.contexts.evaluator(&self.locals).condition(expression).await
    }

    /// Assigns to the variable, property or item that the expression names.
    pub async fn assign(&self, expression: &Expression, value: impl Reflect) -> Result<()> {
        self.contexts.evaluator(&self.locals).assign(expression, value.into_value()).await
    }

    /// Calls the method that the expression names. Arguments written in the expression win over
    /// `arguments`, and a method that takes none is given none.
    pub async fn invoke(&self, expression: &Expression, arguments: impl Arguments) -> Result<Value> {
        self.contexts.evaluator(&self.locals).invoke(expression, arguments.into_values()).await
    }
}

impl Usable for Expressions {
    type Handle = Self;

    fn handle(link: Link) -> Result<Self> {
        Ok(Self { contexts: link.contexts, locals: Locals::new() })
    }
}
