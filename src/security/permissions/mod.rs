//! Decides whether the user may do an action to a target, and keeps the permissions that are granted.
//!
//! A chain of resolvers decides, and no decision is remembered. Roles and restrictions are the concern of
//! the modules beside this one.

mod actions;
mod chain;
mod database;
mod identifiers;
mod manager;
mod persistent;
mod resolver;
mod store;
mod tables;
mod target;
mod together;

pub use chain::ResolverChain;
pub use identifiers::PermissionsSpec;
pub use manager::PermissionManager;
pub use resolver::PermissionResolver;
pub(crate) use store::forget_recipient;
pub use store::{Permission, PermissionStore, Recipient};
pub use target::{IntoTarget, Target, TargetType};
pub(crate) use together::checking_together;

use super::Identity;
use crate::container::Contexts;
use crate::diagnostic::Result;
use crate::reflect::{Object, Reflect, Value};

impl Identity {
    /// Whether a [`PermissionResolver`] lets the user do `action` to `target`, which is a string, an object or a
    /// [`Target`]. It is false for a null target. A resolver's error is logged, and denies.
    pub async fn has_permission(&self, target: impl IntoTarget, action: &str) -> bool {
        self.permitted(&[target.into_target()], action).await == [true]
    }

    /// The items that [`has_permission`](Self::has_permission) accepts, in their order. Each resolver is asked
    /// about all of them at once.
    pub async fn filter_by_permission<T: Reflect>(&self, items: Vec<T>, action: &str) -> Vec<T> {
        let granted = self.permitted(&items.iter().map(Object::snapshot).collect::<Vec<_>>(), action).await;
        items.into_iter().zip(granted).filter_map(|(item, is_granted)| is_granted.then_some(item)).collect()
    }

    /// One answer for each target.
    pub(crate) async fn permitted(&self, targets: &[Value], action: &str) -> Vec<bool> {
        let targets: Vec<_> = targets.iter().map(|target| target.clone().to::<Target>().ok()).collect();
        if self.passes_every_check() {
            return targets.iter().map(Option::is_some).collect();
        }
        super::deciding(Box::pin(chain::decide(&self.0, &targets, action))).await
    }
}

/// Lets a mistake in the chain or in a store's mapping stop start-up, where it would otherwise deny every check.
pub(crate) async fn check_configuration(contexts: &Contexts) -> Result<()> {
    store::check_configuration(contexts).await?;
    database::check_configuration(contexts).await?;
    chain::of(contexts).await.map(drop)
}
