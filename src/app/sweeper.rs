//! Destroys the sessions that have been idle for too long.
//!
//! A request never sees an expired session, swept or not. Sweeping frees the records of browsers
//! that do not come back, and runs their components' destroy methods.

use std::sync::Arc;
use std::time::Duration;

use actix_web::rt::Runtime;
use tokio::sync::oneshot;

use crate::container::{Container, unwound};
use crate::conversation::Work;
use crate::diagnostic::Result;
use crate::state::{Records, Session};

const SHORTEST_PAUSE: Duration = Duration::from_millis(100);
const LONGEST_PAUSE: Duration = Duration::from_secs(30);
const BATCH: usize = 256;

/// A thread that sweeps until this is stopped or dropped. It has its own, because a destroy method
/// need not be `Send` and the host's runtime may be of any kind.
pub(super) struct Sweeper {
    stop: oneshot::Sender<()>,
    ended: oneshot::Receiver<()>,
}

impl Sweeper {
    pub fn start(container: Arc<Container>) -> std::io::Result<Self> {
        let ((stop, mut stopped), (end, ended)) = (oneshot::channel(), oneshot::channel::<()>());
        let timeout = container.services.find::<Records>().map(|records| records.session_timeout);
        let pause = timeout.unwrap_or(LONGEST_PAUSE).clamp(SHORTEST_PAUSE, LONGEST_PAUSE);
        std::thread::Builder::new().name("seam-sweeper".into()).spawn(move || {
            let _end = end;
            let sweeps = async {
                while tokio::time::timeout(pause, &mut stopped).await.is_err() {
                    if let Err(error) = unwound(sweep(&container)).await {
                        tracing::warn!("idle sessions were not ended: {error}");
                    }
                }
            };
            match Runtime::new() {
                Ok(runtime) => runtime.block_on(sweeps),
                Err(error) => tracing::error!("idle sessions will not be ended: {error}"),
            }
        })?;
        Ok(Self { stop, ended })
    }

    /// Waits for a sweep that is under way.
    pub async fn stop(self) {
        drop(self.stop);
        self.ended.await.ok();
    }
}

pub(super) async fn sweep(container: &Arc<Container>) -> Result<()> {
    let container = &container.latest();
    let records = container.services.get::<Records>()?;
    if let Err(error) = records.purge().await {
        tracing::warn!("expired records were not deleted: {error}");
    }
    let mut previous = Vec::new();
    loop {
        let due = records.expired(BATCH).await?;
        // The same ones again cannot be ended now, and are left to the next sweep.
        if due.iter().all(|key| previous.contains(key)) {
            return Ok(());
        }
        for key in &due {
            let expire =
                async { Work::expire(container, Session::abandoned(records.clone(), key.clone()).await?).await };
            if let Err(error) = unwound(expire).await {
                tracing::warn!("an idle session was not ended: {error}");
            }
        }
        previous = due;
    }
}
