//! The request lifecycle, and all that `pages.xml` says.

mod addresses;
mod aftermath;
mod attributes;
mod errors;
mod files;
mod filters;
mod navigation;
mod parameters;
mod requests;
mod rewriting;
mod schemes;
pub mod site;
mod steps;
mod transactions;
