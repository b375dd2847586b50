//! The activations that wait to fire, kept in step with the facts.
//!
//! An activation whose facts have changed, or which a new fact blocks through `not`, stays where it
//! is and is dropped when its turn comes. So a change costs only the matches that it may add.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use seam::Result;

use super::matching::{Match, Matcher};
use super::{Change, Limits, Memory};
use crate::hooks::RuleEventKind;
use crate::rule::{Action, Condition, Rule, Rules};

/// By the rule's position, which is its priority, and then by the facts' ids.
type Waiting = BTreeMap<(usize, Vec<u64>), Match>;
/// Whether a new match may join those that wait.
type Admits<'f> = &'f dyn Fn(&Waiting, &Match, &Memory) -> bool;

pub(super) struct Agenda<'a> {
    rules: &'a Rules,
    pub matcher: Matcher<'a>,
    limits: Limits,
    waiting: Waiting,
    /// The rules that a fact may have blocked since they were last matched in full.
    unverified: BTreeSet<usize>,
    /// The `ruleflow-group` whose turn it is.
    pub group: Option<String>,
}

impl<'a> Agenda<'a> {
    pub fn new(rules: &'a Rules, matcher: Matcher<'a>, limits: Limits) -> Self {
        Self { rules, matcher, limits, waiting: BTreeMap::new(), unverified: BTreeSet::new(), group: None }
    }

    fn is_active(&self, rule: &Rule) -> bool {
        rule.enabled && (rule.flow_group.is_none() || rule.flow_group == self.group)
    }

    /// Matches the rules of a group, or those that have none.
    pub async fn open(&mut self, group: Option<String>, memory: &mut Memory) -> Result<()> {
        self.group = group;
        for (position, rule) in self.rules.rules.iter().enumerate() {
            if rule.enabled && rule.flow_group == self.group {
                self.rematch(position, memory, &|_, _, _| true).await?;
            }
        }
        Ok(())
    }

    /// Takes the activation that is to fire next.
    pub async fn next(&mut self, memory: &Memory) -> Result<Option<(usize, Match)>> {
        'waiting: while let Some(((position, _), found)) = self.waiting.pop_first() {
            let rule = &self.rules.rules[position];
            if !is_current(rule, &found, memory, &HashMap::new()) {
                continue;
            }
            let blockers = rule.conditions.iter().filter(|condition| matches!(condition, Condition::Not(_)));
            let is_unverified = self.unverified.contains(&position);
            for condition in blockers.filter(|_| is_unverified) {
                if !self.matcher.holds(condition, &found, memory).await.map_err(|error| error.context(rule.label()))? {
                    continue 'waiting;
                }
            }
            return Ok(Some((position, found)));
        }
        Ok(None)
    }

    /// Notes that an activation fires, and cancels the others of its `activation-group`.
    pub async fn begin(&mut self, position: usize, found: &Match, memory: &mut Memory) -> Result<()> {
        let rules = &self.rules.rules;
        let rule = &rules[position];
        spend(rule, found, memory);
        if rule.activation_group.is_some() {
            let is_rival =
                |(other, _): &(usize, _), _: &mut Match| rules[*other].activation_group == rule.activation_group;
            self.waiting.extract_if(.., is_rival).for_each(|((other, _), it)| spend(&rules[other], &it, memory));
        }
        // What a fact has blocked must be known before that fact goes, or it could not fire again afterwards.
        let frees = |other: &usize| {
            rule.actions.iter().any(|action| match action {
                Action::Update(slot) | Action::Retract(slot) => {
                    rule.matched().nth(*slot).is_some_and(|pattern| rules[*other].negates(&pattern.kind))
                }
                _ => false,
            })
        };
        for other in self.unverified.iter().copied().filter(frees).collect::<Vec<_>>() {
            self.rematch(other, memory, &|_, _, _| true).await?;
        }
        Ok(())
    }

    /// Adds the activations that the changes made by the rule at `origin` lead to.
    pub async fn follow(&mut self, changes: &[Change], origin: usize, memory: &mut Memory) -> Result<()> {
        let (rules, mut touched) = (self.rules, BTreeMap::<usize, Vec<&Change>>::new());
        for change in changes {
            self.matcher.note_change(&change.kind, change.id);
            let readers = rules.readers.get(&change.kind).into_iter().flatten();
            for position in readers.filter(|position| self.is_active(&rules.rules[**position])) {
                touched.entry(*position).or_default().push(change);
            }
        }
        let before: HashMap<u64, u64> = changes.iter().rev().map(|change| (change.id, change.previous)).collect();
        for (position, changes) in touched {
            let rule = &rules.rules[position];
            let is_full = changes.iter().any(|change| needs_full_match(rule, change));
            // Under `no-loop` only what was waiting already may go on waiting.
            let is_guarded = rule.no_loop && position == origin;
            let was_waiting = |waiting: &Waiting, found: &Match, memory: &Memory| {
                waiting
                    .get(&(position, found.ids.clone()))
                    .is_some_and(|old| old.stamps == found.stamps || is_current(rule, old, memory, &before))
            };
            let admits =
                |waiting: &Waiting, found: &Match, memory: &Memory| !is_guarded || was_waiting(waiting, found, memory);
            if is_full {
                self.rematch(position, memory, &admits).await?;
                continue;
            }
            if changes.iter().any(|change| rule.negates(&change.kind)) {
                self.unverified.insert(position);
            }
            for (slot, pattern) in rule.matched().enumerate() {
                let is_there = |it: &&&Change| it.kind == pattern.kind && it.what != RuleEventKind::Retracted;
                let ids: BTreeSet<u64> = changes.iter().filter(is_there).map(|change| change.id).collect();
                if !ids.is_empty() {
                    let found = self.matcher.matches(rule, memory, Some((slot, &ids))).await;
                    self.queue(position, found.map_err(|error| error.context(rule.label()))?, memory, &admits)?;
                }
            }
        }
        Ok(())
    }

    async fn rematch(&mut self, position: usize, memory: &mut Memory, admits: Admits<'_>) -> Result<()> {
        let rule = &self.rules.rules[position];
        let found = self.matcher.matches(rule, memory, None).await.map_err(|error| error.context(rule.label()))?;
        self.unverified.remove(&position);
        let ids: BTreeSet<&Vec<u64>> = found.iter().map(|found| &found.ids).collect();
        self.waiting.extract_if(span(position), |_, old| !ids.contains(&old.ids)).for_each(drop);
        // What no longer matches may fire again once it does.
        if let Some(mut fired) = memory.fired.remove(&rule.name) {
            let kept: BTreeSet<_> = found.iter().filter_map(|found| fired.take(&found.stamps)).collect();
            memory.fired.extend(Some((rule.name.clone(), kept)).filter(|(_, kept)| !kept.is_empty()));
        }
        self.queue(position, found, memory, admits)
    }

    fn queue(&mut self, position: usize, matches: Vec<Match>, memory: &mut Memory, admits: Admits<'_>) -> Result<()> {
        let rule = &self.rules.rules[position];
        for found in matches {
            if !admits(&self.waiting, &found, memory) {
                spend(rule, &found, memory);
            } else if !memory.fired.get(&rule.name).is_some_and(|fired| fired.contains(&found.stamps)) {
                self.waiting.insert((position, found.ids.clone()), found);
            }
        }
        self.limits.allow_matches(self.waiting.len()).map_err(|error| error.context(rule.label()))
    }
}

/// Whether a change may add activations in which its fact has no part.
fn needs_full_match(rule: &Rule, change: &Change) -> bool {
    rule.requires(&change.kind) || (change.what != RuleEventKind::Inserted && rule.negates(&change.kind))
}

/// Whether its facts are as it found them, or were so at the stamps in `before`.
fn is_current(rule: &Rule, found: &Match, memory: &Memory, before: &HashMap<u64, u64>) -> bool {
    rule.matched().zip(found.ids.iter().zip(&found.stamps)).all(|(pattern, (id, stamp))| {
        before.get(id).or_else(|| Some(&memory.of_kind(&pattern.kind).get(id)?.stamp)) == Some(stamp)
    })
}

fn spend(rule: &Rule, found: &Match, memory: &mut Memory) {
    memory.fired.entry(rule.name.clone()).or_default().insert(found.stamps.clone());
}

fn span(position: usize) -> std::ops::Range<(usize, Vec<u64>)> {
    (position, Vec::new())..(position + 1, Vec::new())
}
