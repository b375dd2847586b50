//! The tables of the booking example, as sea-orm models.

pub mod account {
    use sea_orm::entity::prelude::*;

    #[derive(Clone, Debug, DeriveEntityModel)]
    #[sea_orm(table_name = "account")]
    pub struct Model {
        #[sea_orm(primary_key)]
        pub id: i64,
        pub username: String,
        pub name: String,
        pub password_hash: String,
    }

    #[derive(Clone, Copy, Debug, EnumIter, DeriveRelation)]
    pub enum Relation {}

    impl ActiveModelBehavior for ActiveModel {}
}

pub mod hotel {
    use sea_orm::entity::prelude::*;
    use sea_orm::sea_query::{Func, LikeExpr};
    use sea_orm::{Condition, ExprTrait, QueryOrder};
    use serde::{Deserialize, Serialize};

    #[derive(Clone, Debug, DeriveEntityModel, Serialize, Deserialize)]
    #[sea_orm(table_name = "hotel")]
    pub struct Model {
        #[sea_orm(primary_key)]
        pub id: i64,
        pub name: String,
        pub address: String,
        pub city: String,
        pub country: String,
        pub price: Decimal,
        pub rooms: i32,
    }

    pub fn by_name() -> Select<Entity> {
        Entity::find().order_by_asc(Column::Name)
    }

    pub fn matching(text: &str) -> Select<Entity> {
        let literal = text.trim().to_lowercase().replace('!', "!!").replace('%', "!%").replace('_', "!_");
        let pattern = LikeExpr::new(format!("%{literal}%")).escape('!');
        let columns = [Column::Name, Column::Address, Column::City, Column::Country];
        let matches = columns.map(|column| Func::lower(column.into_expr()).like(pattern.clone()));
        by_name().filter(matches.into_iter().fold(Condition::any(), Condition::add))
    }

    #[derive(Clone, Copy, Debug, EnumIter, DeriveRelation)]
    pub enum Relation {}

    impl ActiveModelBehavior for ActiveModel {}
}

pub mod booking {
    use sea_orm::entity::prelude::*;

    use super::hotel;

    #[derive(Clone, Debug, DeriveEntityModel)]
    #[sea_orm(table_name = "booking")]
    pub struct Model {
        #[sea_orm(primary_key)]
        pub id: i64,
        pub account_id: i64,
        pub hotel_id: i64,
        pub checkin_date: Date,
        pub checkout_date: Date,
        pub beds: i32,
        pub price: Decimal,
        pub card_ending: String,
        pub card_name: String,
    }

    #[derive(Clone, Copy, Debug, EnumIter, DeriveRelation)]
    pub enum Relation {
        #[sea_orm(belongs_to = "hotel::Entity", from = "Column::HotelId", to = "hotel::Column::Id")]
        Hotel,
    }

    impl Related<hotel::Entity> for Entity {
        fn to() -> RelationDef {
            Relation::Hotel.def()
        }
    }

    impl ActiveModelBehavior for ActiveModel {}
}
