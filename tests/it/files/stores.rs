//! Files on the servers that can keep state, and in an entity's column.

use sea_orm::ConnectionTrait;
use seam::prelude::*;
use seam::testing::{TestApp, TestAppBuilder};

use super::{PDF, claim, site, visit};

fn server(variable: &str) -> String {
    std::env::var(variable).unwrap_or_else(|_| panic!("set {variable}, as scripts/services does"))
}

/// With room for one visitor's file, so that the second finds out whether the first one's has gone.
async fn keeps_and_deletes_files(builder: TestAppBuilder) {
    let app = builder.set("limits.anonymous-files", "64KiB").set("database.connections", 3).nodes(2).start().await;
    let (mut first, mut second) = (app.open("/home").await, app.open("/home").await);
    first.follow("Start").await.attach("Receipt", "a.pdf", PDF).fill("Amount", "much").press("Next").await;
    app.restart().await;
    first.fill("Amount", "7").press("Next").await.assert_path("/review");
    second.follow("Start").await.attach("Receipt", "b.txt", "b").press("Next").await.assert_text("no room");
    first.press("Finish").await.assert_text(r"\x00\xff the receipt");
    second.attach("Receipt", "b.txt", "b").press("Next").await.press("Finish").await.assert_text("b.txt text/plain b");
}

#[tokio::test]
async fn sqlite_keeps_files() {
    keeps_and_deletes_files(TestApp::builder(claim::app())).await;
}

#[tokio::test]
#[ignore = "needs PostgreSQL"]
async fn postgres_keeps_files() {
    keeps_and_deletes_files(TestApp::builder(claim::app()).database_server(server("SEAM_TEST_POSTGRES"))).await;
}

#[tokio::test]
#[ignore = "needs MariaDB"]
async fn mariadb_keeps_files() {
    keeps_and_deletes_files(TestApp::builder(claim::app()).database_server(server("SEAM_TEST_MYSQL"))).await;
}

#[tokio::test]
#[ignore = "needs Redis"]
async fn redis_keeps_files() {
    let app = claim::app().with(seam_redis::module()).set("state.store", "redis").set("redis.timeout", "30s");
    let prefix = format!("files-{}:", fastrand::u64(..));
    let builder = TestApp::builder(app).set("redis.url", server("SEAM_TEST_REDIS")).set("redis.prefix", prefix);
    keeps_and_deletes_files(builder).await;
}

mod scan {
    use sea_orm::entity::prelude::*;

    #[derive(Clone, Debug, Default, PartialEq, DeriveEntityModel, seam::Reflect)]
    #[sea_orm(table_name = "scan")]
    pub struct Model {
        #[sea_orm(primary_key)]
        pub id: i64,
        pub name: String,
        pub data: Vec<u8>,
    }

    #[derive(Copy, Clone, Debug, EnumIter, DeriveRelation)]
    pub enum Relation {}

    impl ActiveModelBehavior for ActiveModel {}
}

#[component(name = "cabinet")]
#[derive(Default)]
struct Cabinet {
    pub scan: scan::Model,
}

#[methods]
impl Cabinet {
    pub async fn file(&mut self, db: Use<EntityManager>) -> Result<Redirect> {
        db.execute_unprepared("CREATE TABLE scan (id INTEGER PRIMARY KEY, name TEXT, data BLOB)").await?;
        db.persist(&mut self.scan).await?;
        Ok(Redirect::to("/scan"))
    }

    pub async fn first(&self, db: Use<EntityManager>) -> Result<Option<scan::Model>> {
        db.find::<scan::Model>(1_i64).await
    }
}

#[tokio::test]
async fn an_upload_goes_into_a_column_and_comes_back_as_a_download() {
    let home = r##"<s:form><s:fileUpload label="Scan" data="#{cabinet.scan.data}" fileName="#{cabinet.scan.name}"/>
        <s:submit action="#{cabinet.file}">File</s:submit></s:form>"##;
    let download = r##"<s:resource data="#{cabinet.first.data}" fileName="#{cabinet.first.name}"/>"##;
    let (_app, mut tab) = visit(site(home).file("templates/scan.html", download)).await;
    let bytes = PDF.repeat(50_000);
    let download = tab.attach("Scan", "a.pdf", bytes.clone()).press("File").await.download();
    assert!(download.file_name == "a.pdf" && download.bytes == bytes);
    assert_eq!(tab.header("Content-Type"), Some("application/pdf"));
}
