//! The transaction of one request.
//!
//! It is active for a whole phase, but the database hears of it only at the first write, a lock,
//! or an `#[end]` or `#[transactional]` method. A request that needs none pays for none.

use std::sync::{Arc, Mutex};

use futures_util::future::LocalBoxFuture;
use sea_orm::{DatabaseTransaction, DbBackend, DbErr};

use super::ledger::Ledger;
use super::{Database, Databases, FlushMode, Snapshots, flush};
use crate::Reflect;
use crate::container::{Contexts, Link, Services, Usable, locked, unwound};
use crate::diagnostic::{Error, ErrorKind, Result, blame_delete};

/// How many times callbacks may lead to more callbacks.
const MOST_ROUNDS: usize = 32;

type Callback = Box<dyn FnOnce(bool) -> LocalBoxFuture<'static, Result<()>> + Send>;

/// Where a [`Transaction`] stands.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Reflect)]
#[non_exhaustive]
pub enum TransactionStatus {
    /// There is none, and each statement commits alone.
    NoTransaction,
    /// Work is being gathered for one commit.
    Active,
    /// It can only roll back.
    MarkedRollback,
}

/// The current request's transaction. Get it as `Use<Transaction>`.
#[derive(Clone)]
pub struct Transaction {
    contexts: Contexts,
    pub(super) shared: Arc<Shared>,
}

#[derive(Default)]
pub(super) struct Shared {
    state: Mutex<State>,
    /// Two queries awaited together must not each open a transaction.
    opening: tokio::sync::Mutex<()>,
    /// Nor may two flushes write the same changes.
    pub flushing: tokio::sync::Mutex<()>,
    /// Nor may two statements mix up their savepoints.
    pub executing: tokio::sync::Mutex<()>,
}

#[derive(Default)]
struct State {
    active: bool,
    /// Set while a view renders, with what other layers keep for as long.
    rendering: Option<Services>,
    rollback_only: bool,
    /// Whether the database may have given the transaction up, so that a statement would commit alone.
    lost: bool,
    wrote: bool,
    deleted: bool,
    before_commit: Vec<Callback>,
    after_completion: Vec<Callback>,
    open: Vec<(Arc<Database>, Arc<DatabaseTransaction>)>,
}

impl Usable for Transaction {
    type Handle = Self;

    fn handle(link: Link) -> Result<Self> {
        Ok(Self::of(link.contexts()))
    }
}

impl Transaction {
    /// Begins a transaction. It is an error if one is active, as one is during an action unless
    /// `transaction-management-enabled` is off.
    pub async fn begin(&self) -> Result<()> {
        if self.is_active() || self.is_rendering() {
            let why = if self.is_active() { "one is active already" } else { "a view is rendering" };
            return Err(Error::new(ErrorKind::IllegalState, format!("a transaction cannot begin: {why}")));
        }
        if self.is_disabled() {
            return Err(Error::new(ErrorKind::IllegalState, "a transaction cannot begin under `no-transaction`"));
        }
        self.start();
        self.open_first().await.inspect_err(|_| drop(self.close()))
    }

    /// Commits the data now, ahead of the conversation's state. One that is marked to roll back
    /// does so, and that is an error.
    pub async fn commit(&self) -> Result<()> {
        self.require("commit")?;
        match self.finish().await? {
            true => Ok(()),
            false => Err(Error::new(ErrorKind::IllegalState, "the transaction was marked to roll back, and has")),
        }
    }

    /// Undoes the transaction's writes, and what it staged. Variables and messages stay as they are.
    pub async fn rollback(&self) -> Result<()> {
        self.require("roll back")?;
        self.set_rollback_only();
        self.finish().await.map(drop)
    }

    /// Where it stands.
    pub fn status(&self) -> TransactionStatus {
        match &*self.state() {
            State { rollback_only: true, .. } => TransactionStatus::MarkedRollback,
            State { active: true, .. } => TransactionStatus::Active,
            _ => TransactionStatus::NoTransaction,
        }
    }

    /// Runs `callback` once, inside the transaction, just before it commits. Its error rolls the
    /// transaction back. It is an error if none is active.
    pub fn before_commit(&self, callback: impl AsyncFnOnce() -> Result<()> + Send + 'static) -> Result<()> {
        self.require("wait for")?;
        self.state().before_commit.push(Box::new(|_| Box::pin(async move { callback().await })));
        Ok(())
    }

    /// Runs `callback` once the transaction is over, and tells it whether it committed. Its error
    /// is only logged. It is an error if none is active.
    pub fn after_completion(&self, callback: impl AsyncFnOnce(bool) -> Result<()> + Send + 'static) -> Result<()> {
        self.require("wait for")?;
        self.state().after_completion.push(Box::new(|committed| Box::pin(async move { callback(committed).await })));
        Ok(())
    }

    /// Whether work is being gathered for one commit.
    pub fn is_active(&self) -> bool {
        self.state().active
    }

    /// Makes the transaction roll back at its end, with no error.
    pub fn set_rollback_only(&self) {
        let mut state = self.state();
        state.rollback_only |= state.active;
    }

    /// Whether it can only roll back.
    pub fn is_rollback_only(&self) -> bool {
        self.state().rollback_only
    }

    pub(crate) fn of(contexts: &Contexts) -> Self {
        Self { contexts: contexts.clone(), shared: contexts.locals().get_or_default() }
    }

    fn state(&self) -> std::sync::MutexGuard<'_, State> {
        locked(&self.shared.state)
    }

    fn require(&self, purpose: &str) -> Result<()> {
        let none = || Error::new(ErrorKind::IllegalState, format!("there is no transaction to {purpose}"));
        self.is_active().then_some(()).ok_or_else(none)
    }

    /// Whether the application has declared that it has no transactions.
    pub(super) fn is_disabled(&self) -> bool {
        self.contexts.container().services.find::<Databases>().is_some_and(|all| all.transacted.is_none())
    }

    pub(crate) fn activate(&self) {
        if !self.is_disabled() {
            self.start();
        }
    }

    /// The framework's own writes belong together even in an application with no transactions.
    pub(super) fn start(&self) {
        self.state().active = true;
    }

    pub(super) fn is_rendering(&self) -> bool {
        self.state().rendering.is_some()
    }

    pub(super) fn is_lost(&self) -> bool {
        self.state().lost
    }

    pub(super) fn lose(&self) {
        self.set_rollback_only();
        self.state().lost = true;
    }

    /// Opens it on the database that the application has chosen.
    pub(super) async fn open_first(&self) -> Result<()> {
        if let Some(database) =
            self.contexts.container().services.find::<Databases>().and_then(|all| all.transacted.clone())
        {
            self.open(&database).await?;
        }
        Ok(())
    }

    /// While a view renders, writes are refused.
    pub(crate) fn set_rendering(&self, rendering: bool) {
        self.state().rendering = rendering.then(Services::default);
        super::parents::forget(&self.contexts);
    }

    /// A place for what is read while a view renders, and so cannot be outdated by this request's writes.
    pub(crate) fn for_rendering<T: std::any::Any + Send + Sync + Default>(&self) -> Option<Arc<T>> {
        self.state().rendering.as_ref().map(Services::get_or_default)
    }

    pub(super) fn note_delete(&self) {
        let mut state = self.state();
        state.deleted = state.active;
    }

    pub(crate) fn has_written(&self) -> bool {
        self.state().wrote
    }

    pub(crate) fn is_open(&self) -> bool {
        !self.state().open.is_empty()
    }

    /// The database's own transaction, if it has one yet.
    pub(crate) fn opened_on(&self, database: &Arc<Database>) -> Option<Arc<DatabaseTransaction>> {
        self.state().open.iter().find(|(other, _)| Arc::ptr_eq(other, database)).map(|(_, open)| open.clone())
    }

    /// Where a write must go. `None` outside a transaction, where each statement commits alone.
    pub(super) async fn for_writing(
        &self,
        database: &Arc<Database>,
    ) -> Result<Option<Arc<DatabaseTransaction>>, DbErr> {
        if self.is_rendering() {
            return Err(DbErr::Custom(
                "nothing can be written while a view renders; write from an action instead".to_owned(),
            ));
        }
        let open = self.open(database).await?;
        self.state().wrote |= open.is_some();
        Ok(open)
    }

    /// Where the framework's own records go, so that they commit with whatever else was written.
    pub(crate) async fn for_state(&self, database: &Arc<Database>) -> Result<Arc<DatabaseTransaction>> {
        self.start();
        self.open(database).await?.ok_or_else(|| Error::new(ErrorKind::IllegalState, "the transaction has ended"))
    }

    pub(super) async fn open(&self, database: &Arc<Database>) -> Result<Option<Arc<DatabaseTransaction>>, DbErr> {
        let _opening = self.shared.opening.lock().await;
        if let Some(open) = self.opened_on(database) {
            return Ok(Some(open));
        }
        if !self.is_active() {
            return Ok(None);
        }
        let open = Arc::new(database.begin().await?);
        self.state().open.push((database.clone(), open.clone()));
        if database.backend() == DbBackend::Sqlite {
            self.contexts.forbid_waiting(true);
        }
        Ok(Some(open))
    }

    fn close(&self) -> Vec<(Arc<Database>, Arc<DatabaseTransaction>)> {
        self.contexts.forbid_waiting(false);
        let mut state = self.state();
        (state.active, state.rollback_only, state.lost, state.wrote) = (false, false, false, false);
        state.deleted = false;
        state.before_commit.clear();
        std::mem::take(&mut state.open)
    }

    /// Runs the callbacks, and writes what waited for the commit.
    async fn drain(&self) -> Result<()> {
        for _ in 0..MOST_ROUNDS {
            if !self.is_rollback_only()
                && !Ledger(&self.contexts).changes()?.is_empty()
                && FlushMode::of(&self.contexts) != FlushMode::Manual
            {
                flush::everything(&self.contexts).await?;
            }
            let callbacks = std::mem::take(&mut self.state().before_commit);
            if callbacks.is_empty() {
                return Ok(());
            }
            for callback in callbacks.into_iter().take_while(|_| !self.is_rollback_only()) {
                callback(true).await?;
            }
        }
        Err(Error::new(
            ErrorKind::IllegalState,
            format!("`before_commit` callbacks led to more, {MOST_ROUNDS} times over"),
        ))
    }

    /// Called just before a request's phase commits.
    pub(crate) async fn prepare(&self) -> Result<()> {
        self.drain().await?;
        flush::close_phase(&self.contexts)
    }

    /// Tells all that waited for the transaction how it ended, and says whether there was any.
    pub(crate) async fn completed(&self, committed: bool) -> bool {
        let callbacks = std::mem::take(&mut self.state().after_completion);
        let had_callbacks = !callbacks.is_empty();
        for callback in callbacks {
            if let Err(error) = unwound(callback(committed)).await {
                tracing::error!("a callback failed after the transaction ended: {error}");
            }
        }
        Box::pin(self.contexts.deliver_completed(committed)).await || had_callbacks
    }

    /// Called when the conversation has gone back to its checkpoint.
    pub(crate) fn keep_committed(&self) {
        Ledger(&self.contexts).keep_committed();
    }

    /// Ends the phase's transaction.
    pub(crate) async fn commit_databases(&self) -> Result<()> {
        self.commit_each().await.map(|()| Ledger(&self.contexts).committed(true))
    }

    /// Commits each database, the main one last, since it records that the work is done.
    async fn commit_each(&self) -> Result<()> {
        let deleted = self.state().deleted;
        let mut open = self.close();
        let databases = self.contexts.container().services.find::<Databases>();
        open.sort_by_key(|(database, _)| databases.as_ref().is_some_and(|all| Arc::ptr_eq(database, &all.main)));
        for (database, transaction) in open {
            let busy = || Error::new(ErrorKind::IllegalState, "a query was still running when its transaction ended");
            let committed = Arc::into_inner(transaction).ok_or_else(busy)?.commit().await;
            // SQLite does not say which side broke a deferred foreign key.
            let suspects_delete = deleted && database.backend() == DbBackend::Sqlite;
            committed.map_err(|error| if suspects_delete { blame_delete(error) } else { error })?;
            Snapshots::of(&self.contexts).note_commit();
        }
        Ok(())
    }

    pub(crate) async fn roll_back_databases(&self) {
        Snapshots::of(&self.contexts).forget_request();
        Ledger(&self.contexts).rolled_back();
        for transaction in self.close().into_iter().filter_map(|(_, transaction)| Arc::into_inner(transaction)) {
            if let Err(error) = transaction.rollback().await {
                tracing::warn!("a rollback failed, and the database will finish it by itself: {error}");
            }
        }
    }

    /// Runs work in a transaction of its own. An error rolls it back unless its type says otherwise.
    pub(crate) async fn enclose<T>(&self, work: impl Future<Output = Result<T>>) -> Result<T> {
        self.activate();
        let result = work.await;
        if result.as_ref().is_err_and(|error| self.contexts.container().errors.forces_rollback(error)) {
            self.set_rollback_only();
        }
        Box::pin(self.finish()).await.and(result)
    }

    /// Ends a transaction that is not a whole phase's, and says whether it committed.
    async fn finish(&self) -> Result<bool> {
        let committing = async {
            self.drain().await?;
            if self.is_rollback_only() { Ok(false) } else { self.commit_each().await.map(|()| true) }
        };
        let outcome = unwound(committing).await;
        let committed = matches!(outcome, Ok(true));
        if committed {
            Ledger(&self.contexts).committed(false);
        } else {
            self.roll_back_databases().await;
        }
        self.completed(committed).await;
        outcome
    }
}
