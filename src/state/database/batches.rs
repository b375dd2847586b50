//! Lets requests that changed only their state share a commit, on SQLite.
//!
//! Whoever has the turn takes the writer, and then all the changes that have come meanwhile. So nobody waits for a batch
//! to fill, a batch holds only finished work, and each request still goes on only once its own is committed.

use std::collections::{HashSet, VecDeque};
use std::sync::Mutex;

use sea_orm::{ConnectionTrait, DatabaseTransaction};
use tokio::sync::oneshot;

use super::bulk::Bulk;
use crate::container::locked;
use crate::data::Database;
use crate::diagnostic::{Error, ErrorKind, Result};
use crate::state::Change;

/// Bounds how long one batch keeps the writer from the application.
const LARGEST: usize = 128;

#[derive(Default)]
pub(super) struct Batches {
    waiting: Mutex<VecDeque<Entry>>,
    turn: tokio::sync::Mutex<()>,
}

struct Entry {
    session: String,
    changes: Vec<Change>,
    done: oneshot::Sender<Result<bool>>,
}

impl Batches {
    /// Makes all the changes or none, whatever becomes of the others in their batch.
    pub async fn write(&self, database: &Database, session: &str, changes: Vec<Change>) -> Result<bool> {
        let (done, mut outcome) = oneshot::channel();
        locked(&self.waiting).push_back(Entry { session: session.to_owned(), changes, done });
        let cut_off = |_| Error::new(ErrorKind::Unavailable, "the commit was cut off");
        loop {
            tokio::select! {
                biased;
                outcome = &mut outcome => return outcome.map_err(cut_off)?,
                _turn = self.turn.lock() => Box::pin(self.lead(database)).await,
            }
        }
    }

    async fn lead(&self, database: &Database) {
        let due = locked(&self.waiting).len();
        let transaction = match database.begin().await {
            Ok(transaction) => transaction,
            Err(error) => {
                // These have all waited as long as the attempt took. Those that came since get another.
                let error = Error::from(error);
                return locked(&self.waiting).drain(..due).for_each(|entry| _ = entry.done.send(Err(error.clone())));
            }
        };
        let batch = self.take();
        let outcomes = commit(transaction, &batch).await.unwrap_or_else(|error| vec![Err(error); batch.len()]);
        batch.into_iter().zip(outcomes).for_each(|(entry, outcome)| _ = entry.done.send(outcome));
    }

    /// A session's second entry waits for the next batch, since it may depend on the first.
    fn take(&self) -> Vec<Entry> {
        let (mut waiting, mut batch, mut sessions) = (locked(&self.waiting), Vec::new(), HashSet::new());
        for entry in std::mem::take(&mut *waiting).into_iter().filter(|entry| !entry.done.is_closed()) {
            match batch.len() < LARGEST && sessions.insert(entry.session.clone()) {
                true => batch.push(entry),
                false => waiting.push_back(entry),
            }
        }
        batch
    }
}

/// Gives each entry's outcome, unless all have failed together.
async fn commit(transaction: DatabaseTransaction, batch: &[Entry]) -> Result<Vec<Result<bool>>> {
    let mut outcomes = vec![attempt(&transaction, batch).await?; batch.len()];
    if batch.len() > 1 && !matches!(outcomes[0], Ok(true)) {
        for (entry, outcome) in batch.iter().zip(&mut outcomes) {
            *outcome = attempt(&transaction, std::slice::from_ref(entry)).await?;
        }
    }
    transaction.commit().await?;
    Ok(outcomes)
}

/// Makes all the changes or none. The outer error is for a transaction that cannot go on.
async fn attempt(transaction: &DatabaseTransaction, entries: &[Entry]) -> Result<Result<bool>> {
    let mut bulk = Bulk::default();
    if let Err(error) = entries.iter().try_for_each(|entry| bulk.add(&entry.session, &entry.changes)) {
        return Ok(Err(error));
    }
    let outcome = bulk.apply(transaction, "SAVEPOINT seam_batch;").await;
    if !matches!(outcome, Ok(true))
        && let Err(error) = transaction.execute_unprepared("ROLLBACK TO seam_batch").await
    {
        return Err(outcome.err().unwrap_or(error.into()));
    }
    Ok(outcome)
}
