//! A store in the process's own memory.

use std::collections::{BTreeSet, HashMap};
use std::sync::Mutex;

use futures_util::future::BoxFuture;

use super::store::Record;
use super::{Change, Head, Store};
use crate::container::locked;
use crate::diagnostic::Result;

/// Keeps records until the process ends.
#[derive(Default)]
pub struct MemoryStore(Mutex<Sessions>);

#[derive(Default)]
struct Sessions {
    records: HashMap<String, Vec<Record>>,
    by_expiry: BTreeSet<(i64, String)>,
}

/// Makes one change to a session's records, and says whether its condition held.
pub(super) fn apply(records: &mut Vec<Record>, change: &Change) -> bool {
    let position = |name: &str| records.iter().position(|(head, _)| head.name == name);
    match change {
        Change::Put { head, data, replaces } => match position(&head.name) {
            Some(at) if Some(records[at].0.revision) == *replaces => records[at] = (head.clone(), data.clone()),
            None if replaces.is_none() => records.push((head.clone(), data.clone())),
            _ => return false,
        },
        Change::Ensure(head, data) => {
            records.extend(position(&head.name).is_none().then(|| (head.clone(), data.clone())))
        }
        Change::Touch(head) => match position(&head.name) {
            Some(at) => (records[at].0.used, records[at].0.expires) = (head.used, head.expires),
            None => return false,
        },
        Change::Require(name) => return position(name).is_some(),
        Change::Delete(name) => records.retain(|(head, _)| head.name != *name),
        Change::Clear(by) if expiry(records).is_some_and(|expires| expires <= *by) => records.clear(),
        Change::Clear(_) => return false,
    }
    true
}

fn expiry(records: &[Record]) -> Option<i64> {
    records.iter().find(|(head, _)| head.name.is_empty()).map(|(head, _)| head.expires)
}

impl MemoryStore {
    pub(super) fn sessions_with(&self, name: &str) -> Vec<String> {
        let sessions = locked(&self.0);
        let found = sessions.records.iter().filter(|(_, records)| records.iter().any(|(head, _)| head.name == name));
        found.map(|(key, _)| key.clone()).collect()
    }
}

impl Store for MemoryStore {
    fn heads<'a>(&'a self, session: &'a str) -> BoxFuture<'a, Result<Vec<Head>>> {
        let heads = locked(&self.0).records.get(session).into_iter().flatten().map(|(head, _)| head.clone()).collect();
        Box::pin(async { Ok(heads) })
    }

    fn read<'a>(&'a self, session: &'a str, names: &'a [String]) -> BoxFuture<'a, Result<Vec<Record>>> {
        let sessions = locked(&self.0);
        let found = sessions
            .records
            .get(session)
            .into_iter()
            .flatten()
            .filter(|(head, _)| names.contains(&head.name))
            .cloned()
            .collect();
        Box::pin(async { Ok(found) })
    }

    fn write<'a>(&'a self, session: &'a str, changes: &'a [Change]) -> BoxFuture<'a, Result<bool>> {
        let mut sessions = locked(&self.0);
        let mut records = sessions.records.get(session).cloned().unwrap_or_default();
        let before = expiry(&records);
        let held = changes.iter().all(|change| apply(&mut records, change));
        if held {
            before.map(|expires| sessions.by_expiry.remove(&(expires, session.to_owned())));
            sessions.by_expiry.extend(expiry(&records).map(|expires| (expires, session.to_owned())));
            match records.is_empty() {
                true => sessions.records.remove(session),
                false => sessions.records.insert(session.to_owned(), records),
            };
        }
        Box::pin(async move { Ok(held) })
    }

    fn expired(&self, now: i64, most: usize) -> BoxFuture<'_, Result<Vec<String>>> {
        let sessions = locked(&self.0);
        let due = sessions
            .by_expiry
            .iter()
            .take_while(|(expires, _)| *expires <= now)
            .take(most)
            .map(|(_, id)| id.clone())
            .collect();
        Box::pin(async { Ok(due) })
    }
}
