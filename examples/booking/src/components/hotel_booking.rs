//! The conversation in which one tab books one hotel. Which page follows each step is in `pages.xml`.

use seam::prelude::*;

use crate::entities::{Booking, Hotel, User};

#[component(name = "hotelBooking", scope = conversation, restrict = "#{identity.loggedIn}")]
#[derive(Default)]
pub struct HotelBooking;

#[derive(Clone, Reflect)]
pub enum Outcome {
    Confirmed,
    Invalid,
    SoldOut,
}

#[methods]
impl HotelBooking {
    #[begin]
    pub fn select_hotel(&self, chosen: Hotel, hotel: Out<Hotel>) {
        hotel.set(chosen);
    }

    /// It is a factory too, for someone who opens a later step by its address.
    #[factory("booking", auto_create)]
    pub fn book_hotel(&self, hotel: In<Hotel>, user: In<User>, clock: Use<dyn Clock>, booking: Out<Booking>) {
        booking.set(Booking::one_night(&hotel, &user, clock.today()));
    }

    pub fn set_booking_details(&self, booking: In<Booking>, clock: Use<dyn Clock>, messages: Use<Messages>) {
        if let Some(fault) = booking.fault(clock.today()) {
            messages.error(fault);
        }
    }

    pub fn is_booking_valid(&self, booking: In<Booking>, clock: Use<dyn Clock>) -> bool {
        booking.fault(clock.today()).is_none()
    }

    #[end(if_outcome("confirmed"))]
    pub async fn confirm(
        &self,
        mut booking: InOut<Booking>,
        db: Use<EntityManager>,
        clock: Use<dyn Clock>,
        messages: Use<Messages>,
    ) -> Result<Outcome> {
        if let Some(fault) = booking.fault(clock.today()) {
            messages.error(fault);
            return Ok(Outcome::Invalid);
        }
        // Without the lock, two guests could both find the last room free.
        let hotel = db.lock(&booking.hotel).await?;
        if booking.rooms_taken(&db).await? >= hotel.rooms {
            messages.error(Message::key("soldOut").named("hotel", hotel.name));
            return Ok(Outcome::SoldOut);
        }
        booking.card_ending = booking.last_four_digits();
        db.persist(&mut booking).await?;
        messages.info(Message::key("confirmed").named("hotel", hotel.name).named("number", booking.id.to_string()));
        Ok(Outcome::Confirmed)
    }

    #[cancel]
    pub fn cancel(&self) {}
}
