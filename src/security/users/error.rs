//! Why a change to users or roles was refused.

use std::fmt;

use crate::exception;
use crate::i18n::Message;

/// A refusal by the [`IdentityManager`](super::IdentityManager). Get it with
/// `error.find::<IdentityError>()`.
///
/// Nothing has been written, so a caller may catch it and go on. If an action fails with it, the
/// form is shown again with its [`message`](Self::message).
#[exception(family = "IdentityManagement")]
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum IdentityError {
    /// A user has this name already, in some letter case.
    DuplicateUser(String),
    /// No user has this name.
    NoSuchUser(String),
    /// A role has this name already, in some letter case.
    DuplicateRole(String),
    /// No role has this name.
    NoSuchRole(String),
    /// Only a rule can confer this role.
    ConditionalRole(String),
    /// The name is empty, too long, has spaces around it or characters that cannot be seen,
    /// or is like a validated OpenID.
    InvalidName,
    /// The new password is empty.
    EmptyPassword,
    /// The store has no means for this, such as "groups of roles".
    Unsupported(String),
}

impl IdentityError {
    /// What to tell the user, in their language.
    pub fn message(&self) -> Message {
        match self {
            Self::DuplicateUser(name) => Message::key("seam.identity.duplicateUser").arg(name.clone()),
            Self::NoSuchUser(name) => Message::key("seam.identity.noSuchUser").arg(name.clone()),
            Self::DuplicateRole(name) => Message::key("seam.identity.duplicateRole").arg(name.clone()),
            Self::NoSuchRole(name) => Message::key("seam.identity.noSuchRole").arg(name.clone()),
            Self::ConditionalRole(name) => Message::key("seam.identity.conditionalRole").arg(name.clone()),
            Self::InvalidName => Message::key("seam.identity.invalidName"),
            Self::EmptyPassword => Message::key("seam.identity.emptyPassword"),
            Self::Unsupported(_) => Message::key("seam.identity.unsupported"),
        }
    }
}

impl fmt::Display for IdentityError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::DuplicateUser(name) => write!(f, "there is a user {name:?} already"),
            Self::NoSuchUser(name) => write!(f, "there is no user {name:?}"),
            Self::DuplicateRole(name) => write!(f, "there is a role {name:?} already"),
            Self::NoSuchRole(name) => write!(f, "there is no role {name:?}"),
            Self::ConditionalRole(name) => write!(f, "the role {name:?} is conditional, so only a rule can confer it"),
            Self::InvalidName => f.write_str("a name has 1 to 255 visible characters, and no spaces around them"),
            Self::EmptyPassword => f.write_str("a password cannot be empty"),
            Self::Unsupported(what) => write!(f, "the identity store does not support {what}"),
        }
    }
}

impl std::error::Error for IdentityError {}
