//! Who the user is, and what they may do. Any error in a check denies.

mod authenticators;
pub(crate) mod captcha;
mod checks;
mod client;
mod component;
mod credentials;
mod entities;
mod failures;
mod federated;
mod identity;
mod ldap;
mod login;
mod openid;
mod passwords;
mod permissions;
mod remember;
mod restrict;
mod revocation;
mod run_as;
mod throttle;
mod typed;
mod user;
pub(crate) mod users;
mod vouched;

pub(crate) use crate::data::deciding;
pub(crate) use authenticators::Proof;
pub use client::Client;
pub use component::BuiltInIdentity;
pub use credentials::Credentials;
pub(crate) use entities::{GUARD, ROW};
pub(crate) use federated::{check as check_federation, is_federated};
pub use identity::Identity;
pub(crate) use login::{Verdict, check_configuration};
#[cfg(feature = "openid")]
pub(crate) use openid::{Choice, Failure, Provider};
#[cfg(feature = "openid")]
pub use openid::{OpenId, OpenIdClaims};
pub use passwords::{Argon2Hasher, PasswordHasher};
pub use permissions::{
    IntoTarget, Permission, PermissionManager, PermissionResolver, PermissionStore, PermissionsSpec, Recipient,
    ResolverChain, Target, TargetType,
};
pub(crate) use permissions::{check_configuration as check_permissions, checking_together};
pub(crate) use remember::{LoginCookies, migrate};
pub use remember::{LoginToken, TokenStore};
pub(crate) use restrict::{ASPECTS, functions};
pub(crate) use run_as::{is_switched_off, switch_off};
pub(crate) use throttle::is_throttled;
pub use typed::{TypedPermission, TypedRole, action_of, role_of};
pub use users::{
    EditableIdentityStore, IdentityError, IdentityManager, IdentityStore, Member, NewUser, StoredRole, StoredUser,
};
pub(crate) use vouched::Vouched;
