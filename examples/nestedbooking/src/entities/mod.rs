//! The tables, as sea-orm models.

pub mod booking;
pub mod guest;
pub mod hotel;
pub mod room;

pub use booking::Model as Booking;
pub use guest::Model as Guest;
pub use hotel::Model as Hotel;
pub use room::Model as Room;
