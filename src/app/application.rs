//! An application that has started.

mod signals;

use std::io;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use actix_web::dev::HttpServiceFactory;
use tokio::sync::OnceCell;
use tokio::time::{sleep, timeout};

use self::signals::Signals;
use super::sweeper::Sweeper;
use crate::container::{Container, Contexts, Scope, locked};
use crate::conversation::Work;
use crate::data::Databases;
use crate::diagnostic::{Problem, Problems, Result};
use crate::state::Records;
use crate::web::http::{Gateway, Phase};

/// How long a request that is given up may take to notice. One that blocks its thread never does.
const CUTTING_TIME: Duration = Duration::from_secs(1);
/// How long each of the later steps of shutdown may take.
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
        Work::detached(&self.0.container.latest(), work).await
    }

    /// What start-up ignored or found doubtful.
    pub fn warnings(&self) -> &Problems {
        &self.0.warnings
    }

    /// Stops in order: fails the readiness check for `server.drain`, refuses new requests with 503,
    /// waits up to `server.shutdown-timeout` for the running ones, destroys the application's
    /// context and closes its databases. A second call only waits for the first.
    ///
    /// Call it before the host's server stops, since a worker that ends drops the requests whose
    /// clients have gone.
    pub async fn stop(&self) {
        let stop = async || {
            self.finish_requests().await;
            let sweeper = locked(&self.0.sweeper).take();
            if let Some(sweeper) = sweeper
                && timeout(CLOSING_TIME, sweeper.stop()).await.is_err()
            {
                tracing::warn!("a sweep of idle sessions is left unfinished");
            }
            shut_down(&self.0.container).await;
        };
        self.0.stopped.get_or_init(stop).await;
    }

    /// Takes over SIGTERM and SIGINT, or Ctrl-C on Windows. The future waits for one of them and
    /// then [stops](Self::stop) the application. A second signal ends the wait for requests.
    ///
    /// # Errors
    /// If the system does not let the process handle these signals.
    pub fn stop_on_signal(&self) -> io::Result<impl Future<Output = ()> + use<>> {
        let (mut signals, application) = (Signals::listen()?, self.clone());
        Ok(async move {
            signals.next().await;
            tracing::info!("stopping; a second signal gives up the running requests");
            let hurry = async {
                signals.next().await;
                application.0.gateway.traffic.enter(Phase::CutOff);
                std::future::pending().await
            };
            tokio::select! {
                () = application.stop() => {}
                () = hurry => {}
            }
        })
    }

    async fn finish_requests(&self) {
        let Gateway { traffic, options, .. } = &*self.0.gateway;
        traffic.enter(Phase::Draining);
        if !options.drain.is_zero() {
            traffic.ticket().run(sleep(options.drain)).await;
        }
        traffic.enter(Phase::Closed);
        let waiting = timeout(options.shutdown_timeout, traffic.finished());
        if waiting.await.is_err() {
            tracing::warn!("requests that are still running after `server.shutdown-timeout` are given up");
            traffic.enter(Phase::CutOff);
            timeout(CUTTING_TIME, traffic.finished()).await.ok();
        }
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
    let latest = container.latest();
    let destroyed = Work::detached(&latest, async |contexts| {
        contexts.destroy(Scope::Application).await;
        Ok(())
    });
    match timeout(CLOSING_TIME, destroyed).await {
        Ok(Ok(())) => {}
        Ok(Err(error)) => tracing::warn!("the application's context did not end cleanly: {error}"),
        Err(_) => tracing::warn!("the application's context did not end within {CLOSING_TIME:?}"),
    }
    if timeout(CLOSING_TIME, databases.close()).await.is_err() {
        tracing::warn!("a request still holds a database connection, which is left open");
    }
}
