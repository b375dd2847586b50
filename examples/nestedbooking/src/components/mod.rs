//! What the pages call.

mod authenticator;
mod hotel_booking;
mod lists;
mod room_preference;
