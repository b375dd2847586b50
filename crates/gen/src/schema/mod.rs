//! Writes entities: for the tables of a database, or for a table that is described on the command line.
//!
//! `catalogue` reads the tables, `design` decides what their entities are, and `source` writes those.
//! Pages are made from the written source, through `model`. No database is ever changed.

mod catalogue;
mod ddl;
mod design;
mod existing;
pub mod generate;
mod label;
mod literal;
mod names;
pub mod new_entity;
mod selection;
mod source;
