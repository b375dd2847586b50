//! One read-only connection, which gives every value as text.

use std::fs::File;
use std::io::Read;
use std::path::Path;
use std::str::FromStr;
use std::time::Duration;

use sea_orm::sqlx::mysql::{MySqlConnectOptions, MySqlConnection};
use sea_orm::sqlx::postgres::{PgConnectOptions, PgConnection};
use sea_orm::sqlx::sqlite::{SqliteConnectOptions, SqliteConnection};
use sea_orm::sqlx::{self, AssertSqlSafe, ConnectOptions, Connection as _, Row as _};

use super::Backend;
use crate::database;
use crate::error::{Error, Result};

const CONNECTING: Duration = Duration::from_secs(5);
const ANSWERING: Duration = Duration::from_secs(120);

pub enum Connection {
    Sqlite(SqliteConnection),
    Postgres(PgConnection),
    MySql(MySqlConnection),
}

pub struct Row(Vec<Option<String>>);

impl Row {
    pub fn get(&self, at: usize) -> Option<&str> {
        self.0.get(at)?.as_deref()
    }

    /// Empty for null.
    pub fn text(&self, at: usize) -> String {
        self.get(at).unwrap_or_default().to_owned()
    }

    pub fn flag(&self, at: usize) -> bool {
        matches!(self.get(at), Some("1" | "t"))
    }
}

/// Why a query has no rows to give.
pub enum Failure {
    /// The database said so, in these words.
    Refused(String),
    /// It was stopped for taking too long.
    Slow,
    Lost(String),
}

impl Failure {
    fn of(error: sqlx::Error) -> Self {
        match error.as_database_error() {
            Some(said) if matches!(said.code().as_deref(), Some("9" | "57014" | "70100")) => Self::Slow,
            Some(said) if said.message().contains("maximum statement execution time") => Self::Slow,
            Some(said) => Self::Refused(said.message().to_owned()),
            None => Self::Lost(error.to_string()),
        }
    }

    pub fn reason(self) -> String {
        match self {
            Self::Refused(reason) | Self::Lost(reason) => reason,
            Self::Slow => "it takes too long to answer".into(),
        }
    }

    pub fn into_error(self) -> Error {
        Error::new(format!("cannot read the database: {}", self.reason()))
    }
}

impl Connection {
    pub async fn open(url: &str) -> Result<Self> {
        let reason = match tokio::time::timeout(CONNECTING, Self::connect(url)).await {
            Ok(Ok(connection)) => return Ok(connection),
            Ok(Err(reason)) => reason,
            Err(_) => format!("no answer came within {} seconds", CONNECTING.as_secs()),
        };
        Err(Error::new(format!("cannot open `{}`: {reason}", database::shown(url))).hint(
            "correct `database.url` in `profiles/dev.properties`, or name another database with `--database-url`",
        ))
    }

    async fn connect(url: &str) -> Result<Self, String> {
        let said = |error| Failure::of(error).reason();
        // The drivers quote the part of a URL that they cannot read, which may be its password.
        let invalid = |_| "that is not a valid URL; write special characters in a password as `%23` and the like";
        let (mut connection, settings): (_, &[&str]) = match url.split(':').next().unwrap_or_default() {
            "sqlite" => {
                let options = SqliteConnectOptions::from_str(url).map_err(invalid)?.create_if_missing(false);
                if !options.get_filename().is_file() {
                    return Err("there is no such file".into());
                }
                let is_at_rest = is_at_rest(options.get_filename());
                let connection = options.read_only(true).immutable(is_at_rest).connect().await.map_err(said)?;
                (Self::Sqlite(connection), &["SELECT count(*) FROM sqlite_master"])
            }
            "postgres" | "postgresql" => {
                let connection = PgConnectOptions::from_str(url).map_err(invalid)?.connect().await.map_err(said)?;
                let settings = &["SET default_transaction_read_only = on", "SET standard_conforming_strings = on"];
                (Self::Postgres(connection), settings)
            }
            "mysql" | "mariadb" => {
                let connection = MySqlConnectOptions::from_str(url).map_err(invalid)?.connect().await.map_err(said)?;
                (Self::MySql(connection), &["SET SESSION TRANSACTION READ ONLY"])
            }
            _ => return Err("a database's URL starts with `sqlite:`, `postgres:` or `mysql:`".into()),
        };
        for setting in settings {
            connection.attempt(setting).await.map_err(Failure::reason)?;
        }
        Ok(connection)
    }

    pub fn backend(&self) -> Backend {
        match self {
            Self::Sqlite(_) => Backend::Sqlite,
            Self::Postgres(_) => Backend::Postgres,
            Self::MySql(_) => Backend::MySql,
        }
    }

    pub async fn rows(&mut self, sql: &str) -> Result<Vec<Row>> {
        self.attempt(sql).await.map_err(Failure::into_error)
    }

    pub async fn attempt(&mut self, sql: &str) -> Result<Vec<Row>, Failure> {
        // A statement that is not prepared has its results sent as text, whatever their types.
        let query = sqlx::raw_sql(AssertSqlSafe(sql));
        macro_rules! fetch {
            ($connection:expr) => {{
                let text = |row: &_, at| sqlx::Row::try_get_unchecked::<Option<String>, _>(row, at).ok().flatten();
                let rows = query.fetch_all($connection).await?;
                Ok(rows.iter().map(|row| Row((0..row.len()).map(|at| text(row, at)).collect())).collect())
            }};
        }
        let fetching = async {
            match self {
                Self::Sqlite(connection) => fetch!(connection),
                Self::Postgres(connection) => fetch!(connection),
                Self::MySql(connection) => fetch!(connection),
            }
        };
        match tokio::time::timeout(ANSWERING, fetching).await {
            Ok(rows) => rows.map_err(Failure::of),
            Err(_) => Err(Failure::Lost(format!("no answer came within {} seconds", ANSWERING.as_secs()))),
        }
    }

    /// Runs a query on the user's rows, which the database gives up if it takes long.
    ///
    /// SQLite gets so many millions of its `steps`, which unlike a time gives the same answer on any machine.
    pub async fn glance(&mut self, select_list: &str, steps: u32) -> Result<Vec<Row>, Failure> {
        let sql = match self {
            Self::Sqlite(connection) => {
                let mut spent = 0;
                connection.lock_handle().await.map_err(Failure::of)?.set_progress_handler(1_000_000, move || {
                    spent += 1;
                    spent < steps
                });
                format!("SELECT {select_list}")
            }
            Self::Postgres(_) => format!("SET statement_timeout = '5s'; SELECT {select_list}"),
            // MariaDB reads the first comment, and MySQL the second.
            Self::MySql(_) => {
                format!(
                    "/*M! SET STATEMENT max_statement_time = 5 FOR */ SELECT /*+ MAX_EXECUTION_TIME(5000) */ {select_list}"
                )
            }
        };
        self.attempt(&sql).await
    }

    /// Everything has been read by now, so a failure changes nothing.
    pub async fn close(self) {
        let _ = match self {
            Self::Sqlite(connection) => connection.close().await,
            Self::Postgres(connection) => connection.close().await,
            Self::MySql(connection) => connection.close().await,
        };
    }
}

/// Whether the file uses a write-ahead log, and nobody has it open. A reader would then make the log's
/// files and leave them behind, or fail in a folder that it may not write to.
fn is_at_rest(file: &Path) -> bool {
    let mut header = [0; 19];
    let uses_log = File::open(file).and_then(|mut file| file.read_exact(&mut header)).is_ok() && header[18] == 2;
    let mut log = file.canonicalize().unwrap_or_else(|_| file.to_owned()).into_os_string();
    log.push("-wal");
    uses_log && !Path::new(&log).exists()
}
