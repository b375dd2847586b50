//! `#[restrict]`, and the security functions of expressions.

use std::sync::Arc;

use futures_util::future::LocalBoxFuture;

use super::Identity;
use crate::container::{Advice, Aspect, Call, Contexts, Function};
use crate::diagnostic::{Error, ErrorKind, Result};
use crate::el::Expression;
use crate::reflect::{Name, Value};

/// With no expression, the user needs the permission (component, method).
struct Restriction(Option<Expression>);

pub(crate) const ASPECT: Aspect = Aspect {
    name: "security",
    plan: |marked| {
        let inherited =
            marked.on_component("restrict").filter(|_| !marked.method.is_some_and(|method| method.is_lifecycle()));
        let marker = marked.on_method("restrict").or(inherited)?;
        let text = marker.get("").filter(|text| !text.trim().is_empty());
        Some(Arc::new(Restriction(text.map(|text| marked.expression(text, &marker.place)))))
    },
};

impl Advice for Restriction {
    fn around<'a>(&'a self, call: &'a mut Call<'_>) -> LocalBoxFuture<'a, Result<Value>> {
        Box::pin(async move {
            let identity = Identity::of(call.contexts());
            match &self.0 {
                Some(restriction) => identity.check_restriction(restriction).await?,
                None => {
                    identity.check_permission(call.component().to_owned(), Name::new(call.method()).as_str()).await?
                }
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
            Ok(Identity::of(&contexts).has_permission(target.clone(), &action.to_string()).await.into())
        })
    };
    [(Name::new("s:hasRole"), Arc::new(has_role)), (Name::new("s:hasPermission"), Arc::new(has_permission))]
}
