//! A clock that moves only when a test moves it.

use std::sync::Mutex;
use std::time::Duration;

use chrono::{DateTime, Utc};

use crate::container::{Clock, locked};

pub(super) struct FakeClock(Mutex<DateTime<Utc>>);

impl FakeClock {
    pub fn at(start: DateTime<Utc>) -> Self {
        Self(Mutex::new(start))
    }

    pub fn advance(&self, by: Duration) {
        *locked(&self.0) += by;
    }
}

impl Clock for FakeClock {
    fn now(&self) -> DateTime<Utc> {
        *locked(&self.0)
    }
}
