//! What providers and directories have in common, whichever cargo features are on.
//!
//! Their elements are components in every build, so that `lint` knows them, and so that an
//! application that lacks the feature is told its name.

#[cfg(any(feature = "ldap", feature = "openid"))]
mod mistakes;
#[cfg(any(feature = "ldap", feature = "openid"))]
pub(super) mod tls;

use std::any::TypeId;

#[cfg(any(feature = "ldap", feature = "openid"))]
pub(super) use self::mistakes::Mistake;
use super::Identity;
use super::ldap::LdapIdentityStore;
use super::openid::Provider;
use crate::container::{Contexts, Scope};
use crate::diagnostic::{Problem, Problems, Result};

/// The session variable that holds what a provider has said of the user.
pub(super) const VALIDATED: &str = "seam.security.openid.validated";

/// Whether a name has the form of a provider's user, `issuer#subject`. No local user may have one.
pub(crate) fn is_federated(name: &str) -> bool {
    let scheme = name.trim_start().split_once("://").filter(|(_, rest)| rest.contains('#'));
    scheme.is_some_and(|(scheme, _)| ["http", "https"].iter().any(|known| scheme.eq_ignore_ascii_case(known)))
}

/// Reports the mistakes of each provider and directory, and contacts none of them.
pub(crate) async fn check(contexts: &Contexts, problems: &mut Problems) {
    for component in contexts.container().components() {
        let (element, feature, is_on) = match component.info.id {
            id if id == TypeId::of::<Provider>() => ("openid-provider", "openid", cfg!(feature = "openid")),
            id if id == TypeId::of::<LdapIdentityStore>() => ("ldap-identity-store", "ldap", cfg!(feature = "ldap")),
            _ => continue,
        };
        if !is_on {
            let problem = Problem::error(format!("`<security:{element}>` needs the cargo feature `{feature}`"));
            let hint = format!("add \"{feature}\" to the `features` of `seam-framework` in Cargo.toml");
            problems.push(problem.at(&component.place).with_hint(hint));
        }
        #[cfg(any(feature = "ldap", feature = "openid"))]
        mistakes::report(contexts, component, problems).await;
    }
}

impl Identity {
    /// Forgets the validated OpenID, if there is one.
    pub(super) async fn forget_provider(&self) -> Result<()> {
        match self.0.is_set(Scope::Session, VALIDATED) {
            true => self.0.remove(Scope::Session, VALIDATED).await,
            false => Ok(()),
        }
    }
}
