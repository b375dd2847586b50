//! The data of one test: a folder and a database that nothing else uses, removed when it ends.

use actix_web::rt::System;
use percent_encoding::{AsciiSet, CONTROLS, utf8_percent_encode};
use sea_orm::{ConnectOptions, ConnectionTrait, Database, DbErr};
use tempfile::TempDir;

use crate::diagnostic::Problem;

const SPECIAL_IN_URL: &AsciiSet = &CONTROLS.add(b'%').add(b'?').add(b'#');

pub(super) struct Scratch {
    folder: TempDir,
    database: Option<ServerDatabase>,
}

impl Scratch {
    /// Without a `server`, the database is a SQLite file in the folder.
    pub fn create(server: Option<&str>) -> Result<Self, Problem> {
        let folder = tempfile::tempdir()
            .map_err(|error| Problem::error(format!("cannot make a folder for the test's data: {error}")))?;
        Ok(Self { folder, database: server.map(ServerDatabase::create).transpose()? })
    }

    /// The settings that point an application here.
    pub fn settings(&self) -> Vec<(String, String)> {
        let path = self.folder.path().to_string_lossy();
        let url = match &self.database {
            Some(database) => with_database(&database.server, &database.name),
            None => format!("sqlite:{}/app.db", utf8_percent_encode(&path, SPECIAL_IN_URL)),
        };
        vec![("data.dir".into(), path.into_owned()), ("database.url".into(), url)]
    }
}

struct ServerDatabase {
    server: String,
    name: String,
}

impl ServerDatabase {
    fn create(server: &str) -> Result<Self, Problem> {
        if !matches!(server.split_once("://"), Some(("postgres" | "postgresql" | "mysql", _))) {
            return Err(Problem::error("`database_server` takes a URL that starts with `postgres://` or `mysql://`"));
        }
        let failed = |cause: String| {
            let what = format!("cannot create the test's database: {}", cause.replace(server, "<the URL>"));
            Problem::error(what)
                .with_hint("it takes a user who may create databases, and the feature `postgres` or `mysql`")
        };
        let name = format!("seam_test_{:016x}", getrandom::u64().map_err(|error| failed(error.to_string()))?);
        execute(server, &format!("CREATE DATABASE {name}")).map_err(failed)?;
        Ok(Self { server: server.to_owned(), name })
    }
}

impl Drop for ServerDatabase {
    fn drop(&mut self) {
        // PostgreSQL may not yet have noticed that the application's connections are closed.
        let force = if self.server.starts_with("postgres") { " WITH (FORCE)" } else { "" };
        if let Err(error) = execute(&self.server, &format!("DROP DATABASE {}{force}", self.name)) {
            eprintln!("the test's database {} is left behind: {error}", self.name);
        }
    }
}

/// It has a thread of its own because the caller may be in any async runner, or in none.
fn execute(server: &str, statement: &str) -> Result<(), String> {
    let work = || {
        System::new().block_on(async {
            let mut options = ConnectOptions::new(server);
            options.max_connections(1).acquire_timeout(std::time::Duration::from_secs(5)).sqlx_logging(false);
            let connection = Database::connect(options).await?;
            connection.execute_unprepared(statement).await?;
            connection.close().await
        })
    };
    let done: Result<Result<(), DbErr>, _> = std::thread::scope(|scope| scope.spawn(work).join());
    done.map_err(|_| "the driver panicked".to_owned())?.map_err(|error| error.to_string())
}

fn with_database(server: &str, name: &str) -> String {
    let (address, query) = server.split_at(server.find('?').unwrap_or(server.len()));
    let (scheme, rest) = address.split_once("://").unwrap_or(("", address));
    format!("{scheme}://{}/{name}{query}", rest.split('/').next().unwrap_or_default())
}

#[cfg(test)]
mod tests {
    use super::with_database;

    #[test]
    fn only_the_database_in_a_url_is_replaced() {
        assert_eq!(with_database("postgres://ann@db:5432/shop?host=/run", "t"), "postgres://ann@db:5432/t?host=/run");
        assert_eq!(with_database("mysql://db", "t"), "mysql://db/t");
    }
}
