//! The application's databases and their pools.
//!
//! SQLite has one writer at a time. Its writes queue for a pool of one connection, with a bounded
//! wait, so that nobody meets "database is locked".

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::AtomicU64;
use std::time::Duration;

use sea_orm::sqlx::sqlite::{SqliteJournalMode, SqliteSynchronous};
use sea_orm::{
    ConnectOptions, DatabaseConnection, DatabaseTransaction, DbBackend, DbErr, IsolationLevel, SqliteTransactionMode,
    TransactionOptions, TransactionTrait,
};

use super::calendar::COLLATIONS;
use super::components::{EntityTransaction, ManagedPersistenceContext, NoTransaction, named_by};
use super::filter::Filter;
use crate::config::Config;
use crate::container::{Component, Contexts, Scope};
use crate::diagnostic::{Error, Problem, Result};
use crate::reflect::{Name, Reflect};

pub(crate) struct Database {
    /// For statements outside a transaction, which must not wait for those that hold a writer.
    pub reader: DatabaseConnection,
    pub writer: DatabaseConnection,
    /// How many statements its persistence contexts have sent.
    pub statements: AtomicU64,
    file: Option<PathBuf>,
}

/// A persistence context, as `components.xml` declares it.
#[derive(Clone)]
pub(super) struct Unit {
    pub name: Name,
    pub database: Arc<Database>,
    /// Whether it remembers rows from one request of a conversation to the next.
    pub lasts: bool,
    pub filters: Arc<[Filter]>,
}

pub(crate) struct Databases {
    pub main: Arc<Database>,
    /// The one on which a transaction opens first; none if the application has no transactions.
    pub(super) transacted: Option<Arc<Database>>,
    pub(super) units: Vec<Unit>,
    /// The unit of each loader and converter of chosen entities.
    pub(super) loaders: HashMap<Name, Name>,
    /// How many rows one conversation may have waiting for a flush.
    pub(super) most_staged: usize,
}

impl Databases {
    /// Opens the main database, and that of each persistence context with a URL of its own.
    pub async fn open(contexts: &Contexts, data_dir: &Path) -> Result<Self, Problem> {
        let container = contexts.container();
        let config = &container.config;
        let main = match config.get::<String>("database.url")? {
            Some(url) => url,
            None => {
                let unusable =
                    |error| Problem::error(format!("cannot create the folder `{}`: {error}", data_dir.display()));
                std::fs::create_dir_all(data_dir).map_err(|error| unusable(error).with_hint("set `data.dir`"))?;
                sqlite_url(&data_dir.join("app.db"))
            }
        };
        let mut opened = vec![(main.clone(), Database::open(&main, "`database.url`", config).await?)];
        let mut units = Vec::new();
        for component in installed::<ManagedPersistenceContext>(contexts) {
            let name = &component.name;
            let refuse = |what: String| Problem::error(what).at(&component.place);
            if !matches!(component.scope, Scope::Event | Scope::Conversation) {
                return Err(refuse(format!(
                    "the scope of the persistence context `{name}` must be CONVERSATION or EVENT"
                )));
            }
            let declared: ManagedPersistenceContext = configured(contexts, component).await?;
            let mut filters = Vec::new();
            for listed in &declared.filters {
                filters.push(Filter::listed(contexts, listed, &component.place).await?);
            }
            let filters: Arc<[Filter]> = filters.into();
            let url = declared.url.unwrap_or_else(|| main.clone());
            if !opened.iter().any(|(known, _)| *known == url) {
                let database = Database::open(&url, &format!("`{name}`"), config)
                    .await
                    .map_err(|problem| problem.at(&component.place))?;
                opened.push((url.clone(), database));
            }
            let database = opened.iter().filter(|(known, _)| *known == url).map(|(_, database)| database.clone());
            units.extend(database.map(|database| Unit {
                name: name.clone(),
                database,
                lasts: component.scope == Scope::Conversation,
                filters: filters.clone(),
            }));
        }
        let main = opened.swap_remove(0).1;
        let transacted = transacted(contexts, &main, &units).await?;
        let loaders = super::choice::read_units(contexts).await?;
        Ok(Self { main, transacted, units, loaders, most_staged: config.get("limits.staged")?.unwrap_or(1000) })
    }

    /// The one named like the injection point, else `entityManager`.
    pub(super) fn unit(&self, name: Option<&Name>) -> Result<Unit> {
        let named = |name: &str| self.units.iter().find(|unit| unit.name.as_str() == name);
        let found = name.and_then(|name| named(name.as_str())).or_else(|| named("entityManager"));
        found.cloned().ok_or_else(|| Error::msg("there is no persistence context `entityManager`"))
    }

    /// One that several persistence contexts share comes several times.
    pub fn all(&self) -> impl Iterator<Item = &Arc<Database>> {
        self.units.iter().map(|unit| &unit.database).chain([&self.main])
    }

    pub async fn close(&self) {
        for database in self.all() {
            for pool in [&database.reader, &database.writer] {
                if let Err(error) = pool.close_by_ref().await {
                    tracing::warn!("a database did not close cleanly: {error}");
                }
            }
        }
    }
}

pub(super) fn installed<T: 'static>(contexts: &Contexts) -> impl Iterator<Item = &Component> {
    let container = contexts.container();
    container.of_type(std::any::TypeId::of::<T>()).iter().filter_map(|name| container.component(name))
}

pub(super) async fn configured<T: Reflect>(contexts: &Contexts, component: &Component) -> Result<T, Problem> {
    let instance = contexts.instance_of(component).await.and_then(|instance| instance.value().to());
    instance.map_err(|error| Problem::error(error.to_string()).at(&component.place))
}

async fn transacted(
    contexts: &Contexts,
    main: &Arc<Database>,
    units: &[Unit],
) -> Result<Option<Arc<Database>>, Problem> {
    let has_none = installed::<NoTransaction>(contexts).next().is_some();
    let Some(component) = installed::<EntityTransaction>(contexts).next() else {
        return Ok((!has_none).then(|| main.clone()));
    };
    let refuse = |what: String, hint: String| Problem::error(what).with_hint(hint).at(&component.place);
    if has_none {
        return Err(refuse("`entity-transaction` contradicts `no-transaction`".into(), "remove one of them".into()));
    }
    let wanted = configured::<EntityTransaction>(contexts, component).await?.entity_manager;
    let name = named_by(&wanted);
    let unit = units.iter().find(|unit| Some(&unit.name) == name.as_ref()).ok_or_else(|| {
        let known: Vec<_> = units.iter().map(|unit| format!("`#{{{}}}`", unit.name)).collect();
        refuse(format!("`{wanted}` is not a persistence context"), format!("use {}", known.join(" or ")))
    })?;
    Ok(Some(unit.database.clone()))
}

/// The cargo feature that a URL needs, unless `is_on` says that this build has it.
fn missing_feature(url: &str, is_on: impl Fn(&str) -> bool) -> Option<&'static str> {
    let feature = match url.split_once(':')?.0 {
        "postgres" | "postgresql" => "postgres",
        "mysql" => "mysql",
        _ => return None,
    };
    (!is_on(feature)).then_some(feature)
}

pub(crate) fn sqlite_url(file: &Path) -> String {
    format!("sqlite:{}", file.to_string_lossy().replace('%', "%25").replace('?', "%3F").replace('#', "%23"))
}

impl Database {
    async fn open(url: &str, setting: &str, config: &Config) -> Result<Arc<Self>, Problem> {
        let built = [("postgres", cfg!(feature = "postgres")), ("mysql", cfg!(feature = "mysql"))];
        if let Some(feature) = missing_feature(url, |feature| built.contains(&(feature, true))) {
            return Err(Problem::error(format!("this build has no driver for the database of {setting}"))
                .with_hint(format!("add `features = [\"{feature}\"]` to `seam-framework` in Cargo.toml")));
        }
        let wait = config.get("database.wait")?.unwrap_or(Duration::from_secs(10));
        let connections = config.get("database.connections")?.unwrap_or(8u32).max(1);
        let synchronous = match config.get::<String>("database.synchronous")? {
            None => SqliteSynchronous::Normal,
            Some(word) => word
                .parse()
                .map_err(|_| Problem::error("`database.synchronous` must be `off`, `normal`, `full` or `extra`"))?,
        };
        let sqlite = url.starts_with("sqlite:");
        let pool = |size: u32| {
            let mut options = ConnectOptions::new(url);
            options.max_connections(size).acquire_timeout(wait).sqlx_logging(false);
            if sqlite {
                options.test_before_acquire(false).idle_timeout(None).max_lifetime(None).map_sqlx_sqlite_opts(
                    move |options| {
                        let options = options.create_if_missing(true).foreign_keys(true).busy_timeout(wait);
                        let options =
                            COLLATIONS.into_iter().fold(options, |all, (name, order)| all.collation(name, order));
                        options.journal_mode(SqliteJournalMode::Wal).synchronous(synchronous)
                    },
                );
            }
            sea_orm::Database::connect(options)
        };
        // A URL may hold a password, and the driver's message may quote the URL.
        let failed = |error: DbErr| {
            Problem::error(format!("cannot open the database of {setting}: {}", error.to_string().replace(url, "…")))
                .with_hint("a URL looks like `sqlite:data/app.db`")
        };
        let writer = pool(if sqlite { 1 } else { connections }).await.map_err(failed)?;
        let in_memory = url.contains(":memory:") || url.contains("mode=memory");
        // A server's start-up lock keeps one connection.
        let reader = if in_memory { writer.clone() } else { pool(connections.max(2)).await.map_err(failed)? };
        let file = (sqlite && !in_memory)
            .then(|| writer.get_sqlite_connection_pool().connect_options().get_filename().to_owned());
        Ok(Arc::new(Self { reader, writer, statements: AtomicU64::new(0), file }))
    }

    /// SQLite's file.
    pub fn file(&self) -> Option<&Path> {
        self.file.as_deref()
    }

    pub fn is_in_memory(&self) -> bool {
        self.backend() == DbBackend::Sqlite && self.file.is_none()
    }

    /// The writer of another SQLite file, named like this one with an extension added.
    pub async fn beside(&self, extension: &str, config: &Config) -> Result<Option<DatabaseConnection>, Problem> {
        let Some(file) = self.file() else { return Ok(None) };
        Ok(Some(
            Self::open(&sqlite_url(&file.with_added_extension(extension)), "`database.url`", config)
                .await?
                .writer
                .clone(),
        ))
    }

    /// A transaction in which what is read under a lock still holds when it commits.
    pub async fn begin(&self) -> Result<DatabaseTransaction, DbErr> {
        let mut options = TransactionOptions::default();
        match self.backend() {
            DbBackend::Sqlite => options.sqlite_transaction_mode = Some(SqliteTransactionMode::Immediate),
            // Its default would go on showing rows as they were before the lock was granted.
            DbBackend::MySql => options.isolation_level = Some(IsolationLevel::ReadCommitted),
            _ => {}
        }
        self.writer.begin_with_options(options).await
    }

    pub fn backend(&self) -> DbBackend {
        self.writer.get_database_backend()
    }
}

#[cfg(test)]
mod tests {
    use super::missing_feature;

    #[test]
    fn a_server_url_names_the_feature_that_is_off() {
        let urls = ["postgres://db/app", "postgresql://db/app", "mysql://db/app", "sqlite:app.db", "nonsense"];
        let missing = |on: &str| urls.map(|url| missing_feature(url, |feature| feature == on));
        assert_eq!(missing("mysql"), [Some("postgres"), Some("postgres"), None, None, None]);
        assert_eq!(missing("postgres"), [None, None, Some("mysql"), None, None]);
    }
}
