//! Takes up a conversation that an earlier request left, once it is this request's turn.

use std::sync::Arc;
use std::time::Duration;

use super::frame::{Facts, Frame, MARKER, Marker, Opened, RECORD, Stored};
use super::{Current, Ending, Flash, Stamp};
use crate::container::locked;
use crate::diagnostic::{Error, ErrorKind, Result};
use crate::state::Age;

/// What became of a conversation that no longer runs.
pub(crate) struct Fate {
    pub ending: Ending,
    /// Where its last request went, or else the view that its parent last showed.
    pub result: Option<String>,
    /// Its parent, which still runs.
    pub parent: Option<String>,
}

impl Current {
    /// Enters the conversation with this id, and says whether there was one. `shown` is given for
    /// a request that continues a rendered page, and must name a conversation that still runs.
    pub async fn restore(&self, id: &str, shown: Option<&Stamp>) -> Result<bool> {
        let runs = |frame: &Frame, shown: &Stamp| frame.facts.long_running && frame.facts.epoch == shown.1;
        self.restore_if(id, |chain| chain.last().zip(shown).is_none_or(|(frame, shown)| runs(frame, shown))).await
    }

    /// Enters the conversation with this id only if it is on its way through a redirect.
    pub async fn restore_temporary(&self, id: &str) -> Result<bool> {
        let is_temporary = self.facts_of(id).await?.is_some_and(|facts| !facts.long_running);
        Ok(is_temporary && self.restore_if(id, |chain| chain.iter().all(|frame| !frame.facts.long_running)).await?)
    }

    /// `fits` is asked about the conversation and its ancestors, root first, once they are locked.
    pub(super) async fn restore_if(&self, id: &str, fits: impl Fn(&[Frame]) -> bool) -> Result<bool> {
        let Some(Ok(opened)) = self.opened(id, Age::AsSeen).await? else { return Ok(false) };
        let facts = &opened.stored.facts;
        let root = facts.ancestors.first().map_or(id, String::as_str);
        if !self.hold(root, Duration::ZERO).await? {
            let wait = facts.wait.unwrap_or(self.settings.wait);
            if !self.hold(root, wait).await? {
                return Err(Error::new(
                    ErrorKind::ConcurrentRequestTimeout,
                    format!("an earlier request still held the conversation after {wait:?}"),
                ));
            }
        }
        // Even with no wait, another request may have come and gone since the session was read.
        self.session.refresh().await?;
        let Some((mut ancestors, frame)) = self.load_chain(id, Age::AsSeen).await? else { return Ok(false) };
        ancestors.push(frame);
        let Some(frame) = fits(&ancestors).then(|| ancestors.pop()).flatten() else { return Ok(false) };
        let mut state = self.state();
        state.notices = frame.stored.iter().flat_map(|stored| stored.2.clone()).collect();
        (state.ancestors, state.frame) = (ancestors, frame);
        Ok(true)
    }

    /// Waits for the session's earlier requests that asked under the same name, before this one has
    /// read or changed anything.
    pub async fn await_turn(&self, name: &str) -> Result<()> {
        self.take_turn(name, self.settings.wait).await?;
        self.session.refresh().await
    }

    pub(super) async fn take_turn(&self, name: &str, wait: Duration) -> Result<()> {
        match self.hold(&format!("/{name}"), wait).await? {
            true => Ok(()),
            false => {
                Err(Error::new(ErrorKind::ConcurrentRequestTimeout, "an earlier request of this kind is still running"))
            }
        }
    }

    /// Adds what travelled with a redirect. Unless `restored`, that is the whole conversation.
    pub fn receive(&self, flash: &Flash, restored: bool) {
        let records = &self.session.records;
        let json = records.keys.open_text(&Flash::context(self.session.id().browser(), &flash.id), &flash.sealed);
        let Some((expires, stored)) = json.and_then(|json| serde_json::from_slice::<(i64, Stored)>(&json).ok()) else {
            return;
        };
        let Ok(mut frame) = Frame::decode(&flash.id, &Opened::new(stored), &self.session) else { return };
        let mut state = self.state();
        if expires > records.now() {
            state.notices.extend(frame.stored.take().into_iter().flat_map(|stored| stored.2.clone()));
            if !restored {
                state.frame = frame;
            }
        }
    }

    /// Whether a conversation with this id has ended, and left a marker.
    pub fn has_ended(&self, id: &str) -> bool {
        self.session.head(&format!("{MARKER}{id}")).is_some()
    }

    /// Whether its id would mean anything to the next request, once this one is stored.
    pub fn leaves_trace(&self) -> bool {
        let id = self.id();
        self.session.head(&format!("{RECORD}{id}")).is_some() || self.has_ended(&id) || self.is_under_way()
    }

    /// Why there is no conversation with this id. For a child whose parent is gone too, that is the
    /// parent's fate.
    pub async fn fate(&self, id: &str) -> Result<Fate> {
        let mut marker = self.marker_of(id).await?;
        let mut parent = None;
        while let Some(above) = marker.parent.take() {
            match self.load(&above).await?.filter(|(_, frame)| frame.facts.long_running) {
                Some((_, frame)) => (parent, marker.result) = (Some(above), marker.result.or(frame.facts.view)),
                None => marker = self.marker_of(&above).await?,
            }
        }
        Ok(Fate { ending: marker.ending, result: marker.result, parent })
    }

    /// A conversation that left no marker has expired.
    async fn marker_of(&self, id: &str) -> Result<Marker> {
        let name = format!("{MARKER}{id}");
        let data = if Frame::is_id(id) { self.session.read(&name).await? } else { None };
        let marker = data.and_then(|data| self.session.records.open(&self.session.key(), &name, &data).ok());
        Ok(marker.unwrap_or(Marker { ending: Ending::Expired, result: None, parent: None, epoch: String::new() }))
    }

    /// Lets this request's redirect join the one that ended the conversation, so that a second
    /// click shows the first one's messages too. Its own travel beside that record, not in it.
    pub async fn follow_ended(&self, id: &str) -> Result<()> {
        let is_free = Frame::is_id(id) && self.facts_of(id).await?.is_none_or(|facts| !facts.long_running);
        let mut state = self.state();
        if is_free && state.frame.stored.is_none() && state.ancestors.is_empty() {
            state.frame = Frame::with_id(id.to_owned());
        }
        Ok(())
    }

    async fn opened(&self, id: &str, age: Age) -> Result<Option<Result<Arc<Opened>>>> {
        self.session.read_shared(&[RECORD, id].concat(), age, Opened::new).await
    }

    /// The latest, of a conversation that the session had when it was read.
    pub(super) async fn facts_of(&self, id: &str) -> Result<Option<Facts>> {
        if self.session.heads().get(&[RECORD, id].concat()).is_none() {
            return Ok(None);
        }
        Ok(self.opened(id, Age::Latest).await?.and_then(Result::ok).map(|opened| opened.stored.facts.clone()))
    }

    /// Takes a tree's lock until the request ends.
    pub(super) async fn hold(&self, root: &str, wait: Duration) -> Result<bool> {
        if locked(&self.guards).iter().any(|(held, _)| held == root) {
            return Ok(true);
        }
        let Some(guard) = self.session.records.lock(&self.session.key(), &format!("{RECORD}{root}"), wait).await?
        else {
            return Ok(false);
        };
        locked(&self.guards).push((root.to_owned(), guard));
        Ok(true)
    }

    /// A conversation and its ancestors; none if any of them is gone or cannot be read.
    pub(super) async fn load(&self, id: &str) -> Result<Option<(Vec<Frame>, Frame)>> {
        self.load_chain(id, Age::Latest).await
    }

    async fn load_chain(&self, id: &str, age: Age) -> Result<Option<(Vec<Frame>, Frame)>> {
        let Some(frame) = self.load_one(id, age).await? else { return Ok(None) };
        let mut ancestors = Vec::new();
        for ancestor in &frame.facts.ancestors {
            let Some(ancestor) = self.load_one(ancestor, age).await? else { return Ok(None) };
            ancestors.push(ancestor);
        }
        Ok(Some((ancestors, frame)))
    }

    pub(super) async fn load_one(&self, id: &str, age: Age) -> Result<Option<Frame>> {
        let Some(opened) = self.opened(id, age).await? else { return Ok(None) };
        let frame = opened.and_then(|opened| Frame::decode(id, &opened, &self.session));
        let frame =
            frame.inspect_err(|error| tracing::warn!("the conversation {id} cannot be continued: {error}")).ok();
        // The marker commits with the data. A store outside the database may not have heard of it.
        match frame {
            Some(frame)
                if frame.facts.long_running
                    && self.has_ended(id)
                    && self.marker_of(id).await?.epoch == frame.facts.epoch =>
            {
                Ok(None)
            }
            frame => Ok(frame),
        }
    }
}
