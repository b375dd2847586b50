//! One message in the inbox.

use sea_orm::entity::prelude::*;
use seam::prelude::*;
use serde::{Deserialize, Serialize};

#[sea_orm::model]
#[derive(Clone, Debug, PartialEq, DeriveEntityModel, Reflect, Serialize, Deserialize)]
#[sea_orm(table_name = "message")]
pub struct Model {
    #[sea_orm(primary_key)]
    pub id: i64,
    pub title: String,
    pub text: String,
    pub read: bool,
    pub datetime: DateTimeUtc,
}

impl ActiveModelBehavior for ActiveModel {}
