//! The rule bases of a running application, as requests find them.

use std::cell::Cell;
use std::collections::HashMap;
use std::sync::Arc;

use seam::prelude::*;
use seam::{Catalog, Name};

use crate::agent::Watched;
use crate::engine::{Limits, Memory, Run, Tally};
use crate::hooks::{Hooks, Listener};
use crate::rule::Rules;

/// A run takes so much stack that the container's own limit on nested calls would come too late.
const DEEPEST: usize = 4;

thread_local! {
    /// How many runs are being polled inside one another.
    static DEPTH: Cell<usize> = const { Cell::new(0) };
}

/// `<drools:rule-base>`. Its files are compiled when the application's are loaded.
#[component(name = "seam.drools.ruleBase", scope = application, installed = false)]
#[derive(Default)]
pub(crate) struct RuleBase {
    pub rule_files: Vec<Expression>,
    pub dsl_file: Option<Expression>,
    pub consequence_exception_handler: Option<Expression>,
}

/// What the last load without an error found.
pub(crate) struct Bases {
    pub by_name: HashMap<Name, Base>,
    pub limits: Limits,
}

pub(crate) struct Base {
    pub supply: Supply,
    pub handler: Option<Expression>,
}

pub(crate) enum Supply {
    Fixed(Arc<Rules>),
    Watched(Box<Watched>),
}

/// One rule base, ready to fire.
pub(crate) struct Engine {
    pub rules: Arc<Rules>,
    pub hooks: Hooks,
    limits: Limits,
}

impl Engine {
    /// `None` if no rule base has this name.
    pub fn named(name: &Name, listeners: Vec<Listener>, contexts: &Contexts) -> Result<Option<Self>> {
        let Some(bases) = contexts.component::<Catalog>()?.kept::<Bases>() else { return Ok(None) };
        let Some(base) = bases.by_name.get(name) else { return Ok(None) };
        let rules = match &base.supply {
            Supply::Fixed(rules) => rules.clone(),
            Supply::Watched(watched) => watched.rules(contexts.component::<dyn Clock>()?.now()),
        };
        Ok(Some(Self { rules, hooks: Hooks { listeners, handler: base.handler.clone() }, limits: bases.limits }))
    }

    pub async fn fire(&self, memory: &mut Memory, contexts: &Contexts) -> Result<Tally> {
        if DEPTH.get() >= DEEPEST {
            let what = format!("rules ask for a permission or fire other rules more than {DEEPEST} deep");
            return Err(Error::new(ErrorKind::CyclicDependency, what));
        }
        let mut run = Box::pin(Run::fire(&self.rules, memory, &self.hooks, self.limits, contexts));
        let poll = |task: &mut std::task::Context<'_>| {
            let _outer = Depth(DEPTH.replace(DEPTH.get() + 1));
            run.as_mut().poll(task)
        };
        std::future::poll_fn(poll).await
    }
}

/// Puts the depth back, even after a panic.
struct Depth(usize);

impl Drop for Depth {
    fn drop(&mut self) {
        DEPTH.set(self.0);
    }
}
