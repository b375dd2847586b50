//! Entities, transactions and constraints.

mod constraints;
mod conversations;
mod demarcation;
mod entities;
mod flows;
pub mod library;
mod queries;
mod shop;
mod staging;
mod transactions;
mod versions;
