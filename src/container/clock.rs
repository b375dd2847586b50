//! The application's source of time.

use std::sync::Arc;
use std::time::SystemTime;

use chrono::{DateTime, NaiveDate, Utc};

use super::{Link, Usable};
use crate::diagnostic::Result;

/// The time by which conversations and sessions expire, and dates count as past or future.
///
/// Components get it as `Use<dyn Clock>`, so that a test can move it.
pub trait Clock: Send + Sync {
    /// Wall-clock time, because a deadline must mean the same after a restart.
    fn now(&self) -> DateTime<Utc>;

    /// The date in UTC.
    fn today(&self) -> NaiveDate {
        self.now().date_naive()
    }
}

pub(crate) struct SystemClock;

impl Clock for SystemClock {
    fn now(&self) -> DateTime<Utc> {
        SystemTime::now().into()
    }
}

impl Usable for dyn Clock {
    type Handle = Arc<dyn Clock>;

    fn handle(link: Link) -> Result<Self::Handle> {
        Ok(link.contexts().container().clock.clone())
    }
}
