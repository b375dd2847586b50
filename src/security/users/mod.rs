//! Users and roles: the manager that applications call, and the stores behind it.
//!
//! A store only reads and writes. Permissions, errors, the closure of groups and what a change
//! means for open sessions are the manager's, so they are the same whichever store is used.

mod changes;
mod component;
mod database;
mod error;
mod groups;
mod legacy;
mod manager;
mod names;
mod store;
mod stores;

pub use error::IdentityError;
pub(crate) use manager::Account;
pub use manager::{IdentityManager, Member};
pub use store::{EditableIdentityStore, IdentityStore, NewUser, StoredRole, StoredUser};
pub(crate) use stores::{check, has_store, variables};
