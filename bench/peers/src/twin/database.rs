//! SQLite with the framework's defaults: WAL, `synchronous=NORMAL`, foreign keys, one writer and eight readers.

use std::path::Path;
use std::time::Duration;

use sea_orm::sqlx::sqlite::{SqliteJournalMode, SqliteSynchronous};
use sea_orm::{
    ConnectOptions, DatabaseConnection, DatabaseTransaction, DbErr, SqliteTransactionMode, TransactionOptions,
    TransactionTrait,
};

const WAIT: Duration = Duration::from_secs(10);

#[derive(Clone)]
pub struct Database {
    pub reader: DatabaseConnection,
    pub writer: DatabaseConnection,
}

impl Database {
    pub async fn open(file: &Path) -> Result<Self, DbErr> {
        let pool = |size| {
            let mut options = ConnectOptions::new(format!("sqlite:{}", file.display()));
            options.max_connections(size).acquire_timeout(WAIT).sqlx_logging(false);
            options.test_before_acquire(false).idle_timeout(None).max_lifetime(None).map_sqlx_sqlite_opts(|options| {
                let options = options.foreign_keys(true).busy_timeout(WAIT);
                options.journal_mode(SqliteJournalMode::Wal).synchronous(SqliteSynchronous::Normal)
            });
            sea_orm::Database::connect(options)
        };
        Ok(Self { writer: pool(1).await?, reader: pool(8).await? })
    }

    pub async fn begin_immediate(&self) -> Result<DatabaseTransaction, DbErr> {
        let sqlite_transaction_mode = Some(SqliteTransactionMode::Immediate);
        self.writer.begin_with_options(TransactionOptions { sqlite_transaction_mode, ..Default::default() }).await
    }
}
