//! An inbox: a list of messages, of which a click selects one to read or delete.
//!
//! `manager.rs` has the data model, its selection and its factory. `host.rs` is a plain actix
//! application, with the inbox mounted beside its own routes.

mod host;
mod manager;
mod message;
mod migrations;
mod seed;

use seam::prelude::*;

/// The application, which `main` serves and the tests start.
pub fn app() -> App {
    seam::app!().migrations::<migrations::Migrator>().hosted_by(host::server)
}
