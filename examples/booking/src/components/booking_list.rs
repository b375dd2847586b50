//! The user's own bookings. Only a row of this list can be selected, so nobody cancels another's.

use seam::prelude::*;

use crate::entities::{Booking, User};

#[component(name = "bookingList", restrict = "#{identity.loggedIn}")]
#[derive(Default)]
pub struct BookingList {
    #[data_model]
    bookings: Vec<Booking>,
    #[selection]
    selected: Option<Booking>,
}

#[methods]
impl BookingList {
    #[factory("bookings")]
    async fn load(&mut self, user: In<User>, db: Use<EntityManager>) -> Result<()> {
        self.bookings = Booking::made_by(&user, &db).await?;
        Ok(())
    }

    pub async fn cancel(&self, db: Use<EntityManager>, messages: Use<Messages>) -> Result<()> {
        if let Some(booking) = &self.selected {
            db.remove(booking).await?;
            messages.info(Message::key("bookingCancelled").named("hotel", booking.hotel.name.clone()));
        }
        Ok(())
    }
}
