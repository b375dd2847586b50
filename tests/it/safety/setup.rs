//! Starts the shop on one choice of database, store and number of nodes.

use std::collections::BTreeMap;
use std::ops::Deref;
use std::sync::Arc;
use std::time::Duration;

use sea_orm::{ConnectionTrait, EntityTrait, QueryOrder, QueryResult, Statement};
use seam::LocalBoxFuture;
use seam::prelude::*;
use seam::testing::{TestApp, TestAppBuilder};

use super::outside::Outside;
use super::probe::Probe;
use super::proxy::Proxy;
use super::shop::{sale, shop};

pub const MINUTE: Duration = Duration::from_secs(60);
/// Long enough that no test lives to see a renewal, so only the test's clock makes a lock lapse.
pub const LEASE: Duration = Duration::from_secs(600);

#[derive(Clone, Copy, PartialEq)]
pub enum Engine {
    Sqlite,
    Postgres,
    MariaDb,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Keeper {
    Memory,
    Database,
    Uncached,
    Custom,
    Redis,
}

#[derive(Clone, Copy)]
pub struct Setup {
    pub engine: Engine,
    pub keeper: Keeper,
    pub nodes: usize,
    /// Whether the server that keeps the state is reached through a [`Proxy`].
    pub is_proxied: bool,
}

/// The running shop.
pub struct Shop {
    app: TestApp,
    pub probe: Arc<Probe>,
    pub outside: Outside,
    redis: Option<RedisKeys>,
    /// After the application, whose database is dropped through it.
    pub proxy: Option<Proxy>,
    keeper: Keeper,
}

/// A stored record's revision, time of use and size.
pub type Row = (i64, i64, usize);

pub fn server(variable: &str) -> String {
    std::env::var(variable).unwrap_or_else(|_| panic!("set {variable}, as scripts/services does"))
}

/// Runs a scenario, which fails rather than hangs.
pub fn play(scenario: LocalBoxFuture<'static, ()>) {
    let runtime = tokio::runtime::Builder::new_current_thread().enable_time().build().unwrap();
    runtime.block_on(async { tokio::time::timeout(3 * MINUTE, scenario).await }).expect("the scenario ends");
}

impl Setup {
    pub fn of(engine: Engine, keeper: Keeper, nodes: usize) -> Self {
        Self { engine, keeper, nodes, is_proxied: false }
    }

    pub async fn start(self) -> Shop {
        self.start_with(shop("")).await
    }

    pub async fn start_with(self, app: App) -> Shop {
        let (probe, outside) = (Probe::new(), Outside::default());
        let builder = TestApp::builder(equip(app, self.keeper, &probe, &outside)).nodes(self.nodes);
        let mut builder: TestAppBuilder = builder.set("state.lease", format!("{}s", LEASE.as_secs()));
        let mut proxy = None;
        let mut reach = |variable, keeps_state: bool| match self.is_proxied && keeps_state {
            true => proxy.insert(Proxy::before(&server(variable))).url.clone(),
            false => server(variable),
        };
        let redis = (self.keeper == Keeper::Redis).then(RedisKeys::new);
        if let Some(keys) = &redis {
            builder = builder.set("redis.url", reach("SEAM_TEST_REDIS", true)).set("redis.prefix", &keys.0);
        }
        builder = match self.engine {
            Engine::Sqlite => builder,
            Engine::Postgres => builder.database_server(reach("SEAM_TEST_POSTGRES", redis.is_none())),
            Engine::MariaDb => builder.database_server(reach("SEAM_TEST_MYSQL", redis.is_none())),
        };
        // Other tests share the servers' connections.
        let app = builder.set("database.connections", 3).start().await;
        Shop { app, probe, outside, redis, proxy, keeper: self.keeper }
    }
}

fn equip(app: App, keeper: Keeper, probe: &Arc<Probe>, outside: &Outside) -> App {
    let app = probe.attach(app);
    match keeper {
        Keeper::Memory => app.set("state.store", "memory"),
        Keeper::Database => app,
        Keeper::Uncached => app.set("state.cache", 0),
        Keeper::Custom => app.store(outside.clone()),
        Keeper::Redis => app.with(seam_redis::module()).set("state.store", "redis").set("redis.timeout", "30s"),
    }
}

impl Deref for Shop {
    type Target = TestApp;

    fn deref(&self) -> &TestApp {
        &self.app
    }
}

impl Drop for Shop {
    fn drop(&mut self) {
        self.proxy.iter().for_each(Proxy::mend);
    }
}

impl Shop {
    /// Starts another release on the same data and store.
    pub async fn release(&self, app: App) {
        self.redeploy(equip(app, self.keeper, &self.probe, &self.outside)).await;
    }

    /// The items of the committed rows.
    pub async fn sales(&self) -> Vec<String> {
        let all = sale::Entity::find().order_by_asc(sale::Column::Id);
        let sales = self.run(async |contexts| contexts.component::<EntityManager>()?.list(all).await).await;
        sales.unwrap().into_iter().map(|sale| sale.item).collect()
    }

    pub async fn sql(&self, sql: impl Into<String>) -> Vec<QueryResult> {
        let sql = sql.into();
        let query = async |contexts: Contexts| {
            let db = contexts.component::<EntityManager>()?;
            Ok(db.query_all_raw(Statement::from_string(db.get_database_backend(), sql)).await?)
        };
        self.run(query).await.unwrap()
    }

    /// Every stored record, by its session and name. Those in memory cannot be seen.
    pub async fn records(&self) -> BTreeMap<(String, String), Row> {
        let text = |row: &QueryResult, at| {
            row.try_get_by_index(at).unwrap_or_else(|_| String::from_utf8(row.try_get_by_index(at).unwrap()).unwrap())
        };
        let rows = match self.keeper {
            Keeper::Memory => Vec::new(),
            _ => self.sql("SELECT session_key, name, revision, used, data FROM seam_record").await,
        };
        let in_table = rows.iter().map(|row| {
            let (number, data) = (|at| row.try_get_by_index(at).unwrap(), row.try_get_by_index::<Vec<u8>>(4).unwrap());
            ((text(row, 0), text(row, 1)), (number(2), number(3), data.len()))
        });
        in_table.chain(self.outside.records().await).chain(self.redis.iter().flat_map(RedisKeys::records)).collect()
    }
}

/// One test's prefix on the Redis server, whose keys go when the test ends.
struct RedisKeys(String);

impl RedisKeys {
    fn new() -> Self {
        Self(format!("seam-test-{:x}:", fastrand::u64(..)))
    }

    fn ask<T: redis::FromRedisValue>(verb: &str, argument: impl redis::ToRedisArgs) -> redis::RedisResult<T> {
        redis::cmd(verb).arg(argument).query(&mut redis::Client::open(server("SEAM_TEST_REDIS"))?.get_connection()?)
    }

    fn records(&self) -> Vec<((String, String), Row)> {
        let mut records = Vec::new();
        for key in Self::ask::<Vec<String>>("KEYS", format!("{}session:*", self.0)).unwrap() {
            let fields: BTreeMap<String, Vec<u8>> = Self::ask("HGETALL", &key).unwrap();
            for (name, head) in fields.iter().filter_map(|(field, head)| Some((field.strip_prefix("h:")?, head))) {
                let head: Vec<i64> = String::from_utf8_lossy(head).split(' ').map(|n| n.parse().unwrap()).collect();
                let session = key.rsplit(':').next().unwrap().to_owned();
                records.push(((session, name.to_owned()), (head[0], head[1], fields[&format!("d:{name}")].len())));
            }
        }
        records
    }
}

impl Drop for RedisKeys {
    fn drop(&mut self) {
        Self::ask::<Vec<String>>("KEYS", format!("{}*", self.0)).and_then(|keys| Self::ask::<()>("DEL", keys)).ok();
    }
}
