//! Entities, transactions and constraints, on SQLite.

mod constraints;
mod entities;
mod library;
mod transactions;
