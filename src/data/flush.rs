//! When a conversation's changes are sent to the database.

use super::Transaction;
use crate::Reflect;
use crate::container::Contexts;
use crate::diagnostic::{Error, Result};
use crate::reflect::same_word;

/// When `persist`, `save` and `remove` reach the database.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Reflect)]
#[non_exhaustive]
pub enum FlushMode {
    /// At once.
    #[default]
    Auto,
    /// When the request's transaction commits.
    Commit,
    /// At an explicit flush, which may be several requests later.
    Manual,
}

impl FlushMode {
    pub(crate) fn parse(word: &str) -> Option<Self> {
        [Self::Auto, Self::Commit, Self::Manual].into_iter().find(|mode| same_word(&format!("{mode:?}"), word))
    }

    /// Makes it the mode of the current conversation.
    pub(crate) fn choose(self, _contexts: &Contexts) -> Result<()> {
        if self == Self::Auto {
            Ok(())
        } else {
            Err(Error::msg(format!("the flush mode {self:?} is not supported yet")))
        }
    }
}

/// Called just before the current conversation ends, or its whole tree if `root`.
pub(crate) async fn conversation_ends(_contexts: &Contexts, _is_cancelled: bool, _root: bool) -> Result<()> {
    Ok(())
}

impl Transaction {
    /// Called just before a request's phase commits.
    pub(crate) async fn prepare(&self) -> Result<()> {
        Ok(())
    }
}
