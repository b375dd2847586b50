//! Someone who can log in, and write.

use sea_orm::entity::prelude::*;
use seam::prelude::*;
use serde::{Deserialize, Serialize};

#[sea_orm::model]
#[derive(Clone, Debug, Default, PartialEq, DeriveEntityModel, Reflect, Serialize, Deserialize)]
#[sea_orm(table_name = "author")]
pub struct Model {
    #[sea_orm(primary_key)]
    pub id: i64,
    pub username: String,
    #[reflect(secret)]
    pub password_hash: String,
}

impl Model {
    pub fn named(username: &str) -> Select<Entity> {
        Entity::find().filter(Column::Username.eq(username))
    }
}

impl ActiveModelBehavior for ActiveModel {}
