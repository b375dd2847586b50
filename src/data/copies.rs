//! Keeps a conversation's copies of a row in step with the row.
//!
//! A save writes the columns in which a copy differs from the context's state of the row. When that
//! state moves on by way of one copy, the old values in the others would pass for changes.

use super::Snapshots;
use super::ledger::Ledger;
use super::table::Table;
use crate::container::Contexts;
use crate::reflect::{Object, Peek, Step, Value};

/// How the context's state of one row changed during a phase.
pub(super) struct Move {
    pub from: Value,
    pub to: Value,
    /// Whether it waits for a flush, and so is nothing to a nested conversation's ancestors yet.
    pub is_staged: bool,
}

impl Move {
    /// The copy, with each column that it has not changed itself moved too.
    fn applied_to(&self, table: &Table, copy: &Value) -> Option<Value> {
        // A copy of an older version must stay one, so that saving it is a conflict.
        if table.version_of(copy) != table.version_of(&self.to) {
            return None;
        }
        followed(table, copy, &self.from, &self.to)
    }
}

/// The copy with the columns of `to` wherever it has those of `from`, but for its key and version.
/// None if that is no change.
pub(super) fn followed(table: &Table, copy: &Value, from: &Value, to: &Value) -> Option<Value> {
    let own = (table.cells)(copy);
    let mut cells = own.clone();
    for (at, ((cell, from), to)) in cells.iter_mut().zip((table.cells)(from)).zip((table.cells)(to)).enumerate() {
        if *cell == from && !table.key.contains(&at) && table.version != Some(at) {
            *cell = to;
        }
    }
    (cells != own).then(|| table.mixed(copy, cells, to).ok())?
}

/// Applies the phase's moves to the conversation's variables, and says whether any changed.
pub(crate) fn update_copies(contexts: &Contexts) -> bool {
    let snapshots = Snapshots::of(contexts);
    let (moves, mut changed) = (snapshots.take_moves(), false);
    if moves.is_empty() && !snapshots.has_flushes() {
        return false;
    }
    Ledger(contexts).levels(|levels| {
        for (height, level) in levels.iter_mut().rev().enumerate() {
            let moved = |copy: &Value| {
                let table = Table::of(copy).ok()?;
                let found = moves.get(&table.identity(&(table.cells)(copy)));
                let is_for_it = |found: &&Move| {
                    (height == 0 || !found.is_staged) && Table::of(&found.to).is_ok_and(|own| std::ptr::eq(own, table))
                };
                let moved = found.filter(is_for_it).and_then(|found| found.applied_to(table, copy));
                snapshots.as_flushed(table, moved.as_ref().unwrap_or(copy)).or(moved)
            };
            for (_, value) in level.copies() {
                if let Some(new) = replace_entities(value, &moved) {
                    (*value, changed) = (new, true);
                }
            }
        }
    });
    snapshots.forget_flushes();
    changed
}

type Replace<'a> = &'a dyn Fn(&Value) -> Option<Value>;

/// The value with some of the entities that it exposes replaced, if any is.
pub(super) fn replace_entities(value: &Value, replace: Replace<'_>) -> Option<Value> {
    let mut found = Vec::new();
    search(value, replace, &mut Vec::new(), &mut found);
    let mut replaced = value.clone();
    // The members of a set cannot be changed in place.
    let changed = found.into_iter().filter(|(path, row)| replaced.assign(path, row.clone()).is_ok()).count();
    (changed > 0).then_some(replaced)
}

fn search(here: &dyn Object, replace: Replace<'_>, path: &mut Vec<Step>, found: &mut Vec<(Vec<Step>, Value)>) {
    let peek = here.peek();
    if matches!(peek, Peek::Struct(info) if info.table.is_some()) {
        found.extend(replace(&here.snapshot()).map(|row| (path.clone(), row)));
    }
    let mut descend = |step, part: &dyn Object| {
        path.push(step);
        search(part, replace, path, found);
        path.pop();
    };
    if let Peek::Struct(info) = peek {
        for step in (0..info.fields().len()).map(Step::Field) {
            here.child(&step).into_iter().for_each(|part| descend(step.clone(), part));
        }
    }
    let mut index = 0;
    here.items(&mut |key, item| {
        descend(key.map_or(Step::Index(index), |key| Step::Key(key.into())), item);
        index += 1;
    });
}
