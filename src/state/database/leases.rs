//! Locks that hold across nodes.
//!
//! A lock is a row that its node keeps renewing, so a dead node's lock lapses. A live node can
//! lose one too, by stalling. That costs only its request: every write of state names the revision
//! it read, and data commits only while the request's locks are still its own.

use std::collections::HashMap;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use sea_orm::{ConnectionTrait, DatabaseConnection, DbBackend, DbErr, RuntimeErr, Value};
use tokio::sync::oneshot;
use tokio::time::{Instant, sleep, timeout};

use super::{execute, insert};
use crate::config::Config;
use crate::container::{Clock, locked};
use crate::data::Database;
use crate::diagnostic::{Error, Result};
use crate::state::store::millis;
use crate::state::{digest, random_id};

const FIRST_PAUSE: Duration = Duration::from_millis(2);
const LONGEST_PAUSE: Duration = Duration::from_millis(50);

pub(in crate::state) struct Leases {
    pool: DatabaseConnection,
    clock: Arc<dyn Clock>,
    length: Duration,
    /// What this node's requests have taken, by session.
    held: Mutex<HashMap<String, Vec<Claim>>>,
}

#[derive(Clone, PartialEq)]
struct Claim {
    name: String,
    holder: String,
    /// Until then nobody else can have it, even if it is never renewed.
    certain_until: i64,
}

impl Claim {
    fn row(&self) -> [Value; 2] {
        [self.name.as_str().into(), self.holder.as_str().into()]
    }
}

/// Dropping it gives the lock back in the background.
pub(in crate::state) struct Lease {
    stop: oneshot::Sender<()>,
    tried: oneshot::Receiver<()>,
}

impl Lease {
    /// Waits for the first attempt only, since a response must not wait for a database that is down.
    pub async fn release(self) {
        drop(self.stop);
        self.tried.await.ok();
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
        Ok(Arc::new(Self { pool, clock, length, held: Mutex::default() }))
    }

    /// The time now, and when a lease that is taken now lapses.
    fn span(&self) -> (i64, i64) {
        let now = self.clock.now().timestamp_millis();
        (now, now.saturating_add(millis(self.length)))
    }

    /// `None` if another node still has it at the deadline.
    pub async fn acquire(self: &Arc<Self>, session: &str, key: &str, deadline: Instant) -> Result<Option<Lease>> {
        let (name, holder, mut pause) = (digest(key, 18), random_id(12), FIRST_PAUSE);
        let certain_until = loop {
            match self.attempt(&name, &holder).await {
                Ok(Some(expires)) => break expires,
                Err(error) if !is_deadlock(&error) => return Err(error),
                _ if Instant::now() >= deadline => return Ok(None),
                _ => sleep(pause).await,
            }
            pause = LONGEST_PAUSE.min(pause * 2);
        };
        let claim = Claim { name, holder, certain_until };
        locked(&self.held).entry(session.to_owned()).or_default().push(claim.clone());
        let ((stop, stopped), (trying, tried)) = (oneshot::channel(), oneshot::channel());
        let (leases, session) = (self.clone(), session.to_owned());
        tokio::spawn(async move {
            leases.keep(&claim, stopped).await;
            leases.forget(&session, &claim);
            leases.give_back(&claim, trying).await;
        });
        Ok(Some(Lease { stop, tried }))
    }

    /// Gives when the lease lapses, if it was free.
    async fn attempt(&self, name: &str, holder: &str) -> Result<Option<i64>> {
        let (now, expires) = self.span();
        let take_over = "UPDATE seam_lock SET holder = ?, expires = ? WHERE name = ? AND expires <= ?";
        let row = vec![name.into(), holder.into(), expires.into()];
        let taken = insert(&self.pool, "seam_lock (name, holder, expires)", row).await?
            || execute(&self.pool, take_over, [holder.into(), expires.into(), name.into(), now.into()]).await?;
        Ok(taken.then_some(expires))
    }

    /// Whether every lock that this node took in the session is still its own. It asks the database
    /// only about those that are older than half a lease, which leaves the other half for the commit.
    pub async fn still_hold(&self, session: &str) -> Result<bool> {
        let (claims, soon) = (locked(&self.held).get(session).cloned(), self.span().1 - millis(self.length / 2));
        for claim in claims.iter().flatten().filter(|claim| claim.certain_until <= soon) {
            // Another request of the session may have given its own back just now.
            if !self.renew(claim).await? && locked(&self.held).get(session).is_some_and(|held| held.contains(claim)) {
                return Ok(false);
            }
        }
        Ok(true)
    }

    async fn renew(&self, claim: &Claim) -> Result<bool> {
        let values = std::iter::once(self.span().1.into()).chain(claim.row());
        execute(&self.pool, "UPDATE seam_lock SET expires = ? WHERE name = ? AND holder = ?", values).await
    }

    async fn keep(&self, claim: &Claim, mut stopped: oneshot::Receiver<()>) {
        while timeout(self.length / 3, &mut stopped).await.is_err() {
            if let Err(error) = self.renew(claim).await {
                tracing::warn!("a lock was not renewed: {error}");
            }
        }
    }

    fn forget(&self, session: &str, claim: &Claim) {
        let mut held = locked(&self.held);
        let Some(claims) = held.get_mut(session) else { return };
        claims.retain(|other| other != claim);
        if claims.is_empty() {
            held.remove(session);
        }
    }

    /// Tries until the lease has lapsed anyway. Dropping `trying` tells that the first attempt is over.
    async fn give_back(&self, claim: &Claim, trying: oneshot::Sender<()>) {
        let delete = || execute(&self.pool, "DELETE FROM seam_lock WHERE name = ? AND holder = ?", claim.row());
        let mut cause = format!("the database did not answer within `state.lease`, which is {:?}", self.length);
        let attempts = async {
            let mut deleted = delete().await;
            drop(trying);
            while let Err(error) = deleted {
                cause = error.to_string();
                sleep(LONGEST_PAUSE).await;
                deleted = delete().await;
            }
        };
        if timeout(self.length, attempts).await.is_err() {
            tracing::warn!("a lock was not released, and will lapse: {cause}");
        }
    }

    /// Deletes what dead nodes left.
    pub async fn purge(&self) -> Result<()> {
        execute(&self.pool, "DELETE FROM seam_lock WHERE expires <= ?", [self.span().0.into()]).await.map(drop)
    }
}

/// MySQL can find one between two nodes that insert a row which a third has just deleted.
fn is_deadlock(error: &Error) -> bool {
    let Some(DbErr::Exec(RuntimeErr::SqlxError(error))) = error.find() else { return false };
    error.as_database_error().and_then(|refusal| refusal.code()).is_some_and(|state| state == "40001")
}
