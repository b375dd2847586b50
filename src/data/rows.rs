//! What the persistence context does with one row: write it, stage it, or read it again.

use std::collections::HashMap;

use super::cells::is_blank;
use super::copies::Move;
use super::flush::dangling;
use super::ledger::{Change, Ledger};
use super::table::{Cell, Table};
use super::{Databases, EntityManager, FlushMode, Transaction, input, parents, write};
use crate::diagnostic::{Error, ErrorKind, Result};
use crate::i18n::Message;
use crate::reflect::{Encoded, Value};

impl EntityManager {
    pub(super) async fn insert(&self, row: Value) -> Result<Value> {
        let is_manual = self.flush_mode() == FlushMode::Manual;
        if !is_manual {
            // An earlier delete may be what makes room for this row.
            self.flush().await?;
        }
        let (table, row) = self.declared(&row)?;
        self.check_write(table, &Value::Null, &row).await?;
        input::check_entity(&self.contexts, &row, &Value::Null).await?;
        if !is_manual {
            return self.write_now(table, &Value::Null, &row).await;
        }
        let row = self.with_provisional_key(table, &row)?;
        if self.known(&row)?.is_some_and(|state| !state.is_null()) {
            return Err(table.fault(&row, ErrorKind::EntityExists, "exists already"));
        }
        self.postpone(table, Value::Null, row.clone()).await.map(|()| row)
    }

    /// Runs an operation on a row, and notes how it moves the context's state of that row.
    pub(super) async fn moving(
        &self,
        row: Value,
        operation: impl AsyncFnOnce(&Self, Value) -> Result<Value>,
    ) -> Result<Value> {
        let (_, settled) = self.settled(&row)?;
        let from = self.known(&settled)?;
        let result = operation(self, row).await?;
        if let Some((from, to)) = from.zip(self.known(&settled)?).filter(|(from, to)| !from.is_null() && !to.is_null())
        {
            let is_staged = self.flush_mode() == FlushMode::Manual && self.staged(&settled)?.is_some();
            self.snapshots().note_move(identity(&settled)?, Move { from, to, is_staged });
        }
        Ok(result)
    }

    pub(super) async fn update(&self, row: Value) -> Result<Value> {
        self.catch_up().await?;
        let (table, row) = self.declared(&row)?;
        let row = self.snapshots().as_flushed(table, &row).unwrap_or(row);
        let before = self.base(table, &row, ErrorKind::EntityNotFound).await?;
        if (table.cells)(&before) == (table.cells)(&row) {
            return Ok(row);
        }
        self.check_write(table, &before, &row).await?;
        let stored = self.staged(&row)?.map_or_else(|| before.clone(), |change| change.before);
        input::check_entity(&self.contexts, &row, &stored).await?;
        if self.waits() {
            self.postpone(table, before, row.clone()).await.map(|()| row)
        } else {
            self.write_now(table, &before, &row).await
        }
    }

    pub(super) async fn delete(&self, row: Value) -> Result<()> {
        self.catch_up().await?;
        let (table, row) = self.settled(&row)?;
        self.check_write(table, &row, &Value::Null).await?;
        if !self.waits() {
            return self.write_now(table, &row, &Value::Null).await.map(drop);
        }
        if self.drop_if_gone(table, &row).await? {
            return Ok(());
        }
        let before = self.base(table, &row, ErrorKind::OptimisticLock).await?;
        self.postpone(table, before, Value::Null).await
    }

    /// Drops the staged change to a row that someone else has deleted, which no flush could write.
    async fn drop_if_gone(&self, table: &Table, row: &Value) -> Result<bool> {
        let Some(change) = self.staged(row)?.filter(|change| !change.before.is_null()) else { return Ok(false) };
        let is_gone = (table.load)(self, table.key_of(&(table.cells)(row)), false).await?.is_null();
        if is_gone {
            self.snapshots().put(&self.unit, row, Value::Null);
            self.editing().discard(|other| other.is_of_same_row(&change));
        }
        Ok(is_gone)
    }

    /// A staged insert has no row to read, so it comes as it was last saved.
    pub(super) async fn reread(&self, row: Value) -> Result<Value> {
        let (table, row) = self.settled(&row)?;
        match self.staged(&row)? {
            Some(insert) if insert.before.is_null() => Ok(insert.after),
            staged => {
                let current = self.load(table, &row, false).await?;
                staged.inspect(|change| self.editing().discard(|other| other.is_of_same_row(change)));
                Ok(current)
            }
        }
    }

    pub(super) async fn reapply(&self, row: Value) -> Result<Value> {
        let (table, row) = self.settled(&row)?;
        let staged = self.staged(&row)?;
        let before = match staged
            .as_ref()
            .map(|change| change.before.clone())
            .or_else(|| self.snapshots().get(&self.unit, &row))
        {
            Some(Value::Null) => return Ok(row),
            Some(before) if table.version_of(&before) == table.version_of(&row) => before,
            _ => {
                return Err(table.fault(
                    &row,
                    ErrorKind::IllegalState,
                    "was not read by this conversation in this version, so its changes are not known",
                ));
            }
        };
        let current = self.load(table, &row, false).await?;
        if let Some(change) = staged {
            self.restage(table, &change, &current)?;
        }
        table.carry_over(&current, &before, &row)
    }

    pub(super) async fn hold(&self, row: Value) -> Result<Value> {
        if Transaction::of(&self.contexts).open(&self.unit.database).await?.is_none() {
            return Err(Error::new(ErrorKind::IllegalState, "a row can only be locked inside a transaction"));
        }
        let (table, row) = self.settled(&row)?;
        let change = match self.staged(&row)? {
            None => return self.load(table, &row, true).await,
            Some(insert) if insert.before.is_null() => return Ok(insert.after),
            Some(delete) if delete.after.is_null() => return Err(absent(table, &row, ErrorKind::EntityNotFound)),
            Some(update) => update,
        };
        let current = self.load(table, &row, true).await?;
        if table.version_of(&current) != table.version_of(&change.before) {
            return Err(table.conflict(&row));
        }
        self.restage(table, &change, &current)
    }

    /// The states that the context has for rows which were just read, each with whether it can be tracked.
    pub(super) fn adopt(&self, rows: Vec<(Value, bool)>) -> Result<Vec<Value>> {
        let (changes, snapshots) = (self.changes()?, self.snapshots());
        let staged: HashMap<&str, &Value> = changes.iter().map(|change| (&*change.identity, &change.after)).collect();
        let (adopt, mut states) = (snapshots.adopting(&self.unit, rows.len()), Vec::with_capacity(rows.len()));
        for (row, is_tracked) in rows {
            if !is_tracked {
                states.push(row);
                continue;
            }
            let identity = (!staged.is_empty()).then(|| identity(&row)).transpose()?;
            match identity.and_then(|identity| staged.get(identity.as_str())) {
                Some(Value::Null) => {}
                Some(&state) => states.push(state.clone()),
                None => states.push(adopt(row)),
            }
        }
        Ok(states)
    }

    /// The state that the context has for a row: null if its delete is staged.
    pub(super) fn known(&self, row: &Value) -> Result<Option<Value>> {
        Ok(self.staged(row)?.map(|change| change.after).or_else(|| self.snapshots().get(&self.unit, row)))
    }

    /// The ledger, for a change that a rollback must undo.
    pub(super) fn editing(&self) -> Ledger<'_> {
        parents::forget(&self.contexts);
        if Transaction::of(&self.contexts).is_active() {
            self.ledger().enlist();
        }
        self.ledger()
    }

    pub(super) fn staged(&self, row: &Value) -> Result<Option<Change>> {
        let changes = self.changes()?;
        let identity = (!changes.is_empty()).then(|| identity(row)).transpose()?;
        Ok(changes.into_iter().find(|change| Some(&*change.identity) == identity.as_deref()))
    }

    /// Makes a staged change start from the row as it is now, and gives its result.
    fn restage(&self, table: &Table, change: &Change, current: &Value) -> Result<Value> {
        if (table.cells)(current) == (table.cells)(&change.before) {
            return Ok(change.after.clone());
        }
        let after = match &change.after {
            Value::Null => Value::Null,
            after => table.carry_over(current, &change.before, after)?,
        };
        let rebased = change.between(current.clone(), after.clone())?;
        let matters = (table.cells)(current) != (table.cells)(&after);
        self.editing().replace(|other| other.is_of_same_row(change), matters.then_some(rebased));
        Ok(after)
    }

    fn waits(&self) -> bool {
        match self.flush_mode() {
            FlushMode::Auto => false,
            FlushMode::Commit => Transaction::of(&self.contexts).is_active(),
            FlushMode::Manual => true,
        }
    }

    fn settled(&self, row: &Value) -> Result<(&'static Table, Value)> {
        let table = Table::of(row)?;
        if table.is_read_only {
            let what =
                format!("`{}` is `read_only`, so its rows cannot be written, locked or read again", table.label());
            return Err(Error::new(ErrorKind::IllegalState, what));
        }
        Ok((table, self.ledger().keys().settle(row)?))
    }

    fn declared(&self, row: &Value) -> Result<(&'static Table, Value)> {
        let (table, row) = self.settled(row)?;
        self.ledger().keys().check_declared(table, &(table.cells)(&row))?;
        Ok((table, row))
    }

    /// The state that a change to `row` starts from, which must be of the same version.
    async fn base(&self, table: &Table, row: &Value, if_absent: ErrorKind) -> Result<Value> {
        let before = match self.known(row)? {
            Some(state) => state,
            None => self.fetch(table, row).await?,
        };
        match before {
            Value::Null => Err(absent(table, row, if_absent)),
            before if table.version_of(&before) == table.version_of(row) => Ok(before),
            // The entity may be newer than what the context remembers, if a plain query read it.
            _ if self.staged(row)?.is_none() => {
                let current = (table.load)(self, table.key_of(&(table.cells)(row)), false).await?;
                if table.version_of(&current) == table.version_of(row) { Ok(current) } else { Err(table.conflict(row)) }
            }
            _ => Err(table.conflict(row)),
        }
    }

    async fn fetch(&self, table: &Table, row: &Value) -> Result<Value> {
        let current = (table.load)(self, table.key_of(&(table.cells)(row)), false).await?;
        self.remember(row, &current);
        Ok(current)
    }

    fn remember(&self, row: &Value, current: &Value) {
        self.snapshots().put(&self.unit, row, current.clone());
        parents::forget(&self.contexts);
    }

    async fn load(&self, table: &Table, row: &Value, locking: bool) -> Result<Value> {
        let current = (table.load)(self, table.key_of(&(table.cells)(row)), locking).await?;
        // Before the snapshot moves, or the caller's copy would pass for a set of changes to it.
        if !current.is_null() {
            self.check_read(table, std::slice::from_ref(&current)).await?;
        }
        self.remember(row, &current);
        if current.is_null() { Err(absent(table, row, ErrorKind::EntityNotFound)) } else { Ok(current) }
    }

    /// Gives `after` with its columns as they were written.
    async fn write_now(&self, table: &Table, before: &Value, after: &Value) -> Result<Value> {
        let (keys, cells) = (self.ledger().keys(), (table.cells)(after));
        if let Some(at) = cells.iter().position(|cell| keys.is_provisional(cell)) {
            return Err(dangling(table, at));
        }
        let written = (table.write)(&self.tracked(), before, after).await?;
        self.snapshots().put(&self.unit, if written.is_null() { before } else { &written }, written.clone());
        if written.is_null() { Ok(written) } else { table.mixed(after, (table.cells)(&written), &written) }
    }

    async fn postpone(&self, table: &Table, before: Value, after: Value) -> Result<()> {
        // It counts as a write, so the state that holds it commits with the phase, and only once.
        Transaction::of(&self.contexts).for_writing(&self.unit.database).await?;
        write::try_casts(self, table, &before, &after).await?;
        let mut change = Change::new(self.unit.name.as_str(), before, after)?;
        change.is_vouched_for = self.vouches_for(table);
        if self.flush_mode() == FlushMode::Manual {
            check_storable(table, change.row())?;
        }
        let (waiting, most) =
            (self.ledger().changes()?, self.contexts.container().services.get::<Databases>()?.most_staged);
        if waiting.len() >= most && !waiting.iter().any(|other| other.is_of_same_row(&change)) {
            if self.flush_mode() == FlushMode::Manual {
                let text = Message::key("seam.TooManyChanges").arg(most).resolve(&self.contexts).await;
                return Err(Error::new(ErrorKind::Validation, text).context("`limits.staged` is reached"));
            }
            self.flush().await?;
        }
        self.editing().add(change)
    }

    fn with_provisional_key(&self, table: &Table, row: &Value) -> Result<Value> {
        let (mut keys, mut cells) = (self.ledger().keys(), (table.cells)(row));
        let awaited: Vec<_> = table.key.iter().filter(|at| table.gives_key(**at) && is_blank(&cells[**at])).collect();
        for at in awaited {
            cells[*at] = keys.issue(&cells[*at]).ok_or_else(|| {
                let what = format!(
                    "a new `{}` cannot wait for its key, whose type has no room for a provisional one; set the key first",
                    table.label()
                );
                Error::new(ErrorKind::IllegalState, what)
            })?;
            self.editing().set_keys(keys.clone());
        }
        (table.with_cells)(row, cells)
    }
}

fn identity(row: &Value) -> Result<String> {
    Table::of(row).map(|table| table.identity(&(table.cells)(row)))
}

fn absent(table: &Table, row: &Value, kind: ErrorKind) -> Error {
    table.fault(row, kind, "does not exist")
}

/// Fails unless every column of the row would come back from the state store.
fn check_storable(table: &Table, row: &Value) -> Result<()> {
    let refuse = |why: String| {
        Err(Error::new(
            ErrorKind::IllegalState,
            format!("a `{}` cannot wait for a later request: {why}", table.label()),
        ))
    };
    let Some(codec) = row.info().and_then(|info| (info.codec)()) else {
        return refuse("derive `Serialize` and `Deserialize` for it".to_owned());
    };
    let stored = if let Ok(Encoded::Object(_, json)) = row.encode() { (codec.decode)(&json).ok() } else { None };
    let Some(copy) = stored else {
        return refuse("serde cannot read back what it writes of it".to_owned());
    };
    let is_lost = |pair| match pair {
        // Reading JSON may move a float's last digit.
        (Cell::Double(Some(own)), Cell::Double(Some(copy))) => (own - copy).abs() > own.abs() * 1e-12,
        (own, copy) => own != copy,
    };
    match (table.cells)(row).into_iter().zip((table.cells)(&copy)).position(is_lost) {
        Some(at) => {
            let mut names =
                table.columns.iter().map(|column| column.name).chain(table.blobs.iter().map(|blob| blob.column));
            refuse(format!("serde does not keep its column `{}`", names.nth(at).unwrap_or_default()))
        }
        None => Ok(()),
    }
}
