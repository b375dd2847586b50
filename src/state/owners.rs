//! Finds the sessions in which one user is logged in, and changes them from outside.
//!
//! A login leaves an empty record whose name says whose the session is. It commits with the login,
//! and goes with the session.

use std::sync::Arc;
use std::time::Duration;

use super::session::VARIABLE;
use super::{Change, Guard, Session};
use crate::container::Context;
use crate::diagnostic::Result;
use crate::reflect::{Name, Value};

pub(super) const OWNER: &str = "u/";
const WAIT: Duration = Duration::from_secs(2);

impl Session {
    /// The changes that make it this owner's, and nobody else's.
    pub(super) fn mark_owner(&self, owner: &str) -> Vec<Change> {
        let mark = self.records.head(&format!("{OWNER}{owner}"), self.records.session_timeout);
        let heads = self.heads();
        let others =
            heads.under(OWNER).filter(|head| head.name != mark.name).map(|head| Change::Delete(head.name.clone()));
        others.chain([Change::Ensure(mark.clone(), Arc::new([]))]).collect()
    }

    /// Changes one variable in the store at once, and says whether it could. The session lives no longer for it.
    pub async fn amend(&self, name: &Name, change: impl FnOnce(Value) -> Result<Value>) -> Result<bool> {
        let amended = async {
            self.claim(name, WAIT).await?;
            let head = self.records.head(&format!("{VARIABLE}{name}"), self.records.session_timeout);
            let put = self.put(head, &change(self.get(name))?.encode()?)?;
            self.records.write(&self.key(), &[Change::Require(String::new()), put]).await
        };
        let amended = amended.await;
        Guard::release_all(self.take_guards()).await;
        amended
    }
}
