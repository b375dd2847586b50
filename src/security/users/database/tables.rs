//! Finds rows by name, in one way whatever the database's collation.

use sea_orm::sea_query::{Expr, ExprTrait, Func, LikeExpr, Query};

use super::Mapping;
use crate::container::{Contexts, Scope};
use crate::data::{Column, Rows};
use crate::diagnostic::{Error, ErrorKind, Result};
use crate::reflect::Value;
use crate::security::users::names::folded;

/// The store's entities, as one request reaches them.
pub(in crate::security::users) struct Tables<'a> {
    pub(super) mapping: &'a Mapping,
    pub(super) rows: Rows,
    pub(super) contexts: &'a Contexts,
}

/// A `CHAR` column pads its text with spaces.
pub(super) fn name_in(column: Column, row: &Value) -> String {
    column.get(row).as_str().unwrap_or_default().trim_end_matches(' ').to_owned()
}

/// PostgreSQL refuses a statement that holds one, so no row can have it.
pub(super) fn is_storable(name: &str) -> bool {
    !name.contains('\0')
}

pub(super) fn everything() -> Expr {
    Expr::val(1).eq(1)
}

impl Tables<'_> {
    pub async fn user(&self, name: &str) -> Result<Option<Value>> {
        self.find_user(name, false).await
    }

    /// Another letter case will do where the database says so. Other accents and trailing spaces,
    /// which MySQL overlooks too, will not: each spelling would have its own count of failed logins.
    pub(super) async fn find_user(&self, name: &str, locking: bool) -> Result<Option<Value>> {
        let column = self.mapping.users.name;
        let (exact, mut others): (Vec<_>, Vec<_>) =
            self.alike(column, name, locking).await?.into_iter().partition(|row| name_in(column, row) == name);
        others.retain(|row| name_in(column, row).to_lowercase() == name.to_lowercase());
        if exact.is_empty() && others.len() == 1 { Ok(others.pop()) } else { only(column, exact) }
    }

    /// The row that has exactly this name.
    pub(super) async fn named(&self, column: Column, name: &str, locking: bool) -> Result<Option<Value>> {
        let mut rows = self.alike(column, name, locking).await?;
        rows.retain(|row| name_in(column, row) == name);
        only(column, rows)
    }

    pub(super) async fn names(&self, column: Column, condition: Expr) -> Result<Vec<String>> {
        let query = Query::select().from(column.class().table()).and_where(condition).take();
        let values = self.rows.values(&[column], query).await?.into_iter().flatten();
        Ok(values.filter_map(|name| Some(name.as_str()?.trim_end_matches(' ').to_owned())).collect())
    }

    /// At least the names that contain `part` in any case. Databases agree only on the case of
    /// ASCII, so they are asked for its longest run of that.
    pub(super) async fn names_containing(&self, column: Column, part: &str) -> Result<Vec<String>> {
        const LONGEST_PATTERN: usize = 255;
        let part = folded(part);
        let run = part.split(|c: char| !c.is_ascii() || c == '\0').max_by_key(|run| run.len()).unwrap_or_default();
        if run.is_empty() {
            return self.names(column, everything()).await;
        }
        let run = run[..run.len().min(LONGEST_PATTERN)].replace('!', "!!").replace('%', "!%").replace('_', "!_");
        self.names(column, Func::lower(column.expr()).like(LikeExpr::new(format!("%{run}%")).escape('!'))).await
    }

    /// Whether a row has this name, in the database's eyes or in any letter case.
    pub(super) async fn is_taken(&self, column: Column, name: &str) -> Result<bool> {
        let wanted = folded(name);
        if wanted.is_ascii() {
            let is_same = column.is(name)?.or(Func::lower(column.expr()).eq(wanted));
            return Ok(!self.names(column, is_same).await?.is_empty());
        }
        let is_alike = self.names_containing(column, name).await?.iter().any(|other| folded(other) == wanted);
        Ok(is_alike || !self.names(column, column.is(name)?).await?.is_empty())
    }

    /// Inserts a row and gives it, unless a writer that takes no lock has just used its name.
    pub(super) async fn insert_named(&self, column: Column, row: Value) -> Result<Option<Value>> {
        let name = name_in(column, &row);
        match self.rows.insert(row).await {
            Err(error) if error.kind() == ErrorKind::EntityExists && self.is_taken(column, &name).await? => Ok(None),
            inserted => inserted.map(Some),
        }
    }

    /// Raises an event about a row, and gives the row as its observers have left it in `variable`.
    pub(super) async fn offer(&self, event: &str, variable: &str, row: Value) -> Result<Value> {
        let contexts = self.contexts;
        if !contexts.has_listener(event) {
            return Ok(row);
        }
        let shadowed: Option<Value> = contexts.get(Scope::Event, variable).await?;
        contexts.set(Scope::Event, variable, row.clone()).await?;
        let raised = contexts.announce(event, vec![row.clone()]).await;
        let changed: Option<Value> = contexts.get(Scope::Event, variable).await?;
        contexts.set(Scope::Event, variable, shadowed).await?;
        raised?;
        let changed = changed.filter(|changed| changed.info().map(|info| info.id) == row.info().map(|info| info.id));
        changed.ok_or_else(|| Error::msg(format!("an observer of `{event}` left `{variable}` without {}", row.kind())))
    }

    async fn alike(&self, column: Column, name: &str, locking: bool) -> Result<Vec<Value>> {
        match (is_storable(name), locking) {
            (false, _) => Ok(Vec::new()),
            (true, true) => self.rows.lock(column.class(), column.is(name)?).await,
            (true, false) => self.rows.list(column.class(), column.is(name)?).await,
        }
    }
}

fn only(column: Column, mut rows: Vec<Value>) -> Result<Option<Value>> {
    if rows.len() > 1 {
        let (count, entity, name) = (rows.len(), column.class().name(), name_in(column, &rows[0]));
        let advice = format!("remove all but one, and give `{}` a unique index", column.name());
        return Err(Error::msg(format!("{count} rows of `{entity}` have the name {name:?}; {advice}")));
    }
    Ok(rows.pop())
}
