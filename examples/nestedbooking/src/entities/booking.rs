//! A stay. It gets its room when it is confirmed.

use sea_orm::entity::prelude::*;
use seam::prelude::*;
use serde::{Deserialize, Serialize};

#[sea_orm::model]
#[derive(Clone, Debug, Default, PartialEq, DeriveEntityModel, Reflect, Serialize, Deserialize)]
#[sea_orm(table_name = "booking")]
pub struct Model {
    #[sea_orm(primary_key)]
    pub id: i64,
    pub guest_id: i64,
    pub room_id: i64,
    pub checkin_date: Date,
    pub checkout_date: Date,
    pub description: String,
    pub card_ending: String,
}

#[methods]
impl Model {
    pub fn nights(&self) -> i64 {
        (self.checkout_date - self.checkin_date).num_days()
    }
}

impl Model {
    /// The bookings that share a night with this one, in any room.
    pub fn overlapping(&self) -> Select<Entity> {
        Entity::find()
            .filter(Column::CheckinDate.lt(self.checkout_date))
            .filter(Column::CheckoutDate.gt(self.checkin_date))
    }
}

impl ActiveModelBehavior for ActiveModel {}
