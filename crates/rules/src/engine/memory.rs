//! The facts of one working memory, and which activations have fired on them.

use std::collections::{BTreeMap, BTreeSet, VecDeque};

use seam::{Error, ErrorKind, Result, Value};
use serde::{Deserialize, Serialize};

use crate::facts::kind_of;
use crate::hooks::RuleEventKind;

#[derive(Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Memory {
    /// By kind and then by id.
    facts: BTreeMap<String, BTreeMap<u64, Fact>>,
    /// The facts that have a key, by their type and key.
    keyed: BTreeMap<String, u64>,
    /// The latest id or stamp.
    counter: u64,
    /// The stamps of the facts of each activation that fired or was cancelled, by its rule's name.
    pub fired: BTreeMap<String, BTreeSet<Vec<u64>>>,
    pub globals: BTreeMap<String, Held>,
    /// The facts that were put under each name.
    pub named: BTreeMap<String, Vec<u64>>,
    /// The groups that started processes have yet to fire.
    pub groups: VecDeque<String>,
}

#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Fact {
    #[serde(with = "seam::stored")]
    pub value: Value,
    /// New after each `update`.
    pub stamp: u64,
}

#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Held(#[serde(with = "seam::stored")] pub Value);

pub(crate) struct Change {
    pub what: RuleEventKind,
    pub kind: String,
    pub id: u64,
    /// The stamp that the fact had before.
    pub previous: u64,
    pub value: Value,
}

/// What tells an entity, or any struct with key fields, from the others.
pub(crate) fn identity(value: &Value) -> Option<String> {
    Some(format!("{}{:?}", value.data_type()?.path(), value.saved_key()?))
}

fn kind(value: &Value) -> Result<String> {
    let refuse = || Error::new(ErrorKind::Conversion, "a fact must be a struct or enum that derives `Reflect`");
    value.data_type().map(kind_of).ok_or_else(refuse)
}

impl Memory {
    /// Adds a fact, or updates the one that has its key.
    pub fn insert(&mut self, value: Value) -> Result<Change> {
        match identity(&value).and_then(|identity| self.keyed.get(&identity)) {
            Some(id) => self.update(*id, value),
            None => self.add(value),
        }
    }

    /// Adds a fact, even beside one that has its key.
    pub fn add(&mut self, value: Value) -> Result<Change> {
        let kind = kind(&value)?;
        self.counter += 1;
        let id = self.counter;
        self.keyed.extend(identity(&value).map(|identity| (identity, id)));
        self.facts.entry(kind.clone()).or_default().insert(id, Fact { value: value.clone(), stamp: id });
        Ok(Change { what: RuleEventKind::Inserted, kind, id, previous: id, value })
    }

    /// Replaces a fact, so that rules fire for it again.
    pub fn update(&mut self, id: u64, value: Value) -> Result<Change> {
        self.counter += 1;
        self.replace(id, value, Some(self.counter))
    }

    /// Replaces a fact. Without a new stamp no rule fires again for it.
    pub fn replace(&mut self, id: u64, value: Value, stamp: Option<u64>) -> Result<Change> {
        let kind = kind(&value)?;
        let fact = self.facts.get_mut(&kind).and_then(|facts| facts.get_mut(&id)).ok_or_else(|| {
            Error::new(ErrorKind::IllegalState, format!("the working memory has no `{kind}` with this id to update"))
        })?;
        let old = std::mem::replace(fact, Fact { value: value.clone(), stamp: stamp.unwrap_or(fact.stamp) });
        self.forget_key(id, &old.value);
        self.keyed.extend(identity(&value).map(|identity| (identity, id)));
        Ok(Change { what: RuleEventKind::Updated, kind, id, previous: old.stamp, value })
    }

    pub fn retract(&mut self, id: u64) -> Option<Change> {
        let (kind, fact) = self.facts.iter_mut().find_map(|(kind, facts)| Some((kind.clone(), facts.remove(&id)?)))?;
        self.forget_key(id, &fact.value);
        Some(Change { what: RuleEventKind::Retracted, kind, id, previous: fact.stamp, value: fact.value })
    }

    fn forget_key(&mut self, id: u64, value: &Value) {
        if let Some(identity) = identity(value).filter(|identity| self.keyed.get(identity) == Some(&id)) {
            self.keyed.remove(&identity);
        }
    }

    pub fn get(&self, id: u64) -> Option<&Fact> {
        self.facts.values().find_map(|facts| facts.get(&id))
    }

    pub fn of_kind(&self, kind: &str) -> &BTreeMap<u64, Fact> {
        static NONE: BTreeMap<u64, Fact> = BTreeMap::new();
        self.facts.get(kind).unwrap_or(&NONE)
    }

    /// Oldest first.
    pub fn all(&self) -> Vec<Value> {
        let by_id: BTreeMap<_, _> = self.facts.values().flatten().collect();
        by_id.into_values().map(|fact| fact.value.clone()).collect()
    }

    /// The fact with this one's key, or else the oldest that equals it.
    pub fn find(&self, value: &Value) -> Option<u64> {
        match identity(value) {
            Some(identity) => self.keyed.get(&identity).copied(),
            None => self.of_kind(&kind(value).ok()?).iter().find(|(_, fact)| fact.value == *value).map(|(id, _)| *id),
        }
    }

    /// Makes `values` the facts that go by a name. One that has not changed is left alone.
    pub fn put(&mut self, name: &str, values: Vec<Value>) -> Result<Vec<Change>> {
        let (old, mut ids, mut changes) = (self.named.remove(name).unwrap_or_default(), Vec::new(), Vec::new());
        for (index, value) in values.into_iter().enumerate() {
            let is_alike =
                |fact: &Fact| fact.value.data_type() == value.data_type() && fact.value.saved_key().is_none();
            let known = match identity(&value) {
                Some(identity) => self.keyed.get(&identity),
                None => old.get(index).filter(|id| self.get(**id).is_some_and(is_alike)),
            };
            let change = match known.copied() {
                Some(id) if self.get(id).is_some_and(|fact| fact.value == value) => {
                    // Its private fields may differ.
                    ids.push(self.replace(id, value, None)?.id);
                    continue;
                }
                Some(id) => self.update(id, value)?,
                None => self.add(value)?,
            };
            ids.push(change.id);
            changes.push(change);
        }
        self.named.extend(Some((name.to_owned(), ids)).filter(|(_, ids)| !ids.is_empty()));
        let kept: BTreeSet<u64> = self.named.values().flatten().copied().collect();
        changes.extend(old.into_iter().filter(|id| !kept.contains(id)).filter_map(|id| self.retract(id)));
        Ok(changes)
    }
}
