//! `<persistence:filter>`: conditions that entities define, and that a persistence context adds to
//! its queries.

use std::pin::pin;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};

use indexmap::IndexMap;

use super::EntityManager;
use super::components::named_by;
use super::database::{Unit, configured};
use super::ledger::Ledger;
use super::sql::{Sql, mentions};
use super::table::Table;
use crate::component;
use crate::container::{Contexts, locked};
use crate::diagnostic::{Error, Place, Problem, Result, suggest};
use crate::el::Expression;
use crate::reflect::{Map, Value, same_word};

/// Under `context filter`, that filter's parameters, or `false` if it is not enabled.
const VARIABLE: &str = "seam.persistence.filters";

/// `<persistence:filter>`.
#[component(name = "seam.persistence.filter", scope = application, precedence = built_in, installed = false)]
#[derive(Default)]
pub(super) struct Filter {
    /// What entities call it; the component's name if unset.
    pub name: String,
    pub parameters: IndexMap<String, Expression>,
    pub enabled: Option<Expression>,
}

/// One filter's condition on one table.
pub(super) struct Restriction {
    pub table: &'static Table,
    condition: &'static str,
    parameters: Arc<Map>,
}

/// What this request has evaluated.
#[derive(Default)]
struct Evaluated {
    filters: Mutex<Map>,
    is_evaluating: AtomicBool,
}

impl Filter {
    /// The filter that an item of a context's `filters` refers to, checked against the entities.
    pub async fn listed(contexts: &Contexts, reference: &Expression, place: &Place) -> Result<Self, Problem> {
        let component = named_by(reference).and_then(|name| contexts.container().component(&name));
        let Some(component) = component.filter(|component| component.info.id == std::any::TypeId::of::<Self>()) else {
            let problem = Problem::error(format!("`{reference}` is not a filter")).at(place);
            return Err(problem.with_hint("declare it with `<persistence:filter name=\"…\">`"));
        };
        let mut filter: Self = configured(contexts, component).await?;
        if filter.name.is_empty() {
            filter.name = component.name.to_string();
        }
        filter.check().map_err(|problem| problem.at(&component.place))?;
        Ok(filter)
    }

    fn check(&self) -> Result<(), Problem> {
        if self.definitions().next().is_none() {
            let hint =
                suggest(&self.name, Table::all().flat_map(|table| table.filters).map(|(name, _)| (*name).to_owned()));
            let usual = format!("put `#[reflect(filter(name = \"{}\", condition = \"…\"))]` on an entity", self.name);
            let problem = Problem::error(format!("no entity defines the filter `{}`", self.name));
            return Err(problem.with_hint(if hint.is_empty() { usual } else { hint }));
        }
        let parameters =
            Arc::new(self.parameters.keys().map(|name| (name.as_str().into(), Value::Null)).collect::<Map>());
        self.definitions().try_for_each(|(table, condition)| {
            let written = Restriction { table, condition, parameters: parameters.clone() }
                .write(&mut Sql::new(sea_orm::DbBackend::Postgres));
            written.map_err(|error| Problem::error(error.to_string()).with_hint("add it to the filter's `parameters`"))
        })
    }

    fn definitions(&self) -> impl Iterator<Item = (&'static Table, &'static str)> {
        let own = |table: &'static Table| {
            table
                .filters
                .iter()
                .filter(|(name, _)| same_word(name, &self.name))
                .map(move |(_, condition)| (table, *condition))
        };
        Table::all().flat_map(own)
    }

    async fn evaluate(&self, contexts: &Contexts) -> Result<Value> {
        if let Some(enabled) = &self.enabled
            && !contexts.evaluator(&[]).condition(enabled).await?
        {
            return Ok(Value::Bool(false));
        }
        let mut parameters = Map::new();
        for (name, expression) in &self.parameters {
            parameters.insert(name.as_str().into(), contexts.evaluator(&[]).value(expression).await?);
        }
        Ok(Value::Map(Arc::new(parameters)))
    }
}

impl Restriction {
    pub fn write(&self, sql: &mut Sql) -> Result<()> {
        sql.push_named(self.condition, |name| {
            let lacking = || Error::msg(format!("a filter of `{}` needs the parameter `{name}`", self.table.label()));
            self.parameters.get(name).cloned().ok_or_else(lacking)
        })
    }
}

impl EntityManager {
    /// What the context's filters ask of the tables in a statement.
    pub(super) async fn restrictions(&self, sql: &str) -> Result<Vec<Restriction>> {
        let mut restrictions = Vec::new();
        for filter in self.unit.filters.iter() {
            let tables: Vec<_> = filter.definitions().filter(|(table, _)| mentions(sql, table.name)).collect();
            if !tables.is_empty()
                && let Value::Map(parameters) = Box::pin(self.parameters(filter)).await?
            {
                let each = |(table, condition)| Restriction { table, condition, parameters: parameters.clone() };
                restrictions.extend(tables.into_iter().map(each));
            }
        }
        Ok(restrictions)
    }

    /// Evaluated at first use, and then kept for as long as the conversation runs.
    async fn parameters(&self, filter: &Filter) -> Result<Value> {
        let (request, ledger) = (self.contexts.locals().get_or_default::<Evaluated>(), self.ledger());
        // A parameter may itself come from a query, such as one for the user's own row.
        if request.is_evaluating.load(Ordering::Relaxed) {
            return Ok(Value::Null);
        }
        let key: Arc<str> = format!("{} {}", self.unit.name, filter.name).into();
        if let Some(kept) = kept(&ledger).get(&key) {
            return Ok(kept.clone());
        }
        let known = locked(&request.filters).get(&key).cloned();
        let value = match known {
            Some(value) => value,
            None => request
                .evaluating(filter.evaluate(&self.contexts))
                .await
                .map_err(|error| error.context(format!("the filter `{}`", filter.name)))?,
        };
        locked(&request.filters).insert(key.clone(), value.clone());
        if self.unit.lasts && ledger.is_under_way() {
            let mut all = kept(&ledger);
            Arc::make_mut(&mut all).insert(key, value.clone());
            ledger.share(VARIABLE, Value::Map(all));
        }
        Ok(value)
    }
}

impl Evaluated {
    /// The flag is up only while `work` itself runs, so a query awaited beside it is still filtered.
    async fn evaluating<T>(&self, work: impl Future<Output = T>) -> T {
        struct Raised<'a>(&'a AtomicBool);

        impl Drop for Raised<'_> {
            fn drop(&mut self) {
                self.0.store(false, Ordering::Relaxed);
            }
        }

        let mut work = pin!(work);
        let poll = |waker: &mut std::task::Context<'_>| {
            self.is_evaluating.store(true, Ordering::Relaxed);
            let _raised = Raised(&self.is_evaluating);
            work.as_mut().poll(waker)
        };
        std::future::poll_fn(poll).await
    }
}

fn kept(ledger: &Ledger<'_>) -> Arc<Map> {
    if let Value::Map(filters) = ledger.shared(VARIABLE) { filters } else { Arc::default() }
}

/// Has the filters of one persistence context, or of all, evaluated again at their next use.
pub(super) fn forget(contexts: &Contexts, unit: Option<&Unit>) {
    let stays =
        |key: &Arc<str>, _: &mut Value| unit.is_some_and(|unit| key.split(' ').next() != Some(unit.name.as_str()));
    contexts.locals().find::<Evaluated>().inspect(|request| locked(&request.filters).retain(stays));
    let mut all = kept(&Ledger(contexts));
    Arc::make_mut(&mut all).retain(stays);
    Ledger(contexts).share(VARIABLE, if all.is_empty() { Value::Null } else { Value::Map(all) });
}
