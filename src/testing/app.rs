//! The real application, started for one test.

use std::sync::Arc;
use std::time::Duration;

use chrono::{DateTime, Utc};
use sea_orm::EntityTrait;

use super::clock::FakeClock;
use super::host::Host;
use super::log::Log;
use super::{Browser, Tab};
use crate::app::App;
use crate::container::{Clock, Contexts, SystemClock};
use crate::data::{Entity, EntityManager};
use crate::diagnostic::{Problems, Result};

/// An application with its own data folder, SQLite file and clock, and no port.
///
/// It runs in the `UnitTest` stage, and reads neither the environment nor `config.dir`. It stops
/// when it and all its browsers are dropped.
pub struct TestApp {
    host: Arc<Host>,
    clock: Arc<FakeClock>,
    log: Log,
    warnings: Problems,
}

/// A [`TestApp`] that has not started yet.
#[must_use = "call `start` or `try_start`"]
pub struct TestAppBuilder {
    app: App,
    settings: Vec<(String, String)>,
    now: DateTime<Utc>,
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
        TestAppBuilder { app, settings: Vec::new(), now: SystemClock.now() }
    }

    /// A new user's browser, with no cookies.
    pub fn browser(&self) -> Browser {
        let host = self.host.clone();
        Browser::new(Arc::new(move |request| {
            let host = host.clone();
            Box::pin(async move { host.send(request).await })
        }))
    }

    /// Opens a path in a new browser.
    pub async fn open(&self, path: &str) -> Tab {
        self.browser().open(path).await
    }

    /// Runs work outside any web request, as [`Application::run`](crate::Application::run) does.
    ///
    /// # Errors
    /// If the work fails. A panic in it, such as a failed assertion, comes back as an error too.
    pub async fn run<T: Send + 'static>(
        &self,
        work: impl AsyncFnOnce(Contexts) -> Result<T> + Send + 'static,
    ) -> Result<T> {
        self.host.call(async move |application| application.run(work).await).await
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

    /// The time on the application's clock, which stands still until it is advanced.
    pub fn now(&self) -> DateTime<Utc> {
        self.clock.now()
    }

    /// Moves the application's clock forward.
    pub fn advance(&self, by: Duration) {
        self.clock.advance(by);
    }

    /// Destroys the sessions that have expired, as a server does in the background.
    ///
    /// # Panics
    /// If the store fails.
    pub async fn sweep(&self) {
        self.host
            .call(async |application| application.sweep().await)
            .await
            .expect("the store lists its expired sessions");
    }

    /// What start-up ignored or found doubtful.
    pub fn warnings(&self) -> &Problems {
        &self.warnings
    }

    /// All that the application has logged so far, at `log.level` and above.
    pub fn log(&self) -> String {
        self.log.text()
    }

    /// Destroys the application's context and closes its databases. A later request panics.
    pub async fn stop(&self) {
        self.host.stop().await;
    }
}

impl TestAppBuilder {
    /// Gives a setting a value, which beats every other source.
    pub fn set(mut self, key: impl Into<String>, value: impl ToString) -> Self {
        self.settings.push((key.into(), value.to_string()));
        self
    }

    /// Sets the clock, which otherwise starts at the real time.
    pub fn at(self, now: DateTime<Utc>) -> Self {
        Self { now, ..self }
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
    pub async fn try_start(mut self) -> Result<TestApp, Problems> {
        let (clock, log) = (Arc::new(FakeClock::at(self.now)), Log::default());
        self.app.clock = clock.clone();
        let (host, warnings) = Host::start(self.app, self.settings, log.clone()).await?;
        Ok(TestApp { host: Arc::new(host), clock, log, warnings })
    }
}

// So that a test can call `unwrap_err` on the result of `try_start`.
impl std::fmt::Debug for TestApp {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("TestApp").field("now", &self.now()).field("warnings", &self.warnings).finish_non_exhaustive()
    }
}
