//! What the proxy knows of the build and the server.

use std::net::SocketAddr;
use std::time::{SystemTime, UNIX_EPOCH};

#[derive(Clone)]
pub struct Status {
    pub backend: Backend,
    /// A page of another version is out of date. It starts from the clock, so a later run has other ones.
    pub version: u128,
    pub is_busy: bool,
    /// What the compiler or the application has said against the project.
    pub problem: Option<String>,
    /// Otherwise the browser gets no script, and is told of no problem.
    pub is_development: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Backend {
    Down,
    /// Requests wait.
    Starting,
    At(SocketAddr),
}

impl Status {
    pub fn new(is_development: bool) -> Self {
        let version = SystemTime::now().duration_since(UNIX_EPOCH).unwrap_or_default().as_micros();
        Self { backend: Backend::Down, version, is_busy: true, problem: None, is_development }
    }

    /// Makes every page load again.
    pub fn renew(&mut self) {
        self.version += 1;
    }

    /// Ends a round of work.
    pub fn settle(&mut self, problem: Option<String>) {
        (self.is_busy, self.problem) = (false, problem);
        if self.backend == Backend::Starting {
            self.backend = Backend::Down;
        }
    }
}
