//! `#[restrict]` and `#[requires]` on the way into a component, and the security functions of expressions.

use std::sync::Arc;

use futures_util::future::LocalBoxFuture;

use super::Identity;
use super::typed::Check;
use crate::container::spec::Marker;
use crate::container::{Advice, Aspect, Call, Contexts, Function, Marked};
use crate::diagnostic::{Error, ErrorKind, Result};
use crate::el::Expression;
use crate::reflect::{Name, Value};

/// The second is inside bijection, so that it judges the very values which the body is given.
pub(crate) const ASPECTS: [Aspect; 2] = [
    Aspect { name: "security", plan: |marked| Guards::planned(restriction(marked), typed(marked, false)) },
    Aspect { name: "injectedSecurity", plan: |marked| Guards::planned(None, typed(marked, true)) },
];

/// What a call must pass: all of it.
struct Guards {
    restriction: Option<Restriction>,
    typed: Vec<Check>,
}

enum Restriction {
    /// The user needs the permission (component, method).
    Permission,
    Condition(Expression),
}

/// The component's markers cover its fields, and its methods but for the lifecycle's.
fn inherited(marked: &Marked<'_>) -> &'static [Marker] {
    if marked.method.is_some_and(|method| method.is_lifecycle()) { &[] } else { marked.component }
}

fn restriction(marked: &mut Marked<'_>) -> Option<Restriction> {
    let marker = marked.on_method("restrict").or(Marker::find(inherited(marked), "restrict"))?;
    let text = marker.get("").filter(|text| !text.trim().is_empty());
    Some(text.map_or(Restriction::Permission, |text| Restriction::Condition(marked.expression(text, &marker.place))))
}

fn typed(marked: &Marked<'_>, injected: bool) -> Vec<Check> {
    let markers = inherited(marked).iter().chain(marked.method.into_iter().flat_map(|method| method.markers));
    let checks = markers.flat_map(|marker| marker.requirements).map(Check::new);
    checks.filter(|check| check.needs_injection() == injected).collect()
}

impl Guards {
    fn planned(restriction: Option<Restriction>, typed: Vec<Check>) -> Option<Arc<dyn Advice>> {
        (restriction.is_some() || !typed.is_empty()).then(|| Arc::new(Self { restriction, typed }) as _)
    }
}

impl Advice for Guards {
    fn around<'a>(&'a self, call: &'a mut Call<'_>) -> LocalBoxFuture<'a, Result<Value>> {
        Box::pin(async move {
            let identity = Identity::of(call.contexts());
            for check in &self.typed {
                check.make(&identity, call).await?;
            }
            match &self.restriction {
                Some(Restriction::Condition(condition)) => identity.check_restriction(condition).await?,
                Some(Restriction::Permission) => {
                    identity.check_permission(call.component().to_owned(), Name::new(call.method()).as_str()).await?
                }
                None => {}
            }
            call.proceed().await
        })
    }
}

/// `s:hasRole(role)` and `s:hasPermission(target, action)`.
pub(crate) fn functions() -> [(Name, Function); 2] {
    let misused = |usage: &str| Error::new(ErrorKind::Expression, format!("write `{usage}`"));
    let has_role = move |contexts: Contexts, arguments: Vec<Value>| -> LocalBoxFuture<'static, Result<Value>> {
        Box::pin(async move {
            let [role] = arguments.as_slice() else { return Err(misused("s:hasRole(role)")) };
            Ok(Identity::of(&contexts).has_role(&role.to_string()).into())
        })
    };
    let has_permission = move |contexts: Contexts, arguments: Vec<Value>| -> LocalBoxFuture<'static, Result<Value>> {
        Box::pin(async move {
            // Older files pass a third argument, which is null.
            let ([target, action] | [target, action, Value::Null]) = arguments.as_slice() else {
                return Err(misused("s:hasPermission(target, action)"));
            };
            Ok(Identity::of(&contexts).has_permission_in_view(target.clone(), &action.to_string()).await.into())
        })
    };
    [(Name::new("s:hasRole"), Arc::new(has_role)), (Name::new("s:hasPermission"), Arc::new(has_permission))]
}
