//! Who the user is, and what they may do. Any error in a check denies.

pub(crate) mod captcha;
mod checks;
mod entities;
mod client;
mod vouched;
mod authenticators;
mod component;
mod credentials;
mod failures;
mod federated;
mod identity;
mod ldap;
mod login;
mod remember;
mod revocation;
mod throttle;
mod openid;
mod passwords;
mod permissions;
mod restrict;
mod run_as;
mod typed;
mod user;
pub(crate) mod users;

pub use client::Client;
pub(crate) use vouched::Vouched;
pub(crate) use authenticators::Proof;
pub use component::BuiltInIdentity;
pub use credentials::Credentials;
pub(crate) use federated::{check as check_federation, is_federated};
#[cfg(feature = "openid")]
pub(crate) use openid::{Choice, Failure, Provider};
#[cfg(feature = "openid")]
pub use openid::{OpenId, OpenIdClaims};
pub use identity::Identity;
pub(crate) use login::{Verdict, check_configuration};
pub(crate) use remember::{LoginCookies, migrate};
pub use remember::{LoginToken, TokenStore};
pub(crate) use throttle::is_throttled;
pub use passwords::{Argon2Hasher, PasswordHasher};
pub(crate) use permissions::{check_configuration as check_permissions, checking_together};
pub use permissions::{
    IntoTarget, Permission, PermissionManager, PermissionResolver, PermissionStore, PermissionsSpec, Recipient,
    ResolverChain, Target, TargetType,
};
pub(crate) use restrict::{ASPECTS, functions};
pub use typed::{TypedPermission, TypedRole, action_of, role_of};
pub(crate) use run_as::{is_switched_off, switch_off};
pub(crate) use entities::{GUARD, ROW};
pub(crate) use crate::data::deciding;
pub use users::{EditableIdentityStore, IdentityError, IdentityManager, IdentityStore, Member, NewUser, StoredRole, StoredUser};
