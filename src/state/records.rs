//! The store as the rest of the framework uses it: typed, sealed, cached and locked.

use std::any::Any;
use std::collections::VecDeque;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use serde::Serialize;
use serde::de::DeserializeOwned;
use tokio::time::Instant;

use super::backend::{Backend, Choice};
use super::cache::{Cache, Writing};
use super::database::Leases;
use super::files::Shelves;
use super::locks::Locks;
use super::store::{Record, millis};
use super::{Change, Guard, Head, Heads, Keys};
use crate::config::{ByteSize, Config};
use crate::container::{Clock, locked};
use crate::data::{Database, Transaction};
use crate::diagnostic::{Error, Result};
use crate::reflect::Codecs;

/// The first byte of every record.
const FORMAT: u8 = 1;

pub(crate) struct Records {
    pub keys: Keys,
    pub codecs: Codecs,
    pub session_timeout: Duration,
    pub(super) shelves: Shelves,
    backend: Backend,
    cache: Option<Cache>,
    clock: Arc<dyn Clock>,
    locks: Locks,
    leases: Option<Arc<Leases>>,
    /// `limits.state`.
    pub largest: usize,
    /// The sessions that this node stored for visitors who had submitted nothing, oldest first.
    visitors: Mutex<VecDeque<String>>,
    most_visitors: usize,
}

impl Records {
    /// Creates or updates the framework's tables. `is_shared` is set if other nodes use the store.
    pub async fn open_store(
        choice: Choice,
        database: &Arc<Database>,
        is_shared: bool,
        keys: Keys,
        clock: Arc<dyn Clock>,
        config: &Config,
    ) -> Result<Self> {
        let backend = Backend::open(choice, database).await?;
        let ByteSize(cached) = config.get("state.cache")?.unwrap_or(ByteSize(32 << 20));
        Ok(Self {
            keys,
            codecs: Codecs::linked(),
            session_timeout: config.get("session.timeout")?.unwrap_or(Duration::from_secs(30 * 60)),
            cache: (cached > 0 && !backend.is_in_memory()).then(|| Cache::new(cached, !is_shared)),
            shelves: Shelves::new(config)?,
            backend,
            locks: Locks::default(),
            leases: if is_shared { Some(Leases::open(database, clock.clone(), config).await?) } else { None },
            clock,
            largest: config.get("limits.state")?.unwrap_or(ByteSize(1 << 20)).0,
            visitors: Mutex::default(),
            most_visitors: config.get("limits.visitors")?.unwrap_or(10_000),
        })
    }

    /// Creates or updates the framework's tables, and does no more.
    pub async fn migrate(choice: Choice, database: &Arc<Database>) -> Result<()> {
        Backend::open(choice, database).await.map(drop)
    }

    /// Whether other nodes use the store.
    pub fn is_shared(&self) -> bool {
        self.leases.is_some()
    }

    /// In milliseconds since 1970.
    pub fn now(&self) -> i64 {
        self.clock.now().timestamp_millis()
    }

    /// The head of a record that is written now and may then stay idle for `timeout`.
    pub fn head(&self, name: &str, timeout: Duration) -> Head {
        let (now, revision) = (self.now(), new_revision());
        Head::new(name.to_owned(), revision, now, now.saturating_add(millis(timeout)))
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
        self.seal_bytes(session, name, &json)
    }

    pub(super) fn seal_bytes(&self, session: &str, name: &str, bytes: &[u8]) -> Result<Arc<[u8]>> {
        Ok(framed(&self.keys.seal(&context(session, name), bytes)?))
    }

    pub fn open<T: DeserializeOwned>(&self, session: &str, name: &str, data: &[u8]) -> Result<T> {
        let json = self.open_bytes(session, name, data)?;
        serde_json::from_slice(&json).map_err(|_| Error::msg("its content does not fit this build"))
    }

    /// What `read` makes of a record's content. The requests that come upon one revision share it.
    pub fn opened<S: DeserializeOwned, T: Any + Send + Sync>(
        &self,
        session: &str,
        (head, data): &Record,
        read: impl FnOnce(S) -> T,
    ) -> Result<Arc<T>> {
        if let Some(known) = self.cache.as_ref().and_then(|cache| cache.opened(session, &head.name, head.revision)) {
            return Ok(known);
        }
        let content = Arc::new(read(self.open(session, &head.name, data)?));
        if let Some(cache) = &self.cache {
            cache.put_opened(session, &head.name, head.revision, data.len(), content.clone());
        }
        Ok(content)
    }

    fn open_bytes(&self, session: &str, name: &str, data: &[u8]) -> Result<Vec<u8>> {
        let Some((&FORMAT, sealed)) = data.split_first() else {
            return Err(Error::msg("its format is newer than this build"));
        };
        self.keys.open(&context(session, name), sealed).ok_or_else(|| Error::msg("it was sealed with another key"))
    }

    /// A record that is too large for the cache.
    pub(super) async fn read_bytes(&self, session: &str, name: String) -> Result<Option<Vec<u8>>> {
        let found = self.backend.read(session, vec![name]).await?.pop();
        found.map(|(head, data)| self.open_bytes(session, &head.name, &data)).transpose()
    }

    pub async fn heads(&self, session: &str) -> Result<Heads> {
        let ended = match self.cache.as_ref().map(|cache| cache.heads(session)) {
            Some(Ok(heads)) => return Ok(heads),
            missed => missed.and_then(Result::err),
        };
        let heads = Heads::new(Box::pin(self.backend.heads(session)).await?);
        if let Some((cache, ended)) = self.cache.as_ref().zip(ended) {
            cache.put_heads(session, &heads, ended);
        }
        Ok(heads)
    }

    /// The records that had these heads. One that has changed since may come as it is now.
    pub async fn read_known(&self, session: &str, heads: impl IntoIterator<Item = Head>) -> Result<Vec<Record>> {
        let (mut records, mut missing) = (Vec::new(), Vec::new());
        for head in heads {
            match self.cache.as_ref().and_then(|cache| cache.data(head.revision)) {
                Some(data) => records.push((head, data)),
                None => missing.push(head.name),
            }
        }
        if missing.is_empty() {
            return Ok(records);
        }
        let fetched = Box::pin(self.backend.read(session, missing)).await?;
        if let Some(cache) = &self.cache {
            fetched.iter().for_each(|(head, data)| cache.put_data(head.revision, data));
        }
        records.extend(fetched);
        Ok(records)
    }

    /// The latest version of one record.
    pub async fn read(&self, session: &str, name: &str) -> Result<Option<Record>> {
        let mut found = match self.cache.as_ref().is_some_and(Cache::knows_latest) {
            true => self.read_known(session, self.heads(session).await?.get(name).cloned()).await?,
            false => Box::pin(self.backend.read(session, vec![name.to_owned()])).await?,
        };
        Ok(found.pop())
    }

    /// Commits the transaction and the changes together. If a change's condition does not hold,
    /// it gives `false`, and the transaction is rolled back as it is after an error.
    pub async fn commit(&self, session: &str, changes: &[Change], transaction: &Transaction) -> Result<bool> {
        if changes.is_empty() && !transaction.is_open() {
            return transaction.commit_databases().await.map(|()| true);
        }
        let writing = self.writing(session, changes);
        let committed = async {
            // Data may rest on a record that the request read and left as it was, which no revision guards.
            if let Some(leases) = self.leases.as_ref().filter(|_| transaction.has_written())
                && !leases.still_hold(session).await?
            {
                return Ok(false);
            }
            self.backend.commit(session, changes, transaction).await
        };
        let committed = Box::pin(committed).await;
        self.note_write(writing, changes, &committed);
        if !matches!(committed, Ok(true)) {
            transaction.roll_back_databases().await;
        }
        committed
    }

    fn writing<'a>(&'a self, session: &'a str, changes: &[Change]) -> Option<Writing<'a>> {
        self.cache.as_ref().filter(|_| !changes.is_empty()).map(|cache| cache.writing(session))
    }

    fn note_write<'a>(&self, writing: Option<Writing<'a>>, changes: &'a [Change], committed: &Result<bool>) {
        let (Some(cache), Some(mut writing), Ok(true)) = (&self.cache, writing, committed) else { return };
        for change in changes {
            if let Change::Put { head, data, replaces } = change {
                replaces.inspect(|revision| cache.forget(*revision));
                cache.put_data(head.revision, data);
            }
        }
        writing.stored = self.backend.is_exact().then_some(changes);
    }

    /// If a previous key sealed the session's own record, moves all its records to the current key,
    /// so that the previous one can be dropped while the session lives. Says whether it did.
    pub async fn reseal(&self, session: &str, header: Head) -> Result<bool> {
        let change = |(head, data): Record| {
            let sealed = self.keys.reseal(&context(session, &head.name), data.strip_prefix(&[FORMAT])?)?;
            // The others keep their revisions, or requests that have read them would fail. The new
            // revision of this one is how other nodes learn of it.
            let revision = if head.name.is_empty() { new_revision() } else { head.revision };
            Some(Change::Put { replaces: Some(head.revision), head: Head { revision, ..head }, data: framed(&sealed) })
        };
        if self.read_known(session, [header]).await?.pop().and_then(change).is_none() {
            return Ok(false);
        }
        let names = self.backend.heads(session).await?.into_iter().map(|head| head.name).collect();
        let changes: Vec<Change> = self.backend.read(session, names).await?.into_iter().filter_map(change).collect();
        self.write(session, &changes).await
    }

    /// Makes changes that belong to no request's work.
    pub(super) async fn write(&self, session: &str, changes: &[Change]) -> Result<bool> {
        let writing = self.writing(session, changes);
        let written = Box::pin(self.backend.write(session, changes)).await;
        self.note_write(writing, changes, &written);
        written
    }

    /// The keys of the sessions that a login gave this owner.
    pub async fn sessions_of(&self, owner: &str) -> Result<Vec<String>> {
        self.backend.sessions_of(&format!("{}{owner}", super::owners::OWNER)).await
    }

    pub async fn expired(&self, most: usize) -> Result<Vec<String>> {
        self.backend.expired(self.now(), most).await
    }

    /// Deletes what belongs to no session or node any more.
    pub async fn purge(&self) -> Result<()> {
        if let Some(leases) = &self.leases {
            leases.purge().await?;
        }
        // Most sessions end before then, and need not be asked about.
        let long_ago = self.now().saturating_sub(millis(self.session_timeout));
        let lost = self.backend.purge(long_ago).await?;
        if let Some(cache) = &self.cache {
            lost.iter().for_each(|session| drop(cache.writing(session)));
        }
        self.recount_files().await
    }

    /// Notes a session that a mere visit created. Gives the oldest such one, if there are too many.
    pub fn admit_visitor(&self, session: String) -> Option<String> {
        let mut visitors = locked(&self.visitors);
        visitors.push_back(session);
        (visitors.len() > self.most_visitors).then(|| visitors.pop_front())?
    }

    /// `None` if another request still has it after `wait`.
    pub async fn lock(&self, session: &str, name: &str, wait: Duration) -> Result<Option<Guard>> {
        let (key, start) = (context(session, name), Instant::now());
        match (self.locks.acquire(key.clone(), wait).await, &self.leases) {
            (Some(guard), Some(leases)) => {
                let deadline = start + wait.min(Duration::from_secs(u32::MAX.into()));
                Ok(Box::pin(leases.acquire(session, &key, deadline)).await?.map(|lease| guard.with(lease)))
            }
            (guard, _) => Ok(guard),
        }
    }
}

/// Names one record among all, so that what is sealed for it opens as no other.
fn context(session: &str, name: &str) -> String {
    [session, " ", name].concat()
}

fn framed(sealed: &[u8]) -> Arc<[u8]> {
    [&[FORMAT], sealed].concat().into()
}

fn new_revision() -> i64 {
    i64::from_le_bytes(super::keys::random())
}
