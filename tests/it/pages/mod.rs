//! The request lifecycle, and all that `pages.xml` says.

mod attributes;
mod errors;
mod navigation;
mod parameters;
mod requests;
pub mod site;
mod steps;
mod transactions;
