//! The conversation in which one tab books one hotel. Which page follows each step is in `pages.xml`.

use seam::prelude::*;

use crate::entities::{Booking, Hotel, User};

#[component(name = "hotelBooking", scope = conversation, restrict = "#{identity.loggedIn}")]
#[derive(Default)]
pub struct HotelBooking {
    pub booking_valid: bool,
}

#[derive(Clone, Reflect)]
pub enum Outcome {
    Confirmed,
    Incomplete,
    SoldOut,
}

#[methods]
impl HotelBooking {
    #[begin]
    pub fn select_hotel(&self, chosen: Hotel, hotel: Out<Hotel>) {
        hotel.set(chosen);
    }

    /// It is a factory too, for someone who opens a later step by its address.
    #[factory("booking")]
    pub fn book_hotel(&mut self, hotel: In<Hotel>, user: In<User>, clock: Use<dyn Clock>, booking: Out<Booking>) {
        booking.set(Booking::one_night(&hotel, &user, clock.today()));
        self.booking_valid = false;
    }

    pub fn set_booking_details(&mut self, booking: In<Booking>, clock: Use<dyn Clock>, messages: Use<Messages>) {
        self.booking_valid = false;
        if booking.checkin_date < clock.today() {
            messages.field_error("checkinDate", "Check in must not be in the past.");
        } else if booking.nights() < 1 {
            messages.field_error("checkoutDate", "Check out must be later than check in.");
        } else if booking.nights() > 365 {
            messages.field_error("checkoutDate", "A stay can have at most 365 nights.");
        } else {
            self.booking_valid = true;
        }
    }

    #[end(if_outcome("confirmed"))]
    pub async fn confirm(
        &self,
        mut booking: InOut<Booking>,
        db: Use<EntityManager>,
        messages: Use<Messages>,
    ) -> Result<Outcome> {
        if !self.booking_valid {
            messages.warn("Please enter your dates and card first.");
            return Ok(Outcome::Incomplete);
        }
        // Without the lock, two guests could both find the last room free.
        let hotel = db.lock(&booking.hotel).await?;
        if booking.rooms_taken(&db).await? >= hotel.rooms {
            messages.error(format!("{} is full on those dates. Please choose others.", hotel.name));
            return Ok(Outcome::SoldOut);
        }
        booking.card_ending = booking.last_four_digits();
        db.persist(&mut booking).await?;
        messages.info(format!("Thank you. Your confirmation number for {} is {}.", hotel.name, booking.id));
        Ok(Outcome::Confirmed)
    }

    #[cancel]
    pub fn cancel(&self) {}
}
