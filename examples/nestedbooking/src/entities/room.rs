//! One room of a house, which takes one booking at a time.

use sea_orm::entity::prelude::*;
use seam::prelude::*;
use serde::{Deserialize, Serialize};

#[sea_orm::model]
#[derive(Clone, Debug, Default, PartialEq, DeriveEntityModel, Reflect, Serialize, Deserialize)]
#[sea_orm(table_name = "room")]
pub struct Model {
    #[sea_orm(primary_key)]
    pub id: i64,
    pub hotel_id: i64,
    pub name: String,
    pub about: String,
    /// For one night, in euros.
    pub price: i32,
}

impl ActiveModelBehavior for ActiveModel {}
