//! The requests that are running, and whether new ones are let in.
//!
//! A request takes its ticket before it looks at the phase, and shutdown sets the phase before it
//! waits for the tickets. So a request is either refused or waited for.

use tokio::sync::watch;

/// How far shutdown has got. It never goes back.
#[derive(Clone, Copy, Default, PartialEq, PartialOrd)]
pub(crate) enum Phase {
    #[default]
    Serving,
    /// Requests are still served, but the application says that it is not ready.
    Draining,
    /// New requests are refused.
    Closed,
    /// Running requests are given up.
    CutOff,
}

#[derive(Default)]
pub(crate) struct Traffic(watch::Sender<Phase>);

/// Shutdown waits until this is dropped.
pub(crate) struct Ticket(watch::Receiver<Phase>);

impl Traffic {
    pub fn phase(&self) -> Phase {
        *self.0.borrow()
    }

    pub fn enter(&self, next: Phase) {
        self.0.send_modify(|phase| *phase = if next > *phase { next } else { *phase });
    }

    /// For a new request, unless it comes too late.
    pub(super) fn admit(&self) -> Option<Ticket> {
        Some(self.ticket()).filter(|_| self.phase() < Phase::Closed)
    }

    pub fn ticket(&self) -> Ticket {
        Ticket(self.0.subscribe())
    }

    /// Waits until no ticket is left.
    pub async fn finished(&self) {
        self.0.closed().await;
    }
}

impl Ticket {
    /// Runs work, and drops it if it is cut off. That rolls back what it has not committed.
    pub async fn run<T>(mut self, work: impl Future<Output = T>) -> Option<T> {
        tokio::select! {
            biased;
            _ = self.0.wait_for(|phase| *phase == Phase::CutOff) => None,
            done = work => Some(done),
        }
    }
}
