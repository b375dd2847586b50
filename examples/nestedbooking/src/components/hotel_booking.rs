//! The outer conversation: one stay at one house. Its `hotel` and `booking` are shared by every choice of room.

use chrono::Days;
use sea_orm::{ColumnTrait, QueryFilter};
use seam::prelude::*;

use super::room_preference::Card;
use crate::entities::{Booking, Guest, Hotel, Room, booking};

#[component(name = "hotelBooking", scope = conversation, restrict = "#{identity.loggedIn}")]
#[derive(Default)]
pub struct HotelBooking;

#[methods]
impl HotelBooking {
    #[begin]
    pub fn select_hotel(
        &self,
        chosen: Hotel,
        guest: In<Guest>,
        clock: Use<dyn Clock>,
        hotel: Out<Hotel>,
        booking: Out<Booking>,
    ) {
        let (checkin_date, checkout_date) = (clock.today(), clock.today() + Days::new(1));
        let description = chosen.name.clone();
        booking.set(Booking { guest_id: guest.id, checkin_date, checkout_date, description, ..Booking::default() });
        hotel.set(chosen);
    }

    /// `pages.xml` leads on from here.
    pub fn book_hotel(&self) {}

    pub fn set_booking_dates(
        &self,
        booking: In<Booking>,
        clock: Use<dyn Clock>,
        messages: Use<Messages>,
    ) -> Option<&'static str> {
        let Some(fault) = fault(&booking, &clock) else { return Some("rooms") };
        messages.error(fault);
        None
    }

    pub fn is_dates_valid(&self, booking: In<Booking>, clock: Use<dyn Clock>) -> bool {
        fault(&booking, &clock).is_none()
    }

    /// It runs in one choice of room. With `root`, the stay ends too, and so do the choices in other tabs.
    #[end(root)]
    pub async fn confirm(
        &self,
        mut booking: InOut<Booking>,
        room_selection: In<Room>,
        card: In<Card>,
        db: Use<EntityManager>,
        clock: Use<dyn Clock>,
        messages: Use<Messages>,
    ) -> Result<Option<&'static str>> {
        // Without the lock, two guests could both find the room free.
        let room = db.lock(&*room_selection).await?;
        let rival = db.one(booking.overlapping().filter(booking::Column::RoomId.eq(room.id))).await?;
        let taken =
            rival.map(|_| Message::new(format!("{} has just been taken. Please choose another room.", room.name)));
        if let Some(fault) = fault(&booking, &clock).or(taken) {
            messages.error(fault);
            return Ok(None);
        }
        (booking.room_id, booking.card_ending) = (room.id, card.ending());
        booking.description = format!("{}, {}", room.name, booking.description);
        db.persist(&mut booking).await?;
        messages.info(format!("Thank you. Your confirmation number for {} is {}.", room.name, booking.id));
        Ok(Some("confirmed"))
    }

    #[cancel(root)]
    pub fn cancel(&self) {}
}

fn fault(booking: &Booking, clock: &Use<dyn Clock>) -> Option<Message> {
    if booking.checkin_date < clock.today() {
        return Some(Message::new("Check in must be today or later.").for_field("checkinDate"));
    }
    let is_possible = (1..=28).contains(&booking.nights());
    (!is_possible).then(|| Message::new("A stay has 1 to 28 nights.").for_field("checkoutDate"))
}
