//! The trait of whatever decides permissions, and how one is asked through the container.

use std::any::TypeId;

use super::Target;
use crate::container::{Contexts, Use, unwound};
use crate::diagnostic::{Error, ErrorKind, Result};
use crate::el::{Environment, Operand};
use crate::reflect::{Name, Reflect, Value};
use crate::security::Identity;
use crate::security::failures::{is_strict, strictly};

/// Decides permissions. Every installed component that implements it in a `#[methods]` block joins the
/// [`ResolverChain`](super::ResolverChain). Whatever else it needs, it injects as a field.
///
/// It is asked about anonymous users too. An error or a panic is logged and denies the permission, whatever
/// the resolvers after it would say.
///
/// ```
/// use seam::prelude::*;
///
/// #[component(name = "administrators", scope = stateless)]
/// #[derive(Default)]
/// struct Administrators;
///
/// #[methods]
/// impl PermissionResolver for Administrators {
///     async fn has_permission(&self, _target: Target, _action: &str, identity: Use<Identity>) -> Result<bool> {
///         Ok(identity.has_role("admin"))
///     }
/// }
/// ```
// Request futures need not be `Send`, which is all that this lint is about.
#[allow(async_fn_in_trait)]
pub trait PermissionResolver {
    /// Whether it grants the permission. If not, the next resolver is asked.
    async fn has_permission(&self, target: Target, action: &str, identity: Use<Identity>) -> Result<bool>
    where
        Self: Sized;

    /// What [`has_permission`](Self::has_permission) says of each target, in order. Implement it if one query
    /// can answer for all of them: lists and the rows of a view are then checked through it.
    async fn has_permissions(&self, targets: Vec<Target>, action: &str, identity: Use<Identity>) -> Result<Vec<bool>>
    where
        Self: Sized,
    {
        let mut answers = Vec::new();
        for target in targets {
            answers.push(self.has_permission(target, action, identity.clone()).await?);
        }
        Ok(answers)
    }

    /// Whether the user has a conditional role for this one check. It is asked when a stored permission for the
    /// target and action names such a role.
    async fn confers_role(&self, role: &str, target: Target, action: &str, identity: Use<Identity>) -> Result<bool>
    where
        Self: Sized,
    {
        let _ = (role, target, action, identity);
        Ok(false)
    }
}

/// One link of a chain.
#[derive(Clone)]
pub(super) struct Resolver {
    pub name: Name,
    /// The resolver itself, unless it is the component of that name.
    pub given: Option<Value>,
}

impl Resolver {
    pub fn installed(contexts: &Contexts) -> impl Iterator<Item = Self> {
        let names = contexts.container().of_type(TypeId::of::<dyn PermissionResolver>());
        names.iter().map(|name| Self { name: name.clone(), given: None })
    }

    /// One verdict for each target. One that fails does not deny the others, which a single check would grant.
    pub async fn ask(&self, contexts: &Contexts, targets: &[&Target], action: &str) -> Vec<Result<bool>> {
        let (batch, single) = (Name::stored("hasPermissions"), Name::stored("hasPermission"));
        // Asking again for each target would only wait as many times.
        let is_hopeless =
            |error: &Error| is_strict() || matches!(error.kind(), ErrorKind::Unavailable | ErrorKind::LockTimeout);
        let mut hopeless = None;
        if targets.len() > 1 && self.implements(contexts, &batch) {
            let list = Value::list(targets.iter().map(|target| Target::clone(target).into_value()));
            match self.call::<Vec<bool>>(contexts, &batch, vec![list, action.into()]).await {
                Ok(answers) if answers.len() == targets.len() => return answers.into_iter().map(Ok).collect(),
                Ok(answers) => {
                    hopeless = Some(Error::msg(format!("{} answers for {} targets", answers.len(), targets.len())));
                }
                Err(error) if is_hopeless(&error) => hopeless = Some(error),
                Err(error) => tracing::error!("`{}` failed for a list, and is asked for each item: {error}", self.name),
            }
        }
        let mut verdicts = Vec::with_capacity(targets.len());
        for target in targets {
            let verdict = match &hopeless {
                Some(error) => Err(error.clone()),
                None => self.call(contexts, &single, vec![Target::clone(target).into_value(), action.into()]).await,
            };
            hopeless = hopeless.or_else(|| verdict.clone().err().filter(is_hopeless));
            verdicts.push(verdict);
        }
        verdicts
    }

    pub async fn confers(&self, contexts: &Contexts, role: &str, target: &Target, action: &str) -> Result<bool> {
        let method = Name::stored("confersRole");
        if !self.implements(contexts, &method) {
            return Ok(false);
        }
        self.call(contexts, &method, vec![role.into(), target.clone().into_value(), action.into()]).await
    }

    /// The container knows only the methods that an `impl` block lists, so never a default one.
    fn implements(&self, contexts: &Contexts, method: &Name) -> bool {
        let of_component = || contexts.container().component(&self.name).map(|component| component.info);
        let info = self.given.as_ref().map_or_else(of_component, Value::info);
        info.is_some_and(|info| contexts.signature(info, method).is_some())
    }

    async fn call<T: Reflect>(&self, contexts: &Contexts, method: &Name, arguments: Vec<Value>) -> Result<T> {
        strictly(unwound(async {
            let instance: Operand = match (&self.given, contexts.container().component(&self.name)) {
                (Some(given), _) => given.clone().into(),
                (None, Some(component)) => contexts.instance_of(component).await?,
                (None, None) => return Err(Error::msg("it is not installed")),
            };
            contexts.call(instance, method, arguments).await?.to()
        }))
        .await
    }
}
