//! One of the several nodes of an application under test.

use std::fmt;
use std::sync::Arc;

use super::Browser;
use super::cluster::Cluster;
use super::host::Ending;
use crate::app::App;
use crate::container::Contexts;
use crate::diagnostic::Result;

/// One node, from [`TestApp::node`](super::TestApp::node).
///
/// Its methods do what those of [`TestApp`](super::TestApp) do, to this node alone.
/// [`Browser::via`] sends an existing user here.
#[derive(Clone)]
pub struct Node {
    cluster: Arc<Cluster>,
    index: usize,
}

impl Node {
    pub(super) fn new(cluster: Arc<Cluster>, index: usize) -> Self {
        Self { cluster, index }
    }

    /// A new user's browser, which sends every request to this node.
    pub fn browser(&self) -> Browser {
        let node = self.clone();
        Browser::new(Arc::new(move |request| {
            let node = node.clone();
            Box::pin(async move { node.cluster.send(node.index, request).await })
        }))
    }

    /// Runs work outside any web request, with this node's application context.
    ///
    /// # Errors
    /// If the work fails or panics.
    pub async fn run<T: Send + 'static>(
        &self,
        work: impl AsyncFnOnce(Contexts) -> Result<T> + Send + 'static,
    ) -> Result<T> {
        self.cluster.call(self.index, async move |application| application.run(work).await).await
    }

    /// Stops it in an orderly way, and starts it again.
    ///
    /// # Panics
    /// With its problems, if it does not start.
    pub async fn restart(&self) {
        self.replace(Ending::Orderly, None).await;
    }

    /// Stops it and starts `app` in its place, as one step of a rolling upgrade.
    ///
    /// # Panics
    /// With its problems, if `app` does not start.
    pub async fn redeploy(&self, app: App) {
        self.replace(Ending::Orderly, Some(app)).await;
    }

    /// Drops it with no shutdown, cutting off its requests, and starts it again.
    ///
    /// # Panics
    /// With its problems, if it does not start.
    pub async fn crash(&self) {
        self.replace(Ending::Crash, None).await;
    }

    async fn replace(&self, ending: Ending, app: Option<App>) {
        self.cluster.replace(self.index..self.index + 1, ending, app).await;
    }
}

impl fmt::Debug for Node {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Node").field(&self.index).finish()
    }
}
