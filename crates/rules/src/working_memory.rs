//! `<drools:managed-working-memory>`: the component that keeps a conversation's facts.
//!
//! Each method works on a copy, so one that fails leaves the memory as it was.

use seam::prelude::*;
use seam::{Place, Value};

use crate::base::Engine;
use crate::engine::{Change, Held, Memory};
use crate::handle::FactId;
use crate::hooks::{Hooks, Listener, component_in};

/// The facts that a rule base reasons about, kept with the conversation.
///
/// Get it as `Use<WorkingMemory>`, which is a [`Memory`](crate::Memory). Where there are several, name
/// the parameter after the one that is meant.
#[component(name = "seam.drools.managedWorkingMemory", scope = conversation, installed = false)]
#[derive(Default)]
pub struct WorkingMemory {
    /// Names the rule base or rule agent.
    #[reflect(read_only)]
    pub rule_base: Option<Expression>,
    /// Name the components whose `on_rule_event` is told what happens.
    #[reflect(read_only)]
    pub event_listeners: Vec<Expression>,
    memory: Memory,
}

#[methods(no_handle)]
impl WorkingMemory {
    /// See [`Memory::insert`](crate::Memory::insert).
    pub async fn insert(&mut self, fact: Value, expressions: Use<Expressions>) -> Result<FactId> {
        let changes = self.change(&expressions, |memory| Ok(vec![memory.insert(fact)?])).await?;
        Ok(FactId::new(changes[0].id))
    }

    /// See [`Memory::insert_all`](crate::Memory::insert_all).
    pub async fn insert_all(&mut self, facts: Vec<Value>, expressions: Use<Expressions>) -> Result<Vec<FactId>> {
        let changes = self.change(&expressions, |memory| facts.into_iter().map(|fact| memory.insert(fact)).collect());
        Ok(changes.await?.iter().map(|change| FactId::new(change.id)).collect())
    }

    /// See [`Memory::update`](crate::Memory::update).
    pub async fn update(&mut self, id: FactId, fact: Value, expressions: Use<Expressions>) -> Result<()> {
        self.change(&expressions, |memory| Ok(vec![memory.update(id.number(), fact)?])).await.map(drop)
    }

    /// See [`Memory::retract`](crate::Memory::retract).
    pub async fn retract(&mut self, fact: Value, expressions: Use<Expressions>) -> Result<bool> {
        Ok(!self.change(&expressions, |memory| Ok(retract(memory, &fact))).await?.is_empty())
    }

    /// See [`Memory::put`](crate::Memory::put).
    pub async fn put(&mut self, name: String, facts: Value, expressions: Use<Expressions>) -> Result<Vec<FactId>> {
        self.change(&expressions, |memory| memory.put(&name, each(facts))).await?;
        Ok(self.memory.named.get(&name).into_iter().flatten().map(|id| FactId::new(*id)).collect())
    }

    /// See [`Memory::get`](crate::Memory::get).
    pub fn fact(&self, id: FactId) -> Value {
        self.memory.get(id.number()).map(|fact| fact.value.clone()).unwrap_or_default()
    }

    /// All the facts, oldest first.
    pub fn facts(&self) -> Vec<Value> {
        self.memory.all()
    }

    /// See [`Memory::set_global`](crate::Memory::set_global).
    pub fn set_global(&mut self, name: String, value: Value) {
        set_global(&mut self.memory, &name, value);
    }

    /// See [`Memory::global`](crate::Memory::global).
    pub fn global(&self, name: String) -> Value {
        self.memory.globals.get(seam::Name::new(&name).as_str()).map(|held| held.0.clone()).unwrap_or_default()
    }

    /// See [`Memory::start_process`](crate::Memory::start_process).
    pub fn start_process(&mut self, id: String, contexts: Use<Contexts>) -> Result<()> {
        let rules = self.engine(&contexts)?.rules;
        let flow = rules.flows.iter().find(|flow| flow.id == id);
        let flow = flow.ok_or_else(|| Error::msg(format!("the rule base has no process `{id}`")))?;
        self.memory.groups.extend(flow.groups.iter().cloned());
        Ok(())
    }

    /// See [`Memory::fire_all_rules`](crate::Memory::fire_all_rules).
    pub async fn fire_all_rules(&mut self, contexts: Use<Contexts>) -> Result<usize> {
        let mut memory = self.memory.clone();
        let tally = self.engine(&contexts)?.fire(&mut memory, &contexts).await?;
        self.memory = memory;
        Ok(tally.firings)
    }
}

impl WorkingMemory {
    async fn change(
        &mut self,
        expressions: &Expressions,
        change: impl FnOnce(&mut Memory) -> Result<Vec<Change>>,
    ) -> Result<Vec<Change>> {
        let mut memory = self.memory.clone();
        let changes = change(&mut memory)?;
        Hooks { listeners: self.listeners()?, handler: None }.tell_of(expressions, &changes, None).await?;
        self.memory = memory;
        Ok(changes)
    }

    fn listeners(&self) -> Result<Vec<Listener>> {
        let place = Place::code("components.xml", 1, 1);
        Ok(self.event_listeners.iter().map(|written| Listener::named(written, &place)).collect::<Result<_, _>>()?)
    }

    fn engine(&self, contexts: &Contexts) -> Result<Engine> {
        let name = component_in(&self.rule_base.clone().unwrap_or_default())?;
        Engine::named(&name, self.listeners()?, contexts)?
            .ok_or_else(|| Error::msg(format!("there is no rule base `{name}`")))
    }
}

/// The items of a list, nothing for null, or else the value itself.
pub(crate) fn each(value: Value) -> Vec<Value> {
    match value {
        Value::Null => Vec::new(),
        Value::List(items) => items.iter().filter(|item| !item.is_null()).cloned().collect(),
        other => vec![other],
    }
}

/// Removes a fact, the one with a [`FactId`], or each of a list of those.
pub(crate) fn retract(memory: &mut Memory, facts: &Value) -> Vec<Change> {
    let retract = |fact: Value| {
        let id = fact.downcast_ref::<FactId>().map(|id| id.number()).or_else(|| memory.find(&fact))?;
        memory.retract(id)
    };
    each(facts.clone()).into_iter().filter_map(retract).collect()
}

pub(crate) fn set_global(memory: &mut Memory, name: &str, value: Value) {
    let name = seam::Name::new(name).to_string();
    _ = if value.is_null() { memory.globals.remove(&name) } else { memory.globals.insert(name, Held(value)) };
}
