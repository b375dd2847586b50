//! The components and services that every application has.

mod core;
mod passwords;
mod restrictions;
mod services;
