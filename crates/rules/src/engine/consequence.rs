//! Runs the `then` half of a rule.
//!
//! A statement that changes a fact changes it in the memory at once. Only `update` has the rules
//! look at it again.

use std::sync::Arc;

use seam::{Error, ErrorKind, Expressions, Name, Result, Value};

use super::Run;
use super::matching::Match;
use crate::rule::{Action, Rule};

impl Run<'_> {
    pub(super) async fn perform(&mut self, rule: &Rule, found: &Match) -> Result<()> {
        let bound: Vec<(&Name, u64)> =
            rule.matched().zip(&found.ids).filter_map(|(pattern, id)| Some((pattern.binding.as_ref()?, *id))).collect();
        // A fact that is retracted can still be read as it last was.
        let mut bindings = found.bindings.clone();
        for action in &rule.actions {
            for (name, value) in &mut bindings {
                let fact = bound.iter().find(|(own, _)| *own == name).and_then(|(_, id)| self.memory.get(*id));
                *value = fact.map_or(value.clone(), |fact| fact.value.clone());
            }
            match action {
                Action::Update(slot) => {
                    let gone = || Error::new(ErrorKind::IllegalState, "a fact that is retracted cannot be updated");
                    let value = self.memory.get(found.ids[*slot]).ok_or_else(gone)?.value.clone();
                    self.changes.push(self.memory.update(found.ids[*slot], value)?);
                }
                Action::Retract(slot) => self.changes.extend(self.memory.retract(found.ids[*slot])),
                _ => self.evaluate(action, &bound, &bindings).await?,
            }
        }
        Ok(())
    }

    async fn evaluate(&mut self, action: &Action, bound: &[(&Name, u64)], bindings: &[(Name, Value)]) -> Result<()> {
        let facts: Vec<(&Name, u64, Value)> =
            bound.iter().filter_map(|(name, id)| Some((*name, *id, self.memory.get(*id)?.value.clone()))).collect();
        let mut changeable: Vec<_> = facts.iter().map(|(name, _, value)| ((*name).clone(), value.clone())).collect();
        changeable.extend_from_slice(&self.globals);
        let work = async |expressions: &Expressions| match action {
            Action::Call(call) => expressions.invoke(call, ()).await.map(|_| None),
            Action::Assign { target, value } => {
                expressions.assign(target, expressions.value::<Value>(value).await?).await.map(|()| None)
            }
            Action::Insert(fact) => expressions.value::<Value>(fact).await.map(Some),
            Action::Update(_) | Action::Retract(_) => Ok(None),
        };
        let inserted = self.expressions.with_all(bindings).changing(&mut changeable, work).await?;
        if !self.globals.is_empty() {
            self.globals = changeable.split_off(facts.len());
            self.agenda.matcher.expressions = self.expressions.with_all(&self.globals);
        }
        for ((_, id, old), (_, new)) in facts.into_iter().zip(changeable) {
            if !matches!((&old, &new), (Value::Object(old), Value::Object(new)) if Arc::ptr_eq(old, new)) {
                let change = self.memory.replace(id, new, None)?;
                self.agenda.matcher.note_change(&change.kind, id);
            }
        }
        match inserted {
            Some(Value::List(facts)) => facts.iter().try_for_each(|fact| self.insert(fact.clone())),
            Some(fact) => self.insert(fact),
            None => Ok(()),
        }
    }

    fn insert(&mut self, fact: Value) -> Result<()> {
        self.changes.push(self.memory.insert(fact)?);
        Ok(())
    }
}
