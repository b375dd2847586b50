//! The conversation of one request, which is also its conversation context.
//!
//! A nested conversation reads through to its ancestors. Setting a variable shadows theirs, while
//! changing one changes it where it is.

use std::sync::{Arc, Mutex, MutexGuard};
use std::time::Duration;

use serde::{Deserialize, Serialize};

use super::frame::{Frame, differ};
use super::{Begin, End, Ending, Notice, Redirect, Settings};
use crate::container::{Bindings, Context, Contexts, locked};
use crate::data::Transaction;
use crate::diagnostic::{Error, ErrorKind, Result};
use crate::i18n::{Message, Severity};
use crate::reflect::{Name, Value};
use crate::state::{Guard, Session, random_id};

pub(crate) struct Current {
    pub(super) session: Arc<Session>,
    pub settings: Arc<Settings>,
    state: Mutex<State>,
    /// The locks of conversation trees, by their roots.
    pub(super) guards: Mutex<Vec<(String, Guard)>>,
}

#[derive(Clone)]
pub(super) struct State {
    /// Root first.
    pub ancestors: Vec<Frame>,
    pub frame: Frame,
    /// Conversations that the request was in earlier.
    pub left: Vec<Frame>,
    /// Other conversations that the request asked to destroy.
    pub doomed: Vec<String>,
    pub notices: Vec<Notice>,
    /// Messages whose text waits for the end of the phase.
    pub pending: Vec<(Severity, Message)>,
    pub redirect: Option<Redirect>,
    pub before_redirect: bool,
    /// Whether the next commit stores the conversation even if it is temporary.
    pub is_pinned: bool,
    /// Whether the request's form was shown before the conversation last changed.
    pub stale: bool,
    /// The earlier value of each variable that this request has set.
    shadowed: Bindings,
    /// Inherited variables that this request has removed.
    hidden: Vec<Name>,
}

/// Names a long-running conversation as it was when a page was rendered.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Stamp(pub String, pub(super) String, pub(super) u64);

impl State {
    pub fn chain(&self) -> impl DoubleEndedIterator<Item = &Frame> {
        self.ancestors.iter().chain([&self.frame])
    }

    pub fn chain_mut(&mut self) -> impl DoubleEndedIterator<Item = &mut Frame> {
        self.ancestors.iter_mut().chain([&mut self.frame])
    }

    /// Moves up to the parent, or to a new temporary conversation.
    pub fn pop(&mut self) {
        let parent = self.ancestors.pop().unwrap_or_else(Frame::temporary);
        self.left.push(std::mem::replace(&mut self.frame, parent));
        self.shadowed.clear();
    }

    fn nest(&mut self) {
        while !self.frame.facts.long_running {
            self.pop();
        }
        let mut child = Frame::temporary();
        child.facts.ancestors = self.chain().map(|frame| frame.id.clone()).collect();
        self.frame.facts.children.push(child.id.clone());
        // What the request has set so far was meant for the child.
        for (name, earlier) in std::mem::take(&mut self.shadowed) {
            let moved = match earlier {
                Value::Null => self.frame.variables.shift_remove(&name),
                earlier => self.frame.variables.insert(name.clone(), earlier),
            };
            if !self.frame.variables.contains_key(&name) {
                self.frame.counted.shift_remove(&name);
            }
            child.variables.extend(moved.map(|value| (name, value)));
        }
        self.ancestors.push(std::mem::replace(&mut self.frame, child));
    }
}

impl Current {
    pub(super) fn new(session: Arc<Session>, settings: Arc<Settings>) -> Self {
        let state = State {
            ancestors: Vec::new(),
            frame: Frame::temporary(),
            left: Vec::new(),
            doomed: Vec::new(),
            notices: Vec::new(),
            pending: Vec::new(),
            redirect: None,
            before_redirect: false,
            is_pinned: false,
            stale: false,
            shadowed: Bindings::new(),
            hidden: Vec::new(),
        };
        Self { session, settings, state: Mutex::new(state), guards: Mutex::default() }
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

    /// The id and parent id that a redirect carries.
    pub fn redirect_ids(&self) -> (Option<String>, Option<String>) {
        let running = self.stamp().map(|stamp| stamp.0);
        let state = self.state();
        match state.frame.facts.long_running || state.before_redirect {
            true => (running, None),
            false => (Some(state.frame.id.clone()), running),
        }
    }

    /// Notes that the request comes from a page with this stamp, before it changes anything.
    pub fn continue_from(&self, shown: Option<&Stamp>) {
        let stale = shown.is_some() && self.stamp().as_ref() != shown;
        self.state().stale = stale;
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
        if let Some(frame) = self.state().chain_mut().rfind(|frame| frame.facts.long_running) {
            let facts = &mut frame.facts;
            facts.view = view.map(str::to_owned).or(facts.view.take());
            facts.description = description.or(facts.description.take());
            (facts.timeout, facts.wait) = (timeout.or(facts.timeout), wait.or(facts.wait));
        }
    }

    pub fn check_begin(&self, begin: Begin, who: &str) -> Result<()> {
        if begin.join || begin.nested || !self.is_under_way() {
            return Ok(());
        }
        let what = format!(
            "{who} cannot begin a conversation inside a long-running one; use `join` or `nested`, or a link with `propagation=\"none\"`"
        );
        Err(Error::new(ErrorKind::IllegalState, what))
    }

    /// Says whether a conversation really began, rather than being joined.
    pub async fn begin(&self, contexts: &Contexts, begin: Begin) -> Result<bool> {
        match self.is_under_way() {
            true if begin.nested => self.state().nest(),
            true => return Ok(false),
            false => {}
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
            state.before_redirect = false;
            let facts = &mut state.frame.facts;
            (facts.long_running, facts.epoch, facts.started) = (true, random_id(3), self.session.records.now());
        }
        begin.flush_mode.map(|mode| mode.choose(contexts)).transpose()?;
        contexts.announce("seam.beginConversation", Vec::new()).await?;
        Ok(true)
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
        let ended = if end.root { usize::MAX } else { 1 };
        for frame in state.chain_mut().rev().take(ended).filter(|frame| frame.facts.long_running) {
            (frame.facts.long_running, frame.ending) = (false, Some(ending));
        }
        Ok(())
    }

    /// Whether this request has ended a conversation, and that is not yet committed.
    pub fn is_ending(&self) -> bool {
        self.state().chain().any(|frame| frame.ending.is_some())
    }
}

impl Context for Current {
    fn get(&self, name: &Name) -> Value {
        let state = self.state();
        let inherited = || {
            state
                .ancestors
                .iter()
                .rev()
                .find_map(|frame| frame.variables.get(name))
                .filter(|_| !state.hidden.contains(name))
        };
        state.frame.variables.get(name).or_else(inherited).cloned().unwrap_or_default()
    }

    fn set(&self, name: &Name, value: Value) {
        let mut state = self.state();
        let earlier = match value {
            Value::Null => {
                state.hidden.push(name.clone());
                state.frame.variables.shift_remove(name)
            }
            value => state.frame.variables.insert(name.clone(), value),
        };
        state.shadowed.entry(name.clone()).or_insert(earlier.unwrap_or_default());
    }

    fn set_default(&self, name: &Name, value: Value) {
        self.state().frame.counted.insert(name.clone(), value.clone());
        self.set(name, value);
    }

    fn update(&self, name: &Name, value: Value) {
        let mut state = self.state();
        let holder = state.chain_mut().rfind(|frame| frame.variables.contains_key(name));
        match (holder, value) {
            (Some(frame), Value::Null) => drop(frame.variables.shift_remove(name)),
            (Some(frame), value) => drop(frame.variables.insert(name.clone(), value)),
            (None, Value::Null) => {}
            (None, value) => drop(state.frame.variables.insert(name.clone(), value)),
        }
    }

    fn names(&self) -> Vec<Name> {
        self.state().frame.variables.keys().cloned().collect()
    }
}
