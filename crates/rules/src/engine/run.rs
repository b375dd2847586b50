//! One call of `fire_all_rules`, from the first match to the empty agenda.

use seam::{Config, Contexts, Error, Expressions, Name, Problem, Result, Value};

use super::agenda::Agenda;
use super::matching::Matcher;
use super::memory::Held;
use super::{Change, Memory};
use crate::hooks::{Hooks, RuleEvent, RuleEventKind, RuleFailure};
use crate::rule::Rules;

#[derive(Clone, Copy)]
pub(crate) struct Limits {
    pub firings: usize,
    pub steps: usize,
    pub matches: usize,
}

impl Limits {
    pub const DEFAULTS: [(&str, usize); 3] =
        [("rules.max-firings", 10_000), ("rules.max-steps", 1_000_000), ("rules.max-matches", 100_000)];

    pub fn read(config: &Config) -> Result<Self, Problem> {
        let [firings, steps, matches] =
            Self::DEFAULTS.map(|(key, default)| config.get::<usize>(key).map(|set| set.unwrap_or(default)));
        Ok(Self { firings: firings?, steps: steps?, matches: matches? })
    }

    pub(super) fn allow_matches(self, count: usize) -> Result<()> {
        if count <= self.matches {
            return Ok(());
        }
        Err(Error::msg(format!(
            "more than {} combinations of facts match; constrain the patterns, or raise `rules.max-matches`",
            self.matches
        )))
    }
}

pub(crate) struct Run<'a> {
    rules: &'a Rules,
    hooks: &'a Hooks,
    limits: Limits,
    pub(super) memory: &'a mut Memory,
    pub(super) agenda: Agenda<'a>,
    pub(super) expressions: Expressions,
    /// The globals that no component supplies and that were set on the memory.
    pub(super) globals: Vec<(Name, Value)>,
    /// What the consequence that is running has changed.
    pub(super) changes: Vec<Change>,
}

/// What a run did.
#[derive(Default)]
pub(crate) struct Tally {
    pub firings: usize,
    /// The first failure that the handler let pass.
    pub excused: Option<Error>,
}

impl Run<'_> {
    pub async fn fire(
        rules: &Rules,
        memory: &mut Memory,
        hooks: &Hooks,
        limits: Limits,
        contexts: &Contexts,
    ) -> Result<Tally> {
        let mut globals = Vec::new();
        for global in &rules.globals {
            if let Some(held) = memory.globals.get(global.name.as_str())
                && contexts.lookup::<Value>(global.name.as_str()).await?.is_null()
            {
                globals.push((global.name.clone(), held.0.clone()));
            }
        }
        let expressions = Expressions::clone(&*contexts.component::<Expressions>()?);
        let agenda = Agenda::new(rules, Matcher::new(expressions.with_all(&globals), limits), limits);
        let mut run = Run { rules, hooks, limits, memory, agenda, expressions, globals, changes: Vec::new() };
        let mut tally = Tally::default();
        run.agenda.open(None, run.memory).await?;
        loop {
            if let Some(group) = run.memory.groups.pop_front() {
                run.agenda.open(Some(group), run.memory).await?;
            }
            run.drain(&mut tally).await?;
            if run.memory.groups.is_empty() {
                break;
            }
        }
        run.memory.globals.extend(run.globals.into_iter().map(|(name, value)| (name.to_string(), Held(value))));
        Ok(tally)
    }

    async fn drain(&mut self, tally: &mut Tally) -> Result<()> {
        while let Some((position, found)) = self.agenda.next(self.memory).await? {
            let rule = &self.rules.rules[position];
            tally.firings += 1;
            if tally.firings > self.limits.firings {
                return Err(Error::msg(format!(
                    "rules fired more than {} times, last of all {}; end the loop with `no-loop` or a constraint, \
                     or raise `rules.max-firings`",
                    self.limits.firings,
                    rule.label()
                )));
            }
            self.agenda.begin(position, &found, self.memory).await?;
            let facts: Vec<Value> =
                found.ids.iter().filter_map(|id| Some(self.memory.get(*id)?.value.clone())).collect();
            let event =
                || RuleEvent { kind: RuleEventKind::Fired, rule: Some(rule.name.clone()), facts: facts.clone() };
            self.hooks.tell(&self.expressions, event).await?;
            let outcome = self.perform(rule, &found).await;
            let changes = std::mem::take(&mut self.changes);
            self.hooks.tell_of(&self.expressions, &changes, Some(&rule.name)).await?;
            if let Err(error) = outcome {
                let error = error.context(rule.label());
                self.hooks.handle(&self.expressions, RuleFailure::new(&rule.name, facts, error.clone())).await?;
                tally.excused.get_or_insert(error);
            }
            self.agenda.follow(&changes, position, self.memory).await?;
        }
        Ok(())
    }
}
