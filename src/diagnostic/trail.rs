//! Lets an error or a panic remember the methods that it passed through.

use std::any::Any;
use std::panic::{AssertUnwindSafe, resume_unwind};

use futures_util::FutureExt;

use super::{Error, ErrorKind, Place, Result, panic_text};

/// Adds `place` to the work's error. A panic goes on unwinding, and carries the place along.
pub(crate) fn traced<T>(place: &Place, work: impl Future<Output = Result<T>>) -> impl Future<Output = Result<T>> {
    AssertUnwindSafe(work).catch_unwind().map(move |outcome| match outcome {
        Ok(result) => result.map_err(|error| error.at(place)),
        Err(panic) => resume_unwind(Box::new(Error::of_panic(panic).at(place))),
    })
}

impl Error {
    pub(crate) fn of_panic(panic: Box<dyn Any + Send>) -> Self {
        match panic.downcast() {
            Ok(traced) => *traced,
            Err(panic) => Self::new(ErrorKind::Panic, format!("panic: {}", panic_text(&*panic))),
        }
    }
}
