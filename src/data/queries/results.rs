//! Runs a component's query, and remembers the result for as long as nothing that it depends on changes.
//!
//! Within a request the result is an event variable, so a rollback drops it. A Query that outlasts the
//! request also stores a result that is small, and otherwise asks the database again.

use std::collections::HashMap;
use std::sync::{Arc, Mutex};

use serde::{Deserialize, Serialize};
use serde_json::value::RawValue;
use sha2::{Digest, Sha256};

use super::plan::{Part, Plan};
use super::prepare::Declared;
use super::state::QueryState;
use crate::container::{Base, Container, Contexts, Scope, locked};
use crate::data::{EntityManager, Transaction};
use crate::diagnostic::{Error, Result};
use crate::reflect::{Name, Value};

const MOST_KEPT_BYTES: usize = 16 * 1024;
const CACHED: [Part; 3] = [Part::Page, Part::Two, Part::Count];

/// What is stored from one request to the next, each with a digest of what it depends on.
#[derive(Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub(super) struct Kept {
    page: Option<(String, Vec<Box<RawValue>>)>,
    count: Option<(String, u64)>,
}

/// Lets the rows of a loop, which are rendered together, wait for the first to ask.
#[derive(Default)]
struct Turns(Mutex<HashMap<Name, Arc<tokio::sync::Mutex<()>>>>);

pub(super) struct Results<'a> {
    pub declared: Arc<QueryState>,
    base: &'a Base,
    chosen: Arc<QueryState>,
    db: EntityManager,
    declaration: Declared,
}

impl<'a> Results<'a> {
    pub async fn of(base: &'a Base) -> Result<Self> {
        let (contexts, name) = (base.contexts()?, base.name()?);
        let declaration =
            Declared::of(contexts.container(), name).ok_or_else(|| Error::msg(format!("`{name}` has no query")))?;
        let db = EntityManager::of_property(contexts, declaration.state.entity_manager.as_ref())?;
        Ok(Self { declared: declaration.state.clone(), base, chosen: base.state().await?, db, declaration })
    }

    fn plan<'p>(&'p self, chosen: &'p QueryState) -> Plan<'p> {
        let (container, backend) = (self.db.contexts.container(), self.db.unit.database.backend());
        Plan { container, backend, declared: &self.declared, chosen, entity: self.declaration.entity, values: None }
    }

    fn slot(&self, part: Part) -> Result<Name> {
        Ok(self.base.name()?.under(&format!("seam.results{part:?}")))
    }

    fn remember(&self, part: Part, result: Value) -> Result<()> {
        let slot = self.slot(part)?;
        self.db.contexts.context(Scope::Event).inspect(|event| event.set(&slot, result));
        Ok(())
    }

    fn remembered(&self, slot: &Name, identity: &str) -> Option<Vec<Value>> {
        let Value::List(all) = self.db.contexts.context(Scope::Event)?.get(slot) else { return None };
        all.split_first().filter(|(known, _)| known.as_str() == Some(identity)).map(|(_, rows)| rows.to_vec())
    }

    /// The count is the one row of its part.
    pub async fn rows(&self, part: Part) -> Result<Vec<Value>> {
        let name = self.base.name()?;
        let rows = Box::pin(self.find(part)).await.map_err(|error| error.context(format!("the query `{name}`")))?;
        self.db.check_results(&rows).await.map(|()| rows)
    }

    async fn find(&self, part: Part) -> Result<Vec<Value>> {
        let (mut plan, slot) = (self.plan(&self.chosen), self.slot(part)?);
        plan.evaluate(&self.db).await?;
        let identity = plan.identity(part);
        if let Some(rows) = self.remembered(&slot, &identity) {
            return Ok(rows);
        }
        let digest = self
            .may_keep()?
            .then(|| Sha256::digest(&identity)[..12].iter().map(|byte| format!("{byte:02x}")).collect());
        let rows = match digest.as_ref().and_then(|digest: &String| self.kept(part, digest)) {
            Some(rows) => rows,
            None => {
                let built = plan.build(part)?;
                // A filter's parameter may read this very query, which must not find the turn taken.
                self.db.restrictions(&built.0.sql).await?;
                let turns = self.db.contexts.locals().get_or_default::<Turns>();
                let turn = locked(&turns.0).entry(slot.clone()).or_default().clone();
                let _turn = turn.lock().await;
                if let Some(rows) = self.remembered(&slot, &identity) {
                    return Ok(rows);
                }
                let rows = Plan::run(&self.db, built).await?;
                if let Some(digest) = digest {
                    self.keep(part, digest, &rows).await?;
                }
                rows
            }
        };
        self.remember(part, Value::list([identity.into()].into_iter().chain(rows.iter().cloned())))?;
        Ok(rows)
    }

    /// Staged changes and filters belong to one conversation, and what is not committed to one request.
    fn may_keep(&self) -> Result<bool> {
        let is_settled = || Transaction::of(&self.db.contexts).opened_on(&self.db.unit.database).is_none();
        let suits_scope = match self.declaration.scope {
            Scope::Stateless | Scope::Event => false,
            Scope::Page | Scope::Conversation => true,
            _ => self.db.unit.filters.is_empty() && is_settled(),
        };
        Ok(suits_scope && !self.db.is_dirty()?)
    }

    fn codec(&self) -> Option<crate::reflect::Codec> {
        (self.declaration.row.info().filter(|_| self.chosen.replaced.ejbql.is_none())?.codec)()
    }

    fn kept(&self, part: Part, digest: &str) -> Option<Vec<Value>> {
        match (part, &self.chosen.kept) {
            (Part::Count, Kept { count: Some((known, count)), .. }) if known == digest => Some(vec![(*count).into()]),
            (Part::Page, Kept { page: Some((known, rows)), .. }) if known == digest => {
                let codec = self.codec()?;
                rows.iter().map(|row| (codec.decode)(row).ok()).collect()
            }
            _ => None,
        }
    }

    async fn keep(&self, part: Part, digest: String, rows: &[Value]) -> Result<()> {
        if let (Part::Count, [count]) = (part, rows) {
            let count = Some((digest, count.clone().to()?));
            return self.base.update(|state: &mut QueryState| state.kept.count = count).await;
        }
        let page = self.encoded(rows).map(|rows| (digest, rows));
        if part != Part::Page || (page.is_none() && self.chosen.kept.page.is_none()) {
            return Ok(());
        }
        self.base.update(|state: &mut QueryState| state.kept.page = page).await
    }

    /// None if they are too large, or would not come back as they are.
    fn encoded(&self, rows: &[Value]) -> Option<Vec<Box<RawValue>>> {
        let (codec, mut room) = (self.codec()?, MOST_KEPT_BYTES);
        let each = rows.iter().map(|row| {
            let Value::Object(object) = row else { return None };
            let text = (codec.encode)(&**object).ok()?;
            room = room.checked_sub(text.get().len())?;
            (codec.decode)(&text).is_ok_and(|read| read == *row).then_some(text)
        });
        each.collect()
    }

    pub async fn forget(&self) -> Result<()> {
        CACHED.into_iter().try_for_each(|part| self.remember(part, Value::Null))?;
        if self.chosen.kept.page.is_none() && self.chosen.kept.count.is_none() {
            return Ok(());
        }
        self.base.update(|state: &mut QueryState| state.kept = Kept::default()).await
    }

    /// A page parameter sets the same value in every request, and that must cost no result.
    pub async fn change(&self, change: impl Fn(&mut QueryState)) -> Result<()> {
        let mut changed = QueryState::clone(&self.chosen);
        change(&mut changed);
        if serde_json::to_string(&changed)? == serde_json::to_string(&*self.chosen)? {
            return Ok(());
        }
        // A table reads the count before it turns the page, and nothing is written while it renders.
        let is_acting = Transaction::of(&self.db.contexts).is_active();
        let mut stale = CACHED.into_iter().filter(|part| is_acting || *part != Part::Count);
        stale.try_for_each(|part| self.remember(part, Value::Null))?;
        let update = |state: &mut QueryState| {
            change(state);
            state.kept = Kept::default();
        };
        self.base.update(update).await
    }

    /// Refuses an order that the query cannot have, so that it is never stored.
    pub async fn reorder(&self, change: impl Fn(&mut QueryState)) -> Result<()> {
        let mut changed = QueryState::clone(&self.chosen);
        change(&mut changed);
        changed.replaced.restrictions = Some(Vec::new());
        self.plan(&changed).build(Part::List)?;
        // Behind a column, the order would go unchecked until that is cleared.
        if changed.replaced.order.is_some() && changed.order_column.take().is_some() {
            self.plan(&changed).build(Part::List)?;
        }
        self.change(change).await
    }
}

/// The row of `dataModel` in which this request's button or link stood.
pub(super) fn selection(contexts: &Contexts, query: &Name) -> Value {
    contexts.context(Scope::Event).map(|event| event.get(&query.under("seam.selection"))).unwrap_or_default()
}

/// Whether `variable.member` is the data model of a Query.
pub(crate) fn is_data_model(container: &Container, variable: &Name, member: &str) -> bool {
    matches!(member, "dataModel" | "data_model") && Declared::of(container, &container.full_name(variable)).is_some()
}

pub(crate) fn select_row(contexts: &Contexts, variable: &Name, row: Value) {
    let slot = contexts.container().full_name(variable).under("seam.selection");
    contexts.context(Scope::Event).inspect(|event| event.set(&slot, row));
}
