//! Lets one request at a time have a record, in the order that they asked.

use std::collections::HashMap;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use tokio::sync::OwnedMutexGuard;

use super::database::Lease;
use crate::container::locked;

type Table = Mutex<HashMap<String, Arc<tokio::sync::Mutex<()>>>>;

/// Holds an entry only while someone has or wants its lock.
#[derive(Default)]
pub(super) struct Locks(Arc<Table>);

/// Releases its lock when dropped.
pub(crate) struct Guard {
    table: Arc<Table>,
    key: String,
    held: Option<OwnedMutexGuard<()>>,
    /// Keeps the other nodes out.
    lease: Option<Lease>,
}

impl Guard {
    pub(super) fn with(mut self, lease: Lease) -> Self {
        self.lease = Some(lease);
        self
    }

    /// Unlike dropping them, this returns only once another node could take the locks.
    pub async fn release_all(guards: impl IntoIterator<Item = Self>) {
        for mut guard in guards {
            if let Some(lease) = guard.lease.take() {
                lease.release().await;
            }
        }
    }
}

impl Locks {
    pub async fn acquire(&self, key: String, wait: Duration) -> Option<Guard> {
        let lock = locked(&self.0).entry(key.clone()).or_default().clone();
        // Made before the wait, so that giving up tidies the table too.
        let mut guard = Guard { table: self.0.clone(), key, held: lock.clone().try_lock_owned().ok(), lease: None };
        if guard.held.is_none() && !wait.is_zero() {
            guard.held = tokio::time::timeout(wait, lock.clone().lock_owned()).await.ok();
        }
        drop(lock);
        guard.held.is_some().then_some(guard)
    }
}

impl Drop for Guard {
    fn drop(&mut self) {
        let mut table = locked(&self.table);
        self.held = None;
        if table.get(&self.key).is_some_and(|lock| Arc::strong_count(lock) == 1) {
            table.remove(&self.key);
        }
    }
}
