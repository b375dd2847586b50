//! Who the user is, and what they may do. Any error in a check denies.

mod checks;
mod identity;
mod login;
mod passwords;
mod permissions;
mod restrict;
mod user;

pub use identity::{Credentials, Identity};
pub(crate) use login::check_configuration;
pub use passwords::{Argon2Hasher, PasswordHasher};
pub(crate) use restrict::{ASPECT, functions};
