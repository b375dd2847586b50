//! Work that is done as somebody else or as the system, and the switch that turns all checks off.
//!
//! Who is acting belongs to one future and is never stored. So it ends however that future does, and
//! neither the session's other requests nor what is awaited beside it can see it.

use std::collections::BTreeSet;
use std::sync::{Arc, Mutex};

use super::Identity;
use super::identity::Principal;
use crate::container::{Container, locked};

tokio::task_local! {
    static ACTING: Acting;
}

#[derive(Clone)]
struct Acting {
    /// `None` leaves the session's user.
    user: Option<Arc<Mutex<Principal>>>,
    is_system: bool,
}

/// Among the services of an application whose security is switched off.
struct SwitchedOff;

impl Identity {
    /// Does `work` as the user of this name, with these roles and no others. Every check applies,
    /// even inside [`as_system`](Self::as_system). The session is not changed.
    ///
    /// ```
    /// # use seam::prelude::*;
    /// # async fn tidy(identity: &Identity) -> Result<()> {
    /// identity.run_as("janitor", &["moderator"], async { identity.check_role("moderator").await }).await
    /// # }
    /// ```
    pub async fn run_as<T>(&self, username: &str, roles: &[&str], work: impl Future<Output = T>) -> T {
        let roles = roles.iter().filter(|role| !role.is_empty()).map(|role| role.to_string()).collect();
        let user = Principal { name: username.to_owned(), roles, is_recalled: false };
        ACTING.scope(Acting { user: Some(Arc::new(Mutex::new(user))), is_system: false }, work).await
    }

    /// Does `work` as a system operation, which passes every check. The user stays who they are.
    ///
    /// That covers all that `work` leads to, such as observers and factories, so keep it short.
    pub async fn as_system<T>(&self, work: impl Future<Output = T>) -> T {
        ACTING.scope(Acting { user: acting_user(), is_system: true }, work).await
    }

    /// Whether this is a system operation, or security is switched off.
    pub(crate) fn passes_every_check(&self) -> bool {
        ACTING.try_with(|acting| acting.is_system).unwrap_or(false) || is_switched_off(self.0.container())
    }

    /// Whether this is inside `run_as` or `as_system`.
    pub(crate) fn is_running_as(&self) -> bool {
        ACTING.try_with(|_| ()).is_ok()
    }
}

fn acting_user() -> Option<Arc<Mutex<Principal>>> {
    ACTING.try_with(|acting| acting.user.clone()).ok()?
}

/// The user that `run_as` has put in the place of the session's.
pub(super) fn acting() -> Option<Principal> {
    acting_user().map(|user| locked(&user).clone())
}

/// Changes that user's roles, and says whether there is one.
pub(super) fn change_acting_roles(change: impl FnOnce(&mut BTreeSet<String>)) -> bool {
    acting_user().map(|user| change(&mut locked(&user).roles)).is_some()
}

pub(crate) fn switch_off(container: &Container) {
    container.services.insert(Arc::new(SwitchedOff));
}

pub(crate) fn is_switched_off(container: &Container) -> bool {
    container.services.find::<SwitchedOff>().is_some()
}
