//! Orders and their lines, on any of the three databases.

use std::sync::Arc;

use sea_orm::{ConnectionTrait, DbBackend, EntityTrait, QueryOrder};
use seam::FlushMode;
use seam::prelude::*;
use seam::testing::{TestApp, TestAppBuilder};

pub use self::line::Model as Line;
pub use self::order::Model as Order;
use super::library::{create_table, work};
use crate::kit::database::on_database;

pub mod order {
    use sea_orm::entity::prelude::*;
    use serde::{Deserialize, Serialize};

    #[derive(Clone, Debug, Default, PartialEq, DeriveEntityModel, seam::Reflect, Serialize, Deserialize)]
    #[sea_orm(table_name = "purchase")]
    #[constraint(custom = within_total)]
    #[reflect(filter(name = "region", condition = "region = :code"))]
    pub struct Model {
        #[sea_orm(primary_key)]
        pub id: i64,
        #[sea_orm(unique)]
        pub customer: String,
        pub region: String,
        pub total: i32,
        pub paid: i32,
        pub state: State,
        pub due: Option<Date>,
        pub placed: Option<DateTimeUtc>,
        pub token: Uuid,
        pub urgent: bool,
        pub discount: f32,
        #[sea_orm(column_type = "Decimal(Some((8, 2)))")]
        pub postage: Decimal,
        pub follows: Option<i64>,
        #[reflect(version)]
        pub row_version: i32,
    }

    fn within_total(order: &Model) -> Result<(), &'static str> {
        if order.paid <= order.total { Ok(()) } else { Err("No more than the total can be paid.") }
    }

    #[derive(
        Clone, Copy, Debug, Default, PartialEq, EnumIter, DeriveActiveEnum, seam::Reflect, Serialize, Deserialize,
    )]
    #[sea_orm(rs_type = "String", db_type = "String(StringLen::N(1))")]
    pub enum State {
        #[default]
        #[sea_orm(string_value = "o")]
        Open,
        #[sea_orm(string_value = "s")]
        Sent,
    }

    #[derive(Clone, Copy, Debug, EnumIter, DeriveRelation)]
    pub enum Relation {
        #[sea_orm(belongs_to = "Entity", from = "Column::Follows", to = "Column::Id")]
        Follows,
    }

    impl ActiveModelBehavior for ActiveModel {}
}

pub mod line {
    use sea_orm::entity::prelude::*;
    use serde::{Deserialize, Serialize};

    #[derive(Clone, Debug, Default, PartialEq, DeriveEntityModel, seam::Reflect, Serialize, Deserialize)]
    #[sea_orm(table_name = "purchase_line")]
    pub struct Model {
        #[sea_orm(primary_key, auto_increment = false)]
        #[constraint(min = 1)]
        pub order_id: i64,
        #[sea_orm(primary_key, auto_increment = false)]
        pub number: i32,
        #[sea_orm(unique)]
        pub item: String,
        pub weight: i64,
    }

    #[derive(Clone, Copy, Debug, EnumIter, DeriveRelation)]
    pub enum Relation {
        #[sea_orm(belongs_to = "super::order::Entity", from = "Column::OrderId", to = "super::order::Column::Id")]
        Order,
    }

    impl Related<super::order::Entity> for Entity {
        fn to() -> RelationDef {
            Relation::Order.def()
        }
    }

    impl ActiveModelBehavior for ActiveModel {}
}

/// With Ann's order, whose key is 1, and its line for tea.
pub async fn open(backend: DbBackend, app: App) -> Arc<TestApp> {
    start(backend, TestApp::builder(app)).await
}

pub async fn start(backend: DbBackend, builder: TestAppBuilder) -> Arc<TestApp> {
    let app = Arc::new(on_database(backend, builder).start().await);
    // MariaDB commits at each of these, so they get a transaction to themselves.
    work(&app, async |_, db| create_table(db, order::Entity).await.and(create_table(db, line::Entity).await)).await;
    work(&app, async |_, db| {
        let ann = db.stage(order_of("Ann")).await?;
        db.persist(&mut line_of(ann.key(), 1, "tea")).await?;
        db.flush().await
    })
    .await;
    app
}

pub fn order_of(customer: &str) -> Order {
    Order { customer: customer.into(), region: "north".into(), total: 10, ..Order::default() }
}

pub fn line_of(order_id: i64, number: i32, item: &str) -> Line {
    Line { order_id, number, item: item.into(), weight: 0 }
}

pub async fn ann(db: &EntityManager) -> Result<Order> {
    Ok(db.find(1).await?.unwrap())
}

pub fn set_mode(contexts: &Contexts, mode: FlushMode) -> Result<()> {
    contexts.component::<Conversation>()?.change_flush_mode(mode)
}

/// Each row in the database, as `customer total [items]`.
pub async fn rows(db: &impl ConnectionTrait) -> Result<Vec<String>> {
    let lines = line::Entity::find().order_by_asc(line::Column::Number).all(db).await?;
    let describe = |order: Order| {
        let items: Vec<_> = lines.iter().filter(|line| line.order_id == order.id).map(|line| &*line.item).collect();
        format!("{} {} [{}]", order.customer, order.total, items.join(" "))
    };
    Ok(order::Entity::find().order_by_asc(order::Column::Customer).all(db).await?.into_iter().map(describe).collect())
}

pub async fn committed(app: &TestApp) -> Vec<String> {
    work(app, async |_, db| rows(db).await).await
}

/// Someone else changes Ann's order.
pub async fn rival_sets_total(app: &TestApp, total: i32) {
    work(app, async move |_, db| db.save(&mut Order { total, ..ann(db).await? }).await).await;
}
