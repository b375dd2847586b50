//! The lists of the main page, read anew for each request.

use sea_orm::{ColumnTrait, EntityTrait, QueryFilter, QueryOrder};
use seam::prelude::*;

use crate::entities::{Booking, Guest, Hotel, booking, hotel};

#[component(name = "lists", scope = stateless, restrict = "#{identity.loggedIn}")]
#[derive(Default)]
pub struct Lists;

#[methods]
impl Lists {
    #[factory("hotels", scope = event)]
    async fn hotels(&self, db: Use<EntityManager>) -> Result<Vec<Hotel>> {
        db.list(hotel::Entity::find().order_by_asc(hotel::Column::Name)).await
    }

    #[factory("bookings", scope = event)]
    async fn bookings(&self, guest: In<Guest>, db: Use<EntityManager>) -> Result<Vec<Booking>> {
        let own = booking::Entity::find().filter(booking::Column::GuestId.eq(guest.id));
        db.list(own.order_by_asc(booking::Column::CheckinDate)).await
    }
}
