//! Which entities and columns hold users and roles, read once from their `#[security(…)]` marks.

use std::sync::atomic::AtomicBool;

use super::DatabaseStore;
use super::tables::name_in;
use crate::container::Contexts;
use crate::data::{Class, Column, Mark};
use crate::diagnostic::{Problem, Result};
use crate::reflect::Value;
use crate::security::users::StoredUser;
use crate::security::users::legacy::{Legacy, Unsalted};

const DEFAULT_ROUNDS: u32 = 1000;

pub(in crate::security::users) struct Mapping {
    pub users: Users,
    pub roles: Option<Roles>,
    /// Set once the database has shown that a new hash does not fit its column.
    pub(super) is_too_narrow: AtomicBool,
}

pub(in crate::security::users) struct Users {
    pub class: Class,
    pub name: Column,
    pub(super) password: Option<Column>,
    pub(super) salt: Option<Column>,
    pub(super) legacy: Legacy,
    pub(super) first_name: Option<Column>,
    pub(super) last_name: Option<Column>,
    pub(super) enabled: Option<Column>,
}

pub(in crate::security::users) struct Roles {
    pub class: Class,
    pub name: Column,
    pub(super) conditional: Option<Column>,
    /// From a user to a role.
    pub(super) grants: Link,
    /// From a role to its group.
    pub(super) groups: Option<Link>,
}

/// An entity whose rows each join two others.
#[derive(Clone, Copy)]
pub(super) struct Link {
    pub class: Class,
    pub from: End,
    pub to: End,
}

#[derive(Clone, Copy)]
pub(super) struct End {
    /// In the link.
    pub column: Column,
    /// What that column refers to.
    pub key: Column,
    /// The name of the row that it refers to.
    pub name: Column,
}

impl Mapping {
    pub(super) fn read(store: &DatabaseStore, contexts: &Contexts) -> Result<Self, Problem> {
        let container = contexts.container();
        let component = contexts.running_component().and_then(|name| container.component(&name));
        let placed = |problem: Problem, property: &str| {
            let place = component.and_then(|it| it.place_of(property).or(it.configuration()));
            place.into_iter().fold(problem, Problem::at)
        };
        let class = |name: &Option<String>, property| {
            name.as_ref().map(|name| Class::named(name, container).map_err(|it| placed(it, property))).transpose()
        };
        let users = Users::read(class(&store.user_class, "userClass")?.ok_or_else(|| {
            let problem = Problem::error("the identity store has no `user-class`");
            placed(problem.with_hint("name the entity that holds the users"), "userClass")
        })?)?;
        let roles = class(&store.role_class, "roleClass")?.map(|class| Roles::read(class, &users)).transpose()?;
        if roles.is_none() && Mark::find(users.class.info(), "roles").is_some() {
            let problem =
                Problem::error(format!("`{}` has roles, but the store has no `role-class`", users.class.name()));
            return Err(placed(problem.with_hint("name the entity that holds the roles"), "userClass"));
        }
        Ok(Self { users, roles, is_too_narrow: AtomicBool::new(false) })
    }
}

impl Users {
    fn read(class: Class) -> Result<Self, Problem> {
        let option = |key, name| Mark::find(class.info(), key)?.option(name);
        let salt = text(class, "salt")?;
        let rounds = option("salt", "rounds").and_then(|rounds| rounds.parse().ok()).unwrap_or(DEFAULT_ROUNDS);
        let unsalted = option("password", "legacy").map(|kind| match kind {
            "md5" => Unsalted::Md5,
            "sha" => Unsalted::Sha1,
            _ => Unsalted::Plain,
        });
        Ok(Self {
            class,
            name: text(class, "principal").and(class.required("principal"))?,
            password: text(class, "password")?,
            salt,
            legacy: Legacy { unsalted, rounds: salt.map(|_| rounds) },
            first_name: text(class, "first_name")?,
            last_name: text(class, "last_name")?,
            enabled: flag(class, "enabled")?,
        })
    }

    /// A null is not enough to log in.
    pub(super) fn is_enabled(&self, row: &Value) -> bool {
        self.enabled.is_none_or(|column| column.get(row) == Value::Bool(true))
    }

    pub(super) fn describe(&self, row: &Value) -> StoredUser {
        StoredUser {
            name: name_in(self.name, row),
            enabled: self.is_enabled(row),
            first_name: self.first_name.and_then(|column| column.text(row)),
            last_name: self.last_name.and_then(|column| column.text(row)),
        }
    }
}

impl Roles {
    fn read(class: Class, users: &Users) -> Result<Self, Problem> {
        let name = text(class, "role_name").and(class.required("role_name"))?;
        let grants = Link::read(users.class, "roles", [("user", users.name), ("role", name)])?.ok_or_else(|| {
            let problem = users.class.problem(format!("`{}` does not say where its `roles` are", users.class.name()));
            problem
                .with_hint("name the entity that links users to roles: `#[security(roles = super::user_role::Model)]`")
        })?;
        let groups = Link::read(class, "groups", [("role", name), ("group", name)])?;
        Ok(Self { class, name, conditional: flag(class, "conditional")?, grants, groups })
    }

    pub(super) fn is_conditional(&self, row: &Value) -> bool {
        self.conditional.is_some_and(|column| column.get(row) == Value::Bool(true))
    }
}

impl Link {
    /// Each end is the link's mark for it, and the name of what it refers to.
    fn read(owner: Class, key: &str, [from, to]: [(&str, Column); 2]) -> Result<Option<Self>, Problem> {
        let Some(mark) = Mark::find(owner.info(), key) else { return Ok(None) };
        let class = mark.ty.and_then(|ty| Class::of(ty()));
        let class = class.ok_or_else(|| Problem::error(format!("`{key}` must name an entity")).at(&mark.place))?;
        let end = |(key, name): (&str, Column)| {
            let column = class.required(key)?;
            Ok::<_, Problem>(End { column, key: column.referent(name.class(), name), name })
        };
        Ok(Some(Self { class, from: end(from)?, to: end(to)? }))
    }
}

fn text(class: Class, key: &str) -> Result<Option<Column>, Problem> {
    typed(class, key, Column::is_text, "make the field a `String`")
}

fn flag(class: Class, key: &str) -> Result<Option<Column>, Problem> {
    typed(class, key, Column::is_flag, "make the field a `bool`")
}

fn typed(class: Class, key: &str, fits: fn(Column) -> bool, hint: &str) -> Result<Option<Column>, Problem> {
    match class.marked(key).zip(Mark::find(class.info(), key)) {
        Some((column, mark)) if !fits(column) => {
            let what = format!("the column `{}` of `{}` has the wrong type for `{key}`", column.name(), class.name());
            Err(Problem::error(what).at(&mark.place).with_hint(hint))
        }
        found => Ok(found.map(|(column, _)| column)),
    }
}
