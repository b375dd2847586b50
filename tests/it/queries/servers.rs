//! What only PostgreSQL has: schemas, enum types, and columns that an entity reads through a cast.

use sea_orm::ConnectionTrait;
use seam::prelude::*;
use seam::testing::TestApp;

use super::music::{parsed, work};
use crate::kit::app;

mod host {
    use sea_orm::entity::prelude::*;

    #[derive(Clone, Copy, Debug, PartialEq, Eq, EnumIter, DeriveActiveEnum, seam::Reflect)]
    #[sea_orm(rs_type = "String", db_type = "Text")]
    pub enum Load {
        #[sea_orm(string_value = "low")]
        Low,
        #[sea_orm(string_value = "high")]
        High,
    }

    #[derive(Clone, Debug, DeriveEntityModel, seam::Reflect)]
    #[sea_orm(schema_name = "net work", table_name = "host")]
    pub struct Model {
        #[sea_orm(primary_key)]
        pub id: i32,
        #[sea_orm(select_as = "text", save_as = "load")]
        pub load: Load,
        #[sea_orm(select_as = "text", save_as = "json")]
        pub notes: String,
        pub weight: f32,
        pub parent_id: Option<i32>,
    }

    #[derive(Clone, Copy, Debug, EnumIter, DeriveRelation)]
    pub enum Relation {
        #[sea_orm(belongs_to = "Entity", from = "Column::ParentId", to = "Column::Id")]
        Parent,
    }

    impl ActiveModelBehavior for ActiveModel {}
}

const TABLES: &str = r#"create schema "net work"; create type load as enum ('low', 'high');
    create table "net work".host (id integer primary key, load load, notes json, weight real, parent_id integer);
    insert into "net work".host values (1, 'high', '[2]', 0.1, null), (2, 'low', '[1]', 0.2, 1)"#;

#[actix_web::test]
#[ignore = "needs PostgreSQL"]
async fn schemas_enums_and_cast_columns_are_searched_and_sorted() {
    let server = std::env::var("SEAM_TEST_POSTGRES").unwrap();
    let app = TestApp::builder(app(module_path!())).database_server(server).start().await;
    work(&app, async |_, db| {
        db.execute_unprepared(TABLES).await?;
        for (text, expected) in [
            ("from Host order by load", &[2, 1][..]),
            ("select distinct h from Host h order by h.load desc, h.notes", &[1, 2]),
            ("from Host order by notes", &[2, 1]),
            ("from Host where parent.load = #{'High'}", &[2]),
            ("from Host where load like 'l%' and load in (Low)", &[2]),
            ("from Host where notes = #{'no json'} or notes like '%2%'", &[1]),
            ("from Host where weight = #{0.1}", &[1]),
            ("select h from Host h group by h", &[1, 2]),
        ] {
            let hosts = Query::<host::Model>::ejbql(parsed(text)).max_results(9).list(db).await?;
            assert_eq!(hosts.iter().map(|host| host.id).collect::<Vec<_>>(), expected, "{text}");
        }
        Ok(())
    })
    .await;
}
