//! The changes that wait for a flush, kept in conversation variables so that they are stored, and
//! rolled back, with the rest of its state.
//!
//! Each conversation of a tree holds its own changes and sees its ancestors' too. So a child that
//! is cancelled or abandoned takes only its own with it. What all share is kept by the root.

use std::sync::Arc;

use indexmap::IndexMap;

use super::keys::Keys;
use super::table::Table;
use crate::container::{Bindings, Contexts, Scope};
use crate::diagnostic::{Error, ErrorKind, Result};
use crate::reflect::{Name, Value};

// These two have no `seam.` prefix, so a change to them makes earlier pages stale.
const STAGED: &str = "persistence.staged";
/// This phase's changes. They are kept apart, to move to a child that begins later in the phase.
const STAGING: &str = "persistence.staging";
const KEYS: &str = "seam.persistence.keys";
pub(super) const OWN: [&str; 3] = [STAGED, STAGING, KEYS];

/// One conversation of the current one's chain.
pub(crate) struct Level<'a> {
    pub id: &'a str,
    pub is_long_running: bool,
    pub variables: &'a mut Bindings,
}

impl Level<'_> {
    /// The variables that may hold copies of rows: all but the persistence context's own.
    pub(super) fn copies(&mut self) -> impl Iterator<Item = (&Name, &mut Value)> {
        self.variables.iter_mut().filter(|(name, _)| !name.as_str().contains("persistence."))
    }
}

type Visitor<'a> = &'a mut dyn FnMut(&mut [Level<'_>]);

/// Shows the current conversation after its ancestors. The layer above leaves one in each request.
pub(crate) struct Lineage(pub Box<dyn Fn(Visitor<'_>) + Send + Sync>);

/// One row's way from a state to another. `before` is null for an insert, and `after` for a delete.
#[derive(Clone)]
pub(super) struct Change {
    pub unit: Arc<str>,
    pub identity: Arc<str>,
    pub before: Value,
    pub after: Value,
    /// Whether it was staged as another user or as the system, so that the flush does not check it again.
    pub is_vouched_for: bool,
}

impl Change {
    pub fn new(unit: &str, before: Value, after: Value) -> Result<Self> {
        let row = if after.is_null() { &before } else { &after };
        let table = Table::of(row)?;
        let identity = table.identity(&(table.cells)(row)).into();
        Ok(Self { unit: unit.into(), identity, before, after, is_vouched_for: false })
    }

    /// The same change, with other states.
    pub fn between(&self, before: Value, after: Value) -> Result<Self> {
        Ok(Self { is_vouched_for: self.is_vouched_for, ..Self::new(&self.unit, before, after)? })
    }

    pub fn row(&self) -> &Value {
        if self.after.is_null() { &self.before } else { &self.after }
    }

    pub fn is_of_same_row(&self, other: &Self) -> bool {
        self.unit == other.unit && self.identity == other.identity
    }

    pub fn settled(&self, keys: &Keys) -> Result<Self> {
        self.between(keys.settle(&self.before)?, keys.settle(&self.after)?)
    }

    /// The one change that has the effect of this and a later one; none if they cancel out.
    fn then(&self, later: Self) -> Result<Option<Self>> {
        let table = Table::of(self.row())?;
        let after = match (&self.after, &later.before, &later.after) {
            (_, _, Value::Null) => Value::Null,
            (_, Value::Null, new) => table.carry_over(self.row(), self.row(), new)?,
            (Value::Null, ..) => Value::Null,
            (base, before, after) => table.carry_over(base, before, after)?,
        };
        let matters = (table.cells)(&self.before) != (table.cells)(&after);
        let is_vouched_for = self.is_vouched_for || later.is_vouched_for;
        Ok(matters.then(|| Self { before: self.before.clone(), after, is_vouched_for, ..later }))
    }
}

fn read(variables: &Bindings, name: &str) -> Vec<Change> {
    let Some(Value::List(changes)) = variables.get(name) else { return Vec::new() };
    let change = |stored: &Value| match stored {
        Value::List(parts) if let [Value::Text(unit), Value::Text(identity), before, after, mark @ ..] = &parts[..] => {
            Some(Change {
                unit: unit.clone(),
                identity: identity.clone(),
                before: before.clone(),
                after: after.clone(),
                is_vouched_for: !mark.is_empty(),
            })
        }
        _ => None,
    };
    changes.iter().filter_map(change).collect()
}

fn stored(changes: Vec<Change>) -> Value {
    let each = |change: Change| {
        let parts = [Value::Text(change.unit), Value::Text(change.identity), change.before, change.after];
        Value::list(parts.into_iter().chain(change.is_vouched_for.then_some(Value::Bool(true))))
    };
    if changes.is_empty() { Value::Null } else { Value::list(changes.into_iter().map(each)) }
}

pub(super) fn put(variables: &mut Bindings, name: &str, value: Value) {
    match value {
        Value::Null => variables.shift_remove(name),
        value => variables.insert(Name::stored(name), value),
    };
}

/// One change for each row, in the order in which the rows were first changed.
fn merged(changes: impl IntoIterator<Item = Change>) -> Result<Vec<Change>> {
    let mut rows = IndexMap::<_, Option<Change>>::new();
    for change in changes {
        let slot = rows.entry((change.unit.clone(), change.identity.clone())).or_default();
        *slot = match slot.take() {
            Some(earlier) => earlier.then(change)?,
            None => Some(change),
        };
    }
    Ok(rows.into_values().flatten().collect())
}

fn keys_in(levels: &[Level<'_>]) -> Keys {
    match levels.first().and_then(|root| root.variables.get(KEYS)) {
        Some(Value::Map(keys)) => Keys(keys.clone()),
        _ => Keys::default(),
    }
}

/// The changes of the levels from `first` on.
fn gather(levels: &[Level<'_>], first: usize) -> Result<Vec<Change>> {
    let (keys, mut changes) = (keys_in(levels), Vec::new());
    for (depth, level) in levels.iter().enumerate().skip(first) {
        for change in [STAGED, STAGING].into_iter().flat_map(|name| read(level.variables, name)) {
            // An ancestor may have flushed, in another tab, the rows that a child's changes build on.
            changes.push(if depth == 0 { change } else { change.settled(&keys)? });
        }
    }
    let mut changes = merged(changes)?;
    // A child may have changed a new row that its parent has given up since.
    let is_orphan = |change: &Change| {
        let is_new =
            |table: &Table| table.key_of(&(table.cells)(&change.before)).iter().any(|cell| keys.is_provisional(cell));
        first == 0 && !change.before.is_null() && Table::of(&change.before).is_ok_and(is_new)
    };
    changes.retain(|change| !is_orphan(change));
    Ok(changes)
}

pub(super) struct Ledger<'a>(pub &'a Contexts);

impl Ledger<'_> {
    pub fn levels<T>(&self, visit: impl FnOnce(&mut [Level<'_>]) -> T) -> Option<T> {
        let (mut visit, mut result) = (Some(visit), None);
        (self.0.locals().find::<Lineage>()?.0)(&mut |levels| result = visit.take().map(|visit| visit(levels)));
        result
    }

    pub fn is_under_way(&self) -> bool {
        self.levels(|levels| levels.iter().any(|level| level.is_long_running)).unwrap_or(false)
    }

    /// A variable of the root.
    pub fn shared(&self, name: &str) -> Value {
        self.levels(|levels| levels.first()?.variables.get(name).cloned()).flatten().unwrap_or_default()
    }

    pub fn share(&self, name: &str, value: Value) {
        self.levels(|levels| levels.first_mut().map(|root| put(root.variables, name, value)));
    }

    pub fn keys(&self) -> Keys {
        self.levels(|levels| keys_in(levels)).unwrap_or_default()
    }

    pub fn set_keys(&self, keys: Keys) {
        if !keys.0.is_empty() {
            self.share(KEYS, Value::Map(keys.0));
        }
    }

    /// All that the current conversation sees.
    pub fn changes(&self) -> Result<Vec<Change>> {
        self.levels(|levels| gather(levels, 0)).unwrap_or(Ok(Vec::new()))
    }

    pub fn add(&self, change: Change) -> Result<()> {
        let earlier = self.levels(|levels| levels.last().map(|own| read(own.variables, STAGING))).flatten();
        let changes = merged(earlier.into_iter().flatten().chain([change]))?;
        let context = self.0.context(Scope::Conversation);
        let context = context.ok_or_else(|| Error::new(ErrorKind::IllegalState, "there is no conversation here"))?;
        context.set(&Name::stored(STAGING), stored(changes));
        Ok(())
    }

    /// Drops changes from every level.
    pub fn discard(&self, unwanted: impl Fn(&Change) -> bool) {
        self.replace(unwanted, None);
    }

    /// Drops changes from every level, and puts `new` in the place of the first.
    pub fn replace(&self, unwanted: impl Fn(&Change) -> bool, mut new: Option<Change>) {
        self.levels(|levels| {
            for (level, name) in (0..levels.len()).flat_map(|level| [(level, STAGED), (level, STAGING)]) {
                let changes = read(levels[level].variables, name);
                if changes.iter().any(&unwanted) {
                    let kept =
                        changes.into_iter().filter_map(|old| if unwanted(&old) { new.take() } else { Some(old) });
                    put(levels[level].variables, name, stored(kept.collect()));
                }
            }
        });
    }

    /// Takes the changes of the levels from `first` on, and gives them to `heir` or to nobody.
    pub fn hand_over(&self, first: usize, heir: Option<usize>) -> Result<()> {
        let done = self.levels(|levels| {
            let changes = heir.map(|heir| gather(levels, heir)).transpose()?;
            for (depth, level) in levels.iter_mut().enumerate().skip(heir.unwrap_or(first)) {
                let kept = changes.clone().filter(|_| Some(depth) == heir).unwrap_or_default();
                put(level.variables, STAGED, stored(kept));
                put(level.variables, STAGING, Value::Null);
            }
            Ok(())
        });
        done.unwrap_or(Ok(()))
    }

    /// Files the phase's changes with the innermost conversation that goes on.
    pub fn close_phase(&self) -> Result<()> {
        let heir = self.levels(|levels| {
            let first = levels.iter().position(|level| level.variables.contains_key(STAGING))?;
            Some(first.min(levels.iter().rposition(|level| level.is_long_running).unwrap_or(0)))
        });
        heir.flatten().map_or(Ok(()), |heir| self.hand_over(heir, Some(heir)))
    }
}
