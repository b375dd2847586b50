//! Keeps calls from meeting in one variable: within a request by refusing, across requests by
//! waiting for a bounded time.

use std::pin::pin;
use std::sync::Arc;
use std::task::Poll;
use std::time::Duration;

use futures_util::future::LocalBoxFuture;
use tokio::sync::{OwnedRwLockReadGuard, OwnedRwLockWriteGuard};

use super::spec::{FieldSpec, PointKind};
use super::{Advice, Aspect, Call, Contexts, Scope, locked};
use crate::diagnostic::{Error, ErrorKind, Result};
use crate::el::Origin;
use crate::reflect::{Name, Value};

pub(super) const DEFAULT_WAIT: Duration = Duration::from_secs(10);
const DEEPEST_CALL: usize = 32;

/// What one request is in the middle of.
#[derive(Default)]
pub(super) struct Activity {
    entries: Vec<(u64, Doing)>,
    counter: u64,
}

#[derive(Clone)]
pub(super) enum Doing {
    /// A method's body is running.
    Call {
        component: Name,
        method: Name,
        origin: Option<Origin>,
        mutates: bool,
    },
    /// A running method holds this variable as `InOut`.
    Holding(Origin),
    /// A factory is making this variable.
    Producing(Name),
    /// This application variable's gate is held, alone or shared.
    Gate(Name, bool),
    /// A field of this type is being read through its interceptors.
    Reading(std::any::TypeId),
    Destroying,
    /// One level of calls, events and creations that lead to one another.
    Nesting,
}

/// Ends a [`Doing`] however its scope is left.
pub(super) struct Entered<'a> {
    contexts: &'a Contexts,
    id: u64,
}

impl Drop for Entered<'_> {
    fn drop(&mut self) {
        locked(self.contexts.activity()).entries.retain(|(id, _)| *id != self.id);
    }
}

/// The right to read or change a variable, for as long as it is kept.
#[derive(Default)]
pub(super) struct Claim<'a> {
    _entered: Option<Entered<'a>>,
    _shared: Option<OwnedRwLockReadGuard<()>>,
    _alone: Option<OwnedRwLockWriteGuard<()>>,
}

impl Contexts {
    pub(super) fn enter(&self, doing: Doing) -> Entered<'_> {
        let mut activity = locked(self.activity());
        activity.counter += 1;
        let id = activity.counter;
        activity.entries.push((id, doing));
        Entered { contexts: self, id }
    }

    pub(super) fn is_doing(&self, test: impl Fn(&Doing) -> bool) -> bool {
        locked(self.activity()).entries.iter().any(|(_, doing)| test(doing))
    }

    /// Whether no call, event, factory or claim is under way.
    pub(crate) fn is_idle(&self) -> bool {
        !self.is_doing(|_| true)
    }

    /// The name of the component whose method began last, for a type installed under several.
    pub(crate) fn running_component(&self) -> Option<Name> {
        locked(self.activity()).entries.iter().rev().find_map(|(_, doing)| match doing {
            Doing::Call { component, .. } => Some(component.clone()),
            _ => None,
        })
    }

    /// Holds `doing` for what `work` leads to, but not for what is awaited beside it.
    pub(super) async fn within<T>(&self, doing: Doing, work: impl Future<Output = T>) -> T {
        let mut work = pin!(work);
        let poll = |waker: &mut std::task::Context<'_>| -> Poll<T> {
            let _entered = self.enter(doing.clone());
            work.as_mut().poll(waker)
        };
        std::future::poll_fn(poll).await
    }

    /// Stops a call or event that keeps leading to itself, well before the stack is used up.
    pub(super) fn check_depth(&self, next: &str) -> Result<()> {
        let nests = |doing: &Doing| matches!(doing, Doing::Nesting);
        if locked(self.activity()).entries.iter().filter(|(_, doing)| nests(doing)).count() < DEEPEST_CALL {
            return Ok(());
        }
        Err(Error::new(
            ErrorKind::CyclicDependency,
            format!("calls and events are nested over {DEEPEST_CALL} deep at `{next}`"),
        ))
    }

    /// Fails if the variable is a component whose running method would be disturbed.
    pub(super) fn check_cycle(&self, origin: &Origin, changing: bool) -> Result<()> {
        let clashes = |doing: &Doing| matches!(doing, Doing::Call { origin: Some(busy), mutates, .. } if busy == origin && (*mutates || changing));
        if self.is_doing(clashes) { Err(self.cycle(&origin.name)) } else { Ok(()) }
    }

    fn cycle(&self, name: &Name) -> Error {
        let mut chain = String::new();
        for (_, doing) in &locked(self.activity()).entries {
            if let Doing::Call { component, method, .. } = doing {
                chain.push_str(&format!("{component}.{method} -> "));
            }
        }
        let advice = "a component can be re-entered only if both calls take `&self`; pass data as an argument, or hand `self` to `Expressions::with`";
        Error::new(ErrorKind::CyclicDependency, format!("cyclic dependency: {chain}{name}; {advice}"))
    }

    /// Waits until this request may change the variable, or read it if not `alone`.
    pub(super) async fn claim(&self, origin: &Origin, alone: bool) -> Result<Claim<'_>> {
        let name = &origin.name;
        let wait = self.container().component(name).map_or(DEFAULT_WAIT, |component| component.wait);
        if self.scope_of(origin) != Scope::Application {
            if let Some(context) = self.context_at(origin.context).filter(|_| alone) {
                context.claim(name, if self.must_not_wait() { Duration::ZERO } else { wait }).await?;
            }
            return Ok(Claim::default());
        }
        let holds = |as_alone| {
            self.is_doing(|doing| matches!(doing, Doing::Gate(held, alone) if held == name && *alone == as_alone))
        };
        if holds(true) || (holds(false) && !alone) {
            return Ok(Claim::default());
        }
        if holds(false) {
            return Err(self.cycle(name));
        }
        let gate = locked(&self.container().gates).entry(name.clone()).or_default().clone();
        let passing = async {
            if alone { (None, Some(gate.write_owned().await)) } else { (Some(gate.read_owned().await), None) }
        };
        let (_shared, _alone) = tokio::time::timeout(wait, passing).await.map_err(|_| {
            Error::new(ErrorKind::LockTimeout, format!("another request held `{name}` for over {wait:?}"))
        })?;
        Ok(Claim { _entered: Some(self.enter(Doing::Gate(name.clone(), alone))), _shared, _alone })
    }
}

/// Lets `&self` calls run side by side, and `&mut self` calls alone.
pub(super) struct Synchronization {
    /// Whether the component is marked `synchronized`, so that every call runs alone.
    strict: bool,
    /// Whether a `&self` call takes no claim at all.
    lax: bool,
}

impl Synchronization {
    /// What is left under `bypass_interceptors`: a change to a copy could otherwise be lost.
    pub const CHANGES_ONLY: Self = Self { strict: false, lax: true };

    pub const ASPECT: Aspect = Aspect {
        name: "synchronization",
        plan: |marked| {
            marked
                .method
                .map(|_| Arc::new(Self { strict: marked.on_component("synchronized").is_some(), lax: false }) as _)
        },
    };
}

impl Advice for Synchronization {
    fn around<'a>(&'a self, call: &'a mut Call<'_>) -> LocalBoxFuture<'a, Result<Value>> {
        Box::pin(async move {
            let (contexts, mutates) = (call.contexts, call.mutates());
            contexts.check_depth(call.method())?;
            let Some(origin) = call.target.origin.clone().filter(|_| mutates || !self.lax) else {
                return contexts.within(Doing::Nesting, call.proceed()).await;
            };
            contexts.check_cycle(&origin, mutates)?;
            // An `Out` field changes through `&self`, and a shared gate cannot be upgraded.
            let is_out =
                |field: &FieldSpec| matches!(field, FieldSpec::Injected { point, .. } if point.kind == PointKind::Out);
            let may_change = contexts.scope_of(&origin) == Scope::Application && call.class.fields().iter().any(is_out);
            // The copy in hand may be old by the time the claim is granted.
            call.target.root = Value::Null;
            let _claim = contexts.claim(&origin, mutates || may_change || self.strict).await?;
            call.target.root = contexts.fetch(&origin);
            contexts.within(Doing::Nesting, call.proceed()).await
        })
    }
}
