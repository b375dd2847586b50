//! The tables, as sea-orm models. `Reflect` lets pages read and bind their fields.

mod author;
mod comment;
mod entry;

pub use author::Model as Author;
pub use comment::Model as Comment;
pub use entry::Model as Entry;
