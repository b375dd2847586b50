//! How a container hands over to the one that is assembled after an edit to `components.xml`.
//!
//! Neither is changed. Sessions and conversations are in the store, so only the application's
//! context has to move.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::claims::Doing;
use super::registry::Production;
use super::{Component, Container, Context, Contexts, Scope};
use crate::reflect::Name;

struct Successor(Arc<Container>);

impl Component {
    /// All that an instance is made from.
    fn recipe(&self) -> (&'static str, Scope, BTreeMap<&Name, Vec<&str>>) {
        let properties = self.all_properties();
        let written =
            properties.map(|property| (&property.name, property.expressions().map(|item| item.text()).collect()));
        (
            self.info.path,
            self.scope,
            written.chain(self.filtering.iter().map(|(name, value)| (name, vec![value.text()]))).collect(),
        )
    }
}

impl Container {
    /// The container that serves requests now, given the one that the application started with.
    pub fn latest(self: &Arc<Self>) -> Arc<Self> {
        self.services.find::<Successor>().map_or_else(|| self.clone(), |successor| successor.0.clone())
    }

    pub fn set_latest(&self, next: Arc<Self>) {
        self.services.insert(Arc::new(Successor(next)));
    }

    /// The components that only one of the two has, or that they configure differently.
    pub fn differences<'a>(&'a self, other: &'a Self) -> impl Iterator<Item = &'a Component> {
        let changed =
            other.components().filter(|new| self.component(&new.name).is_none_or(|old| old.recipe() != new.recipe()));
        changed.chain(self.components().filter(|old| other.component(&old.name).is_none()))
    }
}

impl Contexts {
    /// Gives `next` the application's variables that the edit cannot have affected, and destroys the others.
    pub(crate) async fn hand_over(&self, next: &Container) {
        let old = self.container();
        let changed: Vec<&Name> = old.differences(next).map(|component| &component.name).collect();
        let is_stale = |name: &Name| {
            changed.contains(&name)
                || old
                    .component(name)
                    .is_some_and(|component| component.properties.iter().any(|one| !one.is_constant()))
                || old.factories.get(name).is_some_and(|factory| !matches!(factory.source, Production::Method { .. }))
        };
        let destroying = self.enter(Doing::Destroying);
        for name in old.application.names().into_iter().filter(is_stale) {
            self.destroy_component(Scope::Application, &name).await;
        }
        drop(destroying);
        for (name, value) in old.application.all() {
            if !is_stale(&name) && next.application.get(&name).is_null() {
                next.application.set(&name, value);
            }
        }
    }
}
