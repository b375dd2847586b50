//! A hotel, whose rooms all cost the same.

use sea_orm::entity::prelude::*;
use sea_orm::sea_query::{Func, LikeExpr};
use sea_orm::{Condition, ExprTrait, QueryOrder};
use seam::prelude::*;
use serde::{Deserialize, Serialize};

#[sea_orm::model]
#[derive(Clone, Debug, Default, PartialEq, DeriveEntityModel, Reflect, Serialize, Deserialize)]
#[sea_orm(table_name = "hotel")]
pub struct Model {
    #[sea_orm(primary_key)]
    pub id: i64,
    pub name: String,
    pub address: String,
    pub city: String,
    pub country: String,
    /// For one night, in euros.
    pub price: Decimal,
    pub rooms: i32,
}

impl Model {
    pub fn by_name() -> Select<Entity> {
        Entity::find().order_by_asc(Column::Name)
    }

    /// The hotels that have this text in their name or address, in either letter case.
    pub fn matching(text: &str) -> Select<Entity> {
        let literal = text.trim().to_lowercase().replace('!', "!!").replace('%', "!%").replace('_', "!_");
        let pattern = LikeExpr::new(format!("%{literal}%")).escape('!');
        let columns = [Column::Name, Column::Address, Column::City, Column::Country];
        let matches = columns.map(|column| Func::lower(column.into_expr()).like(pattern.clone()));
        Self::by_name().filter(matches.into_iter().fold(Condition::any(), Condition::add))
    }
}

impl ActiveModelBehavior for ActiveModel {}
