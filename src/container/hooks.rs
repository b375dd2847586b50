//! Runs the methods that a component has for being stored and for being read back.

use super::spec::Marker;
use super::{Container, Contexts, Scope};
use crate::diagnostic::{Problem, Problems, Result};
use crate::reflect::Name;

#[derive(Clone, Copy)]
pub(crate) enum Hook {
    PrePassivate,
    PostActivate,
}

impl Hook {
    const ALL: [Self; 2] = [Self::PrePassivate, Self::PostActivate];

    fn marker(self) -> &'static str {
        match self {
            Self::PrePassivate => "pre_passivate",
            Self::PostActivate => "post_activate",
        }
    }
}

impl Container {
    /// The components that a nested conversation never inherits.
    pub fn per_nested_conversation(&self) -> Vec<Name> {
        let marked =
            self.components().filter(|each| Marker::find(each.spec.markers, "per_nested_conversation").is_some());
        let states = marked.flat_map(|each| [Some(each), each.base.as_ref().map(|base| &base.state)]).flatten();
        states.map(|component| component.name.clone()).collect()
    }

    /// Whether any component has a [`Hook`].
    pub fn has_hooks(&self) -> bool {
        self.classes.values().any(|class| Hook::ALL.iter().any(|hook| class.marked(hook.marker()).is_some()))
    }

    /// Reports the hooks of components that are in no scope which runs them.
    pub(super) fn check_hooks(&self, problems: &mut Problems) {
        for component in self.components() {
            let mut roles = self.of_type(component.info.id).iter().filter_map(|name| self.component(name));
            if roles.any(|role| matches!(role.scope, Scope::Conversation | Scope::Session)) {
                continue;
            }
            for hook in Hook::ALL.map(Hook::marker) {
                if let Some(method) = self.classes.get(&component.info.id).and_then(|class| class.marked(hook)) {
                    let (name, scope) = (&component.name, component.scope);
                    let what = format!("`#[{hook}]` would have no effect, because `{name}` is in the {scope} scope");
                    let hint = "it runs in the conversation and session scopes";
                    problems.push(Problem::error(what).at(&method.spec.place).with_hint(hint));
                }
            }
        }
    }
}

impl Contexts {
    /// Runs a hook on each component that a context holds itself.
    pub(crate) async fn run_hooks(&self, scope: Scope, hook: Hook) -> Result<()> {
        let (container, marker) = (self.container(), hook.marker());
        for name in self.context(scope).map(|context| context.names()).unwrap_or_default() {
            let Some(component) = container.component(&name) else { continue };
            let Some(method) = container.classes.get(&component.info.id).and_then(|class| class.marked(marker)) else {
                continue;
            };
            let instance = self.read(self.origin(scope, name.clone())?).await?;
            if let Some(instance) =
                instance.filter(|found| found.root.info().is_some_and(|info| info.id == component.info.id))
            {
                let called = self.call(instance, &method.name, Vec::new()).await;
                called.map_err(|error| error.context(format!("the `#[{marker}]` method of `{name}`")))?;
            }
        }
        Ok(())
    }
}
