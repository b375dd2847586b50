//! Raises events and delivers them to listeners, in the raiser's own contexts.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, OnceLock};

use futures_util::future::LocalBoxFuture;

use super::claims::Doing;
use super::registry::Listener;
use super::{Advice, Aspect, Call, Component, Contexts, Scope, locked, plain_service, unwound};
use crate::diagnostic::Result;
use crate::el::{Expression, Origin};
use crate::reflect::{Name, Reflect, Value};

/// Raises events. Get it as `Use<Events>`.
///
/// Listeners from `components.xml` run first, then added ones, then `#[observer]` methods. A listener whose
/// component is in the middle of a call gets the event when that call returns.
#[derive(Clone)]
pub struct Events(Contexts);

plain_service!(Events);

/// The arguments of an event: `()`, or a tuple of up to four values.
pub trait Arguments {
    /// Each as a dynamic value.
    fn into_values(self) -> Vec<Value>;
}

macro_rules! arguments {
    ($(($($ty:ident $index:tt),*))*) => {$(
        impl<$($ty: Reflect),*> Arguments for ($($ty,)*) {
            fn into_values(self) -> Vec<Value> {
                vec![$(self.$index.into_value()),*]
            }
        }
    )*};
}

arguments!(() (A 0) (A 0, B 1) (A 0, B 1, C 2) (A 0, B 1, C 2, D 3));

impl Arguments for Vec<Value> {
    fn into_values(self) -> Vec<Value> {
        self
    }
}

impl Events {
    /// Calls the listeners now. The first error skips the rest and is returned.
    pub async fn raise(&self, event: &str, arguments: impl Arguments) -> Result<()> {
        self.0.raise(&Name::new(event), arguments.into_values()).await
    }

    /// Has every later `event` of this process invoke `action`, whoever raises it. Adding the same
    /// action again changes nothing.
    pub fn add_listener(&self, event: &str, action: Expression) {
        let mut added = locked(self.0.container().added_listeners.0.get_or_init(Mutex::default));
        let actions = added.entry(Name::new(event)).or_default();
        if actions.iter().all(|other| other.text() != action.text()) {
            actions.push(action);
        }
    }

    /// Calls the listeners once the current transaction has committed, and never if it rolls back.
    pub fn raise_on_commit(&self, event: &str, arguments: impl Arguments) {
        locked(self.0.queues()).completion.push((Name::new(event), arguments.into_values(), true));
    }

    /// Calls the listeners once the current transaction has committed or rolled back.
    pub fn raise_on_completion(&self, event: &str, arguments: impl Arguments) {
        locked(self.0.queues()).completion.push((Name::new(event), arguments.into_values(), false));
    }
}

/// The listeners added since start-up. Until there is one, raising an event takes no lock.
#[derive(Default)]
pub(super) struct Added(OnceLock<Mutex<HashMap<Name, Vec<Expression>>>>);

impl Added {
    fn of(&self, event: &str) -> Vec<Listener> {
        let actions = self.0.get().and_then(|added| locked(added).get(event).cloned());
        actions.into_iter().flatten().map(Listener::Action).collect()
    }
}

/// What happens to a variable.
#[derive(Clone, Copy)]
pub(super) enum Change {
    Set,
    Remove,
}

impl Change {
    pub fn to(value: &Value) -> Self {
        if value.is_null() { Self::Remove } else { Self::Set }
    }
}

/// Events that wait for something.
#[derive(Default)]
pub(super) struct Queues {
    /// For a call on this component to return: the listener, and the arguments.
    deferred: Vec<(Origin, Listener, Vec<Value>)>,
    /// For the transaction to end; flagged if only a commit will do.
    completion: Vec<(Name, Vec<Value>, bool)>,
}

impl Contexts {
    pub(crate) fn raise<'a>(&'a self, event: &'a Name, arguments: Vec<Value>) -> LocalBoxFuture<'a, Result<()>> {
        Box::pin(async move {
            let fixed = self.container().listeners.get(event).map_or(&[][..], Vec::as_slice);
            let (actions, observers) = fixed.split_at(fixed.partition_point(|it| matches!(it, Listener::Action(_))));
            let added = self.container().added_listeners.of(event.as_str());
            for listener in actions.iter().chain(&added).chain(observers) {
                self.check_depth(event.as_str())?;
                self.within(Doing::Nesting, self.notify(listener, arguments.clone())).await?;
            }
            Ok(())
        })
    }

    /// Raises one of the framework's own events, whose name is canonical as written.
    pub(crate) async fn announce(&self, event: &str, arguments: Vec<Value>) -> Result<()> {
        match self.has_listener(event) {
            true => self.raise(&Name::stored(event), arguments).await,
            false => Ok(()),
        }
    }

    /// Whether anything listens to an event, whose name is canonical as written.
    pub(crate) fn has_listener(&self, event: &str) -> bool {
        self.container().listeners.contains_key(event) || !self.container().added_listeners.of(event).is_empty()
    }

    pub(super) async fn before(&self, change: Change, variable: &Name) -> Result<()> {
        let family = match change {
            Change::Set => "seam.preSetVariable",
            Change::Remove => "seam.preRemoveVariable",
        };
        self.raise_about(family, variable.as_str(), Vec::new).await
    }

    pub(super) async fn after(&self, change: Change, variable: &Name) -> Result<()> {
        let family = match change {
            Change::Set => "seam.postSetVariable",
            Change::Remove => "seam.postRemoveVariable",
        };
        self.raise_about(family, variable.as_str(), Vec::new).await
    }

    /// Whether anything listens to `family.subject`.
    pub(super) fn is_observed(&self, family: &str, subject: &str) -> bool {
        let container = self.container();
        (container.observed_families.contains(family) || container.added_listeners.0.get().is_some())
            && self.has_listener(Name::new(&format!("{family}.{subject}")).as_str())
    }

    /// Raises `family.subject`, at no cost if nothing listens.
    pub(crate) async fn raise_about(
        &self,
        family: &str,
        subject: &str,
        arguments: impl FnOnce() -> Vec<Value>,
    ) -> Result<()> {
        if !self.is_observed(family, subject) {
            return Ok(());
        }
        self.raise(&Name::new(&format!("{family}.{subject}")), arguments()).await
    }

    /// The component that a listener calls, if its name says.
    fn recipient(&self, listener: &Listener) -> Option<&Component> {
        let name = match listener {
            Listener::Observer { component, .. } => component.clone(),
            Listener::Action(action) => self.container().full_name(action.receiver()?),
        };
        self.container().component(&name)
    }

    async fn notify(&self, listener: &Listener, mut arguments: Vec<Value>) -> Result<()> {
        let component = self.recipient(listener);
        let home = component.and_then(|component| self.origin(component.scope, component.name.clone()).ok());
        if let Some(home) = home.as_ref().filter(|home| self.is_mid_call(home)) {
            locked(self.queues()).deferred.push((home.clone(), listener.clone(), arguments));
            return Ok(());
        }
        let (component, method, create) = match (listener, component) {
            (Listener::Action(action), _) => return self.evaluator(&[]).invoke(action, arguments).await.map(drop),
            (Listener::Observer { method, create, .. }, Some(component)) => (component, method, *create),
            (Listener::Observer { .. }, None) => return Ok(()),
        };
        let class = self.container().classes.get(&component.info.id);
        if class.and_then(|class| class.methods.get(method)).is_some_and(|method| method.signature.takes.is_empty()) {
            arguments.clear();
        }
        let wanted = match home {
            Some(home) => create || self.read(home).await?.is_some(),
            None => create && component.scope == Scope::Stateless,
        };
        if wanted {
            self.call(self.instance_of(component).await?, method, arguments).await?;
        }
        Ok(())
    }

    fn is_mid_call(&self, home: &Origin) -> bool {
        self.is_doing(|doing| matches!(doing, Doing::Call { origin: Some(busy), .. } if busy == home))
    }

    /// Delivers what waited for a call on this component, or drops it if the call failed.
    pub(super) async fn deliver_deferred(&self, home: &Origin, succeeded: bool) -> Result<()> {
        if locked(self.queues()).deferred.is_empty() || self.is_mid_call(home) {
            return Ok(());
        }
        let waiting: Vec<_> = locked(self.queues()).deferred.extract_if(.., |(origin, ..)| origin == home).collect();
        for (_, listener, arguments) in waiting.into_iter().filter(|_| succeeded) {
            Box::pin(self.notify(&listener, arguments)).await?;
        }
        Ok(())
    }

    /// Delivers what waited for the transaction, and says whether there was anything. The
    /// transaction is over, so a listener's failure is only logged.
    pub(crate) async fn deliver_completed(&self, committed: bool) -> bool {
        let waiting = std::mem::take(&mut locked(self.queues()).completion);
        let mut delivered = false;
        for (event, arguments, _) in waiting.into_iter().filter(|(.., needs_commit)| committed || !needs_commit) {
            delivered = true;
            if let Err(error) = unwound(self.raise(&event, arguments)).await {
                tracing::error!("a listener of `{event}` failed after the transaction ended: {error}");
            }
        }
        delivered
    }
}

/// `#[raise_event]`.
pub(super) struct RaiseEvent(Vec<Name>);

impl RaiseEvent {
    pub const ASPECT: Aspect = Aspect {
        name: "raiseEvent",
        plan: |marked| {
            let mut events: Vec<Name> = marked.on_method("raise_event")?.all("").map(Name::new).collect();
            if events.is_empty() {
                events.push(Name::new(marked.method?.name));
            }
            Some(Arc::new(Self(events)))
        },
    };
}

impl Advice for RaiseEvent {
    fn around<'a>(&'a self, call: &'a mut Call<'_>) -> LocalBoxFuture<'a, Result<Value>> {
        Box::pin(async move {
            let result = call.proceed().await?;
            for event in self.0.iter().filter(|_| call.succeeded(&result)) {
                call.contexts.raise(event, Vec::new()).await?;
            }
            Ok(result)
        })
    }
}
