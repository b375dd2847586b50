//! The tables. XML knows each entity by its module: `contact::Model` is `Contact`.

pub mod comment;
pub mod contact;
