//! The identity store on the application's own entities: `<security:jpa-identity-store>`.

mod mapping;
mod passwords;
mod roles;
mod tables;
mod users;

use std::sync::Arc;

pub(super) use self::mapping::Mapping;
use self::tables::Tables;
use super::{EditableIdentityStore, IdentityStore, NewUser, StoredRole, StoredUser};
use crate::container::{Contexts, Use};
use crate::data::{Rows, named_by};
use crate::diagnostic::{Error, Result};
use crate::el::Expression;
use crate::{component, methods};

/// The variables by which an observer changes a row before it is inserted.
pub(super) const NEW_USER: &str = "newUser";
pub(super) const NEW_USER_ROLE: &str = "newUserRole";

#[component(name = "seam.security.jpaIdentityStore", scope = application, precedence = built_in, installed = false, auto_create)]
#[derive(Default)]
pub(super) struct DatabaseStore {
    #[reflect(read_only)]
    pub user_class: Option<String>,
    #[reflect(read_only)]
    pub role_class: Option<String>,
    #[reflect(read_only)]
    pub entity_manager: Option<Expression>,
    pub(super) mapping: Option<Arc<Mapping>>,
    contexts: Use<Contexts>,
}

#[methods(no_handle)]
impl DatabaseStore {
    #[create]
    fn map_entities(&mut self) -> Result<()> {
        self.mapping = Some(Arc::new(Mapping::read(self, &self.contexts)?));
        Ok(())
    }
}

impl DatabaseStore {
    pub(super) fn tables<'a>(&'a self, contexts: &'a Contexts) -> Result<Tables<'a>> {
        let mapping = self.mapping.as_deref().ok_or_else(|| Error::msg("the identity store has not been created"))?;
        let rows = Rows::of(contexts, self.entity_manager.as_ref().and_then(named_by).as_ref())?;
        Ok(Tables { mapping, rows, contexts })
    }

    fn own(&self) -> Result<Tables<'_>> {
        self.tables(&self.contexts)
    }
}

#[methods]
impl IdentityStore for DatabaseStore {
    async fn authenticate(&self, name: String, password: String) -> Result<Option<String>> {
        self.own()?.authenticate(&name, password).await
    }

    async fn user(&self, name: String) -> Result<Option<StoredUser>> {
        let tables = self.own()?;
        Ok(tables.user(&name).await?.map(|row| tables.mapping.users.describe(&row)))
    }

    async fn users(&self, filter: String) -> Result<Vec<String>> {
        let tables = self.own()?;
        tables.names_containing(tables.mapping.users.name, &filter).await
    }

    async fn roles(&self, names: Option<Vec<String>>) -> Result<Vec<StoredRole>> {
        self.own()?.roles(names).await
    }

    async fn granted_roles(&self, user: String) -> Result<Vec<String>> {
        self.own()?.granted_roles(&user).await
    }

    async fn members(&self, role: String) -> Result<Vec<String>> {
        self.own()?.members(&role).await
    }
}

#[methods]
impl EditableIdentityStore for DatabaseStore {
    async fn create_user(&self, user: NewUser) -> Result<bool> {
        self.own()?.create_user(user).await
    }

    async fn delete_user(&self, name: String) -> Result<bool> {
        self.own()?.delete_user(&name).await
    }

    async fn set_enabled(&self, name: String, enabled: bool) -> Result<bool> {
        self.own()?.set_enabled(&name, enabled).await
    }

    async fn set_password(&self, name: String, password: String) -> Result<bool> {
        self.own()?.set_password(&name, password).await
    }

    async fn create_role(&self, role: String) -> Result<bool> {
        self.own()?.create_role(&role).await
    }

    async fn delete_role(&self, role: String) -> Result<bool> {
        self.own()?.delete_role(&role).await
    }

    async fn set_granted(&self, user: String, role: String, granted: bool) -> Result<bool> {
        self.own()?.set_granted(&user, &role, granted).await
    }

    async fn set_in_group(&self, role: String, group: String, member: bool) -> Result<bool> {
        self.own()?.set_in_group(&role, &group, member).await
    }
}
