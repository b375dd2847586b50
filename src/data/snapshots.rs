//! What each row looked like when the conversation last read or wrote it.
//!
//! A save writes only what differs from this. From one request to the next, only the rows that the
//! conversation still holds are remembered, so showing a long list costs no stored state.

use std::collections::{HashMap, HashSet};
use std::sync::{Arc, Mutex};

use super::Transaction;
use super::copies::{Move, followed};
use super::database::Unit;
use super::table::Table;
use crate::container::{Contexts, Scope, locked};
use crate::reflect::{Map, Name, Object, Ordered, Peek, Value, push_row_key, row_key};

const VARIABLE: &str = "seam.persistence.snapshots";

pub(crate) struct Snapshots {
    contexts: Contexts,
    request: Arc<Mutex<Request>>,
}

/// What this request has learnt, on top of what the conversation remembers.
#[derive(Default)]
struct Request {
    /// Null for a row that is gone or forgotten.
    rows: Ordered<Arc<str>, Value>,
    /// Rows as they were first read, before the transaction wrote. They outlast its rollback, as the copies of them do,
    /// whose edits could not otherwise be told from stored values. They give way to a new read.
    early: foldhash::HashMap<Arc<str>, Value>,
    /// The persistence contexts that do not outlast the request.
    passing: HashSet<Name>,
    /// Set once plain SQL has written; after that, only these rows are known to be current.
    current: Option<HashSet<Arc<str>>>,
    /// Whether any row that was read goes by its content.
    has_keyless: bool,
    /// By the row's identity.
    moves: HashMap<String, Move>,
    /// By the row's identity: as each flush sent it, and as the database then had it.
    flushes: HashMap<String, Vec<(Value, Value)>>,
}

impl Request {
    fn note(&mut self, unit: &Unit, key: Arc<str>, state: Value) {
        if let Some(current) = &mut self.current {
            current.insert(key.clone());
        }
        if !unit.lasts {
            self.passing.insert(unit.name.clone());
        }
        self.has_keyless |= key.ends_with('}');
        self.rows.insert(key, state);
    }
}

fn identity(row: &dyn Object) -> Option<String> {
    let Peek::Struct(info) = row.peek() else { return None };
    Some([info.table?, "/", info.label(), "/", &row_key(row)].concat())
}

fn key(unit: &Unit, row: &dyn Object) -> Arc<str> {
    match row.peek() {
        Peek::Struct(info) if let Some(table) = info.table => {
            let mut key = String::with_capacity(96);
            key.extend([unit.name.as_str(), " ", table, "/", info.label(), "/"]);
            push_row_key(&mut key, row);
            key.into()
        }
        _ => [unit.name.as_str(), " "].concat().into(),
    }
}

impl Snapshots {
    pub fn of(contexts: &Contexts) -> Self {
        Self { contexts: contexts.clone(), request: contexts.locals().get_or_default() }
    }

    fn remembered(&self) -> Arc<Map> {
        match self.contexts.context(Scope::Conversation).map(|context| context.get(&Name::stored(VARIABLE))) {
            Some(Value::Map(rows)) => rows,
            _ => Arc::default(),
        }
    }

    pub(super) fn get(&self, unit: &Unit, row: &dyn Object) -> Option<Value> {
        // The key of a row that was never saved is all of its content, which is slow to spell out.
        if row.assigned_key().is_none()
            && !locked(&self.request).has_keyless
            && !self.remembered().keys().any(|key| key.ends_with('}'))
        {
            return None;
        }
        let key = key(unit, row);
        self.noted(&key).or_else(|| locked(&self.request).early.get(&key).cloned()).filter(|known| !known.is_null())
    }

    fn noted(&self, key: &str) -> Option<Value> {
        let known = locked(&self.request).rows.get(key).cloned();
        known.or_else(|| self.remembered().get(key).cloned())
    }

    /// Gives, for a row which was just read, the state that the context has for it; the row itself if it is new.
    pub(super) fn adopting<'a>(&'a self, unit: &'a Unit, count: usize) -> impl Fn(Value) -> Value + 'a {
        let (remembered, has_written) = (self.remembered(), Transaction::of(&self.contexts).has_written());
        {
            let Request { rows, early, .. } = &mut *locked(&self.request);
            rows.reserve(count);
            early.reserve(count);
        }
        move |row| {
            let (key, mut request) = (key(unit, &row), locked(&self.request));
            let outdated = request.current.as_ref().is_some_and(|current| !current.contains(&key));
            let noted = request.rows.get(&key).or_else(|| remembered.get(&key)).cloned();
            let is_first = noted.is_none();
            noted.filter(|known| !known.is_null() && !outdated).unwrap_or_else(|| {
                request.note(unit, key.clone(), row.clone());
                if is_first && !has_written {
                    request.early.insert(key, row.clone());
                }
                row
            })
        }
    }

    /// The rows of one type that this request has read or written.
    pub(super) fn rows_of(&self, id: std::any::TypeId) -> Vec<Value> {
        let is_of_type = |row: &&Value| row.info().is_some_and(|info| info.id == id);
        locked(&self.request).rows.values().filter(is_of_type).cloned().collect()
    }

    /// Null forgets the row.
    pub(super) fn put(&self, unit: &Unit, row: &dyn Object, state: Value) {
        let key = key(unit, row);
        // No rollback will undo it.
        if !Transaction::of(&self.contexts).is_open() {
            locked(&self.request).early.remove(&key);
        }
        locked(&self.request).note(unit, key, state);
    }

    pub(super) fn note_move(&self, identity: String, mut step: Move) {
        let mut request = locked(&self.request);
        step.from = request.moves.remove(&identity).map_or(step.from, |earlier| earlier.from);
        request.moves.insert(identity, step);
    }

    pub(super) fn take_moves(&self) -> HashMap<String, Move> {
        std::mem::take(&mut locked(&self.request).moves)
    }

    pub(super) fn note_flush(&self, sent: &Value, stored: &Value) {
        let Ok(table) = Table::of(stored) else { return };
        if followed(table, sent, sent, stored).is_some() {
            let identity = table.identity(&(table.cells)(stored));
            locked(&self.request).flushes.entry(identity).or_default().push((sent.clone(), stored.clone()));
        }
    }

    pub(super) fn has_flushes(&self) -> bool {
        !locked(&self.request).flushes.is_empty()
    }

    pub(super) fn forget_flushes(&self) {
        locked(&self.request).flushes.clear();
    }

    /// A copy from before a flush, with what defaults and triggers made of its row, if that changes it.
    pub(super) fn as_flushed(&self, table: &Table, copy: &Value) -> Option<Value> {
        let identity = self.has_flushes().then(|| table.identity(&(table.cells)(copy)))?;
        let flushes = locked(&self.request).flushes.get(&identity)?.clone();
        flushes
            .iter()
            .fold(None, |own, (sent, stored)| followed(table, own.as_ref().unwrap_or(copy), sent, stored).or(own))
    }

    pub(super) fn doubt_all(&self) {
        locked(&self.request).current = Some(HashSet::new());
    }

    pub(super) fn clear(&self, unit: &Unit) {
        let (remembered, prefix) = (self.remembered(), format!("{} ", unit.name));
        let mut request = locked(&self.request);
        request.early.retain(|key, _| !key.starts_with(&prefix));
        let keys: Vec<_> =
            remembered.keys().chain(request.rows.keys()).filter(|key| key.starts_with(&prefix)).cloned().collect();
        request.rows.extend(keys.into_iter().map(|key| (key, Value::Null)));
    }

    /// What a commit has changed is no longer there to go back to.
    pub(super) fn note_commit(&self) {
        let Request { rows, early, .. } = &mut *locked(&self.request);
        early.retain(|key, read| rows.get(key).is_none_or(|latest| latest == &*read));
    }

    pub(super) fn forget_request(&self) {
        {
            let mut request = locked(&self.request);
            let Request { early, passing, has_keyless, .. } = std::mem::take(&mut *request);
            (request.early, request.passing, request.has_keyless) = (early, passing, has_keyless);
        }
        super::parents::forget(&self.contexts);
    }

    /// Leaves in the conversation the snapshots of the rows that are among `held`.
    pub fn remember(&self, held: impl FnOnce() -> Vec<(Name, Value)>) {
        let Some(context) = self.contexts.context(Scope::Conversation) else { return };
        let (before, request) = (self.remembered(), locked(&self.request));
        if request.rows.is_empty() && request.early.is_empty() {
            return;
        }
        let mut wanted = HashSet::new();
        held().iter().filter(|(name, _)| name.as_str() != VARIABLE).for_each(|(_, value)| gather(value, &mut wanted));
        if wanted.is_empty() && before.is_empty() {
            return;
        }
        let mut rows = Map::clone(&before);
        let early = request.early.iter().filter(|(key, _)| !request.rows.contains_key(*key));
        let is_wanted = |(key, _): &(&Arc<str>, _)| key.split_once(' ').is_some_and(|(_, own)| wanted.contains(own));
        rows.extend(early.chain(request.rows.iter()).filter(is_wanted).map(|(key, row)| (key.clone(), row.clone())));
        rows.retain(|key, row| {
            let (unit, identity) = key.split_once(' ').unwrap_or_default();
            !row.is_null()
                && wanted.contains(identity)
                && !request.passing.contains(unit)
                && (row.info().and_then(|info| (info.codec)())).is_some()
        });
        if rows != *before {
            context.update(
                &Name::stored(VARIABLE),
                if rows.is_empty() { Value::Null } else { Value::Map(Arc::new(rows)) },
            );
        }
    }
}

fn gather(value: &dyn Object, identities: &mut HashSet<String>) {
    identities.extend(identity(value));
    value.parts(&mut |_, part| gather(part, identities));
}
