//! Carries a resolver's failure out to the restriction or resolver that asked.
//!
//! A permission that could not be decided is false, and whoever asked may have negated it.

use std::cell::RefCell;

use crate::diagnostic::{Error, Result};

tokio::task_local! {
    /// The first failure inside the innermost [`strictly`].
    static FAILURE: RefCell<Option<Error>>;
}

/// Runs work, which fails if a permission that it asked about could not be decided.
pub(super) async fn strictly<T>(work: impl Future<Output = Result<T>>) -> Result<T> {
    let work = Box::pin(work);
    FAILURE
        .scope(RefCell::new(None), async {
            let outcome = work.await?;
            FAILURE.with(RefCell::take).map_or(Ok(outcome), Err)
        })
        .await
}

/// Whether one failure settles the outcome, so that asking further is no use.
pub(super) fn is_strict() -> bool {
    FAILURE.try_with(|_| ()).is_ok()
}

pub(super) fn note(error: &Error) {
    _ = FAILURE.try_with(|first| _ = first.borrow_mut().get_or_insert_with(|| error.clone()));
}
