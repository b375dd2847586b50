//! Turns the checks that the rows of a view make one by one into a batch for each action.
//!
//! The rows' work still runs one piece at a time. A piece is set aside only where it waits at a view's check
//! with no call or factory under way, so it holds nothing that the next piece could need.

use std::cell::RefCell;
use std::future::poll_fn;
use std::task::Poll;

use futures_util::future::LocalBoxFuture;
use indexmap::IndexMap;
use tokio::sync::oneshot;

use crate::container::Contexts;
use crate::reflect::Value;
use crate::security::{Identity, run_as};

thread_local! {
    /// Set for the length of one poll.
    static DESK: RefCell<Option<Desk>> = const { RefCell::new(None) };
}

struct Desk {
    contexts: Contexts,
    question: Option<Question>,
}

struct Question {
    target: Value,
    action: String,
    answer: oneshot::Sender<bool>,
}

/// Puts back the desk of any rendering around this one, even after a panic.
struct Opened(Option<Desk>);

impl Drop for Opened {
    fn drop(&mut self) {
        DESK.set(self.0.take());
    }
}

impl Identity {
    /// Does what `has_permission` does, in a batch with the other rows' checks if there is one.
    pub(crate) async fn has_permission_in_view(&self, target: Value, action: &str) -> bool {
        let waiting = DESK.with_borrow_mut(|desk| {
            let desk = desk.as_mut().filter(|desk| desk.question.is_none() && desk.contexts.is(&self.0))?;
            // The batch is decided for the session's own user.
            if !self.0.is_idle() || run_as::acting().is_some() || self.passes_every_check() {
                return None;
            }
            let (answer, waiting) = oneshot::channel();
            desk.question = Some(Question { target: target.clone(), action: action.to_owned(), answer });
            Some(waiting)
        });
        match waiting {
            Some(waiting) => waiting.await.unwrap_or(false),
            None => self.has_permission(target, action).await,
        }
    }
}

/// Awaits each piece of work in turn. Those that come to a check go on once all the others have ended or come to one.
pub(crate) async fn checking_together(contexts: &Contexts, mut pieces: Vec<LocalBoxFuture<'_, ()>>) {
    let identity = Identity::of(contexts);
    while !pieces.is_empty() {
        let mut batches: IndexMap<String, (Vec<Value>, Vec<oneshot::Sender<bool>>)> = IndexMap::new();
        for mut piece in std::mem::take(&mut pieces) {
            let asked = poll_fn(|waker| {
                let _opened = Opened(DESK.replace(Some(Desk { contexts: contexts.clone(), question: None })));
                match (piece.as_mut().poll(waker), DESK.take().and_then(|desk| desk.question)) {
                    (Poll::Pending, None) => Poll::Pending,
                    (Poll::Pending, question) => Poll::Ready(question),
                    (Poll::Ready(()), _) => Poll::Ready(None),
                }
            });
            if let Some(Question { target, action, answer }) = asked.await {
                let batch = batches.entry(action).or_default();
                batch.0.push(target);
                batch.1.push(answer);
                pieces.push(piece);
            }
        }
        for (action, (targets, answers)) in batches {
            for (answer, is_granted) in answers.into_iter().zip(identity.permitted(&targets, &action).await) {
                // Nobody may be waiting any more, and then nobody needs it.
                _ = answer.send(is_granted);
            }
        }
    }
}
