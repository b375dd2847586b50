//! The facts that every permission check of one session sees.

use std::collections::BTreeMap;

use seam::prelude::*;
use seam::{Link, Usable, Value};

use crate::engine::Memory;
use crate::working_memory::{each, retract, set_global};

const NAME: &str = "seam.security.securityContext";

/// Facts for the security rules that last until logout, such as the user's department.
///
/// Get it as `Use<SecurityContext>`, which is a [`SecurityFacts`]; in expressions it is `securityContext`.
#[component(name = "seam.security.securityContext", scope = session, precedence = framework)]
#[derive(Default)]
pub struct SecurityContext {
    /// By the user's name, since a run-as has facts of its own. It is empty while an authenticator runs.
    memories: BTreeMap<String, Memory>,
}

#[methods(no_handle)]
impl SecurityContext {
    /// See [`SecurityFacts::insert`].
    pub fn insert(&mut self, facts: Value, identity: Use<Identity>) -> Result<()> {
        let memory = self.memory(&identity);
        for fact in each(facts) {
            // Inserting at each visit to a page must not grow the session.
            if fact.saved_key().is_some() || memory.find(&fact).is_none() {
                memory.insert(fact)?;
            }
        }
        Ok(())
    }

    /// See [`SecurityFacts::retract`].
    pub fn retract(&mut self, facts: Value, identity: Use<Identity>) -> bool {
        !retract(self.memory(&identity), &facts).is_empty()
    }

    /// See [`SecurityFacts::set_global`].
    pub fn set_global(&mut self, name: String, value: Value, identity: Use<Identity>) {
        set_global(self.memory(&identity), &name, value);
    }

    #[observer("seam.security.postAuthenticate", create = false)]
    fn welcome(&mut self, identity: Use<Identity>) {
        if let Some(memory) = self.memories.remove("") {
            *self.memory(&identity) = memory;
        }
    }

    /// What an attempt that failed has added must not count for whoever logs in next.
    #[observer("seam.security.preAuthenticate", "seam.security.loginFailed", "seam.security.loggedOut", create = false)]
    fn forget(&mut self) {
        *self = Self::default();
    }
}

impl SecurityContext {
    fn memory(&mut self, identity: &Identity) -> &mut Memory {
        self.memories.entry(identity.username().unwrap_or_default()).or_default()
    }

    /// One user's facts. It creates nothing.
    pub(crate) async fn facts(contexts: &Contexts, username: Option<&String>) -> Result<Memory> {
        if !contexts.is_set(Scope::Session, NAME) {
            return Ok(Memory::default());
        }
        let context = contexts.get::<Self>(Scope::Session, NAME).await?;
        Ok(context.and_then(|mut it| it.memories.remove(username.map_or("", String::as_str))).unwrap_or_default())
    }
}

/// What `Use<SecurityContext>` gives.
#[derive(Clone)]
pub struct SecurityFacts(Link);

impl Usable for SecurityContext {
    type Handle = SecurityFacts;
    const IS_COMPONENT: bool = true;

    fn handle(link: Link) -> Result<SecurityFacts> {
        Ok(SecurityFacts(link))
    }
}

impl SecurityFacts {
    /// Adds a fact, or each item of a list. It must be serde. An entity replaces the one with its key.
    pub async fn insert(&self, facts: impl Reflect) -> Result<()> {
        self.0.call("insert", vec![facts.into_value()]).await.map(drop)
    }

    /// Removes an entity by its key, or a fact that equals the given one, and says whether there was one.
    pub async fn retract(&self, facts: impl Reflect) -> Result<bool> {
        self.0.call("retract", vec![facts.into_value()]).await?.to()
    }

    /// Gives a global its value, for when no component or variable has its name.
    pub async fn set_global(&self, name: &str, value: impl Reflect) -> Result<()> {
        self.0.call("set_global", vec![name.into(), value.into_value()]).await.map(drop)
    }
}
