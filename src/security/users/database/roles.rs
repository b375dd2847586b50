//! The rows of roles, and the links from users to roles and from roles to groups.

use std::collections::HashMap;

use sea_orm::sea_query::{Expr, ExprTrait, Query};

use super::NEW_USER_ROLE;
use super::mapping::{End, Link, Roles};
use super::tables::{Tables, everything, is_storable, name_in};
use crate::diagnostic::Result;
use crate::reflect::Value;
use crate::security::users::stores::Stores;
use crate::security::users::{IdentityError, NewUser, StoredRole};

/// With more names than this, all roles are read: a statement takes only so many parameters.
const MOST_LISTED: usize = 500;

impl Tables<'_> {
    pub async fn conditional_roles(&self) -> Result<Vec<String>> {
        let Some(roles) = self.mapping.roles.as_ref().filter(|it| it.conditional.is_some()) else {
            return Ok(Vec::new());
        };
        let rows = self.rows.list(roles.class, everything()).await?;
        Ok(rows.iter().filter(|row| roles.is_conditional(row)).map(|row| name_in(roles.name, row)).collect())
    }

    /// Two statements at most, however many roles there are.
    pub(super) async fn roles(&self, names: Option<Vec<String>>) -> Result<Vec<StoredRole>> {
        let Some(roles) = &self.mapping.roles else { return Ok(Vec::new()) };
        let wanted = match names.filter(|names| names.len() <= MOST_LISTED) {
            Some(names) => roles.name.is_in(names.into_iter().filter(|name| is_storable(name)).map(Value::from))?,
            None => everything(),
        };
        let rows = self.rows.list(roles.class, wanted.clone()).await?;
        let mut groups: HashMap<String, Vec<String>> = HashMap::new();
        if let Some(Link { class, from, to }) = roles.groups.filter(|_| !rows.is_empty()) {
            let members = Query::select().expr(from.key.expr()).from(roles.class.table()).and_where(wanted).take();
            let mut query = Query::select();
            query.from(class.table()).inner_join(roles.class.table(), to.key.expr().eq(to.column.expr()));
            let query = query.and_where(from.column.expr().in_subquery(members)).take();
            for pair in self.rows.values(&[from.column, to.name], query).await? {
                let [member, group] = [&pair[0], &pair[1]].map(|it| it.to_string().trim_end_matches(' ').to_owned());
                groups.entry(member).or_default().push(group);
            }
        }
        let describe = |row: &Value| {
            let key = roles.groups.map(|link| link.from.key.get(row).to_string());
            let groups = key.and_then(|key| groups.get(key.trim_end_matches(' ')).cloned()).unwrap_or_default();
            StoredRole { name: name_in(roles.name, row), conditional: roles.is_conditional(row), groups }
        };
        Ok(rows.iter().map(describe).filter(|role| !role.name.is_empty()).collect())
    }

    pub(super) async fn granted_roles(&self, user: &str) -> Result<Vec<String>> {
        let Some(Roles { grants, .. }) = &self.mapping.roles else { return Ok(Vec::new()) };
        let Some(user) = self.user(user).await? else { return Ok(Vec::new()) };
        self.linked(grants.to, grants.from.leads_to(&user)?).await
    }

    pub(super) async fn members(&self, role: &str) -> Result<Vec<String>> {
        let Some(Roles { grants, name, .. }) = &self.mapping.roles else { return Ok(Vec::new()) };
        let Some(role) = self.named(*name, role, false).await? else { return Ok(Vec::new()) };
        self.linked(grants.from, grants.to.leads_to(&role)?).await
    }

    pub(super) async fn create_role(&self, name: &str) -> Result<bool> {
        let roles = self.role_mapping()?;
        let mut row = roles.class.blank()?;
        roles.name.set(&mut row, name)?;
        let insert = async {
            Ok(!self.is_taken(roles.name, name).await? && self.insert_named(roles.name, row).await?.is_some())
        };
        self.rows.exclusively(&[roles.class], Box::pin(insert)).await
    }

    pub(super) async fn delete_role(&self, name: &str) -> Result<bool> {
        let roles = self.role_mapping()?;
        let Some(row) = self.named(roles.name, name, true).await? else { return Ok(false) };
        self.rows.delete_where(roles.grants.class, roles.grants.to.leads_to(&row)?).await?;
        if let Some(Link { class, from, to }) = roles.groups {
            self.rows.delete_where(class, from.leads_to(&row)?.or(to.leads_to(&row)?)).await?;
        }
        self.rows.delete(&row).await.map(|()| true)
    }

    pub(super) async fn set_granted(&self, user: &str, role: &str, granted: bool) -> Result<bool> {
        let roles = self.role_mapping()?;
        // A user of another store gets a row here with their first role.
        if granted && self.user(user).await?.is_none() && !self.keeps_the_users().await? {
            Box::pin(self.create_user(NewUser::new(user))).await?;
        }
        let (user, role) = (self.find_user(user, true).await?, self.named(roles.name, role, false).await?);
        let Some((user, role)) = user.zip(role) else { return Ok(false) };
        let Some(link) = self.relink(roles.grants, &user, &role, granted).await? else { return Ok(false) };
        if granted {
            let link = self.offer("seam.security.management.prePersistUserRole", NEW_USER_ROLE, link).await?;
            self.rows.insert(link).await?;
        }
        Ok(true)
    }

    pub(super) async fn set_in_group(&self, role: &str, group: &str, member: bool) -> Result<bool> {
        let roles = self.role_mapping()?;
        let groups = roles.groups.ok_or_else(|| IdentityError::Unsupported("groups of roles".to_owned()))?;
        let (role, group) = (self.named(roles.name, role, true).await?, self.named(roles.name, group, false).await?);
        let Some((role, group)) = role.zip(group) else { return Ok(false) };
        let Some(link) = self.relink(groups, &role, &group, member).await? else { return Ok(false) };
        if member {
            self.rows.insert(link).await?;
        }
        Ok(true)
    }

    /// Deletes the link if it is unwanted, or makes the row to insert if it is missing. It gives
    /// `None` if there is nothing to do. The caller has locked `from`, so no link is made twice.
    async fn relink(&self, link: Link, from: &Value, to: &Value, is_wanted: bool) -> Result<Option<Value>> {
        let joins = link.from.leads_to(from)?.and(link.to.leads_to(to)?);
        if !is_wanted {
            return Ok((self.rows.delete_where(link.class, joins).await? > 0).then_some(Value::Null));
        }
        if !self.rows.list(link.class, joins).await?.is_empty() {
            return Ok(None);
        }
        let mut row = link.class.blank()?;
        link.from.column.set(&mut row, link.from.key.get(from))?;
        link.to.column.set(&mut row, link.to.key.get(to))?;
        Ok(Some(row))
    }

    /// The names at one end of some links.
    async fn linked(&self, end: End, links: Expr) -> Result<Vec<String>> {
        let keys = Query::select().expr(end.column.expr()).from(end.column.class().table()).and_where(links).take();
        self.names(end.name, end.key.expr().in_subquery(keys)).await
    }

    async fn keeps_the_users(&self) -> Result<bool> {
        let Some(stores) = Stores::find(self.contexts).await? else { return Ok(false) };
        Ok(stores.users.mapping().await?.is_some_and(|mapping| std::ptr::eq(&*mapping, self.mapping)))
    }

    fn role_mapping(&self) -> Result<&Roles, IdentityError> {
        self.mapping.roles.as_ref().ok_or_else(|| IdentityError::Unsupported("roles, with no `role-class`".to_owned()))
    }
}

impl End {
    /// The condition on links that this end of them is at `row`.
    pub(super) fn leads_to(self, row: &Value) -> Result<Expr> {
        self.column.is(self.key.get(row))
    }
}
