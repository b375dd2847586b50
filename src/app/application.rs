//! An application that has started.

use std::sync::{Arc, Mutex};
use std::time::Duration;

use actix_web::dev::HttpServiceFactory;
use tokio::sync::OnceCell;

use super::sweeper::Sweeper;
use crate::container::{Container, Contexts, Scope, locked};
use crate::conversation::Work;
use crate::data::Databases;
use crate::diagnostic::{Problem, Problems, Result};
use crate::state::Records;
use crate::web::http::Gateway;

/// How long shutdown waits for requests to give back their database connections.
const CLOSING_TIME: Duration = Duration::from_secs(10);

/// A running application, from [`App::start`](crate::App::start). Its clones are the same one.
#[derive(Clone)]
pub struct Application(Arc<Running>);

struct Running {
    container: Arc<Container>,
    gateway: Arc<Gateway>,
    warnings: Problems,
    sweeper: Mutex<Option<Sweeper>>,
    stopped: OnceCell<()>,
}

impl Application {
    /// Its pages, static files and resources, for `actix_web::App::service`.
    ///
    /// It answers every address under `server.context-path`. Without a context path that is every
    /// address, so register it after the host's own routes.
    pub fn service(&self) -> impl HttpServiceFactory + use<> {
        self.0.gateway.clone().service()
    }

    /// Runs work outside any web request, as one transaction. It sees the application's context,
    /// and an event, conversation and session context that end with it.
    ///
    /// # Errors
    /// If the work fails or panics, or leaves a long-running conversation open.
    pub async fn run<T>(&self, work: impl AsyncFnOnce(Contexts) -> Result<T>) -> Result<T> {
        Work::detached(&self.0.container, work).await
    }

    /// What start-up ignored or found doubtful.
    pub fn warnings(&self) -> &Problems {
        &self.0.warnings
    }

    /// Destroys the application's context and closes its databases. Call it once the server has
    /// stopped; a second call does nothing.
    pub async fn stop(&self) {
        let stop = async || {
            let sweeper = locked(&self.0.sweeper).take();
            if let Some(sweeper) = sweeper {
                sweeper.stop().await;
            }
            shut_down(&self.0.container).await;
        };
        self.0.stopped.get_or_init(stop).await;
    }

    pub(super) fn new(container: Arc<Container>, gateway: Gateway, warnings: Problems) -> Self {
        let gateway = Arc::new(gateway);
        Self(Arc::new(Running { container, gateway, warnings, sweeper: Mutex::default(), stopped: OnceCell::new() }))
    }

    /// If the thread cannot be started, the application is stopped.
    pub(super) async fn sweep_in_background(&self) -> Result<(), Problem> {
        match Sweeper::start(self.0.container.clone()) {
            Ok(sweeper) => *locked(&self.0.sweeper) = Some(sweeper),
            Err(error) => {
                self.stop().await;
                return Err(Problem::error(format!("cannot start the thread that ends idle sessions: {error}")));
            }
        }
        Ok(())
    }

    #[cfg(feature = "testing")]
    pub(crate) async fn sweep(&self) -> Result<()> {
        super::sweeper::sweep(&self.0.container).await
    }
}

/// Undoes as much of the launch as took place.
pub(super) async fn shut_down(container: &Arc<Container>) {
    let (Some(_), Some(databases)) = (container.services.find::<Records>(), container.services.find::<Databases>())
    else {
        return;
    };
    let destroyed = Work::detached(container, async |contexts| {
        contexts.destroy(Scope::Application).await;
        Ok(())
    });
    if let Err(error) = destroyed.await {
        tracing::warn!("the application's context did not end cleanly: {error}");
    }
    if tokio::time::timeout(CLOSING_TIME, databases.close()).await.is_err() {
        tracing::warn!("a request still holds a database connection, which is left open");
    }
}
