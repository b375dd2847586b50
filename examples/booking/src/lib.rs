//! A hotel booking application, in which each browser tab books its own hotel.
//!
//! Start reading at `components/hotel_booking.rs`, with `pages.xml` and `templates/book.html` beside it.

mod components;
mod entities;
mod migrations;
mod seed;

use seam::prelude::*;

/// The application, which `main` serves and the tests start.
pub fn app() -> App {
    seam::app!().migrations::<migrations::Migrator>()
}
