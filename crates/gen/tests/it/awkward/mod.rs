//! Databases to generate applications from: our own awkward schema, Chinook, or any SQL.
//!
//! Each is fresh, and is dropped with its value. The calls block, and work inside an async test too.

use std::fs;
use std::path::PathBuf;

use sea_orm::{ConnectOptions, ConnectionTrait, DatabaseConnection, Statement};
use tempfile::TempDir;
use url::Url;

use crate::kit::workspace;

pub fn sqlite() -> Database {
    Database::sqlite(include_str!("sqlite.sql"))
}

pub fn postgres() -> Database {
    Database::postgres(include_str!("postgres.sql"))
}

pub fn mariadb() -> Database {
    Database::mariadb(include_str!("mariadb.sql"))
}

pub fn chinook_sqlite() -> Database {
    let database = Database::sqlite("");
    fs::write(database.file(), fs::read(corpus("Chinook_Sqlite.sqlite")).unwrap()).unwrap();
    database
}

pub fn chinook_postgres() -> Database {
    let script = fs::read_to_string(corpus("Chinook_PostgreSql.sql")).unwrap();
    // What comes before makes a database of its own, with a command of psql.
    Database::postgres(script.split_once("\\c chinook;").unwrap().1)
}

fn corpus(file: &str) -> PathBuf {
    let corpus = std::env::var("SEAM_CORPUS").unwrap_or_else(|_| "../shared/corpus".into());
    workspace().join(corpus).join("databases").join(file)
}

pub struct Database {
    pub url: String,
    place: Place,
}

enum Place {
    Folder(TempDir),
    Server { url: String, drop: String },
}

impl Database {
    pub fn sqlite(sql: &str) -> Self {
        let folder = tempfile::tempdir().unwrap();
        let file = folder.path().join("source.db");
        fs::write(&file, "").unwrap();
        Self { url: format!("sqlite:{}", file.display()), place: Place::Folder(folder) }.with(sql)
    }

    pub fn postgres(sql: &str) -> Self {
        Self::on_server("SEAM_TEST_POSTGRES", "ENCODING 'UTF8' TEMPLATE template0", "WITH (FORCE)").with(sql)
    }

    pub fn mariadb(sql: &str) -> Self {
        Self::on_server("SEAM_TEST_MYSQL", "CHARACTER SET utf8mb4", "").with(sql)
    }

    fn on_server(variable: &str, creating: &str, dropping: &str) -> Self {
        let server = std::env::var(variable).unwrap_or_else(|_| panic!("set {variable}"));
        let name = format!("gen_{:016x}", getrandom::u64().unwrap());
        connected(&server, async |db| {
            db.execute_unprepared(&format!("CREATE DATABASE {name} {creating}")).await.unwrap()
        });
        let mut url = Url::parse(&server).unwrap();
        url.set_path(&name);
        Self { url: url.into(), place: Place::Server { url: server, drop: format!("DROP DATABASE {name} {dropping}") } }
    }

    fn with(self, sql: &str) -> Self {
        if !sql.is_empty() {
            self.execute(sql);
        }
        self
    }

    /// The file of a SQLite database.
    pub fn file(&self) -> PathBuf {
        let Place::Folder(folder) = &self.place else { panic!("{} is not a file", self.url) };
        folder.path().join("source.db")
    }

    /// Runs any number of statements.
    pub fn execute(&self, sql: &str) {
        connected(&self.url, async |db| db.execute_unprepared(sql).await.unwrap());
    }

    /// The first column of a query, which must be text.
    pub fn texts(&self, sql: &str) -> Vec<String> {
        connected(&self.url, async |db| {
            let rows = db.query_all_raw(Statement::from_string(db.get_database_backend(), sql)).await.unwrap();
            rows.iter().map(|row| row.try_get_by_index(0).unwrap()).collect()
        })
    }
}

impl Drop for Database {
    fn drop(&mut self) {
        if let Place::Server { url, drop } = &self.place {
            connected(url, async |db| db.execute_unprepared(drop).await.ok());
        }
    }
}

fn connected<T: Send>(url: &str, work: impl AsyncFnOnce(&DatabaseConnection) -> T + Send) -> T {
    let run = || {
        tokio::runtime::Builder::new_current_thread().enable_all().build().unwrap().block_on(async {
            let mut options = ConnectOptions::new(url);
            options.max_connections(1);
            let db = sea_orm::Database::connect(options).await.unwrap();
            let result = work(&db).await;
            db.close().await.unwrap();
            result
        })
    };
    std::thread::scope(|scope| scope.spawn(run).join().unwrap())
}
