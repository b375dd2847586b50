//! Finds the component behind a [`Use`](super::Use) and calls it.

use std::any::TypeId;

use super::{Component, Contexts};
use crate::diagnostic::{Error, Result};
use crate::reflect::{Name, Value};

/// One injection of a [`Usable`](super::Usable) type, from which its handle is made.
#[derive(Clone)]
pub struct Link {
    pub(super) contexts: Contexts,
    pub(super) name: Option<Name>,
    /// The name in `#[inject(name = "…")]`, or else the path of the type that asked.
    pub(crate) asker: &'static str,
    pub(super) type_id: TypeId,
    pub(super) type_name: &'static str,
}

impl Link {
    /// The contexts of the request that asked.
    pub fn contexts(&self) -> &Contexts {
        &self.contexts
    }

    /// The name of the parameter or field that asked.
    pub fn name(&self) -> Option<&Name> {
        self.name.as_ref()
    }

    /// Calls a method of the component through its interceptors, creating it if need be.
    pub async fn call(&self, method: &str, arguments: Vec<Value>) -> Result<Value> {
        let component = self.component()?;
        let target = self.contexts.instance_of(component).await?;
        self.contexts.call(target, &Name::new(method), arguments).await
    }

    fn component(&self) -> Result<&Component> {
        let container = self.contexts.container();
        let candidates = container.of_type(self.type_id);
        container.used(self.type_id, self.name.as_ref()).ok_or_else(|| {
            let wanted = self.type_name;
            Error::msg(match candidates {
                [] => format!("no installed component is a `{wanted}`"),
                _ => format!("several components are a `{wanted}`; name the parameter after one of {candidates:?}"),
            })
        })
    }
}
