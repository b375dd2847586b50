//! Someone who can log in.

use sea_orm::entity::prelude::*;
use seam::prelude::*;
use serde::{Deserialize, Serialize};

#[sea_orm::model]
#[derive(Clone, Debug, Default, PartialEq, DeriveEntityModel, Reflect, Serialize, Deserialize)]
#[sea_orm(table_name = "account")]
pub struct Model {
    #[sea_orm(primary_key)]
    pub id: i64,
    #[constraint(not_null, length(min = 3, max = 30))]
    #[constraint(pattern = "[a-z0-9._-]*", message = "{usernameLetters}")]
    pub username: String,
    #[constraint(not_null, length(max = 100))]
    pub name: String,
    #[reflect(secret)]
    pub password_hash: String,
}

impl Model {
    pub fn named(username: &str) -> Select<Entity> {
        Entity::find().filter(Column::Username.eq(username))
    }
}

impl ActiveModelBehavior for ActiveModel {}
