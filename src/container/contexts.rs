//! One request's view of the variables in every scope.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, OnceLock};

use super::claims::{Activity, Doing};
use super::events::{Change, Queues};
use super::{Container, Context, Link, Scope, Services, Usable, Use};
use crate::diagnostic::{Error, ErrorKind, Result};
use crate::el::{Operand, Origin};
use crate::reflect::{Name, Reflect, Value};

/// The variables that the current request can see, in every scope.
///
/// Most code never needs it, since [`In`](super::In) and [`Out`](super::Out) say the same in a
/// signature. Get it as `Use<Contexts>`.
#[derive(Clone)]
pub struct Contexts(Arc<Request>);

struct Request {
    container: Arc<Container>,
    /// In the order of the container's scopes; empty for one that is not active.
    contexts: Vec<OnceLock<Arc<dyn Context>>>,
    locals: Services,
    activity: Mutex<Activity>,
    queues: Mutex<Queues>,
    must_not_wait: AtomicBool,
}

impl Contexts {
    /// The value of a variable, from the narrowest scope that has it. If none has, its factory
    /// runs or its component is created. Use an `Option` for a name that may be unknown.
    pub async fn lookup<T: Reflect>(&self, name: &str) -> Result<T> {
        self.variable(&Name::new(name))
            .await?
            .value()
            .to()
            .map_err(|error| error.context(format!("the variable `{name}`")))
    }

    /// The value of a variable in one scope. Nothing is created.
    pub async fn get<T: Reflect>(&self, scope: Scope, name: &str) -> Result<Option<T>> {
        let found = self.read(self.origin(scope, Name::new(name))?).await?;
        found.map(|found| found.root.to()).transpose()
    }

    /// Binds a variable in one scope.
    pub async fn set(&self, scope: Scope, name: &str, value: impl Reflect) -> Result<()> {
        self.bind(&self.origin(scope, Name::new(name))?, value.into_value()).await
    }

    /// Unbinds a variable in one scope. A component removed this way is not destroyed.
    pub async fn remove(&self, scope: Scope, name: &str) -> Result<()> {
        self.set(scope, name, Value::Null).await
    }

    /// Whether a variable is bound in one scope.
    pub fn is_set(&self, scope: Scope, name: &str) -> bool {
        self.context(scope).is_some_and(|context| !context.get(&Name::new(name)).is_null())
    }

    /// The names bound in one scope.
    pub fn names(&self, scope: Scope) -> Vec<String> {
        let names = self.context(scope).map(|context| context.names()).unwrap_or_default();
        names.iter().map(Name::to_string).collect()
    }

    /// Whether the scope has a context now. Outside a web request there is no page, for one.
    pub fn is_active(&self, scope: Scope) -> bool {
        self.context(scope).is_some()
    }

    /// A handle to a component or built-in service, as a `Use<T>` parameter would get it.
    pub fn component<T: Usable + ?Sized>(&self) -> Result<Use<T>> {
        Use::linked(self.clone(), None, "application")
    }

    /// A handle to the component of this name, which must be a `T`.
    pub fn component_named<T: Usable + ?Sized>(&self, name: &str) -> Result<Use<T>> {
        let name = self.container().full_name(&Name::new(name));
        if !self.container().of_type(std::any::TypeId::of::<T>()).contains(&name) {
            return Err(Error::msg(format!("there is no `{}` called `{name}`", std::any::type_name::<T>())));
        }
        Use::linked(self.clone(), Some(name), "application")
    }

    /// With the application's context and the given ones.
    pub(crate) fn new(container: Arc<Container>, given: impl IntoIterator<Item = (Scope, Arc<dyn Context>)>) -> Self {
        let contexts = Self(Arc::new(Request {
            contexts: container.scopes.iter().map(|_| OnceLock::new()).collect(),
            container,
            locals: Services::default(),
            activity: Mutex::default(),
            queues: Mutex::default(),
            must_not_wait: AtomicBool::new(false),
        }));
        given.into_iter().for_each(|(scope, context)| contexts.activate(scope, context));
        contexts.activate(Scope::Application, contexts.container().application.clone());
        contexts
    }

    /// Opens the scopes that modules supply, once the built-in ones are in place.
    pub(crate) fn open_supplied_scopes(&self) {
        for (scope, provider) in &self.container().scopes {
            if let Some(context) = provider.as_ref().and_then(|provider| provider(self)) {
                self.activate(*scope, context);
            }
        }
    }

    fn activate(&self, scope: Scope, context: Arc<dyn Context>) {
        if let Some(index) = self.index_of(scope) {
            self.0.contexts[index].get_or_init(|| context);
        }
    }

    /// Whether both are of one request.
    pub(crate) fn is(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }

    pub(crate) fn container(&self) -> &Arc<Container> {
        &self.0.container
    }

    /// What the layers above keep for the length of this request.
    pub(crate) fn locals(&self) -> &Services {
        &self.0.locals
    }

    /// While set, a lock that is taken fails at once. Waiting with the database's one writer in
    /// hand would stall every other request.
    pub(crate) fn forbid_waiting(&self, forbidden: bool) {
        self.0.must_not_wait.store(forbidden, Ordering::Relaxed);
    }

    pub(crate) fn must_not_wait(&self) -> bool {
        self.0.must_not_wait.load(Ordering::Relaxed)
    }

    pub(super) fn activity(&self) -> &Mutex<Activity> {
        &self.0.activity
    }

    pub(super) fn queues(&self) -> &Mutex<Queues> {
        &self.0.queues
    }

    fn index_of(&self, scope: Scope) -> Option<usize> {
        self.container().scopes.iter().position(|(known, _)| *known == scope)
    }

    /// The contexts that there are now, narrowest first.
    pub(crate) fn active(&self) -> impl Iterator<Item = (Scope, &dyn Context)> {
        self.container().scopes.iter().filter_map(|(scope, _)| Some((*scope, &**self.context(*scope)?)))
    }

    pub(crate) fn context(&self, scope: Scope) -> Option<&Arc<dyn Context>> {
        self.context_at(self.index_of(scope)?)
    }

    pub(super) fn context_at(&self, index: usize) -> Option<&Arc<dyn Context>> {
        self.0.contexts.get(index)?.get()
    }

    pub(crate) fn scope_of(&self, origin: &Origin) -> Scope {
        self.container().scopes[origin.context].0
    }

    pub(crate) fn origin(&self, scope: Scope, name: Name) -> Result<Origin> {
        match self.index_of(scope).filter(|index| self.context_at(*index).is_some()) {
            Some(context) => Ok(Origin { context, name }),
            None => {
                Err(Error::new(ErrorKind::IllegalState, format!("there is no {scope} context here to hold `{name}`")))
            }
        }
    }

    /// The variable as it stands, with no check and no wait.
    pub(super) fn fetch(&self, origin: &Origin) -> Value {
        self.context_at(origin.context).map(|context| context.get(&origin.name)).unwrap_or_default()
    }

    /// The same place, with what it holds now.
    pub(crate) fn refreshed(&self, operand: Operand) -> Operand {
        Operand { root: operand.origin.as_ref().map(|origin| self.fetch(origin)).unwrap_or(operand.root), ..operand }
    }

    /// Replaces the variable where it was found, with no check and no wait.
    pub(super) fn store(&self, origin: &Origin, value: Value) {
        if let Some(context) = self.context_at(origin.context) {
            context.update(&origin.name, value);
        }
    }

    /// The variable, once no call is changing it.
    pub(super) async fn read(&self, origin: Origin) -> Result<Option<Operand>> {
        let gated = self.scope_of(&origin) == Scope::Application && self.container().component(&origin.name).is_some();
        let _claim = if gated { Some(Box::pin(self.claim(&origin, false)).await?) } else { None };
        let root = self.fetch(&origin);
        if gated || !root.is_null() {
            self.check_cycle(&origin, false)?;
        }
        Ok((!root.is_null()).then(|| Operand { root, path: Vec::new(), origin: Some(origin) }))
    }

    /// The first context, narrowest first, that binds exactly this name.
    pub(crate) async fn find(&self, name: &Name) -> Result<Option<Operand>> {
        for (context, (scope, _)) in self.container().scopes.iter().enumerate() {
            let origin = || Origin { context, name: name.clone() };
            if *scope == Scope::Application && self.container().component(name).is_some() {
                match self.read(origin()).await? {
                    None => continue,
                    found => return Ok(found),
                }
            }
            let root = self.context_at(context).map(|context| context.get(name)).unwrap_or_default();
            if !root.is_null() {
                let origin = origin();
                self.check_cycle(&origin, false)?;
                return Ok(Some(Operand { root, path: Vec::new(), origin: Some(origin) }));
            }
        }
        Ok(None)
    }

    pub(super) fn check_not_held(&self, origin: &Origin) -> Result<()> {
        if !self.is_doing(|doing| matches!(doing, Doing::Holding(held) if held == origin)) {
            return self.check_cycle(origin, true);
        }
        let what = format!(
            "`{}` cannot be changed here, because a method that is still running holds it as `InOut`",
            origin.name
        );
        Err(Error::new(ErrorKind::IllegalState, what))
    }

    /// Sets a variable; in a nested conversation this shadows the parent's.
    pub(crate) async fn bind(&self, origin: &Origin, value: Value) -> Result<()> {
        self.check_not_held(origin)?;
        let change = Change::to(&value);
        self.before(change, &origin.name).await?;
        let claim = self.claim(origin, true).await?;
        if let Some(context) = self.context_at(origin.context) {
            context.set(&origin.name, value);
        }
        self.forget_instance_state(origin).await?;
        drop(claim);
        self.after(change, &origin.name).await
    }

    /// Gives a variable, or a part of one, a new value where it was found.
    pub(super) async fn replace(&self, place: Operand, value: Value) -> Result<()> {
        let Some(name) = place.origin.as_ref().filter(|_| place.path.is_empty()).map(|origin| origin.name.clone())
        else {
            return self.modify(place, value).await;
        };
        let change = Change::to(&value);
        self.before(change, &name).await?;
        self.modify(place, value).await?;
        self.after(change, &name).await
    }

    /// Changes part of a variable, where the variable was found.
    pub(super) async fn modify(&self, place: Operand, value: Value) -> Result<()> {
        let Some(origin) = &place.origin else {
            return Err(Error::new(ErrorKind::Expression, "this value is a copy, so a change to it would be lost"));
        };
        self.check_not_held(origin)?;
        let _claim = self.claim(origin, true).await?;
        let mut root = self.fetch(origin);
        root.assign(&place.path, value)?;
        let watched = self.watched(origin, &root);
        self.store(origin, root);
        if !place.path.is_empty() {
            self.keep_models_in_step(origin).await?;
        }
        self.announce_watched(watched).await
    }
}

impl Usable for Contexts {
    type Handle = Self;

    fn handle(link: Link) -> Result<Self> {
        Ok(link.contexts)
    }
}
