//! The conversation of one request, and its beginning and end.

use std::sync::{Arc, Mutex, MutexGuard};
use std::time::Duration;

use serde::{Deserialize, Serialize};

use super::frame::{RECORD, differ};
use super::stack::State;
use super::{Begin, End, Ending, Settings};
use crate::container::{Bindings, Contexts, locked};
use crate::data::Transaction;
use crate::diagnostic::{Error, ErrorKind, Result};
use crate::state::{Guard, Session, random_id};

pub(crate) struct Current {
    pub(super) session: Arc<Session>,
    pub settings: Arc<Settings>,
    state: Mutex<State>,
    /// The locks of conversation trees, by their roots.
    pub(super) guards: Mutex<Vec<(String, Guard)>>,
    /// The ids and epochs of those that an error has ended, which no rollback brings back.
    pub(super) abandoned: Mutex<Vec<(String, String)>>,
}

/// Names a long-running conversation as it was when a page was rendered.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Stamp(pub String, pub(super) String, pub(super) u64);

/// Among a request's locals if it only shows again a page of a conversation that is under way.
pub(crate) struct ShownAgain;

impl Stamp {
    /// What stays the same from a conversation's beginning to its end.
    pub fn life(&self) -> (&str, &str) {
        (&self.0, &self.1)
    }

    /// The name of the conversation's record.
    pub fn record(&self) -> String {
        format!("{RECORD}{}", self.0)
    }

    pub fn revision(stamp: Option<&Self>) -> u64 {
        stamp.map_or(0, |stamp| stamp.2)
    }
}

impl Current {
    pub(super) fn new(session: Arc<Session>, settings: Arc<Settings>) -> Self {
        Self {
            session,
            settings,
            state: Mutex::new(State::new()),
            guards: Mutex::default(),
            abandoned: Mutex::default(),
        }
    }

    pub fn of(contexts: &Contexts) -> Result<Arc<Self>> {
        contexts.locals().find().ok_or_else(|| Error::new(ErrorKind::IllegalState, "there is no conversation here"))
    }

    pub(super) fn state(&self) -> MutexGuard<'_, State> {
        locked(&self.state)
    }

    pub fn id(&self) -> String {
        self.state().frame.id.clone()
    }

    pub fn is_long_running(&self) -> bool {
        self.state().frame.facts.long_running
    }

    /// Whether it is long-running, or nested in one that is.
    pub fn is_under_way(&self) -> bool {
        self.state().chain().any(|frame| frame.facts.long_running)
    }

    /// The conversation that the page's links and forms continue: the innermost long-running one.
    pub fn stamp(&self) -> Option<Stamp> {
        let state = self.state();
        let running = || state.chain().filter(|frame| frame.facts.long_running);
        let innermost = running().next_back()?;
        Some(Stamp(
            innermost.id.clone(),
            innermost.facts.epoch.clone(),
            running().map(|frame| frame.facts.revision).sum(),
        ))
    }

    /// How long the page that is shown now may be left alone.
    pub fn idle_time(&self) -> Duration {
        self.state().running().and_then(|frame| frame.facts.timeout).unwrap_or(self.settings.timeout)
    }

    /// The id and parent id that a redirect carries.
    pub fn redirect_ids(&self) -> (Option<String>, Option<String>) {
        let running = self.stamp().map(|stamp| stamp.0);
        let state = self.state();
        match state.frame.facts.long_running || state.before_redirect {
            true => (running, None),
            false => (Some(state.frame.id.clone()), running),
        }
    }

    /// Notes that the request is a form or action link with this stamp, before it changes anything.
    /// `form` tells it from every other, if it is about to bind all that it shows.
    pub fn continue_from(&self, shown: Option<&Stamp>, form: Option<String>) {
        let stamp = self.stamp();
        let mut state = self.state();
        let kept = state.running().and_then(|frame| frame.facts.kept_form.clone());
        let is_kept = kept.is_some()
            && kept == form.zip(stamp.as_ref().map(|stamp| stamp.2))
            && shown.map(Stamp::life) == stamp.as_ref().map(Stamp::life);
        // A page with no stamp showed nothing of the conversation that its natural id now leads to.
        state.stale = (shown.is_some() || state.came_by_name) && stamp.as_ref() != shown && !is_kept;
    }

    /// Notes that a form stays on the screen. `bound` is the stamp just after its input was bound, so
    /// a change by its action still makes it stale.
    pub fn keep_form(&self, form: String, bound: &Stamp) {
        let mut state = self.state();
        if !state.stale
            && let Some(frame) = state.running().filter(|frame| frame.id == bound.0)
        {
            frame.facts.kept_form = Some((form, bound.2));
        }
    }

    /// Counts a revision for each conversation whose variables have changed since the last count.
    pub fn count_changes(&self, by_user: bool) {
        for frame in self.state().chain_mut() {
            if differ(&frame.counted, &frame.variables, |name| !name.as_str().starts_with("seam.")) {
                frame.facts.revision += 1;
                frame.facts.has_input |= by_user;
            }
            frame.counted.clone_from(&frame.variables);
        }
    }

    /// Takes what has changed since the last count for no change, as what rendering creates is.
    pub fn overlook_changes(&self) {
        self.state().chain_mut().for_each(|frame| frame.counted.clone_from(&frame.variables));
    }

    /// Notes what a rendered page says of its conversation.
    pub fn record_page(
        &self,
        view: Option<&str>,
        description: Option<String>,
        timeout: Option<Duration>,
        wait: Option<Duration>,
    ) {
        if let Some(frame) = self.state().running() {
            let facts = &mut frame.facts;
            facts.view = view.map(str::to_owned).or(facts.view.take());
            facts.description = description.or(facts.description.take());
            (facts.timeout, facts.wait) = (timeout.or(facts.timeout), wait.or(facts.wait));
        }
    }

    /// Gives `false` if what was to begin exists already, so that there is nothing left to do. If the
    /// request is not in that conversation, a redirect to it is then asked for.
    pub async fn may_begin(&self, contexts: &Contexts, begin: Begin, natural: Option<&str>, who: &str) -> Result<bool> {
        if contexts.locals().find::<ShownAgain>().is_some() {
            return Ok(false);
        }
        let begins = begin.nested || !self.is_under_way();
        match natural {
            Some(natural) if self.is_named(natural) => return Ok(begin.join && !begin.nested),
            Some(natural) if begins => return Ok(!self.resume(contexts, natural).await?),
            _ if begins || begin.join => return Ok(true),
            None if self.state().came_by_name => return Ok(false),
            _ => {}
        }
        let what = format!(
            "{who} cannot begin a conversation inside a long-running one; use `join` or `nested`, or a link with `propagation=\"none\"`"
        );
        Err(Error::new(ErrorKind::IllegalState, what))
    }

    /// Says whether a conversation really began, rather than being joined.
    pub async fn begin(&self, contexts: &Contexts, begin: Begin) -> Result<bool> {
        match self.is_under_way() {
            true if begin.nested => self.nest()?,
            true => return Ok(false),
            false => self.confirm_name(contexts).await?,
        }
        {
            let mut state = self.state();
            // A conversation that ended with its root begins again alone, with what it could see.
            if state.ancestors.iter().all(|ancestor| !ancestor.facts.long_running) {
                let inherited: Bindings = state.chain().flat_map(|frame| frame.variables.clone()).collect();
                let ancestors = std::mem::take(&mut state.ancestors);
                state.left.extend(ancestors);
                (state.frame.variables, state.frame.facts.ancestors) = (inherited, Vec::new());
            }
            (state.before_redirect, state.frame.is_new) = (false, true);
            let facts = &mut state.frame.facts;
            (facts.long_running, facts.epoch, facts.started) = (true, random_id(3), self.session.records.now());
        }
        begin.flush_mode.map(|mode| mode.choose(contexts)).transpose()?;
        contexts.announce("seam.beginConversation", Vec::new()).await?;
        Ok(true)
    }

    fn nest(&self) -> Result<()> {
        let (mut state, most) = (self.state(), self.settings.most_per_session);
        // The limit on a session's conversations spares the ones that a request is in.
        if state.chain().filter(|frame| frame.facts.long_running).count() >= most {
            let what = format!("conversations cannot be nested deeper than `limits.conversations`, which is {most}");
            return Err(Error::new(ErrorKind::BadRequest, what));
        }
        state.nest(|child| self.session.head(&format!("{RECORD}{child}")).is_some());
        Ok(())
    }

    /// Fails if the request's form showed older data than the conversation now holds.
    pub fn check_fresh(&self) -> Result<()> {
        match self.state().stale {
            true => Err(Error::new(ErrorKind::StaleForm, "the conversation has changed since the page was shown")),
            false => Ok(()),
        }
    }

    /// Does nothing unless it is long-running.
    pub async fn end(&self, contexts: &Contexts, end: End, ending: Ending) -> Result<()> {
        if !(if end.root { self.is_under_way() } else { self.is_long_running() }) {
            return Ok(());
        }
        crate::data::conversation_ends(contexts, ending != Ending::Completed, end.root).await?;
        if ending == Ending::Completed && Transaction::of(contexts).has_written() {
            self.check_fresh()?;
        }
        contexts.announce("seam.endConversation", Vec::new()).await?;
        let mut state = self.state();
        state.before_redirect = end.before_redirect;
        let ended = match end.root {
            true => state.chain().next().unwrap_or(&state.frame).id.clone(),
            false => state.frame.id.clone(),
        };
        state.end_tree(&ended, ending);
        Ok(())
    }

    /// Whether this request has ended a conversation, and that is not yet committed.
    pub fn is_ending(&self) -> bool {
        self.state().frames().any(|frame| frame.ending.is_some())
    }
}
