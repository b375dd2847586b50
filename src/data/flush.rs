//! Writes what a conversation has staged: all of it, or nothing.

use std::collections::VecDeque;

use sea_orm::ConnectionTrait;

use super::cells::blank;
use super::keys::Keys;
use super::ledger::{Change, Ledger};
use super::table::Table;
use super::{Databases, EntityManager, FlushMode, Transaction, input, order};
use crate::container::Contexts;
use crate::diagnostic::{Error, ErrorKind, Result};
use crate::reflect::{Name, Value};

/// Flushes every persistence context.
pub(super) async fn everything(contexts: &Contexts) -> Result<()> {
    while let Some(change) = Ledger(contexts).changes()?.first() {
        let manager = EntityManager::named(contexts, Some(&Name::stored(&change.unit)))?;
        if manager.unit.name.as_str() != &*change.unit {
            return Err(Error::msg(format!("changes wait for `{}`, which is no persistence context", change.unit)));
        }
        Box::pin(manager.flush()).await?;
    }
    Ok(())
}

/// Leaves the ledger as it is to be stored, once a phase has done its work.
pub(super) fn close_phase(contexts: &Contexts) -> Result<()> {
    let ledger = Ledger(contexts);
    let changes = ledger.changes()?;
    if !changes.is_empty() {
        let (databases, is_under_way) = (contexts.container().services.get::<Databases>()?, ledger.is_under_way());
        let lasts = |name: &str| databases.units.iter().any(|unit| unit.lasts && unit.name.as_str() == name);
        if let Some(lost) = changes.iter().find(|change| !is_under_way || !lasts(&change.unit)) {
            tracing::warn!(
                "changes to `{}` wait for a flush of `{}`, which ends with this request; flush them, or begin a conversation",
                Table::of(lost.row())?.name,
                lost.unit
            );
            ledger.discard(|change| !lasts(&change.unit));
        }
    }
    ledger.close_phase()
}

/// Spoils the transaction if a flush is dropped halfway.
struct Halfway<'a>(Option<&'a Transaction>);

impl Drop for Halfway<'_> {
    fn drop(&mut self) {
        self.0.inspect(|transaction| transaction.set_rollback_only());
    }
}

impl EntityManager {
    /// Writes the changes that wait, parents before their children. It does not commit.
    ///
    /// If one of them fails, none is written, and all go on waiting.
    pub async fn flush(&self) -> Result<()> {
        let transaction = Transaction::of(&self.contexts);
        match (self.is_dirty()?, transaction.is_active()) {
            (false, _) => Ok(()),
            (true, true) => Box::pin(self.send(&transaction)).await,
            (true, false) => {
                transaction.start();
                Box::pin(transaction.enclose(self.send(&transaction))).await
            }
        }
    }

    /// Writes what was staged under another mode, if the mode is now `AUTO`.
    pub(super) async fn catch_up(&self) -> Result<()> {
        let is_due = self.flush_mode() == FlushMode::Auto && !Transaction::of(&self.contexts).is_rendering();
        if is_due { self.flush().await } else { Ok(()) }
    }

    async fn send(&self, transaction: &Transaction) -> Result<()> {
        let _turn = transaction.shared.flushing.lock().await;
        let ended = || Error::new(ErrorKind::IllegalState, "the transaction ended during a flush");
        let open = transaction.for_writing(&self.unit.database).await?.ok_or_else(ended)?;
        let (ledger, changes) = (self.ledger(), order::for_writing(self.changes()?)?);
        let mut keys = ledger.keys();
        // Each was checked when it was saved, but may have been merged with another's change since.
        for change in changes.iter().filter(|change| !change.after.is_null()) {
            input::check_entity(&self.contexts, &change.after, &change.before).await?;
        }

        let mut halfway = Halfway(Some(transaction));
        open.execute_unprepared("SAVEPOINT seam_flush").await?;
        let written = self.write_all(changes, &mut keys).await;
        let closing = if written.is_ok() { "RELEASE SAVEPOINT seam_flush" } else { "ROLLBACK TO SAVEPOINT seam_flush" };
        let closed = open.execute_unprepared(closing).await;
        halfway.0.take_if(|_| closed.is_ok());
        let written = written?;
        closed?;

        for (sent, state) in written {
            self.snapshots().note_flush(&sent, &state);
            self.snapshots().put(&self.unit, if state.is_null() { &sent } else { &state }, state.clone());
        }
        ledger.enlist();
        ledger.discard(|change| *change.unit == *self.unit.name.as_str());
        ledger.set_keys(keys);
        ledger.flushed();
        Ok(())
    }

    /// Gives each row as it was sent, with its new state.
    async fn write_all(&self, mut changes: VecDeque<Change>, keys: &mut Keys) -> Result<Vec<(Value, Value)>> {
        let mut states = Vec::new();
        // Those beyond this count fill in the foreign keys that a cycle left null.
        let mut first_pass = changes.len();
        while let Some(change) = changes.pop_front() {
            let (table, settled) = (Table::of(change.row())?, change.settled(keys)?);
            if first_pass > 0 {
                self.check_flushed(table, &settled).await?;
            }
            let Change { before, after, .. } = settled;
            let mut cells = (table.cells)(&after);
            let (mut provisional, mut postponed) = (Vec::new(), Vec::new());
            for (at, cell) in
                cells.iter_mut().enumerate().filter(|(at, cell)| table.holds_key(*at) && keys.is_provisional(cell))
            {
                if table.gives_key(at) && before.is_null() {
                    provisional.extend(blank(&cell.array_type()).map(|blank| (at, std::mem::replace(cell, blank))));
                } else if table.columns[at].is_nullable && first_pass > 0 {
                    postponed.push((at, std::mem::replace(cell, cell.as_null())));
                } else {
                    return Err(dangling(table, at));
                }
            }
            first_pass = first_pass.saturating_sub(1);
            let after = if after.is_null() { after } else { (table.with_cells)(&after, cells)? };

            let written = (table.write)(&self.tracked(), &before, &after).await?;
            let mut cells = (table.cells)(&written);
            provisional.iter().for_each(|(at, key)| keys.note_key(key, &cells[*at]));
            if let Some((from, to)) =
                table.version_of(change.row()).zip(table.version_of(&written)).filter(|(from, to)| from != to)
            {
                keys.note_version(&table.identity(&cells), from, to);
            }
            if !postponed.is_empty() {
                postponed.into_iter().for_each(|(at, key)| cells[at] = key);
                changes.push_back(Change::new(&change.unit, written.clone(), (table.with_cells)(&written, cells)?)?);
            }
            states.push((if written.is_null() { before } else { after }, written));
        }
        Ok(states)
    }
}

pub(super) fn dangling(table: &Table, at: usize) -> Error {
    let what = format!(
        "`{}.{}` refers to a staged row that was given up, or that cannot be written before it",
        table.name, table.columns[at].name
    );
    Error::new(ErrorKind::IllegalState, what)
}
