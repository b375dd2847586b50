//! An address book with no component of its own: its Homes and its Query are declared in XML.
//!
//! Start reading at `components.xml`, with `pages.xml` and `templates/editContact.html` beside it.

mod entities;
mod migrations;

use seam::prelude::*;

/// The application, which `main` serves and the tests start.
pub fn app() -> App {
    seam::app!().migrations::<migrations::Migrator>()
}
