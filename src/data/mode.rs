//! When a conversation's changes are sent to the database, and what becomes of them at its end.

use std::sync::Mutex;

use super::ledger::Ledger;
use super::table::Table;
use super::{filter, flush};
use crate::Reflect;
use crate::container::{Contexts, locked};
use crate::diagnostic::{Error, ErrorKind, Result};
use crate::reflect::{Value, same_word};

const VARIABLE: &str = "seam.persistence.flushMode";

/// When `persist`, `save` and `remove` reach the database.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Reflect)]
#[non_exhaustive]
pub enum FlushMode {
    /// At once.
    #[default]
    Auto,
    /// When the transaction commits. An insert does not wait, so that it has its key.
    Commit,
    /// At an explicit flush, which may be several requests later.
    Manual,
}

/// The mode of a conversation whose `#[begin]` method is still running.
#[derive(Default)]
struct Anticipated(Mutex<Option<FlushMode>>);

/// Ends [`FlushMode::anticipate`].
pub(super) struct Anticipation<'a>(&'a Contexts, Option<FlushMode>);

impl Drop for Anticipation<'_> {
    fn drop(&mut self) {
        *locked(&self.0.locals().get_or_default::<Anticipated>().0) = self.1;
    }
}

impl FlushMode {
    pub(crate) fn parse(word: &str) -> Option<Self> {
        [Self::Auto, Self::Commit, Self::Manual].into_iter().find(|mode| same_word(&format!("{mode:?}"), word))
    }

    /// Makes it the mode of the current conversation, and of the tree that it is in.
    pub(crate) fn choose(self, contexts: &Contexts) -> Result<()> {
        let ledger = Ledger(contexts);
        ledger.levels(|_| ()).ok_or_else(|| Error::new(ErrorKind::IllegalState, "there is no conversation here"))?;
        ledger.share(VARIABLE, format!("{self:?}").into());
        Ok(())
    }

    /// A conversation begins when its `#[begin]` method returns, but what that method saves is part of it.
    pub(super) fn anticipate(self, contexts: &Contexts) -> Anticipation<'_> {
        Anticipation(contexts, locked(&contexts.locals().get_or_default::<Anticipated>().0).replace(self))
    }

    pub(super) fn of(contexts: &Contexts) -> Self {
        let anticipated = contexts.locals().find::<Anticipated>().and_then(|mode| *locked(&mode.0));
        let chosen = anticipated.or_else(|| Ledger(contexts).shared(VARIABLE).as_str().and_then(Self::parse));
        chosen.or_else(|| contexts.container().services.find::<Self>().map(|default| *default)).unwrap_or_default()
    }
}

/// Called just before the current conversation ends, or its whole tree if `root`.
pub(crate) async fn conversation_ends(contexts: &Contexts, is_cancelled: bool, root: bool) -> Result<()> {
    let ledger = Ledger(contexts);
    let own = ledger.levels(|levels| levels.len().saturating_sub(1)).filter(|_| !root).unwrap_or(0);
    if is_cancelled {
        ledger.hand_over(own, None)?;
    } else if FlushMode::of(contexts) != FlushMode::Manual {
        flush::everything(contexts).await?;
    } else if own > 0 {
        ledger.hand_over(own, Some(own - 1))?;
    } else if let Some(change) = ledger.changes()?.first() {
        let what = format!(
            "the conversation ends with changes to `{}` that were never written; call `flush` on `{}` first, or give them up with `#[cancel]`",
            Table::of(change.row())?.name,
            change.unit
        );
        return Err(Error::new(ErrorKind::IllegalState, what));
    }
    if own == 0 {
        // Its variables last through the next page, where another conversation may begin.
        ledger.share(VARIABLE, Value::Null);
        filter::forget(contexts, None);
    }
    Ok(())
}
