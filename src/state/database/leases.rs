//! Locks that hold across nodes.
//!
//! A lock is a row that its node keeps renewing, so a dead node's lock lapses. A live node can
//! lose one too, by stalling. That costs only its request: every write names the revision it read.

use std::sync::Arc;
use std::time::Duration;

use sea_orm::{ConnectionTrait, DatabaseConnection, DbBackend};
use tokio::sync::oneshot;
use tokio::task::JoinHandle;
use tokio::time::{Instant, sleep, timeout};

use super::{execute, insert};
use crate::config::Config;
use crate::container::Clock;
use crate::data::Database;
use crate::diagnostic::Result;
use crate::state::{digest, random_id};

const FIRST_PAUSE: Duration = Duration::from_millis(2);
const LONGEST_PAUSE: Duration = Duration::from_millis(50);

pub(in crate::state) struct Leases {
    pool: DatabaseConnection,
    clock: Arc<dyn Clock>,
    length: Duration,
}

/// Dropping it gives the lock back in the background.
pub(in crate::state) struct Lease {
    stop: oneshot::Sender<()>,
    keeper: JoinHandle<()>,
}

impl Lease {
    pub async fn release(self) {
        drop(self.stop);
        self.keeper.await.ok();
    }
}

impl Leases {
    /// The table holds nothing that outlasts a request, so it has no versions.
    pub async fn open(database: &Database, clock: Arc<dyn Clock>, config: &Config) -> Result<Arc<Self>> {
        let length = config.get("state.lease")?.unwrap_or(Duration::from_secs(5)).max(Duration::from_millis(300));
        // A request that holds SQLite's one writer must still be able to take a lock.
        let pool = database.beside("locks", config).await?.unwrap_or_else(|| database.reader.clone());
        let (kind, text) = match pool.get_database_backend() {
            DbBackend::Postgres => ("UNLOGGED TABLE", "TEXT"),
            DbBackend::MySql => ("TABLE", "VARBINARY(64)"),
            _ => ("TABLE", "TEXT"),
        };
        let columns = format!("name {text} PRIMARY KEY, holder {text} NOT NULL, expires BIGINT NOT NULL");
        pool.execute_unprepared(&format!("CREATE {kind} IF NOT EXISTS seam_lock ({columns})")).await?;
        Ok(Arc::new(Self { pool, clock, length }))
    }

    /// The time now, and when a lease that is taken now lapses.
    fn span(&self) -> (i64, i64) {
        let now = self.clock.now().timestamp_millis();
        (now, now.saturating_add(self.length.as_millis().try_into().unwrap_or(i64::MAX)))
    }

    /// `None` if another node still has it at the deadline.
    pub async fn acquire(self: &Arc<Self>, key: &str, deadline: Instant) -> Result<Option<Lease>> {
        let (name, holder, mut pause) = (digest(key, 18), random_id(12), FIRST_PAUSE);
        while !self.attempt(&name, &holder).await? {
            if Instant::now() >= deadline {
                return Ok(None);
            }
            sleep(pause).await;
            pause = LONGEST_PAUSE.min(pause * 2);
        }
        let (stop, stopped) = oneshot::channel();
        Ok(Some(Lease { stop, keeper: tokio::spawn(self.clone().keep(name, holder, stopped)) }))
    }

    async fn attempt(&self, name: &str, holder: &str) -> Result<bool> {
        let (now, expires) = self.span();
        let take_over = "UPDATE seam_lock SET holder = ?, expires = ? WHERE name = ? AND expires <= ?";
        Ok(insert(&self.pool, "seam_lock (name, holder, expires)", vec![name.into(), holder.into(), expires.into()])
            .await?
            || execute(&self.pool, take_over, [holder.into(), expires.into(), name.into(), now.into()]).await?)
    }

    async fn keep(self: Arc<Self>, name: String, holder: String, mut stopped: oneshot::Receiver<()>) {
        let own = || [name.as_str().into(), holder.as_str().into()];
        while timeout(self.length / 3, &mut stopped).await.is_err() {
            let values = std::iter::once(self.span().1.into()).chain(own());
            if let Err(error) =
                execute(&self.pool, "UPDATE seam_lock SET expires = ? WHERE name = ? AND holder = ?", values).await
            {
                tracing::warn!("a lock was not renewed: {error}");
            }
        }
        // Once it has lapsed there is nothing left to wait for.
        let released =
            timeout(self.length, execute(&self.pool, "DELETE FROM seam_lock WHERE name = ? AND holder = ?", own()))
                .await;
        if !matches!(released, Ok(Ok(_))) {
            tracing::warn!("a lock was not released, and will lapse");
        }
    }

    /// Deletes what dead nodes left.
    pub async fn purge(&self) -> Result<()> {
        execute(&self.pool, "DELETE FROM seam_lock WHERE expires <= ?", [self.span().0.into()]).await.map(drop)
    }
}
