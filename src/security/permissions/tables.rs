//! Which of the application's entities hold permissions, and in which columns.

use super::Recipient;
use crate::container::Container;
use crate::data::{Class, Column, Mark};
use crate::diagnostic::{Error, ErrorKind, Problem, Result};
use crate::reflect::Value;

/// Where the rows of users and those of roles are. Both may be in one table.
pub(super) struct Tables {
    users: Table,
    roles: Table,
}

/// Where the rows of one kind of recipient are.
#[derive(Clone, Copy)]
pub(super) struct Table {
    pub class: Class,
    pub target: Column,
    pub action: Column,
    pub recipient: Column,
    /// The column that tells the two kinds apart, and what it holds for this one.
    discriminator: Option<(Column, &'static str)>,
    is_of_roles: bool,
}

impl Tables {
    pub fn new(users: Option<&str>, roles: Option<&str>, container: &Container) -> Result<Self, Problem> {
        let unnamed = || {
            Problem::error("the permission store needs `user-permission-class`")
                .with_hint("name the entity that holds the permissions")
        };
        let users = Class::named(users.ok_or_else(unnamed)?, container)?;
        let roles = roles.map_or(Ok(users), |name| Class::named(name, container))?;
        let is_shared = users.info().id == roles.info().id;
        let tables = Self { users: Table::new(users, false, is_shared)?, roles: Table::new(roles, true, is_shared)? };
        match tables.users.discriminator.zip(tables.roles.discriminator) {
            Some(((_, user), (_, role))) if is_shared && user == role => {
                let what = format!("the discriminator of `{}` is `{user}` for both users and roles", users.name());
                Err(Problem::error(what).with_hint("give them different values"))
            }
            _ => Ok(tables),
        }
    }

    pub fn of(&self, recipient: &Recipient) -> &Table {
        if recipient.is_role { &self.roles } else { &self.users }
    }

    /// Each table once.
    pub fn distinct(&self) -> impl Iterator<Item = &Table> {
        let is_shared = self.users.class.info().id == self.roles.class.info().id;
        [&self.users, &self.roles].into_iter().take(if is_shared { 1 } else { 2 })
    }

    /// Whom a row of either table is for; nobody, if its discriminator or its name is amiss.
    pub fn recipient(&self, row: &Value) -> Option<Recipient> {
        let holds_row = |table: &&Table| {
            table.class.holds(row)
                && table.discriminator.is_none_or(|(column, own)| column.text(row).as_deref() == Some(own))
        };
        let table = [&self.users, &self.roles].into_iter().find(holds_row)?;
        let name = table.recipient.text(row).filter(|name| !name.is_empty())?;
        Some(Recipient { name, is_role: table.is_of_roles })
    }
}

impl Table {
    fn new(class: Class, is_of_roles: bool, is_shared: bool) -> Result<Self, Problem> {
        let text = |key: &str| match class.required(key)? {
            column if column.is_text() => Ok(column),
            column => {
                let what = format!("`{}.{}` must be text to be a permission's `{key}`", class.name(), column.name());
                let problem = Problem::error(what).with_hint("make it a `String` or an `Option<String>`");
                Err(Mark::find(class.info(), key).into_iter().fold(problem, |problem, mark| problem.at(&mark.place)))
            }
        };
        let kind = if is_of_roles { "role" } else { "user" };
        let (target, action, recipient) = (text("target")?, text("action")?, text(kind)?);
        let mark = Mark::find(class.info(), "discriminator");
        let value = mark.and_then(|mark| mark.option(kind)).unwrap_or(kind);
        let discriminator = if is_shared || mark.is_some() { Some((text("discriminator")?, value)) } else { None };
        Ok(Self { class, target, action, recipient, discriminator, is_of_roles })
    }

    pub fn new_row(&self, target: &str, recipient: &Recipient, actions: &str) -> Result<Value> {
        let mut row = self.class.blank()?;
        let given = [(self.target, target), (self.recipient, &recipient.name), (self.action, actions)];
        for (column, text) in given.into_iter().chain(self.discriminator) {
            column.set(&mut row, text)?;
        }
        Ok(row)
    }

    /// Fails if the database has cut a text short, which might make it another's.
    pub fn check_kept(&self, sent: &Value, stored: &Value) -> Result<()> {
        match [self.target, self.recipient, self.action].into_iter().find(|it| it.text(sent) != it.text(stored)) {
            Some(column) => {
                let what = format!("`{}.{}` cannot hold this permission", self.class.name(), column.name());
                Err(Error::new(ErrorKind::IllegalState, what))
            }
            None => Ok(()),
        }
    }
}
