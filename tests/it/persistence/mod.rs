//! Entities, transactions and constraints, on SQLite.

mod constraints;
mod conversations;
mod entities;
mod library;
mod transactions;
