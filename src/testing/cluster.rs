//! The nodes of one application under test, and what outlives their restarts.

use std::ops::Range;
use std::sync::Arc;

use futures_util::future::join_all;
use tokio::sync::{Mutex, MutexGuard, oneshot};

use super::clock::FakeClock;
use super::host::{Ending, Host};
use super::log::Log;
use super::scratch::Scratch;
use super::{Request, Response};
use crate::app::{App, Application};
use crate::diagnostic::{Error, Problems, Result};

const SHARED_KEY: &str = "the key that the nodes of a test share, and no secret";
/// The status of a request whose node crashed before it answered.
pub(super) const CUT_OFF: u16 = 502;

pub(super) struct Cluster {
    /// A place is locked while its node restarts, so that requests wait.
    places: Vec<Mutex<Place>>,
    settings: Vec<(String, String)>,
    pub clock: Arc<FakeClock>,
    pub log: Log,
    /// Declared last, so that it is removed after the nodes have stopped.
    _scratch: Scratch,
}

struct Place {
    app: App,
    host: Option<Host>,
}

impl Cluster {
    /// Gives the warnings too.
    pub async fn start(
        app: App,
        nodes: usize,
        chosen: Vec<(String, String)>,
        clock: FakeClock,
        log: Log,
        scratch: Scratch,
    ) -> Result<(Self, Problems), Problems> {
        let mut settings = scratch.settings();
        if nodes > 1 {
            settings.extend([("distributable".into(), "true".into()), ("secret.key".into(), SHARED_KEY.into())]);
        }
        settings.extend(chosen);
        let places = (0..nodes).map(|_| Mutex::new(Place { app: app.clone(), host: None })).collect();
        let cluster = Self { places, settings, clock: Arc::new(clock), log, _scratch: scratch };
        let warnings = cluster.launch(cluster.vacate(cluster.all(), Ending::Orderly).await).await?;
        Ok((cluster, warnings))
    }

    pub fn all(&self) -> Range<usize> {
        0..self.places.len()
    }

    pub async fn send(&self, node: usize, request: Request) -> Response {
        self.ask(node, |host| host.send(request)).await.unwrap_or_else(|| Response {
            status: CUT_OFF,
            headers: vec![("content-type".into(), "text/plain; charset=utf-8".into())],
            body: b"The node went down before it answered.".into(),
            view_id: None,
        })
    }

    pub async fn call<T: Send + 'static>(
        &self,
        node: usize,
        work: impl AsyncFnOnce(Application) -> Result<T> + Send + 'static,
    ) -> Result<T> {
        let answer = self.ask(node, |host| host.call(work)).await;
        answer.unwrap_or_else(|| Err(Error::msg("the node went down before the work was done")))
    }

    pub async fn stop(&self, nodes: Range<usize>) {
        self.vacate(nodes, Ending::Orderly).await;
    }

    /// Ends these nodes, and starts `app` in their places, or else what they ran before.
    pub async fn replace(&self, nodes: Range<usize>, ending: Ending, app: Option<App>) {
        let mut places = self.vacate(nodes, ending).await;
        if let Some(app) = app {
            places.iter_mut().for_each(|place| place.app = app.clone());
        }
        if let Err(problems) = self.launch(places).await {
            panic!("the application does not start again:\n{problems}");
        }
    }

    async fn ask<T>(&self, node: usize, submit: impl FnOnce(&Host) -> oneshot::Receiver<T>) -> Option<T> {
        let answer = submit(self.places[node].lock().await.host.as_ref().expect("the application has been stopped"));
        answer.await.ok()
    }

    async fn vacate(&self, nodes: Range<usize>, ending: Ending) -> Vec<MutexGuard<'_, Place>> {
        let mut places = Vec::new();
        for place in &self.places[nodes] {
            places.push(place.lock().await);
        }
        let hosts: Vec<_> = places.iter_mut().filter_map(|place| place.host.take()).collect();
        join_all(hosts.into_iter().map(|host| host.end(ending))).await;
        places
    }

    /// Starts them all at once, as a deployment may.
    async fn launch(&self, mut places: Vec<MutexGuard<'_, Place>>) -> Result<Problems, Problems> {
        let starting = places.iter().map(|place| {
            let mut app = place.app.clone();
            app.clock = self.clock.clone();
            Host::start(app, self.settings.clone(), self.log.clone())
        });
        let started = join_all(starting.collect::<Vec<_>>()).await;
        let mut warnings = Problems::default();
        for (place, started) in places.iter_mut().zip(started) {
            let (host, found) = started?;
            (place.host, warnings) = (Some(host), found);
        }
        Ok(warnings)
    }
}
