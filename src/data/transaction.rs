//! The transaction of one request.
//!
//! It is active for a whole phase, but the database hears of it only at the first write, a lock,
//! or an `#[end]` or `#[transactional]` method. A request that needs none pays for none.

use std::sync::{Arc, Mutex};

use futures_util::future::LocalBoxFuture;
use sea_orm::{DatabaseTransaction, DbBackend, DbErr};

use super::{Database, Databases, Snapshots};
use crate::container::{Advice, Aspect, Call, Contexts, Link, Usable, locked};
use crate::diagnostic::{Error, ErrorKind, Result};
use crate::reflect::Value;

pub(crate) const ASPECTS: [Aspect; 2] = [Demarcation::ASPECT, RollbackMarking::ASPECT];

/// The current request's transaction. Get it as `Use<Transaction>`.
#[derive(Clone)]
pub struct Transaction {
    contexts: Contexts,
    shared: Arc<Shared>,
}

#[derive(Default)]
struct Shared {
    state: Mutex<State>,
    /// Two queries awaited together must not each open a transaction.
    opening: tokio::sync::Mutex<()>,
}

#[derive(Default)]
struct State {
    active: bool,
    rendering: bool,
    rollback_only: bool,
    wrote: bool,
    open: Vec<(Arc<Database>, Arc<DatabaseTransaction>)>,
}

impl Usable for Transaction {
    type Handle = Self;

    fn handle(link: Link) -> Result<Self> {
        Ok(Self::of(link.contexts()))
    }
}

impl Transaction {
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

    pub(crate) fn activate(&self) {
        self.state().active = true;
    }

    /// While a view renders, writes are refused.
    pub(crate) fn set_rendering(&self, rendering: bool) {
        self.state().rendering = rendering;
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
        if self.state().rendering {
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
        self.activate();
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
        (state.active, state.rollback_only, state.wrote) = (false, false, false);
        std::mem::take(&mut state.open)
    }

    /// Commits each database, the main one last, since it records that the work is done.
    pub(crate) async fn commit_databases(&self) -> Result<()> {
        let mut open = self.close();
        let databases = self.contexts.container().services.find::<Databases>();
        open.sort_by_key(|(database, _)| databases.as_ref().is_some_and(|all| Arc::ptr_eq(database, &all.main)));
        for (_, transaction) in open {
            let busy = || Error::new(ErrorKind::IllegalState, "a query was still running when its transaction ended");
            Arc::into_inner(transaction).ok_or_else(busy)?.commit().await?;
        }
        Ok(())
    }

    pub(crate) async fn roll_back_databases(&self) {
        Snapshots::of(&self.contexts).forget_request();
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
        let spoilt = result.as_ref().is_err_and(|error| self.contexts.container().errors.forces_rollback(error));
        let committed =
            if spoilt || self.is_rollback_only() { Ok(false) } else { self.commit_databases().await.map(|()| true) };
        if !matches!(committed, Ok(true)) {
            self.roll_back_databases().await;
        }
        Box::pin(self.contexts.deliver_completed(matches!(committed, Ok(true)))).await;
        committed.and(result)
    }
}

/// `#[transactional]`, and `#[end]`, which implies it.
enum Demarcation {
    Required,
    Mandatory,
    Never,
}

impl Demarcation {
    const ASPECT: Aspect = Aspect {
        name: "transaction",
        plan: |marked| {
            let on_component = marked.on_component("transactional").filter(|_| marked.method.is_some());
            let marker = marked.on_method("transactional").or(on_component).or(marked.on_method("end"))?;
            Some(Arc::new(match marker.get("") {
                Some("supports") => return None,
                Some("mandatory") => Self::Mandatory,
                Some("never") => Self::Never,
                _ => Self::Required,
            }))
        },
    };
}

impl Advice for Demarcation {
    fn around<'a>(&'a self, call: &'a mut Call<'_>) -> LocalBoxFuture<'a, Result<Value>> {
        Box::pin(async move {
            let transaction = Transaction::of(call.contexts());
            let (active, rendering) = (transaction.is_active(), transaction.state().rendering);
            let refuse = |why| Err(Error::new(ErrorKind::IllegalState, format!("`{}` {why}", call.label())));
            match self {
                Self::Mandatory if !active => return refuse("must be called inside a transaction"),
                Self::Never if active => return refuse("must not be called inside a transaction"),
                Self::Never => return call.proceed().await,
                _ if rendering => return call.proceed().await,
                _ => {}
            }
            let work = async {
                if let Some(databases) = call.contexts().container().services.find::<Databases>() {
                    transaction.open(&databases.main).await?;
                }
                call.proceed().await
            };
            if active { work.await } else { transaction.enclose(work).await }
        })
    }
}

/// An error that leaves a component spoils the transaction, even if the caller catches it.
struct RollbackMarking;

impl RollbackMarking {
    const ASPECT: Aspect = Aspect { name: "rollback", plan: |marked| marked.method.map(|_| Arc::new(Self) as _) };
}

impl Advice for RollbackMarking {
    fn around<'a>(&'a self, call: &'a mut Call<'_>) -> LocalBoxFuture<'a, Result<Value>> {
        Box::pin(async move {
            let result = call.proceed().await;
            if result.as_ref().is_err_and(|error| call.contexts().container().errors.forces_rollback(error)) {
                Transaction::of(call.contexts()).set_rollback_only();
            }
            result
        })
    }
}
