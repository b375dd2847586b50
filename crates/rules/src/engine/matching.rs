//! Finds the combinations of facts that meet a rule's conditions, within a budget.

use std::collections::{BTreeSet, HashMap};
use std::task::Poll;

use seam::{Error, Expressions, Name, Result, Value};

use super::index::{Hashed, Index};
use super::{Limits, Memory};
use crate::rule::{Condition, Pattern, Probe, Rule, Step};

/// How many steps pass before other requests on this thread get a turn.
const STEPS_IN_A_TURN: usize = 2048;

/// Facts that meet a rule's conditions, or the first few of them.
#[derive(Clone, Default)]
pub(super) struct Match {
    pub ids: Vec<u64>,
    pub stamps: Vec<u64>,
    pub bindings: Vec<(Name, Value)>,
}

/// Has one of a rule's patterns try only these facts.
pub(super) type Pin<'p> = (usize, &'p BTreeSet<u64>);

pub(super) struct Matcher<'a> {
    /// With the globals that were set on the memory.
    pub expressions: Expressions,
    limits: Limits,
    steps: usize,
    this: Name,
    /// By kind, and then by the property's expression.
    indexes: HashMap<&'a str, HashMap<&'a str, Index>>,
}

impl<'a> Matcher<'a> {
    pub fn new(expressions: Expressions, limits: Limits) -> Self {
        Self { expressions, limits, steps: 0, this: Name::new("this"), indexes: HashMap::new() }
    }

    pub fn note_change(&mut self, kind: &str, id: u64) {
        for index in self.indexes.get_mut(kind).into_iter().flat_map(HashMap::values_mut) {
            index.stale.insert(id);
        }
    }

    pub async fn matches(&mut self, rule: &'a Rule, memory: &Memory, pin: Option<Pin<'_>>) -> Result<Vec<Match>> {
        if rule.matched().any(|pattern| memory.of_kind(&pattern.kind).is_empty()) {
            return Ok(Vec::new());
        }
        let (mut rows, mut slot) = (vec![Match::default()], 0);
        for condition in &rule.conditions {
            let mut next = Vec::new();
            for row in rows {
                match condition {
                    Condition::Match(pattern) => {
                        let only = pin.filter(|(pinned, _)| *pinned == slot).map(|(_, ids)| ids);
                        self.extend(pattern, &row, memory, only, &mut next).await?;
                    }
                    _ if self.holds(condition, &row, memory).await? => next.push(row),
                    _ => {}
                }
            }
            slot += usize::from(matches!(condition, Condition::Match(_)));
            rows = next;
        }
        Ok(rows)
    }

    /// Whether a condition that adds no fact holds.
    pub async fn holds(&mut self, condition: &'a Condition, row: &Match, memory: &Memory) -> Result<bool> {
        self.step().await?;
        let pattern = match condition {
            Condition::Eval(test) => return self.expressions.with_all(&row.bindings).condition(test).await,
            Condition::Match(pattern) | Condition::Not(pattern) | Condition::Exists(pattern) => pattern,
        };
        let (facts, is_negated) = (memory.of_kind(&pattern.kind), matches!(condition, Condition::Not(_)));
        let narrowed = self.narrow(pattern, row, memory).await?;
        let every = facts.keys().take(if narrowed.is_some() { 0 } else { usize::MAX });
        for id in narrowed.iter().flatten().chain(every) {
            if self.test(pattern, row, &facts[id].value).await?.is_some() {
                return Ok(!is_negated);
            }
        }
        Ok(is_negated)
    }

    async fn extend(
        &mut self,
        pattern: &'a Pattern,
        row: &Match,
        memory: &Memory,
        only: Option<&BTreeSet<u64>>,
        found: &mut Vec<Match>,
    ) -> Result<()> {
        let facts = memory.of_kind(&pattern.kind);
        let narrowed =
            if only.is_some_and(|ids| ids.len() == 1) { None } else { self.narrow(pattern, row, memory).await? };
        let ids: Vec<u64> = match (narrowed, only) {
            (Some(ids), _) => ids.into_iter().filter(|id| only.is_none_or(|only| only.contains(id))).collect(),
            (None, Some(only)) => only.iter().copied().collect(),
            (None, None) => facts.keys().copied().collect(),
        };
        for (id, fact) in ids.into_iter().filter_map(|id| Some((id, facts.get(&id)?))) {
            if let Some(bindings) = self.test(pattern, row, &fact.value).await? {
                let (ids, stamps) = ([&row.ids[..], &[id]].concat(), [&row.stamps[..], &[fact.stamp]].concat());
                found.push(Match { ids, stamps, bindings });
                self.limits.allow_matches(found.len())?;
            }
        }
        Ok(())
    }

    /// The bindings after the pattern, if the fact meets it.
    async fn test(&mut self, pattern: &Pattern, row: &Match, fact: &Value) -> Result<Option<Vec<(Name, Value)>>> {
        self.step().await?;
        let mut added = vec![(self.this.clone(), fact.clone())];
        added.extend(pattern.binding.clone().map(|name| (name, fact.clone())));
        let mut expressions = self.expressions.with_all(row.bindings.iter().chain(&added));
        for step in &pattern.steps {
            match step {
                Step::Test(test) if expressions.condition(test).await? => {}
                Step::Test(_) => return Ok(None),
                Step::Bind(name, value) => {
                    added.push((name.clone(), expressions.value(value).await?));
                    expressions = expressions.with_all(added.last());
                }
            }
        }
        Ok(Some([&row.bindings[..], &added[1..]].concat()))
    }

    /// The fewest facts that one of the pattern's equalities leaves, or `None` if none narrows them down.
    async fn narrow(&mut self, pattern: &'a Pattern, row: &Match, memory: &Memory) -> Result<Option<Vec<u64>>> {
        let (facts, mut best) = (memory.of_kind(&pattern.kind), None::<(usize, &str, Hashed)>);
        for key in &pattern.keys {
            // Where either side fails, the pattern's own test decides whether that counts.
            let hashed = |value: Result<Value>| value.map_or(Hashed::Other, |value| Hashed::of(&value));
            let probe = match &key.probe {
                Probe::Constant(hash) => hash.clone(),
                Probe::Computed(value) => {
                    self.step().await?;
                    hashed(self.expressions.with_all(&row.bindings).value(value).await)
                }
            };
            let index =
                self.indexes.entry(&pattern.kind).or_default().entry(key.property.text()).or_insert_with(|| {
                    let mut index = Index::default();
                    index.stale.extend(facts.keys());
                    index
                });
            while let Some(id) = index.stale.pop_first() {
                let Some(fact) = facts.get(&id) else {
                    index.file(id, None);
                    continue;
                };
                let expressions = self.expressions.with_all([&(self.this.clone(), fact.value.clone())]);
                index.file(id, Some(hashed(expressions.value(&key.property).await)));
            }
            match index.find(&probe).map(|sets| sets.into_iter().flatten().map(BTreeSet::len).sum()) {
                Some(0) => return Ok(Some(Vec::new())),
                Some(size) if best.as_ref().is_none_or(|(least, ..)| size < *least) => {
                    best = Some((size, key.property.text(), probe));
                }
                _ => {}
            }
        }
        let sets = best.and_then(|(_, property, probe)| self.indexes[pattern.kind.as_str()][property].find(&probe));
        Ok(sets.map(|sets| sets.into_iter().flatten().flatten().copied().collect()))
    }

    async fn step(&mut self) -> Result<()> {
        self.steps += 1;
        if self.steps > self.limits.steps {
            return Err(Error::msg(format!(
                "matching took more than {} steps; join patterns by `==`, or raise `rules.max-steps`",
                self.limits.steps
            )));
        }
        let mut is_due = self.steps.is_multiple_of(STEPS_IN_A_TURN);
        let pause = |task: &mut std::task::Context<'_>| {
            if !std::mem::take(&mut is_due) {
                return Poll::Ready(Ok(()));
            }
            task.waker().wake_by_ref();
            Poll::Pending
        };
        std::future::poll_fn(pause).await
    }
}
