//! Carries a change to a user's account to the sessions in which they are logged in.
//!
//! A login marks its session in the store with its owner, so the work is all the changing request's,
//! and other requests look nothing up.

use std::collections::BTreeSet;

use super::Identity;
use super::identity::{PRINCIPAL, Principal};
use crate::container::{Context, Scope};
use crate::conversation::Work;
use crate::data::Transaction;
use crate::diagnostic::Result;
use crate::reflect::{Name, Reflect};
use crate::state::{Records, Session, digest};

/// What becomes of a user's other sessions.
pub(super) enum Fate {
    End,
    /// Only those that a remember-me token logged in.
    EndRecalled,
    Lose(BTreeSet<String>),
}

/// Stands for a user among the framework's records. A name may have logged in in any case.
pub(super) fn owner(username: &str) -> String {
    digest(&username.trim().to_lowercase(), 15)
}

impl Identity {
    /// Revokes all the user's remember-me tokens and, once the transaction has committed, destroys their
    /// sessions other than this one, on every node. Call it when a password changes, or a user is
    /// disabled or deleted; `identityManager` does. It checks no permission.
    pub async fn revoke_logins(&self, username: &str) -> Result<()> {
        Box::pin(self.revoke_tokens(username)).await?;
        self.once_committed(username, Fate::End).await
    }

    /// Takes roles from the user wherever they are logged in: here at once, and in their other
    /// sessions once the transaction has committed. It changes no stored grant, and checks no permission.
    pub async fn withdraw_roles(
        &self,
        username: &str,
        roles: impl IntoIterator<Item = impl Into<String>>,
    ) -> Result<()> {
        let lost: BTreeSet<String> = roles.into_iter().map(Into::into).collect();
        if lost.is_empty() {
            return Ok(());
        }
        let own = self.0.get::<Principal>(Scope::Session, PRINCIPAL).await?;
        if own.is_some_and(|own| owner(&own.name) == owner(username)) {
            self.change_own_roles(|roles| roles.retain(|role| !lost.contains(role))).await?;
        }
        self.once_committed(username, Fate::Lose(lost)).await
    }

    async fn once_committed(&self, username: &str, fate: Fate) -> Result<()> {
        let (transaction, identity, username) = (Transaction::of(&self.0), self.clone(), username.to_owned());
        if !transaction.is_active() {
            return Box::pin(identity.reach_sessions(&username, &fate)).await;
        }
        transaction.after_completion(async move |committed| match committed {
            true => identity.reach_sessions(&username, &fate).await,
            false => Ok(()),
        })
    }

    /// One that cannot be reached does not spare the others.
    pub(super) async fn reach_sessions(&self, username: &str, fate: &Fate) -> Result<()> {
        let records = self.0.container().services.get::<Records>()?;
        let own = self.0.locals().find::<Session>().map(|session| session.key());
        let mut outcome = Ok(());
        for key in records.sessions_of(&owner(username)).await?.into_iter().filter(|key| own.as_deref() != Some(key)) {
            let reached = async { self.reach(Session::abandoned(records.clone(), key).await?, fate).await };
            outcome = outcome.and(reached.await);
        }
        outcome.map_err(|error| error.context("a change to an account did not reach one of its sessions"))
    }

    async fn reach(&self, session: Session, fate: &Fate) -> Result<()> {
        let name = Name::stored(PRINCIPAL);
        let is_spared = match fate {
            Fate::End => false,
            Fate::EndRecalled => session.get(&name).to().is_ok_and(|principal: Principal| !principal.is_recalled),
            // A session that cannot be changed is ended, rather than left with the roles.
            Fate::Lose(lost) => {
                let amended = session.amend(&name, |value| {
                    let mut principal: Principal = value.to()?;
                    principal.roles.retain(|role| !lost.contains(role));
                    Ok(principal.into_value())
                });
                matches!(amended.await, Ok(true))
            }
        };
        if is_spared { Ok(()) } else { Work::end(self.0.container(), session).await }
    }
}
