//! What is kept between requests: sealed records with revisions, and the session that owns them.
//!
//! A record is replaced only by a request that read its latest revision, so two tabs or two servers
//! cannot overwrite each other. What a conversation is, is the next layer's concern.

mod backend;
mod cache;
mod database;
mod files;
mod heads;
mod keys;
mod locks;
mod memory;
mod owners;
mod records;
mod session;
mod session_id;
mod store;

pub(crate) use backend::{Choice, MARKER, RECEIPT};
pub(crate) use database::{StartUpLock, sql};
pub use files::File;
pub(crate) use files::{Accept, Decoded, Note, Receiver, weight};
pub(crate) use heads::Heads;
pub(crate) use keys::{Keys, SIGNATURE, digest, encode_in, random, random_id};
pub(crate) use locks::Guard;
pub use memory::MemoryStore;
pub(crate) use records::Records;
pub(crate) use session::{Age, Session};
pub(crate) use session_id::SessionId;
pub use store::{Change, Head, Store};
