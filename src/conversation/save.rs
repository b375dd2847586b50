//! Works out what a request's conversations need written.

use std::sync::Arc;
use std::time::Duration;

use super::frame::{Frame, MARKER, Marker, RECORD};
use super::{Current, Ending, Notice};
use crate::container::{Contexts, Scope};
use crate::diagnostic::Result;
use crate::state::{Change, File};

/// How long a temporary conversation waits for its redirect to be followed.
const REDIRECT_TIME: Duration = Duration::from_secs(300);
/// Well inside the 4 kB that browsers allow a cookie.
const LARGEST_FLASH: usize = 3000;

/// Where the browser goes after this request.
#[derive(Clone, Default)]
pub(crate) struct Leaving {
    /// The address of a redirect within the application, without a conversation id.
    pub result: Option<String>,
    /// Whether that redirect carries the current conversation.
    pub carries: bool,
}

/// A temporary conversation that travels with its redirect instead of being stored.
pub(crate) struct Flash {
    pub id: String,
    pub sealed: String,
}

impl Flash {
    pub const LIFE: Duration = REDIRECT_TIME;

    pub(super) fn context(browser: &str, id: &str) -> String {
        format!("flash {browser} {id}")
    }
}

impl Current {
    /// Whether a temporary conversation of the chain lives on into the next request.
    pub(super) fn is_carried(&self, leaving: &Leaving) -> bool {
        leaving.carries && !self.state().before_redirect
    }

    /// Has the next commit store a temporary conversation that its redirect needs, rather than send
    /// it in a cookie that a second click would not get. Gives the id that the redirect carries.
    pub fn pin(&self) -> Option<String> {
        let mut state = self.state();
        let has_content = !(state.frame.variables.is_empty() && state.notices.is_empty() && state.pending.is_empty());
        state.is_pinned = has_content && !state.before_redirect;
        let is_needed =
            state.is_pinned || state.chain().any(|frame| frame.facts.long_running || frame.ending.is_some());
        drop(state);
        self.redirect_ids().0.filter(|_| is_needed)
    }

    /// The current conversation as a flash, if it is temporary and needs no record.
    pub(super) fn flash(&self, contexts: &Contexts, leaving: &Leaving, keeps_variables: bool) -> Result<Option<Flash>> {
        let carried = self.is_carried(leaving);
        let (state, records) = (self.state(), &self.session.records);
        let frame = &state.frame;
        let needs_record = frame.stored.is_some()
            || !state.ancestors.is_empty()
            || contexts.has_destroy_work(Scope::Conversation, frame.variables.keys());
        if !carried || (keeps_variables && (frame.facts.long_running || needs_record)) {
            return Ok(None);
        }
        let bare = Frame::with_id(frame.id.clone());
        let frame = if keeps_variables { frame } else { &bare };
        if frame.variables.is_empty() && state.notices.is_empty() {
            return Ok(Some(Flash { id: frame.id.clone(), sealed: String::new() }));
        }
        let (stored, files) = File::gather(|| frame.encode(&state.notices));
        if !files.is_empty() {
            return Ok(None);
        }
        let json = serde_json::to_vec(&(records.head("", REDIRECT_TIME).expires, stored?))?;
        let sealed = records.keys.seal_text(&Flash::context(self.session.id().browser(), &frame.id), &json)?;
        Ok((sealed.len() <= LARGEST_FLASH).then(|| Flash { id: frame.id.clone(), sealed }))
    }

    /// The changes that store every conversation the request was in. `last` is set once the request
    /// is over, when a temporary one that is not `stored_for_redirect` is deleted.
    pub(super) fn changes(&self, leaving: &Leaving, last: bool, stored_for_redirect: bool) -> Result<Vec<Change>> {
        let carried = self.is_carried(leaving);
        let (state, records) = (self.state(), &self.session.records);
        let heads = self.session.heads();
        let newest = heads.under(RECORD).max_by_key(|head| head.used);
        let mut changes = Vec::new();
        let frames = state.left.iter().map(|frame| (frame, false)).chain(state.chain().map(|frame| (frame, true)));
        for (frame, in_chain) in frames {
            if let Some(ending) = frame.ending {
                changes.push(self.marker(frame, ending, &frame.ended_epoch, leaving)?);
            }
            changes.extend(self.alias_changes(frame)?);
            let is_current = frame.id == state.frame.id;
            let notices: &[Notice] = if is_current && carried { &state.notices } else { &[] };
            let timeout = frame.facts.timeout.unwrap_or(self.settings.timeout);
            let mut head =
                records.head(&frame.record(), if frame.facts.long_running { timeout } else { REDIRECT_TIME });
            // The list of conversations is in order of use, even within one tick of the clock.
            let latest = newest.filter(|newest| is_current || newest.name == head.name);
            let overtakes = latest.is_some_and(|newest| newest.name != head.name);
            head.used = head.used.max(latest.map_or(0, |newest| newest.used + i64::from(overtakes)));
            let lives = frame.facts.long_running
                || if last {
                    in_chain && stored_for_redirect
                } else {
                    frame.stored.is_some() || (is_current && state.is_pinned)
                };
            if !lives {
                changes.extend(frame.stored.as_ref().map(|_| Change::Delete(frame.record())));
            } else if frame.is_unsaved(notices) {
                let stored = self.session.encode_for(&head.name, || frame.encode(notices))?;
                changes.push(self.session.put(head, &stored)?);
            } else if overtakes || heads.get(&head.name).is_some_and(|old| records.wants_touch(old)) {
                changes.push(Change::Touch(head));
            }
        }
        Ok(changes)
    }

    pub(super) fn marker(&self, frame: &Frame, ending: Ending, epoch: &str, leaving: &Leaving) -> Result<Change> {
        let (records, id, facts) = (&self.session.records, &frame.id, &frame.facts);
        let (result, parent) = (leaving.result.clone(), facts.ancestors.last().cloned());
        let head = records.head(&format!("{MARKER}{id}"), self.settings.timeout.max(records.session_timeout));
        self.session.put(head, &Marker { ending, result, parent, epoch: epoch.to_owned() })
    }

    /// Takes note that what [`Self::changes`] gave is stored.
    pub(super) fn written(&self, leaving: &Leaving) {
        let carried = self.is_carried(leaving);
        let mut state = self.state();
        let is_pinned = std::mem::take(&mut state.is_pinned);
        let (current, notices, mut left) =
            (state.frame.id.clone(), state.notices.clone(), std::mem::take(&mut state.left));
        for frame in left.iter_mut().chain(state.chain_mut()) {
            frame.ending = None;
            if frame.facts.long_running || frame.stored.is_some() || (frame.id == current && is_pinned) {
                let notices = if frame.id == current && carried { notices.clone() } else { Vec::new() };
                frame.stored = Some(Arc::new((frame.facts.clone(), frame.variables.clone(), notices)));
            }
        }
        state.left = left;
    }
}
