//! Sends each statement to the request's transaction, or to a pool if it needs none.

use std::sync::Arc;
use std::sync::atomic::Ordering;

use sea_orm::{
    ConnectionTrait, DatabaseConnection, DatabaseTransaction, DbBackend, DbErr, ExecResult, QueryResult, Statement,
};

use super::sql::{Purpose, after_keyword};
use super::{EntityManager, Transaction, parents, schemas};
use crate::Reflect;
use crate::diagnostic::{Error, ErrorKind, blame_delete};

/// A persistence context's plain sea-orm connection, which is `#{entityManager.delegate}`.
///
/// Its statements are part of the current transaction, and see neither staged changes nor filters.
/// It belongs to one request, so it cannot be kept in a variable that lasts longer.
#[derive(Clone, Reflect)]
pub struct Delegate {
    manager: EntityManager,
}

impl Delegate {
    pub(super) fn new(manager: EntityManager) -> Self {
        Self { manager }
    }

    fn manager(&self) -> &EntityManager {
        &self.manager
    }
}

enum Route<'a> {
    Open(Arc<DatabaseTransaction>),
    Pool(&'a DatabaseConnection),
}

impl EntityManager {
    fn manager(&self) -> &Self {
        self
    }

    fn adapted(&self, mut statement: Statement) -> Statement {
        if self.unit.database.backend() == DbBackend::Sqlite
            && let Some(sql) = schemas::in_main(&statement.sql)
        {
            statement.sql = sql;
        }
        statement
    }

    async fn route(&self, purpose: Purpose) -> Result<Route<'_>, DbErr> {
        let (transaction, database) = (Transaction::of(&self.contexts), &self.unit.database);
        database.statements.fetch_add(1, Ordering::Relaxed);
        let (open, pool) = match purpose {
            Purpose::Read => (transaction.opened_on(database), &database.reader),
            Purpose::Lock => (transaction.open(database).await?, &database.reader),
            Purpose::Write | Purpose::Savepoint => {
                let open = transaction.for_writing(database).await?;
                parents::forget(&self.contexts);
                if !self.tracked {
                    self.snapshots().doubt_all();
                }
                (open, &database.writer)
            }
        };
        Ok(open.map_or(Route::Pool(pool), Route::Open))
    }

    /// Runs a statement so that its failure undoes that statement alone, on every database.
    async fn contain<T>(
        &self,
        open: &DatabaseTransaction,
        purpose: Purpose,
        statement: impl Future<Output = Result<T, DbErr>>,
    ) -> Result<T, DbErr> {
        let transaction = Transaction::of(&self.contexts);
        let _turn = transaction.shared.executing.lock().await;
        if transaction.is_lost() {
            return Err(DbErr::Custom("the database gave the transaction up at an earlier statement".to_owned()));
        }
        // PostgreSQL refuses everything after a failed statement, and turns the commit into a rollback.
        let is_fragile = open.get_database_backend() == DbBackend::Postgres;
        let result = if is_fragile && purpose != Purpose::Savepoint {
            open.execute_unprepared("SAVEPOINT seam_statement").await.inspect_err(|_| transaction.lose())?;
            let result = statement.await;
            let closing = if result.is_ok() {
                "RELEASE seam_statement"
            } else {
                "ROLLBACK TO seam_statement; RELEASE seam_statement"
            };
            let closed = open.execute_unprepared(closing).await.inspect_err(|_| transaction.lose());
            result.and_then(|result| closed.map(|_| result))
        } else {
            statement.await.inspect_err(|_| {
                if is_fragile {
                    transaction.lose();
                }
            })
        };
        let kind = result.as_ref().err().map(|error| Error::from(error.clone()).kind());
        // A trigger or an `ON CONFLICT` clause may have had SQLite roll back, and only then can it begin.
        let may_have_ended =
            open.get_database_backend() == DbBackend::Sqlite && kind.and_then(ErrorKind::refusal_key).is_some();
        if kind == Some(ErrorKind::Unavailable) || (may_have_ended && open.execute_unprepared("BEGIN").await.is_ok()) {
            transaction.lose();
        }
        result
    }
}

macro_rules! routed {
    ($manager:expr, $sql:expr, $method:ident($argument:ident)) => {{
        let backend = $manager.unit.database.backend();
        let purpose = Purpose::of($sql, backend);
        let deletes = purpose == Purpose::Write && after_keyword($sql, "delete", backend).is_some();
        let result = match $manager.route(purpose).await? {
            Route::Open(open) => $manager.contain(&open, purpose, open.$method($argument)).await,
            Route::Pool(pool) => pool.$method($argument).await,
        };
        if !deletes {
            return result;
        }
        result.map_err(blame_delete).inspect(|_| Transaction::of(&$manager.contexts).note_delete())
    }};
}

macro_rules! connection {
    ($($ty:ty),*) => {$(
        #[async_trait::async_trait]
        impl ConnectionTrait for $ty {
            fn get_database_backend(&self) -> DbBackend {
                self.manager().unit.database.backend()
            }

            async fn execute_raw(&self, statement: Statement) -> Result<ExecResult, DbErr> {
                let statement = self.manager().adapted(statement);
                routed!(self.manager(), &statement.sql, execute_raw(statement))
            }

            async fn execute_unprepared(&self, sql: &str) -> Result<ExecResult, DbErr> {
                routed!(self.manager(), sql, execute_unprepared(sql))
            }

            async fn query_one_raw(&self, statement: Statement) -> Result<Option<QueryResult>, DbErr> {
                let statement = self.manager().adapted(statement);
                routed!(self.manager(), &statement.sql, query_one_raw(statement))
            }

            async fn query_all_raw(&self, statement: Statement) -> Result<Vec<QueryResult>, DbErr> {
                let statement = self.manager().adapted(statement);
                routed!(self.manager(), &statement.sql, query_all_raw(statement))
            }
        }
    )*};
}

connection!(EntityManager, Delegate);
