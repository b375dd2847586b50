//! How code works with a [`WorkingMemory`]: its methods, for values of any type.

use seam::{DataType, Link, Reflect, Result, Usable, Value};
use serde::{Deserialize, Serialize};

use crate::WorkingMemory;

/// Names one fact of a working memory, for as long as it is there. A component may keep it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Reflect, Serialize, Deserialize)]
pub struct FactId {
    /// Each new fact has a higher one.
    #[reflect(read_only)]
    pub number: u64,
}

impl FactId {
    pub(crate) fn new(number: u64) -> Self {
        Self { number }
    }

    pub(crate) fn number(self) -> u64 {
        self.number
    }
}

/// What `Use<WorkingMemory>` gives. `Contexts::component_named` finds one by its name.
///
/// A fact is a copy: what rules do to it is read back with [`get`](Self::get) or [`facts`](Self::facts).
/// It must be a struct or enum that derives `Reflect`, and serde if the conversation is to keep it.
#[derive(Clone)]
pub struct Memory(Link);

impl Usable for WorkingMemory {
    type Handle = Memory;
    const IS_COMPONENT: bool = true;

    fn handle(link: Link) -> Result<Memory> {
        Ok(Memory(link))
    }
}

impl Memory {
    /// Adds a fact. An entity that is there already, by its key, is updated instead.
    pub async fn insert(&self, fact: impl Reflect) -> Result<FactId> {
        self.0.call("insert", vec![fact.into_value()]).await?.to()
    }

    /// Adds many facts, for about the cost of one call.
    pub async fn insert_all(&self, facts: impl IntoIterator<Item = impl Reflect>) -> Result<Vec<FactId>> {
        self.0.call("insert_all", vec![Value::of(facts.into_iter().map(Value::of).collect::<Vec<_>>())]).await?.to()
    }

    /// Replaces a fact by one of the same type, so that the rules fire for it again.
    pub async fn update(&self, id: FactId, fact: impl Reflect) -> Result<()> {
        self.0.call("update", vec![id.into_value(), fact.into_value()]).await.map(drop)
    }

    /// Removes the fact with a [`FactId`], an entity by its key, or a fact that equals the given one; of
    /// a list, each item. It says whether there was any.
    pub async fn retract(&self, fact: impl Reflect) -> Result<bool> {
        self.0.call("retract", vec![fact.into_value()]).await?.to()
    }

    /// Makes one fact, each item of a list, or for `None` nothing, the facts that go by `name`.
    ///
    /// Of those that were put under it before, a changed one is updated, an unchanged one is left
    /// alone and a missing one is retracted. So a step can hand over its variables each time it runs.
    pub async fn put(&self, name: &str, facts: impl Reflect) -> Result<Vec<FactId>> {
        self.0.call("put", vec![name.into(), facts.into_value()]).await?.to()
    }

    /// A fact as it is now, unless it was retracted.
    pub async fn get<T: Reflect>(&self, id: FactId) -> Result<Option<T>> {
        self.0.call("fact", vec![id.into_value()]).await?.to()
    }

    /// The facts of a type, oldest first. For [`Value`] it gives all.
    pub async fn facts<T: Reflect>(&self) -> Result<Vec<T>> {
        let (all, wanted) = (self.0.call("facts", Vec::new()).await?.to::<Vec<Value>>()?, DataType::of::<T>());
        all.into_iter().filter(|fact| wanted.is_none() || fact.data_type() == wanted).map(Value::to).collect()
    }

    /// Gives a global its value, for when no component or variable has its name. `None` removes it.
    pub async fn set_global(&self, name: &str, value: impl Reflect) -> Result<()> {
        self.0.call("set_global", vec![name.into(), value.into_value()]).await.map(drop)
    }

    /// A global that was set, with what the rules have done to it.
    pub async fn global<T: Reflect>(&self, name: &str) -> Result<Option<T>> {
        self.0.call("global", vec![name.into()]).await?.to()
    }

    /// Has the next [`fire_all_rules`](Self::fire_all_rules) go through a process's groups of rules in turn.
    pub async fn start_process(&self, id: &str) -> Result<()> {
        self.0.call("start_process", vec![id.into()]).await.map(drop)
    }

    /// Fires rules until none is left that has not fired for its facts, and says how many did.
    ///
    /// # Errors
    /// If a condition fails, a consequence fails and no handler lets that pass, or a limit is reached.
    /// The memory is then as it was before the call.
    pub async fn fire_all_rules(&self) -> Result<usize> {
        self.0.call("fire_all_rules", Vec::new()).await?.to()
    }
}
