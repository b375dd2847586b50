//! Gets asynchronous results from synchronous code, each once.
//!
//! A result that is not ready ends the pass. In a loop that would cost a pass per row, so a place
//! that has had to wait once is skipped for the other rows, and their work is awaited together.

use std::any::Any;
use std::cell::RefCell;
use std::rc::Rc;
use std::sync::Arc;
use std::task::{Context, Poll, Waker};

use foldhash::{HashMap, HashSet};
use futures_util::future::LocalBoxFuture;
use futures_util::{FutureExt, TryFutureExt};
use tera::Value;

use super::{Step, Stop};
use crate::container::Contexts;
use crate::diagnostic::{Error, Result};
use crate::pages::ViewId;
use crate::reflect::Name;
use crate::security::checking_together;

/// A place in a template that calls back.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Site {
    Path(usize),
    Expression(usize),
    Tag(usize),
    /// Every `has_permission`.
    Permission,
}

/// What a result is the result of.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Key {
    Variable(Name),
    /// By its owner's identity.
    Member(usize, Arc<str>),
    /// With all that the place was given.
    At(Site, String),
    /// A bundle's text, with all that it was given.
    Message(String),
    PageParameters(ViewId),
    /// The value of the view's natural conversation.
    Natural(ViewId),
    /// What the table of this name has assigned.
    Table(String),
}

type Pulled = Result<Rc<dyn Any>>;

pub(super) struct Pulls {
    known: RefCell<HashMap<Key, Pulled>>,
    state: RefCell<State>,
}

#[derive(Default)]
struct State {
    /// What to await after the pass. Only the first can have started.
    waiting: Vec<(Key, LocalBoxFuture<'static, Pulled>)>,
    site: Option<Site>,
    slow: HashSet<Site>,
    /// What each place gave last, to stand in for a result that is skipped.
    last: HashMap<Site, Value>,
    /// How many loops are open.
    depth: usize,
    /// The depth of the row that went on by a stand-in. It may be in the wrong branch, so nothing
    /// new is fetched until it ends.
    guessing: Option<usize>,
    /// The tables whose assignments have made earlier results stale, and whether that is still to be dealt with.
    changed: HashSet<String>,
    is_stale: bool,
}

impl Pulls {
    pub fn new() -> Self {
        // Room for what most pages fetch.
        Self {
            known: RefCell::new(HashMap::with_capacity_and_hasher(48, Default::default())),
            state: RefCell::default(),
        }
    }

    pub fn pull<T: 'static, F: Future<Output = Result<T>> + 'static>(
        &self,
        key: Key,
        work: impl FnOnce() -> F,
    ) -> Step<Rc<T>> {
        let typed = |pulled: Pulled| {
            Ok(pulled?.downcast().map_err(|_| Error::msg("a value changed its type while the view rendered"))?)
        };
        if let Some(known) = self.known.borrow().get(&key) {
            return typed(known.clone());
        }
        let mut state = self.state.borrow_mut();
        if state.guessing.is_some() {
            return Err(Stop::Skipped);
        }
        let mut work = work().map_ok(|value| Rc::new(value) as Rc<dyn Any>).boxed_local();
        if state.depth > 0
            && state.site.is_some_and(|site| state.slow.contains(&site) && state.last.contains_key(&site))
        {
            state.waiting.push((key, work));
            return Err(Stop::Skipped);
        }
        match work.as_mut().poll(&mut Context::from_waker(Waker::noop())) {
            Poll::Ready(pulled) => {
                self.known.borrow_mut().insert(key, pulled.clone());
                typed(pulled)
            }
            Poll::Pending => {
                state.waiting.insert(0, (key, work));
                let site = state.site.filter(|_| state.depth > 0);
                state.slow.extend(site);
                Err(Stop::Waiting)
            }
        }
    }

    /// Runs a place's work. `steers` says whether its result can decide what renders next.
    pub fn at(&self, site: Site, steers: bool, work: impl FnOnce() -> Step<Value>) -> Step<Value> {
        self.state.borrow_mut().site = Some(site);
        let result = work();
        let mut state = self.state.borrow_mut();
        state.site = None;
        match result {
            Ok(value) if state.depth > 0 && !state.slow.is_empty() => {
                state.last.insert(site, value.clone());
                Ok(value)
            }
            Err(Stop::Skipped) => {
                state.guessing = state.guessing.or(steers.then_some(state.depth));
                state.last.get(&site).cloned().ok_or(Stop::Waiting)
            }
            other => other,
        }
    }

    /// Ends the pass and forgets what was read before a table assigned to its bindings; once for each table.
    pub fn start_over(&self, table: &str) -> Step<()> {
        let mut state = self.state.borrow_mut();
        state.is_stale |= state.changed.insert(table.to_owned());
        if state.is_stale { Err(Stop::Waiting) } else { Ok(()) }
    }

    pub fn begin_loop(&self) {
        self.state.borrow_mut().depth += 1;
    }

    pub fn next_row(&self) {
        let mut state = self.state.borrow_mut();
        state.guessing = state.guessing.filter(|depth| *depth < state.depth);
    }

    pub fn end_loop(&self) -> Step<()> {
        self.next_row();
        let mut state = self.state.borrow_mut();
        state.depth = state.depth.saturating_sub(1);
        if state.depth == 0 && !state.waiting.is_empty() { Err(Stop::Waiting) } else { Ok(()) }
    }

    /// Awaits what the pass left, and says whether there was anything.
    pub async fn finish(&self, contexts: &Contexts) -> bool {
        let waiting = {
            let mut state = self.state.borrow_mut();
            (state.depth, state.guessing) = (0, None);
            std::mem::take(&mut state.waiting)
        };
        let any = !waiting.is_empty();
        if any {
            let mut seen = HashSet::default();
            let fresh = |(key, _): &(Key, _)| !self.known.borrow().contains_key(key) && seen.insert(key.clone());
            let pieces = waiting.into_iter().filter(fresh).map(|(key, work)| -> LocalBoxFuture<'_, ()> {
                Box::pin(async move {
                    let pulled = work.await;
                    self.known.borrow_mut().insert(key, pulled);
                })
            });
            checking_together(contexts, pieces.collect()).await;
        }
        let is_stale = std::mem::take(&mut self.state.borrow_mut().is_stale);
        if is_stale {
            self.known.borrow_mut().retain(|key, _| matches!(key, Key::Table(_)));
        }
        any || is_stale
    }
}
