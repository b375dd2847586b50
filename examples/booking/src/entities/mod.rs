//! The tables, as sea-orm models. `Reflect` lets pages read and bind their fields.

mod booking;
mod hotel;
mod user;

pub use booking::Model as Booking;
pub use hotel::Model as Hotel;
pub use user::Model as User;
