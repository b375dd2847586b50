//! The framework's own tables, and the lock that lets one node at a time migrate.

use std::fs::{File, TryLockError};
use std::time::Duration;

use sea_orm::{ConnectionTrait, DatabaseTransaction, DbBackend, TransactionTrait};

use super::{execute, statement};
use crate::data::Database;
use crate::diagnostic::{Error, Result};

/// How long a node waits for another to finish starting.
const LONGEST_START: Duration = Duration::from_secs(600);
const PAUSE: Duration = Duration::from_millis(50);
/// "seam" in ASCII.
const ADVISORY_KEY: i64 = 0x7365_616d;

/// The rows that name a session's owner. A query must repeat it to use their index.
pub(super) const OWNERS: &str = "name > 'u/' AND name < 'u0'";

/// The statements of each version, oldest first. A released version never changes. MySQL commits
/// each statement by itself, so each must be harmless to run again.
pub(super) fn versions(backend: DbBackend) -> Vec<Vec<String>> {
    let table = "CREATE TABLE IF NOT EXISTS seam_record";
    let columns = |text: &str, bytes: &str| {
        format!(
            "session_key {text} NOT NULL, name {text} NOT NULL, revision BIGINT NOT NULL, used BIGINT NOT NULL, \
             expires BIGINT NOT NULL, data {bytes} NOT NULL, PRIMARY KEY (session_key, name)"
        )
    };
    let index = "CREATE INDEX IF NOT EXISTS seam_record_expiry ON seam_record (expires) WHERE name = ''".to_owned();
    let first = match backend {
        DbBackend::MySql => {
            let columns = columns("VARCHAR(1000) CHARACTER SET ascii COLLATE ascii_bin", "LONGBLOB");
            vec![format!("{table} ({columns}, INDEX seam_record_expiry (name, expires)) ENGINE = InnoDB")]
        }
        DbBackend::Postgres => vec![format!("{table} ({})", columns("TEXT COLLATE \"C\"", "BYTEA")), index],
        _ => vec![format!("{table} ({})", columns("TEXT", "BLOB")), index],
    };
    let owners = format!("CREATE INDEX IF NOT EXISTS seam_record_owner ON seam_record (name) WHERE {OWNERS}");
    // MySQL's first index serves for this too.
    vec![first, Vec::from_iter((backend != DbBackend::MySql).then_some(owners))]
}

/// Brings one part's tables up to this build's version. The caller holds the [`StartUpLock`].
pub(crate) async fn migrate(database: &Database, part: &str, versions: Vec<Vec<String>>) -> Result<()> {
    let backend = database.backend();
    let create = "CREATE TABLE IF NOT EXISTS seam_schema (part VARCHAR(64) NOT NULL, version BIGINT NOT NULL, PRIMARY KEY (part, version))";
    database.writer.execute_unprepared(create).await?;
    let latest = statement(backend, "SELECT COALESCE(MAX(version), 0) FROM seam_schema WHERE part = ?", [part.into()]);
    let found: i64 = database.writer.query_one_raw(latest).await?.map_or(Ok(0), |row| row.try_get_by_index(0))?;
    if found > versions.len() as i64 {
        let known = versions.len();
        return Err(Error::msg(format!(
            "the `seam_` tables have version {found}, from a newer release; this one knows {known}"
        )));
    }
    for (version, statements) in (1i64..).zip(versions).filter(|(version, _)| *version > found) {
        let transaction = database.begin().await?;
        for sql in statements {
            transaction.execute_unprepared(&sql).await?;
        }
        execute(&transaction, "INSERT INTO seam_schema (part, version) VALUES (?, ?)", [part.into(), version.into()])
            .await?;
        transaction.commit().await?;
    }
    Ok(())
}

/// Held by the node that is migrating and starting. It goes with the process, however that ends.
pub(crate) enum StartUpLock {
    /// Nobody else can reach a database in memory.
    Needless,
    File(File),
    /// Keeps the connection that holds the server's lock.
    Server(DatabaseTransaction),
}

impl StartUpLock {
    pub async fn acquire(database: &Database) -> Result<Self> {
        let lock = match (database.backend(), database.file()) {
            (DbBackend::Sqlite, None) => return Ok(Self::Needless),
            (_, Some(file)) => Self::File(File::create(file.with_added_extension("lock"))?),
            (_, None) => Self::Server(database.reader.begin().await?),
        };
        let waiting = async {
            while !lock.attempt().await? {
                tokio::time::sleep(PAUSE).await;
            }
            Ok(())
        };
        let late = |_| Error::msg(format!("another node has been starting for over {LONGEST_START:?}"));
        tokio::time::timeout(LONGEST_START, waiting).await.map_err(late)?.map(|()| lock)
    }

    async fn attempt(&self) -> Result<bool> {
        match self {
            Self::Needless => Ok(true),
            Self::File(file) => match file.try_lock() {
                Err(TryLockError::WouldBlock) => Ok(false),
                result => Ok(result.map(|()| true)?),
            },
            Self::Server(connection) => {
                let sql = match connection.get_database_backend() {
                    DbBackend::MySql => {
                        "SELECT 1 FROM DUAL WHERE GET_LOCK(MD5(CONCAT('seam ', DATABASE())), 0) = 1".to_owned()
                    }
                    _ => format!("SELECT 1 WHERE pg_try_advisory_xact_lock({ADVISORY_KEY})"),
                };
                Ok(connection.query_one_raw(statement(connection.get_database_backend(), &sql, [])).await?.is_some())
            }
        }
    }

    pub async fn release(self) -> Result<()> {
        let Self::Server(connection) = self else { return Ok(()) };
        if connection.get_database_backend() == DbBackend::MySql {
            connection.execute_unprepared("DO RELEASE_LOCK(MD5(CONCAT('seam ', DATABASE())))").await?;
        }
        Ok(connection.rollback().await?)
    }
}
