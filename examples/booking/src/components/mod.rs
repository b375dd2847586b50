//! What the pages call. Templates and `pages.xml` reach each component by its name.

mod authenticator;
mod booking_list;
mod change_password;
mod hotel_booking;
mod hotel_directory;
mod hotel_search;
mod register;
