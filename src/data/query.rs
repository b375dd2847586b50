//! Queries written in SQL, with expressions and names for parameters.

use sea_orm::{ConnectionTrait, FromQueryResult, QueryResult, Statement, TryGetable};

use super::sql::Sql;
use super::{Entity, EntityManager};
use crate::diagnostic::{Error, ErrorKind, Result};
use crate::el::Expression;
use crate::el::ast::Part;
use crate::reflect::Value;

/// A query from [`EntityManager::sql`].
///
/// Each `#{…}` and each `:name` is a bound parameter, never part of the text. An entity stands for
/// its key, an enum for its database value, and a list for its items, as in `id in (#{ids})`.
/// Expressions are evaluated each time that the query runs.
///
/// ```
/// # use seam::prelude::*;
/// # async fn cheap(db: &EntityManager) -> Result<Vec<String>> {
/// db.sql(el!("select name from hotel where city = #{search.city} and price <= :most"))
///     .bind("most", 200)
///     .values()
///     .await
/// # }
/// ```
#[derive(Clone)]
#[must_use = "a query does nothing until it is run"]
pub struct SqlQuery {
    manager: EntityManager,
    text: Expression,
    named: Vec<(String, Value)>,
}

impl SqlQuery {
    pub(super) fn new(manager: EntityManager, text: Expression) -> Self {
        Self { manager, text, named: Vec::new() }
    }

    /// Gives `:name` its value. [`Value::of`] takes entities, enums, options and lists.
    pub fn bind(mut self, name: &str, value: impl Into<Value>) -> Self {
        self.named.retain(|(other, _)| other != name);
        self.named.push((name.to_owned(), value.into()));
        self
    }

    /// The rows as entities of the persistence context. The query must select all their columns.
    pub async fn list<M: Entity>(&self) -> Result<Vec<M>> {
        self.manager.entities(&self.fetch().await?).await
    }

    /// The first row, as an entity.
    pub async fn one<M: Entity>(&self) -> Result<Option<M>> {
        Ok(self.manager.entities(self.fetch().await?.get(..1).unwrap_or_default()).await?.pop())
    }

    /// The rows as any struct that derives sea-orm's `FromQueryResult`.
    pub async fn rows<T: FromQueryResult>(&self) -> Result<Vec<T>> {
        self.fetch().await?.iter().map(|row| Ok(T::from_query_result(row, "")?)).collect()
    }

    /// The first column of each row.
    pub async fn values<T: TryGetable>(&self) -> Result<Vec<T>> {
        self.fetch().await?.iter().map(|row| Ok(row.try_get_by_index(0)?)).collect()
    }

    /// The first column of the first row. It is an `EntityNotFound` error if there is no row.
    pub async fn value<T: TryGetable>(&self) -> Result<T> {
        let none = || Error::new(ErrorKind::EntityNotFound, format!("the query `{}` gave no row", self.text));
        Ok(self.fetch().await?.first().ok_or_else(none)?.try_get_by_index(0)?)
    }

    /// Runs a statement that writes, and gives the number of rows that it matched. It is sent at
    /// once in every flush mode, and neither a filter nor an entity's restriction applies to it.
    pub async fn execute(&self) -> Result<u64> {
        Ok(self.manager.execute_raw(self.statement().await?).await?.rows_affected())
    }

    async fn fetch(&self) -> Result<Vec<QueryResult>> {
        self.manager.select(self.statement().await?).await
    }

    async fn statement(&self) -> Result<Statement> {
        self.manager.catch_up().await?;
        self.build().await.map_err(|error| error.context(format!("the query `{}`", self.text)))
    }

    async fn build(&self) -> Result<Statement> {
        let mistake = |what: String| Error::new(ErrorKind::IllegalState, what);
        let keys = self.manager.ledger().keys();
        let settled = |value: &Value| keys.settle_within(value).unwrap_or_else(|| value.clone());
        let mut sql = Sql::new(self.manager.get_database_backend());
        let mut unused: Vec<&str> = self.named.iter().map(|(name, _)| name.as_str()).collect();
        for part in self.text.parts().map_err(|problem| mistake(problem.to_string()))? {
            match part {
                Part::Text(text) => sql.push_named(text, |name| {
                    unused.retain(|other| *other != name);
                    let bound = self.named.iter().find(|(other, _)| other == name);
                    bound
                        .map(|(_, value)| settled(value))
                        .ok_or_else(|| mistake(format!("`:{name}` has no value; give it one with `bind`")))
                })?,
                Part::Eval(_) if sql.is_quoting() => {
                    return Err(mistake(
                        "an expression is a parameter, so it cannot stand inside quotes or a comment".into(),
                    ));
                }
                Part::Eval(node) => {
                    sql.push_value(&settled(&self.manager.contexts.evaluator(&[]).value_of(node).await?))?
                }
            }
        }
        match unused.first() {
            Some(name) => Err(mistake(format!("a value is bound to `{name}`, but there is no `:{name}`"))),
            None => Ok(sql.finish()),
        }
    }
}
