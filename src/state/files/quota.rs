//! How much a session may store, and how much those who are not logged in may store together.
//!
//! Anybody can have any number of sessions, so a ledger lists the anonymous ones that have files.
//! It lies in the store as a session of its own, where every node sees it and a restart keeps it.
//! An entry's name is the session, and its `used` is the number of bytes.

use std::sync::Arc;

use super::Shelf;
use super::shelf::Piece;
use crate::diagnostic::Result;
use crate::state::{Change, Head, Heads, Records};

/// No session's key is this short.
const LEDGER: &str = "files";
/// The least that a piece counts for, which bounds the number of records too.
const LIGHTEST: u64 = 64 << 10;

/// What a file of this size counts for.
pub(crate) fn weight(size: u64) -> u64 {
    size.next_multiple_of(LIGHTEST)
}

fn total(heads: &Heads) -> u64 {
    heads.iter().filter_map(Piece::of).map(|piece| weight(piece.size)).sum()
}

impl Shelf {
    /// How much this session may store in all.
    pub(super) async fn allowance(&self, is_anonymous: bool) -> Result<u64> {
        let shelves = &self.records.shelves;
        if !is_anonymous {
            return Ok(shelves.per_session);
        }
        let ledger = self.records.heads(LEDGER).await?;
        let others = ledger.iter().filter(|entry| entry.name != *self.session);
        let taken = others.map(|entry| entry.used.unsigned_abs()).sum();
        Ok(shelves.per_session.min(shelves.for_anonymous.saturating_sub(taken)))
    }

    /// Brings the session's entry up to date. It is left in or out if nobody knows whether it is anonymous.
    pub(super) async fn account(&self, is_anonymous: Option<bool>) {
        if let Err(error) = self.records.account(&self.session, is_anonymous).await {
            tracing::warn!("a session's files were not counted: {error}");
        }
    }
}

impl Records {
    async fn account(&self, session: &str, is_anonymous: Option<bool>) -> Result<()> {
        let used = total(&self.heads(session).await?).try_into()?;
        let entry = Head { used, ..self.head(session, self.session_timeout) };
        let changes = match is_anonymous {
            _ if used == 0 || is_anonymous == Some(false) => vec![Change::Delete(entry.name)],
            Some(_) => vec![Change::Ensure(entry.clone(), Arc::new([])), Change::Touch(entry)],
            None => vec![Change::Touch(entry)],
        };
        self.write(LEDGER, &changes).await.map(drop)
    }

    /// Counts again the sessions whose entries are old, since a crash may have come before the last count.
    pub(in crate::state) async fn recount_files(&self) -> Result<()> {
        for entry in self.heads(LEDGER).await?.iter().filter(|entry| entry.expires <= self.now()) {
            self.account(&entry.name, None).await?;
        }
        Ok(())
    }
}
