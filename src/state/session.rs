//! One request's view of a browser's session.
//!
//! Each variable is a record of its own, read as it stood when the request began. Changing one
//! locks it and reads it again, so parallel requests lose no update. A session that holds nothing
//! has no record at all.

use std::any::Any;
use std::sync::{Arc, Mutex, MutexGuard};
use std::time::Duration;

use futures_util::future::LocalBoxFuture;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::files::{Decoded, Plan, Shelf};
use super::store::Record;
use super::{Change, Guard, Head, Heads, Records, SessionId, random_id};
use crate::container::{Context, locked};
use crate::diagnostic::{Error, ErrorKind, Result};
use crate::reflect::{Encoded, Name, Ordered, Value};

pub(super) const VARIABLE: &str = "v/";
/// Marks a session that a mere visit created, until its user submits something.
const VISITOR: &str = "visitor";

#[derive(Default, Serialize, Deserialize)]
struct Header {
    secret: String,
}

/// Which version of a record is wanted. Among several nodes, the latest takes a query to find.
#[derive(Clone, Copy)]
pub(crate) enum Age {
    Latest,
    /// One at least as new as the last refresh.
    AsSeen,
}

pub(crate) struct Session {
    pub records: Arc<Records>,
    pub(super) files: Mutex<Plan>,
    state: Mutex<State>,
}

struct State {
    id: SessionId,
    key: Arc<str>,
    heads: Heads,
    variables: Ordered<Name, Variable>,
    guards: Vec<(Name, Guard)>,
    /// Set by a login until it is stored, to whose the session is now.
    renewed: Option<String>,
    invalidated: bool,
    has_input: bool,
}

#[derive(Default)]
struct Variable {
    /// Left sealed until someone asks for it.
    sealed: Option<Record>,
    /// What the next request would see if this one wrote nothing.
    stored: Value,
    value: Value,
    at_checkpoint: Option<Value>,
}

impl Session {
    /// The session of a browser that sent no cookie.
    pub fn fresh(records: Arc<Records>, id: SessionId) -> Self {
        let state = State {
            key: id.key().into(),
            id,
            heads: Heads::default(),
            variables: Ordered::default(),
            guards: Vec::new(),
            renewed: None,
            invalidated: false,
            has_input: false,
        };
        Self { records, files: Mutex::default(), state: Mutex::new(state) }
    }

    /// The session that a cookie names, expired or not.
    pub async fn open(records: Arc<Records>, id: SessionId) -> Result<Self> {
        let session = Self::fresh(records, id);
        session.refresh().await?;
        if let Some(header) = session.head("").filter(|_| session.records.keys.is_rotating()) {
            match Box::pin(session.records.reseal(&session.key(), header)).await {
                Ok(true) => session.refresh().await?,
                Ok(false) => {}
                Err(error) => tracing::warn!("a session stays under a previous key until its next request: {error}"),
            }
        }
        Ok(session)
    }

    /// A session by its key alone, to destroy it.
    pub async fn abandoned(records: Arc<Records>, key: String) -> Result<Self> {
        let session = Self::fresh(records, SessionId::new().moved(&key));
        session.read_all().await?;
        Ok(session)
    }

    /// Reads the session as a request that arrived now would find it, after a wait in which another
    /// may have changed it or logged in. It is for a request that has changed nothing yet.
    pub async fn refresh(&self) -> Result<()> {
        let id = self.id();
        while self.read_all().await?.is_some_and(|header| header.secret != id.proof()) {
            // A cookie from before a login leads to a session of its own. Setting a new cookie
            // instead could overwrite the one that the login has just set.
            let mut state = self.state();
            state.key = id.key_after(&state.key).into();
        }
        Ok(())
    }

    /// What its records are stored under.
    pub fn key(&self) -> Arc<str> {
        self.state().key.clone()
    }

    /// Gives the session's own record, unless nothing has changed since the last time.
    async fn read_all(&self) -> Result<Option<Arc<Header>>> {
        let key = self.key();
        let mut heads = self.records.heads(&key).await?;
        if heads.is(&self.state().heads) {
            return Ok(None);
        }
        let wanted: Vec<Head> = heads.get("").into_iter().chain(heads.under(VARIABLE)).cloned().collect();
        let found = self.records.read_known(&key, wanted).await?;
        let (mut state, mut header) = (self.state(), None);
        state.variables.clear();
        for record in found {
            heads.set(&record.0.name, Some(&record.0));
            match record.0.name.strip_prefix(VARIABLE).map(Name::stored) {
                Some(name) => {
                    _ = state.variables.insert(name, Variable { sealed: Some(record), ..Variable::default() })
                }
                None => header = Some(self.records.opened(&key, &record, |header: Header| header).unwrap_or_default()),
            }
        }
        state.heads = heads;
        Ok(header)
    }

    fn state(&self) -> MutexGuard<'_, State> {
        locked(&self.state)
    }

    pub fn id(&self) -> SessionId {
        self.state().id.clone()
    }

    pub fn head(&self, name: &str) -> Option<Head> {
        self.state().heads.get(name).cloned()
    }

    /// As this request last saw each.
    pub fn heads(&self) -> Heads {
        self.state().heads.clone()
    }

    pub fn is_expired(&self) -> bool {
        self.head("").is_some_and(|header| header.expires <= self.records.now())
    }

    async fn latest(&self, name: &str) -> Result<Option<Record>> {
        let record = self.records.read(&self.key(), name).await?;
        self.state().heads.set(name, record.as_ref().map(|(head, _)| head));
        Ok(record)
    }

    /// The latest version of one record.
    pub async fn read(&self, name: &str) -> Result<Option<Arc<[u8]>>> {
        Ok(self.latest(name).await?.map(|(_, data)| data))
    }

    /// What `read` makes of a record, which requests share. The inner error is about the record's content.
    pub async fn read_shared<S: DeserializeOwned, T: Any + Send + Sync>(
        &self,
        name: &str,
        age: Age,
        read: fn(S) -> T,
    ) -> Result<Option<Result<Arc<T>>>> {
        let record = match age {
            Age::Latest => self.latest(name).await?,
            Age::AsSeen => {
                let record = self.records.read_known(&self.key(), self.head(name)).await?.pop();
                self.state().heads.set(name, record.as_ref().map(|(head, _)| head));
                record
            }
        };
        Ok(record.map(|record| self.records.opened(&self.key(), &record, read)))
    }

    /// The change that replaces the version of a record which this request read last.
    pub fn put(&self, head: Head, content: &impl Serialize) -> Result<Change> {
        let (data, replaces) =
            (self.records.seal(&self.key(), &head.name, content)?, self.head(&head.name).map(|old| old.revision));
        Ok(Change::Put { head, data, replaces })
    }

    /// Leaves its key to others, if nothing is stored under it. Requests that come with one cookie and
    /// each log in could not all store their session there.
    pub fn move_if_empty(&self) {
        let mut state = self.state();
        if state.heads.is_empty() {
            state.key = random_id(15).into();
            state.id = state.id.moved(&state.key);
        }
    }

    /// Gives a variable a value that need not be stored, because every request can work it out again.
    pub fn presume(&self, name: &Name, value: Value) {
        self.with_variable(name, |variable| (variable.stored, variable.value) = (value.clone(), value));
    }

    /// Gives the session an owner and a new cookie, and so a new tag for its forms.
    pub fn renew(&self, owner: String) {
        let mut state = self.state();
        state.id = state.id.renewed(&state.key);
        state.renewed = Some(owner);
    }

    /// Asks for the session to be destroyed when the request ends. What the request still renders
    /// belongs to the next session.
    pub fn invalidate(&self) {
        let mut state = self.state();
        state.id = state.id.successor();
        state.invalidated = true;
    }

    /// Says that nothing more of it will be stored, so that changing a variable takes no lock.
    pub fn abandon(&self) {
        self.state().invalidated = true;
    }

    /// Says that the request submits something, which makes the session worth keeping.
    pub fn note_input(&self) {
        self.state().has_input = true;
    }

    /// Whether a mere visit created it, and its user has submitted nothing since.
    pub fn is_visitor(&self) -> bool {
        self.head(VISITOR).is_some()
    }

    /// The condition on which a visitor's session may be destroyed early.
    pub fn still_visitor() -> Change {
        Change::Require(VISITOR.to_owned())
    }

    pub fn is_invalidated(&self) -> bool {
        self.state().invalidated
    }

    pub fn checkpoint(&self) {
        for variable in self.state().variables.values_mut() {
            variable.at_checkpoint = Some(variable.value.clone()).filter(|value| !value.is(&variable.stored));
        }
    }

    pub fn restore(&self) {
        for variable in self.state().variables.values_mut() {
            variable.value = variable.at_checkpoint.clone().unwrap_or_else(|| variable.stored.clone());
        }
    }

    /// Removes a variable so that no rollback brings it back, and gives its latest value. With `at_once` it is gone
    /// from the store before this returns, whatever then becomes of the request.
    pub async fn take_for_good(&self, name: &Name, wait: Duration, at_once: bool) -> Result<Value> {
        Context::claim(self, name, wait).await?;
        let record = format!("{VARIABLE}{name}");
        let taken = self.with_variable(name, |variable| {
            variable.at_checkpoint = Some(Value::Null);
            std::mem::take(&mut variable.value)
        });
        if at_once && self.head(&record).is_some() {
            let changes = [Change::Require(record.clone()), Change::Delete(record.clone())];
            let was_there = self.records.write(&self.key(), &changes).await?;
            self.state().heads.set(&record, None);
            self.with_variable(name, |variable| variable.stored = Value::Null);
            return Ok(if was_there { taken } else { Value::Null });
        }
        Ok(taken)
    }

    /// The variables that this request has changed, with their values.
    pub fn changed(&self) -> Vec<(Name, Value)> {
        let differs = |(name, variable): (&Name, &Variable)| {
            variable.value.differs_from(&variable.stored).then(|| (name.clone(), variable.value.clone()))
        };
        self.state().variables.iter().filter_map(differs).collect()
    }

    /// Adds this request's changes to `changes`, led by whatever the session's own record needs.
    pub async fn complete(&self, mut changes: Vec<Change>) -> Result<Vec<Change>> {
        let timeout = self.records.session_timeout;
        for (name, value) in self.changed() {
            let record = format!("{VARIABLE}{name}");
            changes.push(match value {
                Value::Null => Change::Delete(record),
                value => {
                    let encoded = self.encode_for(&record, || value.encode());
                    let encoded = encoded.map_err(|error| error.context(format!("the session variable `{name}`")))?;
                    self.put(self.records.head(&record, timeout), &encoded)?
                }
            });
        }
        changes.extend(self.file_changes(&changes).await?);
        let (head, owner) = (|| self.records.head("", timeout), self.state().renewed.clone());
        let renewed = owner.is_some();
        changes.extend(owner.into_iter().flat_map(|owner| self.mark_owner(&owner)));
        let header = || Header { secret: self.id().proof().to_owned() };
        let adds = changes.iter().any(|change| matches!(change, Change::Put { .. } | Change::Ensure(..)));
        if renewed || self.state().has_input {
            changes.extend(self.is_visitor().then(|| Change::Delete(VISITOR.to_owned())));
        } else if adds && self.head("").is_none() {
            changes.push(Change::Ensure(self.records.head(VISITOR, timeout), Arc::new([])));
        }
        let lead = match self.head("") {
            _ if renewed => Some(self.put(head(), &header())?),
            None if adds => Some(Change::Ensure(head(), self.records.seal(&self.key(), "", &header())?)),
            None => None,
            Some(stored) if self.records.wants_touch(&stored) => Some(Change::Touch(head())),
            // So that a slow request cannot bring back part of a session that has logged out.
            Some(_) => adds.then(|| Change::Require(String::new())),
        };
        Ok(lead.into_iter().chain(changes).collect())
    }

    /// Takes note that the changes are stored.
    pub fn written(&self, changes: &[Change]) {
        let mut state = self.state();
        changes.iter().for_each(|change| state.heads.apply(change));
        state.renewed = None;
        for variable in state.variables.values_mut() {
            (variable.stored, variable.at_checkpoint) = (variable.value.clone(), None);
        }
    }

    /// Gives up every variable's lock.
    pub fn take_guards(&self) -> Vec<Guard> {
        self.state().guards.drain(..).map(|(_, guard)| guard).collect()
    }

    fn with_variable<T>(&self, name: &Name, work: impl FnOnce(&mut Variable) -> T) -> T {
        let mut state = self.state();
        let State { key, variables, .. } = &mut *state;
        let variable = variables.entry(name.clone()).or_default();
        if let Some(sealed) = variable.sealed.take() {
            let opened = self.records.opened(key, &sealed, |encoded: Encoded| (encoded, Decoded::default()));
            let shelf = || Shelf::new(self.records.clone(), key.clone());
            match opened.and_then(|it| it.1.get_or_decode(shelf, || self.records.codecs.decode(&it.0))) {
                Ok(value) => (variable.stored, variable.value) = (value.clone(), value),
                Err(error) => tracing::warn!("the session variable `{name}` starts afresh: {error}"),
            }
        }
        work(variable)
    }
}

impl Context for Session {
    fn get(&self, name: &Name) -> Value {
        if !self.state().variables.contains_key(name) {
            return Value::Null;
        }
        self.with_variable(name, |variable| variable.value.clone())
    }

    fn set(&self, name: &Name, value: Value) {
        self.with_variable(name, |variable| variable.value = value);
    }

    fn set_default(&self, name: &Name, value: Value) {
        self.with_variable(name, |variable| {
            if variable.stored.is_null() {
                variable.stored = value.clone();
            }
            variable.value = value;
        });
    }

    fn names(&self) -> Vec<Name> {
        let state = self.state();
        let bound =
            state.variables.iter().filter(|(_, variable)| variable.sealed.is_some() || !variable.value.is_null());
        bound.map(|(name, _)| name.clone()).collect()
    }

    fn claim<'a>(&'a self, name: &'a Name, wait: Duration) -> LocalBoxFuture<'a, Result<()>> {
        Box::pin(async move {
            if self.state().guards.iter().any(|(held, _)| held == name) || self.is_invalidated() {
                return Ok(());
            }
            let record = format!("{VARIABLE}{name}");
            let busy = || Error::new(ErrorKind::LockTimeout, format!("another request is changing `{name}`"));
            let guard = self.records.lock(&self.key(), &record, wait).await?.ok_or_else(busy)?;
            self.state().guards.push((name.clone(), guard));
            let seen = self.head(&record).map(|head| head.revision);
            let sealed = self.latest(&record).await?;
            if sealed.as_ref().map(|(head, _)| head.revision) != seen {
                self.state().variables.insert(name.clone(), Variable { sealed, ..Variable::default() });
            }
            Ok(())
        })
    }
}
