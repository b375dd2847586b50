//! Granted permissions, the trait of what keeps them, and how the application's store is found.

use std::any::TypeId;

use serde::{Deserialize, Serialize};

use super::manager::PermissionManagerComponent;
use super::persistent::PersistentPermissionResolver;
use super::{IntoTarget, Target};
use crate::Reflect;
use crate::container::{Component, Contexts};
use crate::diagnostic::{Error, Problem, Result};
use crate::el::{Environment, Expression, Operand};
use crate::reflect::{Name, Value};

/// One action on one target, for one user or role.
#[derive(Clone, Debug, PartialEq, Reflect)]
#[non_exhaustive]
pub struct Permission {
    /// What it is about.
    #[reflect(read_only)]
    pub target: Target,
    /// What may be done.
    #[reflect(read_only)]
    pub action: String,
    /// Who may do it.
    #[reflect(read_only)]
    pub recipient: Recipient,
}

/// A user or a role, by name.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Reflect, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Recipient {
    /// It must match exactly, in case too.
    #[reflect(read_only)]
    pub name: String,
    /// Whether it is a role's name.
    #[reflect(read_only)]
    pub is_role: bool,
}

impl Permission {
    /// It is an error if the target is null.
    pub fn new(target: impl IntoTarget, action: &str, recipient: Recipient) -> Result<Self> {
        Ok(Self { target: target.into_target().to()?, action: action.to_owned(), recipient })
    }
}

impl Recipient {
    /// The user who logs in with this name.
    pub fn user(name: impl Into<String>) -> Self {
        Self { name: name.into(), is_role: false }
    }

    /// Whoever has this role.
    pub fn role(name: impl Into<String>) -> Self {
        Self { name: name.into(), is_role: true }
    }
}

/// Keeps granted permissions. Implement it for a component, in a `#[methods]` block.
///
/// A store checks nobody's right to call it, so applications go through the
/// [`PermissionManager`](super::PermissionManager). [`Target::identifier`] gives a key for a target.
// Request futures need not be `Send`, which is all that this lint is about.
#[allow(async_fn_in_trait)]
pub trait PermissionStore {
    /// One list for each target, in order: its permissions for the action, or for every action.
    async fn list_permissions(&self, targets: Vec<Target>, action: Option<String>) -> Result<Vec<Vec<Permission>>>
    where
        Self: Sized;

    /// Grants all of them or none, and says whether any was new.
    async fn grant_permissions(&self, permissions: Vec<Permission>) -> Result<bool>
    where
        Self: Sized;

    /// Revokes all of them or none, and says whether any was held.
    async fn revoke_permissions(&self, permissions: Vec<Permission>) -> Result<bool>
    where
        Self: Sized;

    /// The actions to offer for a target. By default, those that its type declares.
    async fn list_available_actions(&self, target: Target) -> Result<Vec<String>>
    where
        Self: Sized,
    {
        Ok(target.declared_actions())
    }

    /// Drops the permissions of a user or role that was deleted, so that whoever takes the name next inherits
    /// nothing. By default it does nothing.
    async fn forget_recipient(&self, recipient: Recipient) -> Result<()>
    where
        Self: Sized,
    {
        let _ = recipient;
        Ok(())
    }
}

/// The component that keeps the permissions.
pub(super) struct Store<'a> {
    contexts: &'a Contexts,
    instance: Operand,
}

fn installed<T: ?Sized + 'static>(contexts: &Contexts) -> impl Iterator<Item = &Component> {
    let container = contexts.container();
    container.of_type(TypeId::of::<T>()).iter().filter_map(|name| container.component(name))
}

pub(super) fn exists(contexts: &Contexts) -> bool {
    installed::<dyn PermissionStore>(contexts).next().is_some()
}

/// Each `permission-store` in `components.xml`.
async fn references(contexts: &Contexts) -> Result<Vec<Expression>> {
    let users = installed::<PersistentPermissionResolver>(contexts);
    let mut references = Vec::new();
    for component in users.chain(installed::<PermissionManagerComponent>(contexts)) {
        let instance = contexts.instance_of(component).await?.value();
        let of_resolver = instance.downcast_ref().map(|it: &PersistentPermissionResolver| &it.permission_store);
        let of_manager = instance.downcast_ref().map(|it: &PermissionManagerComponent| &it.permission_store);
        references.extend(of_resolver.or(of_manager).cloned().flatten());
    }
    Ok(references)
}

pub(super) async fn check_configuration(contexts: &Contexts) -> Result<()> {
    let references = references(contexts).await?;
    for reference in &references {
        Store::named(contexts, reference)?;
    }
    if references.is_empty() {
        Store::unnamed(contexts)?;
    }
    Ok(())
}

/// Drops what is granted to a user or role that no longer exists.
pub(crate) async fn forget_recipient(contexts: &Contexts, recipient: Recipient) -> Result<()> {
    for component in installed::<dyn PermissionStore>(contexts) {
        let store = Store { contexts, instance: contexts.instance_of(component).await? };
        if store.implements("forgetRecipient") {
            store.call::<()>("forgetRecipient", vec![recipient.clone().into_value()]).await?;
        }
    }
    Ok(())
}

impl<'a> Store<'a> {
    /// The one that the asker names; else the one that the resolver or the manager names; else the default one.
    pub async fn find(contexts: &'a Contexts, own: &Option<Expression>) -> Result<Option<Self>> {
        let reference = if own.is_some() { own.clone() } else { references(contexts).await?.into_iter().next() };
        let component = match reference {
            Some(reference) => Some(Self::named(contexts, &reference)?),
            None => Self::unnamed(contexts)?,
        };
        match component {
            Some(component) => Ok(Some(Self { contexts, instance: contexts.instance_of(component).await? })),
            None => Ok(None),
        }
    }

    fn named(contexts: &'a Contexts, reference: &Expression) -> Result<&'a Component, Problem> {
        let name = crate::data::named_by(reference).map(|name| contexts.container().full_name(&name));
        let found = installed::<dyn PermissionStore>(contexts).find(|store| Some(&store.name) == name.as_ref());
        found.ok_or_else(|| {
            let problem = Problem::error(format!("`{reference}` is not a permission store"))
                .with_hint("name an installed component that implements `PermissionStore`");
            reference.place().into_iter().fold(problem, Problem::at)
        })
    }

    /// The database store, or else the only one.
    fn unnamed(contexts: &'a Contexts) -> Result<Option<&'a Component>, Problem> {
        let stores: Vec<_> = installed::<dyn PermissionStore>(contexts).collect();
        match (stores.iter().find(|store| store.name.as_str() == super::database::NAME), &stores[..]) {
            (None, [first, second, ..]) => {
                let what = format!("`{}` and `{}` are both permission stores", first.name, second.name);
                let hint = "choose one with `<security:persistent-permission-resolver permission-store=\"#{…}\"/>`";
                Err(Problem::error(what).at(&second.place).with_hint(hint))
            }
            (built_in, stores) => Ok(built_in.or(stores.first()).copied()),
        }
    }

    /// One list for each target.
    pub async fn list(&self, targets: &[Target], action: Option<&str>) -> Result<Vec<Vec<Permission>>> {
        let arguments = vec![targets.to_vec().into_value(), action.map(Value::from).unwrap_or_default()];
        let mut lists: Vec<Vec<Permission>> = self.call("listPermissions", arguments).await?;
        if lists.len() != targets.len() {
            return Err(Error::msg(format!("the store gave {} lists for {} targets", lists.len(), targets.len())));
        }
        // A store that overlooks the action must not grant every one.
        lists.iter_mut().for_each(|list| list.retain(|each| action.is_none_or(|action| each.action == action)));
        Ok(lists)
    }

    pub async fn grant(&self, permissions: Vec<Permission>) -> Result<bool> {
        self.call("grantPermissions", vec![permissions.into_value()]).await
    }

    pub async fn revoke(&self, permissions: Vec<Permission>) -> Result<bool> {
        self.call("revokePermissions", vec![permissions.into_value()]).await
    }

    pub async fn available_actions(&self, target: Target) -> Result<Vec<String>> {
        match self.implements("listAvailableActions") {
            true => self.call("listAvailableActions", vec![target.into_target()]).await,
            false => Ok(target.declared_actions()),
        }
    }

    /// The container knows only the methods that an `impl` block lists, so never a default one.
    fn implements(&self, method: &str) -> bool {
        let info = self.instance.object().ty().info();
        info.is_some_and(|info| self.contexts.signature(info, &Name::stored(method)).is_some())
    }

    async fn call<T: Reflect>(&self, method: &str, arguments: Vec<Value>) -> Result<T> {
        self.contexts.call(self.instance.clone(), &Name::stored(method), arguments).await?.to()
    }
}
