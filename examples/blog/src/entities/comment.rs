//! What a reader says about an entry.

use sea_orm::QueryOrder;
use sea_orm::entity::prelude::*;
use seam::prelude::*;
use serde::{Deserialize, Serialize};

use super::Entry;

#[sea_orm::model]
#[derive(Clone, Debug, Default, PartialEq, DeriveEntityModel, Reflect, Serialize, Deserialize)]
#[sea_orm(table_name = "comment")]
pub struct Model {
    #[sea_orm(primary_key)]
    pub id: i64,
    pub entry_id: i64,
    #[constraint(not_null, length(max = 60))]
    pub name: String,
    /// In Seam Text, without HTML.
    #[constraint(not_null, length(max = 2000))]
    pub body: String,
    pub posted: DateTimeUtc,
}

impl Model {
    pub fn on(entry: &Entry) -> Select<Entity> {
        Entity::find().filter(Column::EntryId.eq(entry.id)).order_by_asc(Column::Id)
    }
}

impl ActiveModelBehavior for ActiveModel {}
