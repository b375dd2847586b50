//! A person, and how to reach them.

use sea_orm::QueryOrder;
use sea_orm::entity::prelude::*;
use seam::prelude::*;
use serde::{Deserialize, Serialize};

use super::comment;

#[derive(Clone, Debug, PartialEq, DeriveEntityModel, Reflect, Serialize, Deserialize)]
#[sea_orm(table_name = "contact")]
pub struct Model {
    #[sea_orm(primary_key)]
    pub id: i64,
    #[constraint(not_null, length(max = 50))]
    pub first_name: String,
    #[constraint(not_null, length(max = 50))]
    pub last_name: String,
    #[constraint(email, length(max = 100))]
    pub email: Option<String>,
    #[constraint(length(max = 30))]
    pub phone: Option<String>,
    #[constraint(length(max = 100))]
    pub address: Option<String>,
    #[constraint(length(max = 50))]
    pub city: Option<String>,
}

#[methods(no_handle)]
impl Model {
    pub fn name(&self) -> String {
        format!("{} {}", self.first_name, self.last_name)
    }

    pub async fn comments(&self, db: Use<EntityManager>) -> Result<Vec<comment::Model>> {
        let own = comment::Entity::find().filter(comment::Column::ContactId.eq(self.id));
        db.list(own.order_by_asc(comment::Column::Id)).await
    }
}

#[derive(Clone, Copy, Debug, EnumIter, DeriveRelation)]
pub enum Relation {}

impl ActiveModelBehavior for ActiveModel {}
