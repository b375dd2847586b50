//! Entities, transactions and constraints, on SQLite.

mod constraints;
mod conversations;
mod entities;
pub mod library;
mod transactions;
