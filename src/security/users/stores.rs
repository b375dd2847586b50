//! Finds the components that keep users and roles, and calls them.

use std::any::TypeId;
use std::sync::Arc;

use super::component::ManagerComponent;
use super::database::{DatabaseStore, Mapping, NEW_USER, NEW_USER_ROLE};
use super::{EditableIdentityStore, IdentityError, IdentityStore, StoredRole, StoredUser};
use crate::container::{Arguments, Component, Container, Contexts};
use crate::data::named_by;
use crate::diagnostic::{Error, Problem, Result, suggest};
use crate::el::Expression;
use crate::reflect::{Name, Reflect, Value};

const MANAGER: &str = "seam.security.identityManager";
const DEFAULT: &str = "seam.security.jpaIdentityStore";

/// The stores that `<security:identity-manager>` chooses.
#[derive(Clone, Copy)]
pub(super) struct Stores<'a> {
    pub users: Store<'a>,
    pub roles: Store<'a>,
}

#[derive(Clone, Copy)]
pub(super) struct Store<'a> {
    contexts: &'a Contexts,
    pub component: &'a Component,
}

/// Whether any component could keep users and roles.
pub(crate) fn has_store(container: &Container) -> bool {
    !candidates(container).is_empty()
}

/// The variables that the database store sets for its observers.
pub(crate) fn variables(container: &Container) -> &'static [&'static str] {
    if container.of_type(TypeId::of::<DatabaseStore>()).is_empty() { &[] } else { &[NEW_USER, NEW_USER_ROLE] }
}

/// Finds the stores and maps their entities, so that a mistake stops start-up rather than a login.
pub(crate) async fn check(contexts: &Contexts) -> Result<()> {
    let container = contexts.container();
    if !has_store(container) && container.component(&Name::stored(MANAGER)).and_then(Component::configuration).is_none()
    {
        return Ok(());
    }
    for component in container.of_type(TypeId::of::<DatabaseStore>()).iter().filter_map(|it| container.component(it)) {
        contexts.instance_of(component).await?;
    }
    if let Some(stores) = Stores::find(contexts).await?
        && let Some(mapping) = stores.users.mapping().await?
    {
        mapping.users.class.required("password")?;
    }
    Ok(())
}

fn candidates(container: &Container) -> &[Name] {
    container.of_type(TypeId::of::<dyn IdentityStore>())
}

pub(super) async fn settings(contexts: &Contexts) -> Result<ManagerComponent> {
    let manager: Value = contexts.lookup(MANAGER).await?;
    Ok(manager.downcast_ref::<ManagerComponent>().cloned().unwrap_or_default())
}

impl<'a> Stores<'a> {
    pub async fn of(contexts: &'a Contexts) -> Result<Self> {
        let advice = "no identity store is configured; add `<security:jpa-identity-store>` to components.xml, or name \
                      a store in `<security:identity-manager identity-store=\"#{…}\"/>`";
        Self::find(contexts).await?.ok_or_else(|| Error::msg(advice))
    }

    /// With none named, users are in the database store, or else in the only store that there is.
    pub async fn find(contexts: &'a Contexts) -> Result<Option<Self>> {
        let (container, settings) = (contexts.container(), settings(contexts).await?);
        let users = match (&settings.identity_store, candidates(container)) {
            (Some(reference), _) => Some(named(container, reference)?),
            (None, [only]) => container.component(only),
            (None, all) => all.iter().find(|name| name.as_str() == DEFAULT).and_then(|name| container.component(name)),
        };
        let roles = settings.role_identity_store.map(|reference| named(container, &reference)).transpose()?;
        let store = |component| Store { contexts, component };
        Ok(users.map(|users| Self { users: store(users), roles: store(roles.unwrap_or(users)) }))
    }

    pub fn are_apart(self) -> bool {
        self.users.component.name != self.roles.component.name
    }
}

fn named<'a>(container: &'a Container, reference: &Expression) -> Result<&'a Component, Problem> {
    let name = named_by(reference).map(|name| container.full_name(&name));
    let found = name.as_ref().filter(|name| candidates(container).contains(name));
    found.and_then(|name| container.component(name)).ok_or_else(|| {
        let short = |name: &Name| name.as_str().trim_start_matches("seam.security.").to_owned();
        let hint = name.as_ref().map(|name| suggest(&short(name), candidates(container).iter().map(short)));
        let hint = hint.filter(|hint| !hint.is_empty()).unwrap_or_else(|| {
            "declare the store, or implement the trait for a component in a `#[methods]` block".to_owned()
        });
        let problem = Problem::error(format!("`{reference}` names no component that is an `IdentityStore`"));
        reference.place().into_iter().fold(problem.with_hint(hint), Problem::at)
    })
}

impl Store<'_> {
    pub async fn authenticate(self, name: &str, password: &str) -> Result<Option<String>> {
        self.call("authenticate", (name.to_owned(), password.to_owned())).await
    }

    pub async fn user(self, name: &str) -> Result<Option<StoredUser>> {
        if name.is_empty() { Ok(None) } else { self.call("user", (name.to_owned(),)).await }
    }

    pub async fn users(self, filter: &str) -> Result<Vec<String>> {
        self.call("users", (filter.to_owned(),)).await
    }

    pub async fn roles(self, names: Option<Vec<String>>) -> Result<Vec<StoredRole>> {
        self.call("roles", (names,)).await
    }

    pub async fn role(self, name: &str) -> Result<Option<StoredRole>> {
        Ok(self.roles(Some(vec![name.to_owned()])).await?.into_iter().find(|role| role.name == name))
    }

    pub async fn granted_roles(self, user: &str) -> Result<Vec<String>> {
        self.call("grantedRoles", (user.to_owned(),)).await
    }

    pub async fn members(self, role: &str) -> Result<Vec<String>> {
        self.call("members", (role.to_owned(),)).await
    }

    pub fn is_editable(self) -> bool {
        self.contexts.container().of_type(TypeId::of::<dyn EditableIdentityStore>()).contains(&self.component.name)
    }

    pub fn require_editable(self) -> Result<(), IdentityError> {
        self.is_editable().then_some(()).ok_or_else(|| IdentityError::Unsupported("changes".to_owned()))
    }

    /// Calls a method of [`EditableIdentityStore`].
    pub async fn change(self, method: &str, arguments: impl Arguments) -> Result<bool> {
        self.require_editable()?;
        self.call(method, arguments).await
    }

    /// The store, if it is the database store.
    pub async fn database(self) -> Result<Option<DatabaseStore>> {
        if self.component.info.id != TypeId::of::<DatabaseStore>() {
            return Ok(None);
        }
        self.contexts.instance_of(self.component).await?.value().to().map(Some)
    }

    pub async fn mapping(self) -> Result<Option<Arc<Mapping>>> {
        Ok(self.database().await?.and_then(|store| store.mapping))
    }

    async fn call<T: Reflect>(self, method: &str, arguments: impl Arguments) -> Result<T> {
        let store = Box::pin(self.contexts.instance_of(self.component)).await?;
        self.contexts.call(store, &Name::stored(method), arguments.into_values()).await?.to()
    }
}
