//! Injects variables before a call and outjects them after it.
//!
//! Nothing is outjected after an error, and injected fields are always emptied again, so that a
//! stored component never holds another's value.

use std::any::Any;
use std::sync::Arc;

use futures_util::future::LocalBoxFuture;

use super::claims::{Claim, Doing, Entered};
use super::class::Method;
use super::inject::{Sink, Slot, Supply};
use super::intercept::Body;
use super::lookup::Create;
use super::spec::{FieldSpec, Point, PointKind};
use super::{Advice, Aspect, Base, Call, Contexts, Marked, Scope, models};
use crate::diagnostic::{Error, ErrorKind, Result};
use crate::el::{Expression, Operand, Origin};
use crate::reflect::{Name, Value};

/// An injection point, ready for use.
pub(super) struct Wire {
    pub point: &'static Point,
    variable: Name,
    expression: Option<Expression>,
}

impl Wire {
    pub fn new(point: &'static Point, marked: &mut Marked<'_>) -> Self {
        let expression = point.expression.map(|text| marked.expression(text, &point.place));
        Self { point, variable: Name::new(point.variable.unwrap_or(point.name)), expression }
    }

    fn label(&self, call: &Call<'_>) -> String {
        format!("{}.{}", call.component(), Name::new(self.point.name))
    }

    fn require(&self, call: &Call<'_>, value: &Value, advice: &str) -> Result<()> {
        if !value.is_null()
            || (self.point.ty)().allows_null()
            || call.spec().is_some_and(|method| method.is_lifecycle())
        {
            return Ok(());
        }
        if let Some(parameter) = self.point.parameter {
            return Err(Error::new(ErrorKind::BadRequest, format!("the parameter `{parameter}` is missing")));
        }
        Err(Error::new(ErrorKind::Required, format!("`{}` requires a value: {advice}", self.label(call))))
    }

    async fn find(&self, call: &Call<'_>) -> Result<Option<Operand>> {
        let contexts = call.contexts;
        if let Some(expression) = &self.expression {
            return Ok(Some(contexts.evaluator(&[]).operand(expression).await?));
        }
        if let Some(parameter) = self.point.parameter {
            return Ok(Some(contexts.parameter(parameter, (self.point.ty)()).await?.into()));
        }
        if let Some(scope) = self.point.scope {
            let Ok(origin) = contexts.origin(scope, self.variable.clone()) else { return Ok(None) };
            return contexts.unwrapped(&self.variable, contexts.read(origin).await?).await;
        }
        let create = match self.point.create {
            _ if contexts.is_doing(|doing| matches!(doing, Doing::Destroying)) => Create::Never,
            true => Create::Always,
            false => Create::Marked,
        };
        let own_prefix = call.component.and_then(|component| component.name.as_str().rsplit_once('.'));
        let neighbour = own_prefix.into_iter().map(|(prefix, _)| self.variable.under(prefix));
        let imports = call.class.spec.map_or(&[][..], |spec| spec.imports);
        for name in contexts.container().spellings(&self.variable, imports).chain(neighbour) {
            if let Some(found) = contexts.resolve(&name, create).await? {
                return Ok(Some(found));
            }
        }
        Ok(None)
    }

    /// Where a variable that is set, rather than changed, goes.
    fn destination(&self, call: &Call<'_>) -> Result<Origin> {
        let bearer =
            call.contexts.container().component(&self.variable).filter(|bearer| bearer.scope != Scope::Stateless);
        let scope = self.point.scope.or(bearer.map(|bearer| bearer.scope)).unwrap_or(call.own_scope());
        call.contexts.origin(scope, self.variable.clone())
    }

    fn check_type(&self, call: &Call<'_>, value: &Value) -> Result<()> {
        match call.contexts.container().component(&self.variable) {
            Some(bearer)
                if self.point.scope.is_none()
                    && !value.is_null()
                    && value.info().is_none_or(|info| info.id != bearer.info.id) =>
            {
                let (label, name, kind) = (self.label(call), &bearer.name, value.kind());
                let what =
                    format!("`{label}` outjects {kind}, but the component `{name}` is a `{}`", bearer.info.label());
                Err(Error::new(ErrorKind::IllegalState, what))
            }
            _ => Ok(()),
        }
    }
}

/// A variable that the call may write.
struct Outlet<'a> {
    wire: &'a Wire,
    sink: Sink,
    /// Where an `InOut` was found.
    found: Option<Operand>,
    _claim: Option<Claim<'a>>,
    holding: Option<Entered<'a>>,
}

pub(super) struct Bijection;

impl Bijection {
    pub const ASPECT: Aspect = Aspect { name: "bijection", plan: |marked| marked.method.map(|_| Arc::new(Self) as _) };
}

impl Advice for Bijection {
    fn around<'a>(&'a self, call: &'a mut Call<'_>) -> LocalBoxFuture<'a, Result<Value>> {
        Box::pin(async move {
            let (contexts, origin) = (call.contexts, call.variable().cloned());
            let result = biject(call).await;
            match origin {
                Some(origin) => contexts.deliver_deferred(&origin, result.is_ok()).await.and(result),
                None => result,
            }
        })
    }
}

async fn biject(call: &mut Call<'_>) -> Result<Value> {
    let Body::Method(method) = call.body else { return call.proceed().await };
    if method.is_inherited {
        return Box::pin(inherited(call, method)).await;
    }
    let (contexts, class, mutates) = (call.contexts, call.class, method.spec.mutates);
    let stateless = call.component.is_some_and(|component| component.scope == Scope::Stateless);
    if mutates && !stateless && !call.target.is_writable() {
        let what = format!(
            "`{}` takes `&mut self`, but its target is a copy or read-only, so the change would be lost",
            call.label()
        );
        return Err(Error::new(ErrorKind::Expression, what));
    }
    if let Some(origin) = call.target.origin.as_ref().filter(|_| mutates) {
        contexts.check_not_held(origin)?;
    }

    let mut outlets = Vec::new();
    let mut supplies = Vec::with_capacity(class.wires.len() + method.wires.len());
    for wire in class.wires.iter().chain(&method.wires) {
        supplies.push(supply(call, wire, &mut outlets).await?);
    }
    // Only now, so that a factory which one injection runs may still set what another one names.
    for outlet in &mut outlets {
        outlet.holding = outlet
            .found
            .as_ref()
            .and_then(|found| found.origin.clone())
            .map(|origin| contexts.enter(Doing::Holding(origin)));
    }
    // With no claim, another request may have the component out of its context.
    if let Some(origin) = call.target.origin.as_ref().filter(|_| mutates || !method.bypassed) {
        call.target.root = contexts.fetch(origin);
    }
    let mut instance = call.target.value();
    call.supplies = supplies.split_off(class.wires.len());
    for (index, supply) in supplies.into_iter().enumerate() {
        slot(call, &mut instance, index).map_or(Ok(()), |slot| slot.fill(supply))?;
    }
    if let Some(base) = base_slot(call, &mut instance) {
        *base = call.base()?;
    }
    if !method.bypassed {
        models::inject(call, &mut instance)?;
    }
    // Left in its context, a large application component would be copied by every change.
    if let Some(origin) = call.variable().filter(|origin| mutates && contexts.scope_of(origin) == Scope::Application) {
        contexts.store(origin, Value::Null);
        (call.target.root, call.taken) = (Value::Null, true);
    }
    call.instance = Some(instance);

    let component = call.component.map_or_else(|| Name::stored(class.info.label()), |component| component.name.clone());
    let running = contexts.enter(Doing::Call {
        component,
        method: method.name.clone(),
        origin: call.target.origin.clone(),
        mutates,
    });
    let result = call.proceed().await;
    drop(running);

    let mut instance = call.instance.take().unwrap_or_default();
    let kept = empty_fields(call, &mut instance);
    let mut writes = Vec::new();
    let mut keeps_new_value = false;
    for mut outlet in outlets {
        outlet.holding = None;
        let set = outlet.sink.take();
        let field = class.wires.iter().position(|wire| std::ptr::eq(wire, outlet.wire));
        let kept = field.and_then(|index| kept[index].clone());
        keeps_new_value |= kept.is_some() && set.is_some();
        writes.push((outlet, kept.or(set)));
    }
    if (mutates || keeps_new_value) && !stateless {
        Box::pin(write_back(call, instance.clone())).await?;
    }
    let result = result?;
    // These are boxed so that the many calls which need none of them stay small.
    if !writes.is_empty() {
        Box::pin(outject(call, writes)).await?;
    }
    if !method.bypassed && class.fields().iter().any(|field| matches!(field, FieldSpec::Model { .. })) {
        Box::pin(models::outject(call, &instance, mutates)).await?;
    }
    Ok(result)
}

/// An inherited method sees none of the component's fields, and takes only handles.
async fn inherited<'a>(call: &mut Call<'a>, method: &'a Method) -> Result<Value> {
    let (contexts, base) = (call.contexts, call.base()?);
    call.supplies = base.supplies(method.spec)?;
    let (component, origin) = (base.name()?.clone(), call.target.origin.clone());
    let _running = contexts.enter(Doing::Call { component, method: method.name.clone(), origin, mutates: false });
    call.proceed().await
}

fn base_slot<'i>(call: &Call<'_>, instance: &'i mut Value) -> Option<&'i mut Base> {
    (call.class.spec?.extends()?.reach)(instance.object_mut()? as &mut dyn Any)
}

/// Lets go of what was injected, and gives what each `Out` field keeps.
pub(super) fn empty_fields(call: &Call<'_>, instance: &mut Value) -> Vec<Option<Value>> {
    base_slot(call, instance).map(std::mem::take);
    (0..call.class.wires.len()).map(|index| slot(call, instance, index)?.clear()).collect()
}

fn slot<'i>(call: &Call<'_>, instance: &'i mut Value, index: usize) -> Option<&'i mut (dyn Slot + 'static)> {
    let mut reaches = call.class.fields().iter().filter_map(|field| match field {
        FieldSpec::Injected { reach, .. } => Some(reach),
        _ => None,
    });
    reaches.nth(index)?(instance.object_mut()? as &mut dyn Any)
}

async fn supply<'a>(call: &Call<'a>, wire: &'a Wire, outlets: &mut Vec<Outlet<'a>>) -> Result<Supply> {
    let contexts: &'a Contexts = call.contexts;
    let (name, asker) = (wire.variable.clone(), wire.point.variable.unwrap_or(call.class.info.path));
    let mut supply = Supply { value: Value::Null, sink: None, contexts: contexts.clone(), name, asker };
    if matches!(call.body, Body::Method(method) if method.bypassed) {
        return Ok(supply);
    }
    let mut found = None;
    if matches!(wire.point.kind, PointKind::In | PointKind::InOut) {
        found = Box::pin(wire.find(call)).await?;
    }
    let mut claim = None;
    if wire.point.kind == PointKind::InOut {
        let origin = match &found {
            Some(Operand { origin: Some(origin), .. }) => origin.clone(),
            _ => wire.destination(call)?,
        };
        claim = Some(contexts.claim(&origin, true).await?);
        // The claim may have waited for another request's change.
        match &mut found {
            Some(found @ Operand { origin: Some(_), .. }) => found.root = contexts.fetch(&origin),
            Some(_) => {}
            None => found = contexts.read(origin).await?,
        }
    }
    if matches!(wire.point.kind, PointKind::In | PointKind::InOut) {
        let value = found.as_ref().map(Operand::value).unwrap_or_default();
        wire.require(call, &value, "no context holds it; make it an `Option`, or mark it `#[inject(create)]`")?;
        if !value.is_null() {
            supply.value = (wire.point.ty)().coerce(value).map_err(|error| {
                Error::new(ErrorKind::IllegalState, format!("`{}` cannot be injected: {error}", wire.label(call)))
            })?;
        }
    }
    if matches!(wire.point.kind, PointKind::Out | PointKind::InOut) {
        let sink = supply.sink.insert(Sink::default()).clone();
        outlets.push(Outlet { wire, sink, found, _claim: claim, holding: None });
    }
    Ok(supply)
}

async fn write_back(call: &mut Call<'_>, instance: Value) -> Result<()> {
    let Some(origin) = call.target.origin.clone() else { return Ok(()) };
    let contexts = call.contexts;
    if std::mem::take(&mut call.taken) {
        contexts.store(&origin, instance);
    } else if !contexts.fetch(&origin).is_null() {
        contexts.modify(call.target.clone(), instance).await?;
    }
    call.target.root = contexts.fetch(&origin);
    Ok(())
}

/// Checks every value before it writes the first, so that a failure writes none.
async fn outject(call: &Call<'_>, writes: Vec<(Outlet<'_>, Option<Value>)>) -> Result<()> {
    let contexts = call.contexts;
    let mut checked = Vec::new();
    for (outlet, value) in &writes {
        let wire = outlet.wire;
        if wire.point.kind == PointKind::Out {
            wire.require(
                call,
                value.as_ref().unwrap_or(&Value::Null),
                "the method did not set it; make it an `Out<Option<…>>` if it need not",
            )?;
        }
        let Some(value) = value else { continue };
        let origin = match outlet.found.as_ref().and_then(|found| found.origin.clone()) {
            Some(origin) => origin,
            None => {
                wire.check_type(call, value)?;
                wire.destination(call)?
            }
        };
        contexts.check_not_held(&origin)?;
        checked.push((contexts.claim(&origin, true).await?, origin, outlet, value.clone()));
    }
    for (_claim, origin, outlet, value) in checked {
        match outlet.found.clone().filter(|found| found.origin.is_some()) {
            Some(found) => contexts.replace(found, value).await?,
            None => contexts.bind(&origin, value).await?,
        }
    }
    Ok(())
}
