//! The conversations that a request is in, which are also its conversation context.
//!
//! A nested conversation reads through to its ancestors. Setting a variable shadows theirs, while
//! changing one changes it where it is.

use super::frame::Frame;
use super::{Current, Ending, Natural, Notice, Redirect};
use crate::container::{Bindings, Context};
use crate::i18n::{Message, Severity};
use crate::reflect::{Name, Value};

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
    /// Whether a natural id led the request into a conversation that was running.
    pub came_by_name: bool,
    /// The natural conversation that the request asks a `#[begin]` method for.
    pub wanted: Option<Natural>,
    /// Whether the session's `#[post_activate]` methods have run.
    pub is_session_awake: bool,
    /// The earlier value of each variable that this request has set.
    shadowed: Bindings,
    /// Inherited variables that this request has removed.
    hidden: Vec<Name>,
}

impl State {
    pub fn new() -> Self {
        Self {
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
            came_by_name: false,
            wanted: None,
            is_session_awake: false,
            shadowed: Bindings::default(),
            hidden: Vec::new(),
        }
    }

    /// The ancestors, and then the current conversation.
    pub fn chain(&self) -> impl DoubleEndedIterator<Item = &Frame> {
        self.ancestors.iter().chain([&self.frame])
    }

    pub fn chain_mut(&mut self) -> impl DoubleEndedIterator<Item = &mut Frame> {
        self.ancestors.iter_mut().chain([&mut self.frame])
    }

    /// The chain, and those that the request has left.
    pub fn frames(&self) -> impl Iterator<Item = &Frame> {
        self.chain().chain(&self.left)
    }

    pub fn frames_mut(&mut self) -> impl Iterator<Item = &mut Frame> {
        self.ancestors.iter_mut().chain([&mut self.frame]).chain(&mut self.left)
    }

    /// The innermost long-running conversation.
    pub fn running(&mut self) -> Option<&mut Frame> {
        self.chain_mut().rfind(|frame| frame.facts.long_running)
    }

    /// Moves up to the parent, or to a new temporary conversation.
    pub fn pop(&mut self) {
        let parent = self.ancestors.pop().unwrap_or_else(Frame::temporary);
        self.left.push(std::mem::replace(&mut self.frame, parent));
        self.shadowed.clear();
        self.hidden.clear();
    }

    /// Moves to a new temporary conversation.
    pub fn leave(&mut self) {
        (0..=self.ancestors.len()).for_each(|_| self.pop());
    }

    /// Moves to a new child of the innermost long-running conversation, which must exist. The parent
    /// forgets its earlier children unless they are still stored.
    pub fn nest(&mut self, is_stored: impl Fn(&str) -> bool) {
        let mut child = Frame::temporary();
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
        while !self.frame.facts.long_running {
            self.pop();
        }
        child.facts.ancestors = self.chain().map(|frame| frame.id.clone()).collect();
        let children = &mut self.frame.facts.children;
        children.retain(|id| is_stored(id) || self.left.iter().any(|frame| frame.id == *id));
        children.push(child.id.clone());
        self.ancestors.push(std::mem::replace(&mut self.frame, child));
    }

    /// Ends a conversation and its descendants, as far as the request has been in them.
    pub fn end_tree(&mut self, id: &str, ending: Ending) {
        let belongs = |frame: &&mut Frame| frame.id == id || frame.facts.ancestors.iter().any(|above| above == id);
        self.frames_mut().filter(belongs).for_each(|frame| frame.end(ending));
    }
}

impl Context for Current {
    fn get(&self, name: &Name) -> Value {
        let state = self.state();
        let inherited = || {
            let found = state.ancestors.iter().rev().find_map(|frame| frame.variables.get(name));
            found.filter(|_| !state.hidden.contains(name) && !self.settings.per_nested.contains(name))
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
        let is_own = state.hidden.contains(name) || self.settings.per_nested.contains(name);
        let reach = if is_own { 1 } else { usize::MAX };
        let holder = state.chain_mut().rev().take(reach).find(|frame| frame.variables.contains_key(name));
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
