//! What a library needs to load files of its own language along with the application's.
//!
//! It finds out how its components are configured, checks the expressions that it makes of the
//! files, and keeps the result for requests. In development all that happens again after an edit.

use std::any::{Any, TypeId};
use std::sync::Arc;

use super::Inspection;
use super::expressions::{Locals, Typer};
use super::types::Types;
use crate::container::DataType;
use crate::diagnostic::Place;
use crate::el::{Expression, Role};
use crate::reflect::{Name, Reflect, Type};

/// An installed component, as `components.xml` and the settings configure it.
#[non_exhaustive]
pub struct Configured<T> {
    /// What it is called.
    pub name: Name,
    /// Where it is declared.
    pub place: Place,
    /// A property that `#{…}` gives is at its default, unless its type is `Expression`.
    pub instance: T,
}

/// What the check knows of a value. The default is nothing, which fits every use.
#[derive(Clone, Default)]
pub struct Inferred(Types);

/// A value of any one of these types.
impl FromIterator<DataType> for Inferred {
    fn from_iter<I: IntoIterator<Item = DataType>>(types: I) -> Self {
        Self(types.into_iter().map(|ty| Types::from(Type::Named(ty.0))).collect())
    }
}

/// What is done with an expression.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Usage {
    /// It is read.
    Value,
    /// It must be true or false.
    Condition,
    /// It is invoked.
    Action,
    /// It is assigned to.
    Target,
}

/// Sets what a library keeps apart from the framework's own services.
pub(crate) struct Kept<T>(pub Arc<T>);

struct Given<'a>(&'a [(Name, Inferred)]);

impl Locals for Given<'_> {
    fn find(&self, name: &Name) -> Option<(Types, bool)> {
        self.0.iter().rfind(|(local, _)| local == name).map(|(_, inferred)| (inferred.0.clone(), true))
    }

    fn names(&self) -> Vec<String> {
        self.0.iter().map(|(name, _)| name.to_string()).collect()
    }
}

impl Inspection<'_> {
    /// The installed components of a type.
    pub fn configured<T: Reflect>(&self) -> Vec<Configured<T>> {
        let container = self.variables.container;
        let components = container.of_type(TypeId::of::<T>()).iter().filter_map(|name| container.component(name));
        let configured = components.filter_map(|component| {
            let instance = component.as_configured().to().ok()?;
            Some(Configured { name: component.name.clone(), place: component.place.clone(), instance })
        });
        configured.collect()
    }

    /// The names of the components and variables that something is known to supply.
    pub fn variables(&self) -> Vec<Name> {
        self.variables.names()
    }

    /// Reports the mistakes in an expression to which `locals` are given, and says what it gives.
    pub fn typed(&mut self, expression: &Expression, usage: Usage, locals: &[(Name, Inferred)]) -> Inferred {
        let role = match usage {
            Usage::Value => Role::Value,
            Usage::Condition => Role::Condition,
            Usage::Action => Role::Action,
            Usage::Target => Role::Binding,
        };
        self.variables.container.check_functions(expression, self.problems);
        Inferred(Typer::new(self.variables, &Given(locals), self.problems).check(expression, role))
    }

    /// Keeps a value for [`Catalog::kept`](crate::Catalog::kept), in place of the last of its type.
    /// Once an error has been reported it does nothing, so a broken edit leaves the last good one.
    pub fn keep<T: Any + Send + Sync>(&mut self, value: T) {
        if !self.problems.has_errors() {
            self.variables.container.services.insert(Arc::new(Kept(Arc::new(value))));
        }
    }
}
