//! Tokens that are good for one post.
//!
//! The session counts those that it has spent, and keeps the latest. A token says what the count
//! was when it was made, so one that is too old for the list to vouch for is known, and has expired.
//! The list ends with its session, whose cookie outlasts a timeout. So a token also names a random
//! mark that the session keeps, and expires with that.

use std::time::Duration;

use super::{Part, Submission};
use crate::container::{Context, Contexts};
use crate::diagnostic::{Error, ErrorKind, Result};
use crate::reflect::{Name, Value};
use crate::state::{Session, random_id};

/// A session variable, so that it commits with the data: the count, and then the tokens' nonces.
const SPENT: &str = "seam.ui.spentTokens";
const MARK: &str = "seam.ui.tokenMark";
const KEPT: usize = 100;

fn read(session: &Session) -> (usize, Vec<Value>) {
    let Value::List(stored) = Context::get(session, &Name::stored(SPENT)) else { return (0, Vec::new()) };
    let count = stored.first().and_then(|count| count.clone().to().ok()).unwrap_or_default();
    (count, stored.iter().skip(1).cloned().collect())
}

/// How many the session has spent.
pub(super) fn count(session: &Session) -> usize {
    read(session).0
}

pub(super) fn mark(session: &Session) -> Option<String> {
    Context::get(session, &Name::stored(MARK)).as_str().map(str::to_owned)
}

/// Gives the session a mark if it has none. One that is ending can store nothing for the next.
pub(super) async fn ensure_mark(session: &Session, wait: Duration) -> Result<Option<String>> {
    if session.is_invalidated() {
        return Ok(None);
    }
    let name = Name::stored(MARK);
    if mark(session).is_none() {
        Context::claim(session, &name, wait).await?;
    }
    // The claim has read what another request may have stored meanwhile.
    if mark(session).is_none() {
        Context::set(session, &name, random_id(6).into());
    }
    Ok(mark(session))
}

impl Submission {
    /// Uses up a token that is good for one post, and says whether it was still good. `wait` is for
    /// another request that is doing the same.
    pub async fn spend(&self, contexts: &Contexts, wait: Duration) -> Result<bool> {
        let is_post = matches!(self.part, Part::Whole) && !self.is_outdated();
        let Some(count_then) = self.token.once.filter(|_| is_post) else { return Ok(true) };
        let (name, nonce) = (Name::stored(SPENT), Value::from(self.token.nonce.as_str()));
        Context::claim(&*self.session, &name, wait).await?;
        let (count, mut spent) = read(&self.session);
        if spent.contains(&nonce) {
            return Ok(false);
        }
        if count.saturating_sub(count_then) > spent.len() {
            return Err(Error::new(ErrorKind::ViewExpired, "the form is older than `limits.tokens` later posts"));
        }
        let kept = contexts.container().config.get("limits.tokens")?.unwrap_or(KEPT);
        spent.push(nonce);
        spent.drain(..spent.len().saturating_sub(kept));
        Context::set(&*self.session, &name, Value::list(std::iter::once(Value::from(count + 1)).chain(spent)));
        Ok(true)
    }
}
