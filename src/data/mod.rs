//! Databases, the transaction of a request, entities, and the checking of input.

mod database;
mod entity;
mod flush;
mod input;
mod manager;
mod snapshots;
mod transaction;

pub(crate) use database::{Database, Databases};
pub use entity::{AsEntity, AsEntityMut, Entity, EntitySpec};
pub use flush::FlushMode;
pub(crate) use flush::conversation_ends;
pub(crate) use input::{Checks, Converter, Input, Refusal, Validation};
pub use manager::EntityManager;
pub(crate) use snapshots::Snapshots;
pub(crate) use transaction::ASPECTS;
pub use transaction::Transaction;
