//! Creates the `startup` components, each after those that it depends on.

use super::{Component, Container, Contexts, Scope, unwound};
use crate::diagnostic::{Error, Problem, Problems, Result};
use crate::reflect::Name;

impl Container {
    pub(super) fn startup_order(&self, problems: &mut Problems) -> Vec<(Scope, Name)> {
        let mut order = Vec::new();
        for component in self.components().filter(|component| component.startup) {
            problems.keep(self.schedule(component, component.scope, &mut Vec::new(), &mut order));
        }
        order
    }

    /// `waiting` holds the components that led to this one.
    fn schedule<'a>(
        &'a self,
        component: &'a Component,
        opening: Scope,
        waiting: &mut Vec<&'a str>,
        order: &mut Vec<(Scope, Name)>,
    ) -> Result<(), Problem> {
        let (name, entry) = (component.name.as_str(), (opening, component.name.clone()));
        if let Some(start) = waiting.iter().position(|other| *other == name) {
            let what = format!("startup components depend on each other: {} -> {name}", waiting[start..].join(" -> "));
            return Err(Problem::error(what).at(&component.place).with_hint("drop one `depends` entry"));
        }
        if order.contains(&entry) {
            return Ok(());
        }
        waiting.push(name);
        let mut installed = component.depends.iter().filter_map(|name| self.component(&self.full_name(name)));
        let scheduled = installed.try_for_each(|needed| self.schedule(needed, opening, waiting, order));
        waiting.pop();
        // Even in a cycle, so that it is reported once.
        order.push(entry);
        scheduled
    }
}

impl Contexts {
    /// Creates the components of a scope that are marked `startup`.
    pub(crate) async fn start(&self, scope: Scope) -> Result<()> {
        let container = self.container();
        let due = container.startup.iter().filter(|(opening, _)| *opening == scope);
        for component in due.filter_map(|(_, name)| container.component(name)) {
            match scope {
                _ if !self.is_active(component.scope) => continue,
                Scope::Application => {
                    unwound(self.instance_of(component)).await.map_err(|error| located(error, component))?
                }
                _ => self.instance_of(component).await?,
            };
        }
        Ok(())
    }
}

/// Makes a failure a problem of the innermost file that has a part in it, if any has.
fn located(error: Error, component: &Component) -> Error {
    let place = error.places().into_iter().find(|place| place.source().is_some()).or(component.configuration());
    match place.filter(|_| error.find::<Problem>().is_none()).cloned() {
        Some(place) => Problem::error(format!("the application cannot start: {error}")).at(&place).into(),
        None => error,
    }
}
