//! Names that need quoting, and a database that has its tables already.

use sea_orm::{ColumnTrait, ConnectionTrait, DbBackend, EntityTrait, QueryFilter};
use seam::FlushMode;
use seam::prelude::*;
use seam::testing::TestApp;

use super::{bare, open, set_mode, texts, work};
use crate::kit::configured;
use crate::kit::database::on_each_database;

#[derive(
    Clone,
    Copy,
    Debug,
    Default,
    PartialEq,
    sea_orm::EnumIter,
    sea_orm::DeriveActiveEnum,
    Reflect,
    serde::Serialize,
    serde::Deserialize,
)]
#[sea_orm(rs_type = "String", db_type = "Text")]
pub enum Rating {
    #[default]
    #[sea_orm(string_value = "not rated")]
    NotRated,
    #[sea_orm(string_value = "PG-13")]
    #[reflect(label = "PG-13")]
    Pg13,
}

entity!(odd #[sea_orm(table_name = "Order \"é\" $1 ?'s")] #[reflect(filter(name = "shown", condition = "hidden = :flag"))] {
    #[sea_orm(primary_key, column_name = "select")]
    pub id: i32,
    #[sea_orm(column_name = "it's \"a\" $2 ?")]
    pub r#type: String,
    pub rating: super::Rating,
    pub hidden: i32,
});

entity!(upper #[sea_orm(table_name = "Twin")] {
    #[sea_orm(primary_key)]
    pub id: i32,
    #[sea_orm(column_name = "Name")]
    pub name: String,
});

entity!(lower #[sea_orm(table_name = "twin")] {
    #[sea_orm(primary_key)]
    pub id: i32,
    pub name: String,
});

entity!(elsewhere #[sea_orm(table_name = "twin", schema_name = "Old sales")] {
    #[sea_orm(primary_key)]
    pub id: i32,
    pub name: String,
});

entity!(desk #[sea_orm(table_name = "desk", schema_name = "clerk")] {
    #[sea_orm(primary_key)]
    pub id: i32,
    pub name: String,
});

entity!(clerk #[sea_orm(table_name = "clerk", schema_name = "clerk")] {
    #[sea_orm(primary_key)]
    pub id: i32,
    pub desk: String,
});

#[component(name = "oddities")]
#[derive(Default)]
struct Oddities {
    pub first: odd::Model,
}

on_each_database!(awkward_names_work_in_filters_locks_staged_queries_and_pages);

async fn awkward_names_work_in_filters_locks_staged_queries_and_pages(backend: DbBackend) {
    let filter = r##"<persistence:filter name="shown"><persistence:parameters><key>flag</key><value>#{0}</value></persistence:parameters></persistence:filter>
        <persistence:managed-persistence-context name="entityManager" auto-create="true">
          <persistence:filters><value>#{shown}</value></persistence:filters>
        </persistence:managed-persistence-context>"##;
    let home = r##"[{{ oddities.first.type }}]<s:form><s:field bind="#{oddities.first.type}"/><s:field bind="#{oddities.first.rating}"/><s:submit>Go</s:submit></s:form>"##;
    let schema =
        r#"CREATE TABLE "Order ""é"" $1 ?'s" ("select" KEY!, "it's ""a"" $2 ?" text, rating text, hidden int)"#;
    let app = open(backend, configured(module_path!(), filter).file("templates/home.html", home), schema).await;
    work(&app, async |contexts, db| {
        let row = |kind: &str, hidden| odd::Model { id: 0, r#type: kind.into(), rating: Rating::Pg13, hidden };
        let (kept, dropped) = (db.stage(row("a", 0)).await?, db.stage(row("b", 0)).await?);
        db.stage(row("c", 1)).await?;
        set_mode(contexts, FlushMode::Manual)?;
        db.save(&mut odd::Model { r#type: "d".into(), ..db.lock(&kept).await? }).await?;
        db.remove(&dropped).await?;
        db.stage(row("e", 0)).await?;
        for _ in 0..2 {
            let rows = db.list(odd::Entity::find().filter(odd::Column::Type.ne("z"))).await?;
            assert_eq!(rows.iter().map(|row| &*row.r#type).collect::<String>(), "de");
            db.flush().await?;
        }
        Ok(())
    })
    .await;
    let mut tab = app.open("/").await;
    tab.assert_text("Not rated").assert_no_text("Pg13");
    tab.fill("Type", "fine").select("Rating", "PG-13").press("Go").await.assert_text("[fine]");
}

const TWINS: &str = r#"CREATE TABLE "Twin" (id KEY!, "Name" text);
    CREATE TABLE twin (id KEY!, name text);
    INSERT INTO twin (name) VALUES ('lower');
"#;

#[actix_web::test]
#[ignore = "needs MariaDB"]
async fn tables_that_differ_by_case_stay_apart() {
    work(&open(DbBackend::MySql, bare(), TWINS).await, async |contexts, db| {
        set_mode(contexts, FlushMode::Manual)?;
        db.stage(upper::Model { id: 0, name: "upper".into() }).await?;
        assert_eq!(db.one(lower::Entity::find()).await?.unwrap().name, "lower");
        assert_eq!(db.one(upper::Entity::find()).await?.unwrap().name, "upper");
        db.flush().await
    })
    .await;
}

#[actix_web::test]
#[ignore = "needs PostgreSQL"]
async fn tables_of_one_name_in_two_schemas_stay_apart() {
    let schema = format!("{TWINS}CREATE SCHEMA \"Old sales\";\nCREATE TABLE \"Old sales\".twin (id KEY!, name text)");
    let app = open(DbBackend::Postgres, bare(), &schema).await;
    work(&app, async |contexts, db| {
        set_mode(contexts, FlushMode::Manual)?;
        db.stage(elsewhere::Model { id: 1, name: "old".into() }).await?;
        db.stage(upper::Model { id: 1, name: "upper".into() }).await?;
        db.save(&mut lower::Model { id: 1, name: "new".into() }).await?;
        assert_eq!(db.list(elsewhere::Entity::find()).await?, [elsewhere::Model { id: 1, name: "old".into() }]);
        let all = el!(r#"select a.name || b.name || c."Name" from "Old sales".twin a, twin b, "Twin" c"#);
        assert_eq!(db.sql(all).values::<String>().await?, ["oldnewupper"]);
        db.flush().await?;
        db.lock(&db.find::<elsewhere::Model>(1).await?.unwrap()).await.map(drop)
    })
    .await;
    assert_eq!(texts(&app, r#"SELECT name FROM "Old sales".twin"#).await, ["old"]);
}

#[actix_web::test]
async fn an_entity_with_a_schema_runs_on_sqlite_unless_its_table_has_a_twin() {
    let schema = "CREATE TABLE desk (id KEY!, name text);
        CREATE TABLE clerk (id KEY!, desk text);
        CREATE TABLE twin (id KEY!, name text)";
    let app = open(DbBackend::Sqlite, bare(), schema).await;
    work(&app, async |contexts, db| {
        let first = db.stage(desk::Model { id: 0, name: "front".into() }).await?;
        let gone = db.stage(desk::Model { id: 0, name: "back".into() }).await?;
        db.stage(clerk::Model { id: 0, desk: "side".into() }).await?;
        set_mode(contexts, FlushMode::Manual)?;
        db.save(&mut desk::Model { name: "side".into(), ..db.lock(&first).await? }).await?;
        db.remove(&gone).await?;
        for _ in 0..2 {
            assert_eq!(db.list(desk::Entity::find()).await?, [desk::Model { id: 1, name: "side".into() }]);
            assert_eq!(db.list(clerk::Entity::find().filter(clerk::Column::Desk.eq("side"))).await?.len(), 1);
            db.flush().await?;
        }
        assert!(db.list(elsewhere::Entity::find()).await.is_err());
        Ok(())
    })
    .await;
    assert_eq!(texts(&app, r#"SELECT 'from "clerk"."desk"' || name FROM desk"#).await, [r#"from "clerk"."desk"side"#]);
}

#[actix_web::test]
async fn starting_on_an_existing_database_adds_only_seam_tables() {
    let folder = tempfile::tempdir().unwrap();
    let url = format!("sqlite:{}?mode=rwc", folder.path().join("old.db").display());
    let old = sea_orm::Database::connect(&url).await.unwrap();
    old.execute_unprepared("CREATE TABLE session (name); INSERT INTO session VALUES ('mine')").await.unwrap();
    old.close().await.unwrap();
    let app = TestApp::builder(bare()).set("database.url", url).start().await;
    assert_eq!(texts(&app, "SELECT tbl_name FROM sqlite_schema WHERE tbl_name NOT GLOB 'seam_*'").await, ["session"]);
    assert_eq!(texts(&app, "SELECT name FROM session").await, ["mine"]);
}
