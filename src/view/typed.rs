//! What a user posted, kept to be shown again.

use std::collections::HashMap;

use super::untouched::Original;
use crate::data::Notation;

/// By the fields' names.
#[derive(Clone, Default)]
pub(crate) struct Typed {
    pub(super) texts: HashMap<String, Vec<String>>,
    /// The form that the texts are in, which is no longer the user's once they have changed their locale or zone.
    pub(super) notations: HashMap<String, Notation>,
    /// What the fields showed before, which still says whether the user has touched them.
    pub(super) originals: HashMap<String, Original>,
}

impl Typed {
    pub fn new() -> Self {
        Self::default()
    }

    pub(super) fn get(&self, name: &str) -> Option<&Vec<String>> {
        self.texts.get(name)
    }

    pub(super) fn contains_key(&self, name: &str) -> bool {
        self.texts.contains_key(name)
    }
}
