//! What interceptors remember about one component instance.
//!
//! It is a second variable beside the instance, so it is stored, rolled back and ended with it.

use std::any::type_name;
use std::sync::Arc;

use super::{Call, Contexts};
use crate::diagnostic::{Error, ErrorKind, Result};
use crate::el::Origin;
use crate::reflect::{Map, Reflect, Value};

fn beside(instance: &Origin) -> Origin {
    Origin { context: instance.context, name: instance.name.under("seam.intercepted") }
}

impl Call<'_> {
    /// Reads or changes the `S` that belongs to the target, and lives as long as it does.
    ///
    /// Each instance starts with `S::default()`. In a scope that is stored, `S` must be serde. A
    /// target that is no variable, such as a stateless component, has a new `S` every time.
    pub async fn with_state<S: Reflect + Default, R>(&self, work: impl FnOnce(&mut S) -> R) -> Result<R> {
        let Some(home) = self.variable().map(beside) else { return Ok(work(&mut S::default())) };
        let (contexts, key) = (self.contexts, type_name::<S>());
        let _claim = contexts.claim(&home, true).await?;
        let mut states = match contexts.fetch(&home) {
            Value::Map(states) => Arc::unwrap_or_clone(states),
            _ => Map::new(),
        };
        let mut state = states.get(key).cloned().map_or_else(|| Ok(S::default()), Value::to)?;
        let result = work(&mut state);
        let state = state.into_value();
        if contexts.scope_of(&home).is_stored() && state.info().is_some_and(|info| (info.codec)().is_none()) {
            let what = format!("`{key}` is stored with `{}`; derive `Serialize` and `Deserialize`", self.component());
            return Err(Error::new(ErrorKind::IllegalState, what));
        }
        states.insert(key.into(), state);
        contexts.store(&home, Value::Map(Arc::new(states)));
        Ok(result)
    }
}

impl Contexts {
    /// The variable no longer holds the instance that it did.
    pub(super) async fn forget_instance_state(&self, instance: &Origin) -> Result<()> {
        let Some(component) = self.container().component(&instance.name) else { return Ok(()) };
        let inherited = component.base.iter().map(|base| Origin { name: base.state.name.clone(), ..*instance });
        for home in component.is_intercepted.then(|| beside(instance)).into_iter().chain(inherited) {
            if let Some(context) = self.context_at(home.context).filter(|_| !self.fetch(&home).is_null()) {
                let _claim = Box::pin(self.claim(&home, true)).await?;
                context.set(&home.name, Value::Null);
            }
        }
        Ok(())
    }
}
