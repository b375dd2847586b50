//! A guesthouse booking application, in which each browser tab tries another room for the same stay.
//!
//! The house and the dates are in one conversation, `components/hotel_booking.rs`. Each choice of room
//! is a conversation nested in it, `components/room_preference.rs`. Confirming one ends them all.

mod components;
mod entities;
mod migrations;
mod seed;

use seam::prelude::*;

/// The application, which `main` serves and the tests start.
pub fn app() -> App {
    seam::app!().migrations::<migrations::Migrator>()
}
