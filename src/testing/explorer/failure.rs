//! A run that failed, and how it is told.

use std::fmt;

use super::world::Played;

/// A way to break the application, from [`Explorer::try_run`](super::Explorer::try_run).
///
/// It prints as its cause, its seed and its numbered steps.
pub struct Failure {
    seed: u64,
    found_after: usize,
    cause: String,
    steps: Vec<String>,
    log: String,
}

impl Failure {
    pub(super) fn new(seed: u64, found_after: usize, Failed { fault, played }: Failed) -> Self {
        let steps = played.into_iter().map(|played| played.text).collect();
        Self { seed, found_after, cause: fault.cause, steps, log: fault.log }
    }

    /// The seed of the run.
    pub fn seed(&self) -> u64 {
        self.seed
    }

    /// What went wrong at the last step.
    pub fn cause(&self) -> &str {
        &self.cause
    }

    /// The shortest list of steps that was found to fail in the same way, in words.
    pub fn steps(&self) -> &[String] {
        &self.steps
    }
}

impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { seed, found_after, cause, steps, log } = self;
        writeln!(f, "{cause}")?;
        match steps.len() {
            0 => writeln!(f, "That was before any step, with seed {seed}.")?,
            left => writeln!(f, "Seed {seed} failed at step {found_after}. These {left} are enough:")?,
        }
        for (number, step) in (1..).zip(steps) {
            writeln!(f, "{number:>3}. {step}")?;
        }
        if !log.is_empty() {
            write!(f, "The last step logged:\n{log}")?;
        }
        write!(f, "To run it alone: `.seeds([{seed}])`")
    }
}

// `unwrap` prints this.
impl fmt::Debug for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl std::error::Error for Failure {}

/// The steps of a run up to the one that failed.
pub(super) struct Failed {
    pub fault: Fault,
    pub played: Vec<Played>,
}

pub(super) struct Fault {
    pub kind: FaultKind,
    pub cause: String,
    /// What the application logged during the step.
    pub log: String,
}

/// A shorter list counts only if it fails in the same way.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum FaultKind {
    Invariant(usize),
    Status,
    Panic,
    /// The step could not be finished: the redirects never ended, or a node did not start again.
    Step,
}

impl Fault {
    pub fn new(kind: FaultKind, cause: String) -> Self {
        Self { kind, cause, log: String::new() }
    }
}
