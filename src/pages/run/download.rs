//! A file as the answer to a request.

use crate::reflect::Value;
use crate::state::File;

#[derive(Clone)]
pub(crate) struct Download {
    pub file: File,
    /// `None` leaves it to the file's type.
    pub is_attachment: Option<bool>,
}

impl Download {
    /// An action that returns a file has the browser save it, and stay on its page.
    pub(super) fn of_outcome(outcome: &Value) -> Option<Self> {
        outcome.downcast_ref::<File>().map(|file| Self { file: file.clone(), is_attachment: Some(true) })
    }
}
