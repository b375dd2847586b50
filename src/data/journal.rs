//! Keeps the ledger, and the conversation's copies of its rows, in step with the transaction.

use std::sync::{Arc, Mutex};

use super::ledger::{Ledger, Level, OWN, put};
use crate::container::{Scope, locked};
use crate::reflect::{Name, Value};

/// Each level's id, and its values of [`OWN`].
type Mark = Vec<(String, [Value; 3])>;

/// What it takes to keep the ledger true when a transaction ends in the middle of a phase.
#[derive(Default)]
struct Journal {
    /// The ledger as the open transaction found it.
    undo: Option<Mark>,
    /// The level, name, earlier and later value of each variable that it has settled.
    settled: Vec<(String, Name, Value, Value)>,
    /// The ledger as of a commit that the phase cannot take back.
    floor: Option<Mark>,
    has_flushed: bool,
}

impl Ledger<'_> {
    fn journal(&self) -> Arc<Mutex<Journal>> {
        self.0.locals().get_or_default()
    }

    fn mark(&self) -> Option<Mark> {
        let values = |level: &Level<'_>| OWN.map(|name| level.variables.get(name).cloned().unwrap_or_default());
        self.levels(|levels| levels.iter().map(|level| (level.id.to_owned(), values(level))).collect())
    }

    fn return_to(&self, mark: &Mark) {
        self.levels(|levels| {
            for level in levels {
                let values = mark.iter().find(|(id, _)| id == level.id).map(|(_, values)| values.clone());
                OWN.into_iter()
                    .zip(values.unwrap_or_default())
                    .for_each(|(name, value)| put(level.variables, name, value));
            }
        });
    }

    /// Called before a transaction changes the ledger.
    pub fn enlist(&self) {
        let journal = self.journal();
        let mut journal = locked(&journal);
        journal.undo = journal.undo.take().or_else(|| self.mark());
    }

    pub fn flushed(&self) {
        locked(&self.journal()).has_flushed = true;
        self.settle_copies();
    }

    /// Gives the entities in the request's variables what its flushes have given their rows. It is
    /// repeated after each call, since a method writes back the copies that it was given.
    pub fn settle_copies(&self) {
        let Some(journal) = self.0.locals().find::<Mutex<Journal>>().filter(|journal| locked(journal).has_flushed)
        else {
            return;
        };
        let (keys, mut settled) = (self.keys(), Vec::new());
        if keys.0.is_empty() {
            return;
        }
        self.levels(|levels| {
            for level in levels {
                let id = level.id;
                for (name, value) in level.copies() {
                    if let Some(new) = keys.settle_within(value) {
                        settled.push((id.to_owned(), name.clone(), std::mem::replace(value, new.clone()), new));
                    }
                }
            }
        });
        locked(&journal).settled.extend(settled);
        for context in [Scope::Event, Scope::Page].into_iter().filter_map(|scope| self.0.context(scope)) {
            for name in context.names() {
                keys.settle_within(&context.get(&name)).into_iter().for_each(|new| context.update(&name, new));
            }
        }
    }

    /// `ends_phase` is false for a commit that stores no state.
    pub fn committed(&self, ends_phase: bool) {
        let Some(journal) = self.0.locals().find::<Mutex<Journal>>() else { return };
        let mut journal = locked(&journal);
        journal.settled.clear();
        let was_changed = journal.undo.take().is_some();
        if ends_phase {
            journal.floor = None;
        } else if was_changed && journal.has_flushed {
            journal.floor = self.mark();
        }
    }

    pub fn rolled_back(&self) {
        let Some(journal) = self.0.locals().find::<Mutex<Journal>>() else { return };
        let mut journal = locked(&journal);
        journal.undo.take().inspect(|mark| self.return_to(mark));
        self.levels(|levels| {
            for (id, name, old, new) in journal.settled.drain(..).rev() {
                let level = levels.iter_mut().find(|level| level.id == id);
                if let Some(value) =
                    level.and_then(|level| level.variables.get_mut(&name)).filter(|value| value.is(&new))
                {
                    *value = old;
                }
            }
        });
    }

    /// Called when the conversation is back at its checkpoint. What has been committed since then
    /// must not wait for a flush again.
    pub fn keep_committed(&self) {
        let floor = self.0.locals().find::<Mutex<Journal>>().and_then(|journal| locked(&journal).floor.clone());
        if let Some(floor) = floor {
            self.return_to(&floor);
            self.settle_copies();
        }
    }
}
