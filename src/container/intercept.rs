//! One call on its way through the interceptors.

use std::sync::Arc;

use futures_util::future::LocalBoxFuture;

use super::bijection::empty_fields;
use super::class::{Class, Method};
use super::inject::Supply;
use super::spec::{Frame, MethodSpec, Receiver};
use super::{Base, Component, Contexts, Scope};
use crate::diagnostic::{Error, ErrorKind, Result};
use crate::el::{Operand, Origin};
use crate::reflect::{Name, Step, Value};

/// Code that runs around a component's methods, and around access to its fields by name.
///
/// Attach it with `#[component(intercept(Audit))]`, or `#[intercept(Audit)]` on one method. One
/// instance serves the whole application; what it knows of each component instance goes in
/// [`Call::with_state`].
///
/// ```
/// use seam::prelude::*;
/// use seam::{Call, Interceptor, Value};
///
/// #[derive(Default)]
/// struct Audit;
///
/// impl Interceptor for Audit {
///     const AROUND: &'static [&'static str] = &["transaction"];
///
///     async fn intercept(&self, call: &mut Call<'_>) -> Result<Value> {
///         let result = call.proceed().await;
///         println!("{}.{} succeeded: {}", call.component(), call.method(), result.is_ok());
///         result
///     }
/// }
/// ```
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not an interceptor",
    note = "implement `seam::Interceptor` for it"
)]
pub trait Interceptor: Default + Send + Sync + 'static {
    /// The interceptors that this one runs outside of, by type name. The built-in ones are,
    /// outermost first: `synchronization`, `security`, `raiseEvent`, `conversational`,
    /// `transaction`, `conversation`, `bijection` and `rollback`.
    const AROUND: &'static [&'static str] = &[];

    /// The interceptors that this one runs inside of. It is innermost unless something says otherwise.
    const WITHIN: &'static [&'static str] = &[];

    /// Whether, attached to a whole component, it also runs around the `#[create]`, `#[destroy]`,
    /// `#[pre_passivate]` and `#[post_activate]` methods.
    const LIFECYCLE: bool = false;

    /// Gives the call's result, with or without [`Call::proceed`].
    fn intercept(&self, call: &mut Call<'_>) -> impl Future<Output = Result<Value>>;
}

/// An interceptor with its type erased.
pub(crate) trait Advice: Send + Sync {
    fn around<'a>(&'a self, call: &'a mut Call<'_>) -> LocalBoxFuture<'a, Result<Value>>;
}

impl<T: Interceptor> Advice for T {
    fn around<'a>(&'a self, call: &'a mut Call<'_>) -> LocalBoxFuture<'a, Result<Value>> {
        Box::pin(self.intercept(call))
    }
}

/// A call that an [`Interceptor`] may let through, change or answer itself.
pub struct Call<'a> {
    pub(super) contexts: &'a Contexts,
    pub(super) class: &'a Class,
    pub(super) component: Option<&'a Component>,
    pub(super) body: Body<'a>,
    pub(super) target: Operand,
    pub(super) arguments: Vec<Value>,
    /// The instance that the body runs on, from bijection inwards.
    pub(super) instance: Option<Value>,
    pub(super) supplies: Vec<Supply>,
    /// Whether `instance` was taken out of the application context, and must go back.
    pub(super) taken: bool,
    chain: &'a [Arc<dyn Advice>],
}

#[derive(Clone, Copy)]
pub(super) enum Body<'a> {
    Method(&'a Method),
    Read(usize),
    Write(usize),
}

impl<'a> Call<'a> {
    pub(super) fn new(
        contexts: &'a Contexts,
        class: &'a Class,
        body: Body<'a>,
        target: Operand,
        arguments: Vec<Value>,
    ) -> Self {
        let container = contexts.container();
        let named = target.origin.as_ref().filter(|_| target.path.is_empty()).map(|origin| &origin.name);
        let names = named.into_iter().chain(container.of_type(class.info.id));
        let component = names.filter_map(|name| container.component(name)).find(|found| found.info.id == class.info.id);
        let chain = match body {
            Body::Method(method) => &method.chain,
            Body::Read(_) | Body::Write(_) => &class.access,
        };
        Self {
            contexts,
            class,
            component,
            body,
            target,
            arguments,
            instance: None,
            supplies: Vec::new(),
            taken: false,
            chain,
        }
    }

    /// Runs the remaining interceptors and the method. It can be called again, to retry.
    pub async fn proceed(&mut self) -> Result<Value> {
        let chain = self.chain;
        let Some((next, rest)) = chain.split_first() else { return self.run().await };
        self.chain = rest;
        let result = next.around(self).await;
        self.chain = chain;
        result
    }

    /// Leaves out the interceptors that can make no difference to a method which sees nothing but its receiver.
    pub(super) fn shorten(&mut self) -> Result<()> {
        let Body::Method(Method { is_plain: true, .. }) = self.body else { return Ok(()) };
        if let Some(origin) = &self.target.origin {
            if self.contexts.scope_of(origin) == Scope::Application {
                return Ok(());
            }
            self.contexts.check_cycle(origin, false)?;
            self.target.root = self.contexts.fetch(origin);
        }
        self.chain = &self.chain[self.chain.len() - 1..];
        Ok(())
    }

    async fn run(&mut self) -> Result<Value> {
        let method = match self.body {
            Body::Method(method) if method.is_inherited => {
                return Box::pin(self.base()?.run(method.spec, self.arguments.clone(), self.supplies.clone())).await;
            }
            Body::Method(method) => method.spec,
            Body::Read(index) => return Ok(self.target.clone().at(Step::Field(index)).value()),
            Body::Write(index) => {
                let value = self.arguments.first().cloned().unwrap_or_default();
                Box::pin(self.contexts.modify(self.target.clone().at(Step::Field(index)), value)).await?;
                return Ok(Value::Null);
            }
        };
        if self.instance.is_none() {
            self.instance = Some(self.target.value());
        }
        let receiver = match &mut self.instance {
            Some(instance) if method.mutates => instance.object_mut().map(Receiver::Exclusive),
            Some(Value::Object(instance)) => Some(Receiver::Shared(&**instance)),
            _ => None,
        };
        let receiver = receiver.ok_or_else(|| Error::new(ErrorKind::IllegalState, "the method's receiver is gone"))?;
        (method.run)(Frame {
            receiver,
            arguments: self.arguments.clone().into_iter(),
            supplies: self.supplies.clone().into_iter(),
        })
        .await
    }

    /// The caller's contexts.
    pub fn contexts(&self) -> &'a Contexts {
        self.contexts
    }

    /// The component's name, or the type's if the target is no component.
    pub fn component(&self) -> &'a str {
        self.component.map_or(self.class.info.label(), |component| component.name.as_str())
    }

    /// The method or field, as Rust spells it.
    pub fn method(&self) -> &'static str {
        match self.body {
            Body::Method(method) => method.spec.name,
            Body::Read(index) | Body::Write(index) => self.class.info.fields()[index].name,
        }
    }

    /// Whether a field is being read or written, rather than a method called.
    pub fn is_field_access(&self) -> bool {
        !matches!(self.body, Body::Method(_))
    }

    /// Whether the method is marked `#[create]`, `#[destroy]`, `#[pre_passivate]` or `#[post_activate]`.
    pub fn is_lifecycle(&self) -> bool {
        self.spec().is_some_and(MethodSpec::is_lifecycle)
    }

    /// The component as it stands. Inside bijection its injected fields are filled.
    pub fn target(&self) -> Value {
        match &self.instance {
            // Were the instance shared, the body would run on a copy whose `InOut` fields lead nowhere.
            Some(Value::Object(instance)) => Value::Object(instance.as_ref().duplicate()),
            _ => self.target.value(),
        }
    }

    /// What the caller passed, converted to the parameters' types; for a write, the new value.
    pub fn arguments(&self) -> &[Value] {
        &self.arguments
    }

    /// The arguments, to replace some before proceeding.
    pub fn arguments_mut(&mut self) -> &mut [Value] {
        &mut self.arguments
    }

    /// Inside bijection, what one of the method's `In` or `InOut` parameters is given.
    pub(crate) fn injected(&self, point: usize) -> Value {
        self.supplies.get(point).map(|supply| supply.value.clone()).unwrap_or_default()
    }

    pub(crate) fn spec(&self) -> Option<&'static MethodSpec> {
        match self.body {
            Body::Method(method) => Some(method.spec),
            Body::Read(_) | Body::Write(_) => None,
        }
    }

    /// Whether the body changes the target itself.
    pub(super) fn mutates(&self) -> bool {
        matches!(self.body, Body::Method(method) if method.spec.mutates && !method.is_inherited)
    }

    /// The base of the target. A copy of a component does not say which of its type it is.
    pub(super) fn base(&self) -> Result<Base> {
        let is_sure = |component: &&Component| {
            self.variable().is_some_and(|origin| origin.name == component.name)
                || self.contexts.container().of_type(self.class.info.id).len() == 1
        };
        let Some(component) = self.component.filter(is_sure) else {
            let what = format!("`{}` was called on a copy of a component; name the component itself", self.method());
            return Err(Error::new(ErrorKind::IllegalState, what));
        };
        Ok(Base::inside(self.contexts, component.name.clone()))
    }

    /// Whether a result counts as success: the method is void, or it gave something.
    pub(crate) fn succeeded(&self, result: &Value) -> bool {
        !result.is_null() || self.spec().is_some_and(MethodSpec::is_void)
    }

    /// `component.method`.
    pub(crate) fn label(&self) -> String {
        format!("{}.{}", self.component(), Name::new(self.method()))
    }

    /// Where the target lives, if it is a whole variable.
    pub(super) fn variable(&self) -> Option<&Origin> {
        self.target.origin.as_ref().filter(|_| self.target.path.is_empty())
    }

    /// Where what the component outjects goes, unless something says otherwise.
    pub(super) fn own_scope(&self) -> Scope {
        self.component
            .map(|component| component.scope)
            .filter(|scope| *scope != Scope::Stateless)
            .unwrap_or(Scope::Event)
    }
}

impl Drop for Call<'_> {
    // A panic in the body must not cost every user the component.
    fn drop(&mut self) {
        if let (true, Some(mut instance), Some(origin)) = (self.taken, self.instance.take(), &self.target.origin) {
            empty_fields(self, &mut instance);
            self.contexts.store(origin, instance);
        }
    }
}
