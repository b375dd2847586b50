//! The store as the rest of the framework uses it: typed, sealed and locked.

use std::sync::Arc;
use std::time::Duration;

use serde::Serialize;
use serde::de::DeserializeOwned;

use super::locks::Locks;
use super::{Change, Guard, Head, Keys, Store};
use crate::config::{ByteSize, Config};
use crate::container::Clock;
use crate::diagnostic::{Error, Problem, Result};
use crate::reflect::Codecs;

/// The first byte of every record.
const FORMAT: u8 = 1;

pub(crate) struct Records {
    pub keys: Keys,
    pub codecs: Codecs,
    pub session_timeout: Duration,
    store: Arc<dyn Store>,
    clock: Arc<dyn Clock>,
    locks: Locks,
    largest: usize,
}

impl Records {
    pub fn new(store: Arc<dyn Store>, keys: Keys, clock: Arc<dyn Clock>, config: &Config) -> Result<Self, Problem> {
        Ok(Self {
            keys,
            codecs: Codecs::linked(),
            session_timeout: config.get("session.timeout")?.unwrap_or(Duration::from_secs(30 * 60)),
            store,
            clock,
            locks: Locks::default(),
            largest: config.get("limits.state")?.unwrap_or(ByteSize(1 << 20)).0,
        })
    }

    /// In milliseconds since 1970.
    pub fn now(&self) -> i64 {
        self.clock.now().timestamp_millis()
    }

    /// The head of a record that is written now and may then stay idle for `timeout`.
    pub fn head(&self, name: &str, timeout: Duration) -> Head {
        let (now, revision) = (self.now(), i64::from_le_bytes(super::keys::random()));
        Head::new(
            name.to_owned(),
            revision,
            now,
            now.saturating_add(timeout.as_millis().try_into().unwrap_or(i64::MAX)),
        )
    }

    /// Whether using a record now is worth a write. Skipping the first sixtieth of its timeout
    /// spares nearly every write, and makes it expire that much early at worst.
    pub fn wants_touch(&self, head: &Head) -> bool {
        self.now().saturating_sub(head.used) > head.expires.saturating_sub(head.used) / 60
    }

    pub fn seal(&self, session: &str, name: &str, content: &impl Serialize) -> Result<Arc<[u8]>> {
        let json = serde_json::to_vec(content)?;
        if json.len() > self.largest {
            let (size, largest) = (json.len(), self.largest);
            return Err(Error::msg(format!(
                "the state `{name}` has {size} bytes, but `limits.state` allows {largest}"
            )));
        }
        Ok([&[FORMAT], self.keys.seal(&format!("{session} {name}"), &json)?.as_slice()].concat().into())
    }

    pub fn open<T: DeserializeOwned>(&self, session: &str, name: &str, data: &[u8]) -> Result<T> {
        let Some((&FORMAT, sealed)) = data.split_first() else {
            return Err(Error::msg("its format is newer than this build"));
        };
        let json = self
            .keys
            .open(&format!("{session} {name}"), sealed)
            .ok_or_else(|| Error::msg("it was sealed with another key"))?;
        serde_json::from_slice(&json).map_err(|_| Error::msg("its content does not fit this build"))
    }

    pub async fn heads(&self, session: &str) -> Result<Vec<Head>> {
        self.store.heads(session).await
    }

    pub async fn read(&self, session: &str, names: &[String]) -> Result<Vec<(Head, Arc<[u8]>)>> {
        if names.is_empty() { Ok(Vec::new()) } else { self.store.read(session, names).await }
    }

    pub async fn write(&self, session: &str, changes: &[Change]) -> Result<bool> {
        self.store.write(session, changes).await
    }

    pub async fn expired(&self, most: usize) -> Result<Vec<String>> {
        self.store.expired(self.now(), most).await
    }

    /// `None` if another request still has it after `wait`.
    pub async fn lock(&self, session: &str, name: &str, wait: Duration) -> Result<Option<Guard>> {
        Ok(self.locks.acquire(format!("{session} {name}"), wait).await)
    }
}
