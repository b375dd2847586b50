//! The real application, started for one test.

use std::any::{TypeId, type_name};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Duration;

use chrono::{DateTime, Utc};
use sea_orm::EntityTrait;

use super::clock::FakeClock;
use super::cluster::Cluster;
use super::host::Ending;
use super::log::Log;
use super::scratch::Scratch;
use super::{Browser, Node, Tab};
use crate::app::App;
use crate::container::{Clock, Contexts, SystemClock};
use crate::data::{Entity, EntityManager};
use crate::diagnostic::{Problems, Result};
use crate::reflect::Reflect;

/// An application with its own data folder, SQLite file and clock, and no port.
///
/// It runs in the `UnitTest` stage, and reads neither the environment nor `config.dir`. It stops
/// when it and all its browsers are dropped.
pub struct TestApp {
    pub(super) cluster: Arc<Cluster>,
    warnings: Problems,
}

/// A [`TestApp`] that has not started yet.
#[derive(Clone)]
#[must_use = "call `start` or `try_start`"]
pub struct TestAppBuilder {
    app: App,
    settings: Vec<(String, String)>,
    now: DateTime<Utc>,
    server: Option<String>,
    nodes: usize,
    prints_log: bool,
}

impl TestApp {
    /// Starts the application.
    ///
    /// # Panics
    /// With its problems, if it does not start.
    pub async fn start(app: App) -> Self {
        Self::builder(app).start().await
    }

    /// For a test that changes settings, or expects start-up to fail.
    pub fn builder(app: App) -> TestAppBuilder {
        TestAppBuilder { app, settings: Vec::new(), now: SystemClock.now(), server: None, nodes: 1, prints_log: true }
    }

    /// A new user's browser, with no cookies. Its requests go to each node in turn.
    pub fn browser(&self) -> Browser {
        let (cluster, sent) = (self.cluster.clone(), AtomicUsize::new(0));
        Browser::new(Arc::new(move |request| {
            let (cluster, turn) = (cluster.clone(), sent.fetch_add(1, Ordering::Relaxed));
            Box::pin(async move { cluster.send(turn % cluster.all().len(), request).await })
        }))
    }

    /// One of the [`nodes`](TestAppBuilder::nodes), counted from 0.
    ///
    /// # Panics
    /// If there is no such node.
    #[track_caller]
    pub fn node(&self, index: usize) -> Node {
        let all = self.cluster.all();
        assert!(all.contains(&index), "there is no node {index}: the nodes are {all:?}");
        Node::new(self.cluster.clone(), index)
    }

    /// Opens a path in a new browser.
    pub async fn open(&self, path: &str) -> Tab {
        self.browser().open(path).await
    }

    /// Runs work outside any web request, as [`Application::run`](crate::Application::run) does.
    /// Of several nodes, the first runs it.
    ///
    /// # Errors
    /// If the work fails. A panic in it, such as a failed assertion, comes back as an error too.
    pub async fn run<T: Send + 'static>(
        &self,
        work: impl AsyncFnOnce(Contexts) -> Result<T> + Send + 'static,
    ) -> Result<T> {
        self.node(0).run(work).await
    }

    /// How many rows of an entity the main database holds.
    ///
    /// # Panics
    /// If they cannot be read.
    pub async fn count<M: Entity>(&self) -> usize {
        let count =
            self.run(async |contexts| Ok(contexts.component::<EntityManager>()?.list(M::Entity::find()).await?.len()));
        count.await.expect("the rows can be read")
    }

    /// How many statements the persistence contexts of all nodes have sent since they started. Those
    /// of the state store are not counted. Compare it before and after a request.
    ///
    /// # Panics
    /// If the application is stopped.
    pub async fn statements(&self) -> u64 {
        let mut sum = 0;
        for node in self.cluster.all().map(|index| self.node(index)) {
            let count = node.run(async |contexts| {
                let databases = contexts.container().services.get::<crate::data::Databases>()?;
                let counts =
                    databases.all().map(|each| (Arc::as_ptr(each).addr(), each.statements.load(Ordering::Relaxed)));
                Ok(counts.collect::<std::collections::HashMap<_, _>>().values().sum::<u64>())
            });
            sum += count.await.expect("the application is running");
        }
        sum
    }

    /// The time on the application's clock, which stands still until it is advanced.
    pub fn now(&self) -> DateTime<Utc> {
        self.cluster.clock.now()
    }

    /// Moves the application's clock forward.
    pub fn advance(&self, by: Duration) {
        self.cluster.clock.advance(by);
    }

    /// Destroys the sessions that have expired, as a server does in the background.
    ///
    /// # Panics
    /// If the store fails.
    pub async fn sweep(&self) {
        for node in self.cluster.all() {
            let swept = self.cluster.call(node, async |application| application.sweep().await);
            swept.await.expect("the store lists its expired sessions");
        }
    }

    /// What the first start-up ignored or found doubtful.
    pub fn warnings(&self) -> &Problems {
        &self.warnings
    }

    /// All that the application has logged so far, at `log.level` and above.
    pub fn log(&self) -> String {
        self.cluster.log.since(0)
    }

    /// Answers the requests in flight, destroys the application's context and closes its
    /// databases. A later request panics, unless the application has been restarted.
    pub async fn stop(&self) {
        self.cluster.stop(self.cluster.all()).await;
    }

    /// Stops every node as [`stop`](Self::stop) does, and starts it again on the same data and
    /// clock. Browsers keep working, and a request sent meanwhile waits.
    ///
    /// # Panics
    /// With its problems, if the application does not start.
    pub async fn restart(&self) {
        self.cluster.replace(self.cluster.all(), Ending::Orderly, None).await;
    }

    /// Like [`restart`](Self::restart), but what starts is `app`. The builder's settings still apply.
    ///
    /// # Panics
    /// With its problems, if `app` does not start.
    pub async fn redeploy(&self, app: App) {
        self.cluster.replace(self.cluster.all(), Ending::Orderly, Some(app)).await;
    }

    /// Drops every node with no shutdown, and starts it again on the same data and clock.
    ///
    /// A request in flight is cut off at its next `await`, and its browser gets status 502, as it
    /// would from a proxy. What it had not committed is lost.
    ///
    /// # Panics
    /// With its problems, if the application does not start.
    pub async fn crash(&self) {
        self.cluster.replace(self.cluster.all(), Ending::Crash, None).await;
    }
}

impl TestAppBuilder {
    /// Gives a setting a value, which beats every other source. `component.property` is a setting too.
    pub fn set(mut self, key: impl Into<String>, value: impl ToString) -> Self {
        self.settings.push((key.into(), value.to_string()));
        self
    }

    /// Installs the component type `T` in place of whichever component has its name, in this test
    /// alone. `T` may be in any module, and is best marked `installed = false`.
    pub fn mock<T: Reflect>(self) -> Self {
        Self { app: self.app.mock(TypeId::of::<T>(), type_name::<T>()), ..self }
    }

    /// Sets the clock, which otherwise starts at the real time.
    pub fn at(self, now: DateTime<Utc>) -> Self {
        Self { now, ..self }
    }

    /// Creates a database on a PostgreSQL or MySQL server, uses it in place of the SQLite file, and
    /// drops it when the test ends. The database that `url` names is only connected to.
    pub fn database_server(self, url: impl Into<String>) -> Self {
        Self { server: Some(url.into()), ..self }
    }

    /// Runs this many nodes on one database and one clock. With more than one, `distributable` is
    /// on and they share a `secret.key`.
    ///
    /// # Panics
    /// If `nodes` is 0.
    #[track_caller]
    pub fn nodes(self, nodes: usize) -> Self {
        assert!(nodes > 0, "an application needs at least one node");
        Self { nodes, ..self }
    }

    /// Starts the application.
    ///
    /// # Panics
    /// With its problems, if it does not start.
    pub async fn start(self) -> TestApp {
        self.try_start().await.unwrap_or_else(|problems| panic!("the application does not start:\n{problems}"))
    }

    /// Starts the application.
    ///
    /// # Errors
    /// With every problem found, if any of them stops start-up.
    pub async fn try_start(self) -> Result<TestApp, Problems> {
        let (clock, log) = (FakeClock::at(self.now), Log::new(self.prints_log));
        let scratch = Scratch::create(self.server.as_deref())?;
        let (cluster, warnings) = Cluster::start(self.app, self.nodes, self.settings, clock, log, scratch).await?;
        Ok(TestApp { cluster: Arc::new(cluster), warnings })
    }

    pub(super) fn quiet(self) -> Self {
        Self { prints_log: false, ..self }
    }
}

impl From<App> for TestAppBuilder {
    fn from(app: App) -> Self {
        TestApp::builder(app)
    }
}

// So that a test can call `unwrap_err` on the result of `try_start`.
impl std::fmt::Debug for TestApp {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("TestApp").field("now", &self.now()).field("warnings", &self.warnings).finish_non_exhaustive()
    }
}
