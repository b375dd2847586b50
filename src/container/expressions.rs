//! Evaluates expressions from Rust.

use std::sync::atomic::{AtomicU64, Ordering};

use super::{Arguments, Contexts, Link, Scope, Usable};
use crate::diagnostic::Result;
use crate::el::{Expression, Locals, Operand, Origin};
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

    /// As [`with`](Self::with), for several values. The last of a name wins.
    #[must_use]
    pub fn with_all<'a>(&self, values: impl IntoIterator<Item = &'a (Name, Value)>) -> Self {
        let mut more = self.clone();
        more.locals.extend(values.into_iter().map(|(name, value)| (name.clone(), value.clone().into())));
        more
    }

    /// As [`with_all`](Self::with_all), but `work` may assign to the values' properties and call their
    /// `&mut self` methods. If it succeeds, `values` hold the changes. Its own later expressions need
    /// not see them.
    pub async fn changing<T>(
        &self,
        values: &mut [(Name, Value)],
        work: impl AsyncFnOnce(&Self) -> Result<T>,
    ) -> Result<T> {
        // Only a variable can be changed, so each is one for the time being, under a name that no expression can spell.
        let counter = self.contexts.locals().get_or_default::<LentSoFar>();
        let (mut more, mut lent) = (self.clone(), Lent(&self.contexts, Vec::new()));
        for (name, value) in values.iter() {
            let variable = Name::stored(&format!("seam.lent.{}", counter.0.fetch_add(1, Ordering::Relaxed)));
            let origin = self.contexts.origin(Scope::Event, variable)?;
            self.contexts.store(&origin, value.clone());
            lent.1.push(origin.clone());
            more.locals.push((name.clone(), Operand { root: value.clone(), path: Vec::new(), origin: Some(origin) }));
        }
        let result = work(&more).await?;
        values.iter_mut().zip(&lent.1).for_each(|((_, value), origin)| *value = self.contexts.fetch(origin));
        Ok(result)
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

#[derive(Default)]
struct LentSoFar(AtomicU64);

/// Removes the variables of [`Expressions::changing`], however it ends.
struct Lent<'a>(&'a Contexts, Vec<Origin>);

impl Drop for Lent<'_> {
    fn drop(&mut self) {
        self.1.iter().rev().for_each(|origin| self.0.store(origin, Value::Null));
    }
}

impl Usable for Expressions {
    type Handle = Self;

    fn handle(link: Link) -> Result<Self> {
        Ok(Self { contexts: link.contexts, locals: Locals::new() })
    }
}
