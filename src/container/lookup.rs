//! Resolves a name to a value: from a context, by a factory, or by creating a component. Also
//! destroys what was created.

use std::panic::AssertUnwindSafe;

use futures_util::FutureExt;
use futures_util::future::LocalBoxFuture;

use super::claims::Doing;
use super::events::Change;
use super::registry::{Factory, Production};
use super::{Component, Contexts, Scope};
use crate::diagnostic::{Error, ErrorKind, Result};
use crate::el::{Operand, Origin};
use crate::reflect::{Name, Value};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Create {
    Always,
    /// Only what is marked `auto_create`.
    Marked,
    Never,
}

impl Contexts {
    /// What an expression means by a name; null if nothing.
    pub(crate) async fn variable(&self, name: &Name) -> Result<Operand> {
        for name in self.container().spellings(name, &[]) {
            if let Some(found) = self.resolve(&name, Create::Always).await? {
                return Ok(found);
            }
        }
        Ok(Operand::default())
    }

    pub(super) async fn resolve(&self, name: &Name, create: Create) -> Result<Option<Operand>> {
        let found = self.find_or_make(name, create).await?;
        self.unwrapped(name, found).await
    }

    /// What the name stands for, if it was found to hold a component with an `#[unwrap]` method.
    pub(super) async fn unwrapped(&self, name: &Name, found: Option<Operand>) -> Result<Option<Operand>> {
        let Some(found) = found else { return Ok(None) };
        let is_held = |manager: &&Component| found.object().ty().info().is_some_and(|info| info.id == manager.info.id);
        match self.container().component(name).filter(is_held).and_then(|manager| manager.unwrap.as_ref()) {
            Some(method) => Ok(Some(self.call(found, method, Vec::new()).await?.into())),
            None => Ok(Some(found)),
        }
    }

    async fn find_or_make(&self, name: &Name, create: Create) -> Result<Option<Operand>> {
        if let Some(found) = self.find(name).await? {
            return Ok(Some(found));
        }
        let allowed = |marked: bool| create == Create::Always || (create == Create::Marked && marked);
        let container = self.container();
        if let Some(factory) = container.factories.get(name).filter(|it| allowed(it.auto_create || self.is_alias(name)))
            && let Some(made) = self.produce(name, factory).await?
        {
            return Ok(Some(made));
        }
        // A session does not store a startup component until it changes, yet it is always there.
        let is_implied = |component: &Component| component.startup && component.scope == Scope::Session;
        match container.component(name).filter(|component| allowed(component.auto_create || is_implied(component))) {
            Some(component) => self.create(component).await,
            None => Ok(None),
        }
    }

    /// The component in its own scope, whatever a narrower scope holds under its name.
    pub(crate) async fn instance_of(&self, component: &Component) -> Result<Operand> {
        if component.scope != Scope::Stateless
            && let Some(found) = self.read(self.origin(component.scope, component.name.clone())?).await?
        {
            return Ok(found);
        }
        self.create(component)
            .await?
            .ok_or_else(|| Error::msg(format!("`{}` was removed while it was created", component.name)))
    }

    fn produce<'a>(&'a self, name: &'a Name, factory: &'a Factory) -> LocalBoxFuture<'a, Result<Option<Operand>>> {
        Box::pin(async move {
            if self.is_doing(|doing| matches!(doing, Doing::Producing(busy) if busy == name)) {
                return Ok(None);
            }
            let _producing = self.enter(Doing::Producing(name.clone()));
            let owner = match &factory.source {
                Production::Method { component, .. } => self.container().component(component),
                Production::Read(_) | Production::Invoke(_) => None,
            };
            let owner_scope = owner.map(|owner| owner.scope).filter(|scope| *scope != Scope::Stateless);
            let scope = factory.scope.or(owner_scope).unwrap_or(Scope::Event);
            let home = self.origin(scope, name.clone()).ok();
            if (home.is_none() && scope != Scope::Stateless) || owner_scope.is_some_and(|scope| !self.is_active(scope))
            {
                return Ok(None);
            }
            let _claim = match &home {
                Some(home) => Some(self.claim(home, true).await?),
                None => None,
            };
            // Another request may have run the factory while this one waited.
            if let Some(found) = self.find(name).await? {
                return Ok(Some(found));
            }
            let made = match (&factory.source, owner) {
                (Production::Method { method, .. }, Some(owner)) => {
                    self.get_from(self.instance_of(owner).await?, method).await?
                }
                (Production::Read(expression), _) => self.evaluator(&[]).operand(expression).await?,
                (Production::Invoke(expression), _) => self.evaluator(&[]).act(expression).await?.into(),
                (Production::Method { .. }, None) => Operand::default(),
            };
            match (self.find(name).await?, home) {
                (Some(_), _) if factory.scope.is_some() => {
                    let what = format!(
                        "{}: the factory of `{name}` declares a scope, but also set the variable itself",
                        factory.place
                    );
                    Err(Error::new(ErrorKind::IllegalState, what))
                }
                (Some(bound), _) => Ok(Some(bound)),
                (None, _) if made.is_null() => Ok(None),
                (None, _) if self.keep_as_alias(name, &made) => Ok(Some(made)),
                (None, None) => Ok(Some(made)),
                (None, Some(home)) => {
                    self.bind(&home, made.value()).await?;
                    self.read(home).await
                }
            }
        })
    }

    fn create<'a>(&'a self, component: &'a Component) -> LocalBoxFuture<'a, Result<Option<Operand>>> {
        Box::pin(async move {
            let name = &component.name;
            let failed = |error: Error| {
                component
                    .configuration()
                    .into_iter()
                    .fold(error, Error::at)
                    .context(format!("could not create `{name}`"))
            };
            let mut instance = component.fresh();
            if component.scope == Scope::Stateless {
                self.check_depth(name.as_str())?;
                for property in &component.properties {
                    self.within(Doing::Nesting, property.apply_to(self, &mut instance)).await.map_err(failed)?;
                }
                return Ok(Some(instance.into()));
            }
            let (Ok(home), Some(context)) = (self.origin(component.scope, name.clone()), self.context(component.scope))
            else {
                return Ok(None);
            };
            let class = self.container().classes.get(&component.info.id);
            let hook = |marker| class.and_then(|class| class.marked(marker));
            let repeatable = hook("create").or(hook("destroy")).is_none()
                && component.properties.iter().all(|property| property.is_constant())
                && ["seam.postCreate", "seam.preDestroy", "seam.preSetVariable", "seam.postSetVariable"]
                    .iter()
                    .all(|family| !self.is_observed(family, name.as_str()));
            if repeatable && component.scope != Scope::Application {
                for property in &component.properties {
                    property.apply_to(self, &mut instance).await.map_err(failed)?;
                }
                context.set_default(name, instance);
                return self.read(home).await;
            }
            let _claim = self.claim(&home, true).await?;
            if self.fetch(&home).is_null() {
                self.before(Change::Set, name).await.map_err(failed)?;
                context.set(name, instance);
                let unbind = Unbind(self, &home);
                self.initialize(component, &home).await.map_err(failed)?;
                std::mem::forget(unbind);
            }
            self.read(home.clone()).await
        })
    }

    async fn initialize(&self, component: &Component, home: &Origin) -> Result<()> {
        let instance = || Operand { root: self.fetch(home), path: Vec::new(), origin: Some(home.clone()) };
        for property in &component.properties {
            let mut configured = self.fetch(home);
            property.apply_to(self, &mut configured).await?;
            self.store(home, configured);
        }
        self.after(Change::Set, &component.name).await?;
        if let Some(hook) = self.container().classes.get(&component.info.id).and_then(|class| class.marked("create")) {
            self.call(instance(), &hook.name, Vec::new()).await?;
        }
        self.raise_about("seam.postCreate", component.name.as_str(), || vec![self.fetch(home)]).await
    }

    /// Whether destroying a context with these variables would run any of the application's code.
    pub(crate) fn has_destroy_work<'a>(&self, scope: Scope, names: impl IntoIterator<Item = &'a Name>) -> bool {
        let container = self.container();
        let hooked = |component: &Component| {
            container.classes.get(&component.info.id).is_some_and(|class| class.marked("destroy").is_some())
                || self.is_observed("seam.preDestroy", component.name.as_str())
        };
        ["seam.preDestroyContext", "seam.postDestroyContext"].iter().any(|event| self.is_observed(event, scope.name()))
            || names.into_iter().filter_map(|name| container.component(name)).any(hooked)
    }

    /// Ends a context's components. A failure is logged, and stops none of the others.
    pub(crate) async fn destroy(&self, scope: Scope) {
        let Some(context) = self.context(scope) else { return };
        if !self.has_destroy_work(scope, &context.names()) {
            return;
        }
        let _destroying = self.enter(Doing::Destroying);
        logged(scope.name(), self.raise_about("seam.preDestroyContext", scope.name(), Vec::new)).await;
        for name in context.names() {
            self.destroy_component(scope, &name).await;
        }
        logged(scope.name(), self.raise_about("seam.postDestroyContext", scope.name(), Vec::new)).await;
    }

    /// Ends one variable, if it holds the component of its name.
    pub(super) async fn destroy_component(&self, scope: Scope, name: &Name) {
        let (Some(component), Ok(home)) = (self.container().component(name), self.origin(scope, name.clone())) else {
            return;
        };
        if self.fetch(&home).info().is_none_or(|info| info.id != component.info.id) {
            return;
        }
        logged(name.as_str(), self.raise_about("seam.preDestroy", name.as_str(), Vec::new)).await;
        if let Some(hook) = self.container().classes.get(&component.info.id).and_then(|class| class.marked("destroy")) {
            let instance = Operand { root: self.fetch(&home), path: Vec::new(), origin: Some(home) };
            logged(name.as_str(), async { self.call(instance, &hook.name, Vec::new()).await.map(drop) }).await;
        }
    }
}

/// Unbinds a half-made component, after an error or a panic.
struct Unbind<'a>(&'a Contexts, &'a Origin);

impl Drop for Unbind<'_> {
    fn drop(&mut self) {
        self.0.store(self.1, Value::Null);
    }
}

async fn logged(what: &str, step: impl Future<Output = Result<()>>) {
    if let Err(error) = unwound(step).await {
        tracing::warn!("could not destroy `{what}`: {error}");
    }
}

/// Turns a panic into an error.
pub(crate) fn unwound<T>(work: impl Future<Output = Result<T>>) -> impl Future<Output = Result<T>> {
    // An `async fn` would have room for the work twice, and copy it.
    AssertUnwindSafe(work).catch_unwind().map(|outcome| outcome.map_err(Error::of_panic)?)
}
