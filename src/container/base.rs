//! A request's handle to the base of one component: its state, and calls of its methods.
//!
//! The state is never held across an `await`, so whatever a method evaluates may read or change it too.

use std::any::{Any, TypeId};
use std::collections::HashSet;
use std::sync::{Arc, Mutex};

use super::class::Method;
use super::extension::Extension;
use super::inject::Supply;
use super::spec::{Frame, MethodSpec, Receiver};
use super::{BaseSpec, Component, Contexts, Link, Scope, Usable, locked};
use crate::diagnostic::{Error, ErrorKind, Result};
use crate::el::Operand;
use crate::reflect::{Name, Reflect, Step, Type, Value, same};

/// Empty outside a call.
#[derive(Clone, Default)]
#[doc(hidden)]
pub struct Base(Option<Attached>);

#[derive(Clone)]
struct Attached {
    contexts: Contexts,
    name: Name,
    is_outside: bool,
}

/// What one request knows of the places in its bases.
#[derive(Default)]
struct Lending {
    last: Mutex<Option<Operand>>,
    /// The factories that have given one.
    aliases: Mutex<HashSet<Name>>,
}

impl Usable for Base {
    type Handle = Self;

    fn handle(link: Link) -> Result<Self> {
        Ok(link.name.map(|name| Self::inside(&link.contexts, name)).unwrap_or_default())
    }
}

impl Base {
    pub(super) fn inside(contexts: &Contexts, name: Name) -> Self {
        Self(Some(Attached { contexts: contexts.clone(), name, is_outside: false }))
    }

    /// The component with this base that the parameter is named after, or else the only one.
    pub(crate) fn find(link: &Link, spec: &BaseSpec) -> Result<Self> {
        let name = link.contexts.container().extending(spec, link.name(), link.type_name).map_err(Error::msg)?;
        Ok(Self(Some(Attached { contexts: link.contexts.clone(), name, is_outside: true })))
    }

    fn attached(&self) -> Result<&Attached> {
        let what = "an `#[extends]` field works only while the container calls its component";
        self.0.as_ref().ok_or_else(|| Error::new(ErrorKind::IllegalState, what))
    }

    fn parts(&self) -> Result<(&Contexts, &Component, &Extension)> {
        let Attached { contexts, name, .. } = self.attached()?;
        let found = contexts.container().component(name).and_then(|own| Some((contexts, own, own.base.as_deref()?)));
        found.ok_or_else(|| Error::msg(format!("`{name}` extends nothing")))
    }

    pub(crate) fn contexts(&self) -> Result<&Contexts> {
        Ok(&self.attached()?.contexts)
    }

    /// The component's.
    pub(crate) fn name(&self) -> Result<&Name> {
        Ok(&self.attached()?.name)
    }

    pub(crate) fn entity(&self) -> Result<Option<Type>> {
        Ok(self.parts()?.2.entity)
    }

    pub(crate) fn scope(&self) -> Result<Scope> {
        Ok(self.parts()?.2.state.scope)
    }

    /// Whether another component holds this handle, rather than the `#[extends]` field.
    pub(crate) fn is_outside(&self) -> bool {
        self.0.as_ref().is_some_and(|attached| attached.is_outside)
    }

    async fn place(&self) -> Result<Operand> {
        let (contexts, _, base) = self.parts()?;
        contexts.instance_of(&base.state).await
    }

    pub(crate) async fn state<S: Reflect>(&self) -> Result<Arc<S>> {
        self.place().await?.root.share()
    }

    pub(crate) async fn update<S: Reflect, R>(&self, change: impl FnOnce(&mut S) -> R) -> Result<R> {
        let (contexts, Operand { origin, .. }) = (self.contexts()?, self.place().await?);
        let origin = origin.ok_or_else(gone)?;
        contexts.check_not_held(&origin)?;
        let _claim = contexts.claim(&origin, true).await?;
        let mut state = contexts.fetch(&origin);
        let result = change(state.object_mut().and_then(|own| (own as &mut dyn Any).downcast_mut()).ok_or_else(gone)?);
        contexts.store(&origin, state);
        Ok(result)
    }

    /// A `pub` field of the state. A getter or factory that returns it gives its place, and not a copy.
    pub(crate) async fn lend(&self, field: &str) -> Result<Value> {
        let (contexts, _, base) = self.parts()?;
        let (index, _) = base.state.info.field(&Name::new(field)).ok_or_else(gone)?;
        let place = self.place().await?.at(Step::Field(index));
        let value = place.value();
        *locked(&contexts.locals().get_or_default::<Lending>().last) = Some(place);
        Ok(value)
    }

    /// Whether the component has a method of its own by this name.
    pub(crate) fn overrides(&self, method: &str) -> bool {
        let Ok((contexts, component, _)) = self.parts() else { return false };
        let class = contexts.container().classes.get(&component.info.id);
        class.and_then(|class| class.methods.get(&Name::new(method))).is_some_and(|method| !method.is_inherited)
    }

    /// Calls the component's method, its own or inherited, through its interceptors.
    pub(crate) async fn call(&self, method: &str, arguments: Vec<Value>) -> Result<Value> {
        let (contexts, component, _) = self.parts()?;
        contexts.call(contexts.instance_of(component).await?, &Name::new(method), arguments).await
    }

    /// From outside it is [`call`](Self::call). The component itself reaches the method that it may have overridden.
    pub(crate) async fn invoke(&self, method: &str, arguments: Vec<Value>) -> Result<Value> {
        if self.is_outside() {
            return self.call(method, arguments).await;
        }
        let (contexts, _, base) = self.parts()?;
        let class = contexts.container().classes.get(&base.state.info.id);
        let Method { spec, .. } = class.and_then(|class| class.methods.get(&Name::new(method))).ok_or_else(gone)?;
        self.run(spec, arguments, self.supplies(spec)?).await
    }

    /// The handles that an inherited method takes.
    pub(super) fn supplies(&self, method: &MethodSpec) -> Result<Vec<Supply>> {
        let (contexts, component, _) = self.parts()?;
        let supplies = method.points.iter().map(|point| {
            let is_base = (point.used)().is_some_and(|used| used.id == TypeId::of::<Self>());
            let name = if is_base { component.name.clone() } else { Name::new(point.name) };
            Supply { value: Value::Null, sink: None, contexts: contexts.clone(), name, asker: component.info.path }
        });
        Ok(supplies.collect())
    }

    /// Runs an inherited method's body on the state.
    pub(super) async fn run(&self, method: &MethodSpec, arguments: Vec<Value>, supplies: Vec<Supply>) -> Result<Value> {
        let place = self.place().await?;
        let mut state = place.root.clone();
        let receiver = match &mut state {
            state if method.mutates => state.object_mut().map(Receiver::Exclusive),
            Value::Object(state) => Some(Receiver::Shared(&**state)),
            _ => None,
        };
        let (arguments, supplies) = (arguments.into_iter(), supplies.into_iter());
        let result = (method.run)(Frame { receiver: receiver.ok_or_else(gone)?, arguments, supplies }).await?;
        if method.mutates {
            self.contexts()?.modify(place, state).await?;
        }
        Ok(result)
    }
}

fn gone() -> Error {
    Error::new(ErrorKind::IllegalState, "the state that a component inherits is not as it was declared")
}

impl super::Container {
    /// The component that a handle of type `wanted` means, or why there is none.
    pub(crate) fn extending(&self, spec: &BaseSpec, name: Option<&Name>, wanted: &str) -> Result<Name, String> {
        let id = |ty: Option<Type>| Some(ty?.info()?.id);
        let (state, entity) = (id(Some((spec.state)())), id(spec.entity.map(|entity| entity())));
        let fits = |own: &&Component| {
            let base = own.base.as_deref();
            base.is_some_and(|base| {
                Some(base.state.info.id) == state && (entity.is_none() || id(base.entity) == entity)
            })
        };
        if let Some(named) = name.and_then(|name| self.component(&self.full_name(name))).filter(fits) {
            return Ok(named.name.clone());
        }
        match self.components().filter(fits).map(|own| &own.name).collect::<Vec<_>>()[..] {
            [only] => Ok(only.clone()),
            [] => Err(format!("no installed component is a `{wanted}`")),
            ref all => Err(format!("several components are a `{wanted}`; name the parameter after one of {all:?}")),
        }
    }
}

impl Contexts {
    /// Calls a method without arguments. If it returns what a base has lent, the result is that place.
    pub(super) async fn get_from(&self, target: Operand, method: &Name) -> Result<Operand> {
        if self.class_of(&target).and_then(|class| class.spec?.extends()).is_none() {
            return Ok(self.call(target, method, Vec::new()).await?.into());
        }
        let lending = self.locals().get_or_default::<Lending>();
        locked(&lending.last).take();
        let value = self.call(target, method, Vec::new()).await?;
        let lent = locked(&lending.last).take();
        Ok(lent.filter(|place| same(place.object(), &value)).unwrap_or_else(|| value.into()))
    }

    /// Whether a factory's result is a component with a base, or a part of a base's state. A copy of either
    /// would go its own way, so the variable stays unbound, and the factory runs each time.
    pub(super) fn keep_as_alias(&self, variable: &Name, made: &Operand) -> bool {
        let is_shared = made.origin.as_ref().is_some_and(|origin| {
            let extends = |own: &Component| own.base.is_some() && made.path.is_empty();
            origin.name.as_str().starts_with("seam.extended.")
                || self.container().component(&origin.name).is_some_and(extends)
        });
        if is_shared {
            locked(&self.locals().get_or_default::<Lending>().aliases).insert(variable.clone());
        }
        is_shared
    }

    /// Whether this request has used the variable as an alias, which counts as binding it.
    pub(super) fn is_alias(&self, variable: &Name) -> bool {
        self.locals().find::<Lending>().is_some_and(|lending| locked(&lending.aliases).contains(variable))
    }
}
