//! The nested conversation: one choice of room, with the card that pays for it.

use sea_orm::{ColumnTrait, EntityTrait, QueryFilter, QueryOrder};
use seam::prelude::*;
use serde::{Deserialize, Serialize};

use crate::entities::{Booking, Hotel, Room, room};

#[component(name = "roomPreference", restrict = "#{identity.loggedIn}")]
#[derive(Default)]
pub struct RoomPreference {
    #[data_model]
    available_rooms: Vec<Room>,
    #[selection]
    chosen: Option<Room>,
}

#[methods]
impl RoomPreference {
    #[factory("availableRooms")]
    async fn load(&mut self, hotel: In<Hotel>, booking: In<Booking>, db: Use<EntityManager>) -> Result<()> {
        let taken = db.list(booking.overlapping()).await?;
        let rooms = room::Entity::find().filter(room::Column::HotelId.eq(hotel.id));
        self.available_rooms = db.list(rooms.order_by_asc(room::Column::Price)).await?;
        self.available_rooms.retain(|room| taken.iter().all(|other| other.room_id != room.id));
        Ok(())
    }

    /// What it sets belongs to the new conversation, so each tab has a room and a card of its own.
    #[begin(nested)]
    pub fn select_preference(
        &self,
        #[outject(scope = conversation)] room_selection: Out<Room>,
        #[outject(scope = conversation)] card: Out<Card>,
    ) -> Option<&'static str> {
        room_selection.set(self.chosen.clone()?);
        card.set(Card::default());
        Some("payment")
    }

    pub fn request_confirmation(&self) -> &'static str {
        "confirm"
    }

    /// Gives up this room alone. The stay goes on.
    #[cancel(before_redirect)]
    pub fn cancel(&self) {}
}

/// The whole number lasts only as long as the conversation.
#[derive(Clone, Default, Reflect, Serialize, Deserialize)]
pub struct Card {
    #[constraint(not_null)]
    #[constraint(pattern = "[0-9]{16}", message = "A card number has 16 digits.")]
    pub number: String,
}

#[methods]
impl Card {
    pub fn ending(&self) -> String {
        self.number.chars().skip(12).collect()
    }
}
