//! Restricted entities: when the persistence context asks whether a row may be read or written.
//!
//! The answer is the security layer's, which leaves a [`Guard`] among the application's services. A
//! row is judged as the database has it, never by the caller's copy alone, which could claim anything.

use std::collections::HashMap;
use std::sync::{Arc, LazyLock, Mutex};

use futures_util::future::LocalBoxFuture;

use super::ledger::Change;
use super::table::Table;
use super::{EntityManager, parents};
use crate::container::{Contexts, locked};
use crate::diagnostic::{Error, Place, Result};
use crate::el::Expression;
use crate::reflect::{Type, Value};

/// How deep checks may lead to one another, through writes that are made while deciding.
const DEEPEST: usize = 4;

tokio::task_local! {
    /// How many decisions this future is inside.
    static DECIDING: usize;
    /// Set while a flush asks about its next write.
    static FLUSHING: ();
}

/// One operation in an entity's `#[reflect(restrict(…))]`.
#[doc(hidden)]
pub struct Restricted {
    pub operation: &'static str,
    pub condition: Option<&'static str>,
    pub place: Place,
}

/// With no condition, the user needs the permission that is named like the operation, on the row.
pub(crate) struct Rule {
    pub operation: &'static str,
    pub condition: Option<Expression>,
}

pub(crate) struct Guard {
    /// The same only for the same user with the same roles; `None` if every check passes.
    pub standing: fn(&Contexts) -> Option<String>,
    /// Whether the rights in force end with the present piece of work.
    pub is_borrowed: fn(&Contexts) -> bool,
    /// One answer for each row.
    pub permits: for<'a> fn(&'a Contexts, &'a Rule, &'a [Value]) -> LocalBoxFuture<'a, Vec<bool>>,
    /// Reports that the user lacks what the text names.
    pub deny: for<'a> fn(&'a Contexts, String) -> LocalBoxFuture<'a, Error>,
}

/// What this request has decided about the rows that it remembers, which a page asks for many times.
#[derive(Default)]
struct Verdicts {
    /// By standing and address. The row is held so that no other can take its address.
    known: Mutex<HashMap<(String, usize), (Value, bool)>>,
    /// Calls that are awaited together must not each ask about all the rows.
    asking: tokio::sync::Mutex<()>,
}

/// Runs what decides a permission. It reads restricted entities unchecked, or it could never finish.
pub(crate) async fn deciding<T>(work: impl Future<Output = T>) -> T {
    DECIDING.scope(depth() + 1, work).await
}

pub(super) fn depth() -> usize {
    DECIDING.try_with(|depth| *depth).unwrap_or(0)
}

/// Whether queries are to see the database as the flush has left it so far, without what is staged.
pub(super) fn is_inside_flush() -> bool {
    FLUSHING.try_with(|()| ()).is_ok()
}

/// The conditions of all restricted entities.
pub(crate) fn conditions() -> impl Iterator<Item = (Type, &'static Expression)> {
    Table::all().flat_map(|table| table.rules.iter().filter_map(|rule| Some((table.ty, rule.condition.as_ref()?))))
}

pub(super) fn forget(contexts: &Contexts) {
    contexts.locals().find::<Verdicts>().inspect(|verdicts| locked(&verdicts.known).clear());
}

impl Restricted {
    pub(super) fn rule(&self) -> Rule {
        let condition = self.condition.map(|text| Expression::read(text, Some(&self.place)));
        Rule { operation: self.operation, condition }
    }
}

/// A rule that applies now.
struct Asking<'a> {
    contexts: &'a Contexts,
    guard: Arc<Guard>,
    table: &'a Table,
    rule: &'a Rule,
    standing: String,
}

impl Asking<'_> {
    async fn permits(&self, rows: &[Value]) -> Vec<bool> {
        if depth() >= DEEPEST {
            tracing::error!("a write of `{}` is denied, because deciding on it keeps writing", self.table.label());
            return vec![false; rows.len()];
        }
        deciding((self.guard.permits)(self.contexts, self.rule, rows)).await
    }

    async fn require(&self, rows: &[Value]) -> Result<()> {
        if rows.is_empty() || !self.permits(rows).await.contains(&false) { Ok(()) } else { Err(self.denial().await) }
    }

    /// As `require`, but it decides only once about each row, and then about `others` in the same batch.
    async fn require_once(&self, rows: &[Value], others: impl FnOnce() -> Vec<Value>) -> Result<()> {
        let verdicts = self.contexts.locals().get_or_default::<Verdicts>();
        let key = |row: &Value| match row {
            Value::Object(row) => (self.standing.clone(), Arc::as_ptr(row).addr()),
            _ => Default::default(),
        };
        let verdict = |row: &Value| locked(&verdicts.known).get(&key(row)).map(|(_, verdict)| *verdict);
        let turn = verdicts.asking.lock().await;
        let holds = match rows.iter().map(verdict).collect::<Option<Vec<_>>>() {
            Some(known) => !known.contains(&false),
            None => {
                let others = others().into_iter().filter(|row| !row.is_null() && verdict(row).is_none());
                let asked: Vec<Value> = rows.iter().cloned().chain(others).collect();
                let answers = self.permits(&asked).await;
                let holds = !answers.iter().take(rows.len()).any(|answer| !answer);
                let each = asked.into_iter().zip(answers).map(|(row, answer)| (key(&row), (row, answer)));
                locked(&verdicts.known).extend(each);
                holds
            }
        };
        drop(turn);
        if holds { Ok(()) } else { Err(self.denial().await) }
    }

    async fn denial(&self) -> Error {
        let entity = self.table.ty.info().map(|info| info.entity_name()).unwrap_or_default();
        (self.guard.deny)(self.contexts, format!("the permission `{}` on a `{entity}`", self.rule.operation)).await
    }
}

impl EntityManager {
    fn asking<'a>(&'a self, table: &'a Table, operation: &str) -> Result<Option<Asking<'a>>> {
        let rule = table.rules.iter().find(|rule| rule.operation == operation);
        let Some(rule) = rule.filter(|_| operation != "read" || depth() == 0) else { return Ok(None) };
        let (contexts, guard) = (&self.contexts, self.contexts.container().services.get::<Guard>()?);
        Ok((guard.standing)(contexts).map(|standing| Asking { contexts, guard, table, rule, standing }))
    }

    /// Fails unless the user may read all these rows.
    pub(super) async fn check_read(&self, table: &Table, rows: &[Value]) -> Result<()> {
        match self.asking(table, "read")? {
            Some(asking) => Box::pin(asking.require(rows)).await,
            None => Ok(()),
        }
    }

    /// Fails unless the user may read the row that the database has with this one's key.
    pub(super) async fn check_stored(&self, table: &Table, row: &Value) -> Result<()> {
        let Some(asking) = self.asking(table, "read")? else { return Ok(()) };
        Box::pin(async { asking.require(&[self.as_stored(table, row).await?]).await }).await
    }

    /// Fails unless the user may read a parent. Its `neighbours` are likely to be asked for next.
    pub(super) async fn check_parent(
        &self,
        table: &Table,
        row: &Value,
        neighbours: impl FnOnce() -> Vec<Value>,
    ) -> Result<()> {
        match self.asking(table, "read")?.filter(|_| !row.is_null()) {
            Some(asking) => Box::pin(asking.require_once(std::slice::from_ref(row), neighbours)).await,
            None => Ok(()),
        }
    }

    /// Fails unless the user may read each entity in a Query's result, which another user may have fetched.
    pub(super) async fn check_results(&self, results: &[Value]) -> Result<()> {
        static IS_NEEDED: LazyLock<bool> = LazyLock::new(|| Table::all().any(|table| !table.rules.is_empty()));
        let mut found: Vec<(&Table, Vec<Value>)> = Vec::new();
        let mut note = |row: &Value| {
            let Some(table) = row.info().and_then(|info| Table::of_type(info.id)) else { return };
            match found.iter_mut().find(|(known, _)| known.id == table.id) {
                Some((_, rows)) => rows.push(row.clone()),
                None if table.rules.is_empty() => {}
                None => found.push((table, vec![row.clone()])),
            }
        };
        for result in results.iter().take_while(|_| *IS_NEEDED) {
            match result {
                Value::List(items) => items.iter().for_each(&mut note),
                Value::Map(items) => items.values().for_each(&mut note),
                row => note(row),
            }
        }
        for (table, rows) in found {
            if let Some(asking) = self.asking(table, "read")? {
                Box::pin(asking.require_once(&rows, Vec::new)).await?;
            }
        }
        Ok(())
    }

    /// Fails unless the user may take a row from one state to another, either of which may be null.
    /// An update must be allowed in both, so that nobody can take a row over, or plant one on another.
    pub(super) async fn check_write(&self, table: &Table, before: &Value, after: &Value) -> Result<()> {
        let operation = match (before, after) {
            (Value::Null, _) => "insert",
            (_, Value::Null) => "delete",
            _ => "update",
        };
        let Some(asking) = self.asking(table, operation)? else { return Ok(()) };
        Box::pin(async {
            let stored = if before.is_null() { Value::Null } else { self.as_stored(table, before).await? };
            let states: Vec<Value> = [stored, after.clone()].into_iter().filter(|state| !state.is_null()).collect();
            asking.require(&states).await
        })
        .await
    }

    /// Asks again about a staged change as its turn comes, since the user's rights or the row may have changed.
    pub(super) async fn check_flushed(&self, table: &Table, change: &Change) -> Result<()> {
        if table.rules.is_empty() || change.is_vouched_for {
            return Ok(());
        }
        parents::forget(&self.contexts);
        let checked = Box::pin(FLUSHING.scope((), self.check_write(table, &change.before, &change.after))).await;
        parents::forget(&self.contexts);
        checked
    }

    /// Whether a change that is staged now is made with rights that the flush will not have.
    pub(super) fn vouches_for(&self, table: &Table) -> bool {
        let guard = || self.contexts.container().services.find::<Guard>();
        !table.rules.is_empty() && guard().is_some_and(|guard| (guard.is_borrowed)(&self.contexts))
    }

    /// The row as the database has it now, or as its insert is staged. One that is gone stays as it is given.
    async fn as_stored(&self, table: &Table, row: &Value) -> Result<Value> {
        if let Some(insert) = self.staged(row)?.filter(|change| change.before.is_null()) {
            return Ok(insert.after);
        }
        let stored = (table.load)(self, table.key_of(&(table.cells)(row)), false).await?;
        Ok(if stored.is_null() { row.clone() } else { stored })
    }
}
