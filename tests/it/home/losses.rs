//! Ways in which an edit page could lose what was typed, or overwrite what nobody meant it to.

use sea_orm::{ConnectionTrait, Schema};
use seam::testing::TestApp;

use super::music::{self, artists, open, with_edit_page, work};

mod member {
    use sea_orm::entity::prelude::*;

    #[derive(Clone, Debug, DeriveEntityModel, seam::Reflect, serde::Serialize, serde::Deserialize)]
    #[sea_orm(table_name = "member")]
    pub struct Model {
        #[sea_orm(primary_key)]
        pub id: i64,
        #[sea_orm(unique)]
        pub name: String,
        pub town: String,
        pub age: Option<i32>,
        #[reflect(secret)]
        pub pin: String,
    }

    #[derive(Clone, Copy, Debug, EnumIter, DeriveRelation)]
    pub enum Relation {}

    impl ActiveModelBehavior for ActiveModel {}
}

const BEGIN: &str = r#"<begin-conversation join="true"/>"#;
const SESSION: &str = r#"scope="session""#;
/// A Home's attributes and its page's entry: for one request, for a conversation and for the session.
const LIFETIMES: [(&str, &str); 3] = [("", ""), ("", BEGIN), (SESSION, "")];

const FORM: &str = r##"<s:messages/><s:form>
  <s:field bind="#{home.instance.name}"/><s:field bind="#{home.instance.town}"/>
  <s:field bind="#{home.instance.age}"/><s:field bind="#{home.instance.pin}"/>
  <s:submit action="#{home.persist}">Add</s:submit><s:submit action="#{home.update}">Save</s:submit>
  <s:submit draft view="/edit">Later</s:submit>
</s:form><s:link view="/edit"><s:param name="id" value="2"/>Second</s:link>"##;

async fn club((attributes, page): (&str, &str)) -> TestApp {
    let home = format!(r#"<framework:entity-home name="home" entity-class="Member" {attributes}/>"#);
    let pages =
        format!(r##"<pages><page view-id="/edit"><param name="id" value="#{{home.id}}"/>{page}</page></pages>"##);
    let app = music::app(module_path!(), &home).file("pages.xml", pages).file("templates/edit.html", FORM);
    let app = TestApp::start(app).await;
    work(&app, async |_, db| {
        db.execute(&Schema::new(db.get_database_backend()).create_table_from_entity(member::Entity)).await?;
        Ok(())
    })
    .await;
    run(&app, "insert into member values (1, 'Ada', 'Oslo', null, '11'), (2, 'Bo', 'Rome', null, '22')").await;
    app
}

async fn run(app: &TestApp, sql: &'static str) {
    work(app, async move |_, db| Ok(db.execute_unprepared(sql).await.map(drop)?)).await;
}

async fn stored(app: &TestApp, id: i64) -> String {
    let row = work(app, async move |_, db| db.find::<member::Model>(id).await).await.unwrap();
    format!("{} {} {}", row.name, row.town, row.pin)
}

#[actix_web::test]
async fn what_was_typed_before_a_refusal_is_saved_after_it_and_a_secret_stays() {
    for lifetime in LIFETIMES {
        let app = club(lifetime).await;
        let mut tab = app.open("/edit?id=1").await;
        tab.fill("Name", "Bo").fill("Town", "Bergen").press("Save").await.assert_message("exists already");

        tab.fill("Name", "Adele").press("Save").await.assert_message("Successfully updated");

        assert_eq!(stored(&app, 1).await, "Adele Bergen 11", "{lifetime:?}");
    }
}

#[actix_web::test]
async fn a_save_leaves_what_someone_else_put_in_another_column() {
    for lifetime in LIFETIMES {
        let app = club(lifetime).await;
        let mut tab = app.open("/edit?id=1").await;
        run(&app, "update member set town = 'Bergen', pin = '33' where id = 1").await;

        tab.fill("Name", "Adele").press("Save").await;

        assert_eq!(stored(&app, 1).await, "Adele Bergen 33", "{lifetime:?}");
    }
}

#[actix_web::test]
async fn a_form_for_a_new_row_never_overwrites_a_stored_one() {
    for lifetime in [("", BEGIN), (SESSION, "")] {
        let app = club(lifetime).await;
        let mut tab = app.open("/edit").await;
        tab.fill("Name", "Cy").fill("Town", "Graz").fill("Pin", "44").press("Add").await;

        tab.back().fill("Name", "Dee").press("Add").await.assert_message("nothing was added");
        assert_eq!(stored(&app, 3).await, "Cy Graz 44");

        let mut tab = app.open("/edit").await;
        tab.duplicate().follow("Second").await;
        tab.fill("Name", "Dee").press("Add").await.assert_message("nothing was added");
        assert_eq!(stored(&app, 2).await, "Bo Rome 22");
    }
}

#[actix_web::test]
async fn a_draft_shows_in_its_own_rows_form_alone() {
    let app = club(("", BEGIN)).await;
    let mut tab = app.open("/edit?id=1").await;
    assert_eq!(tab.fill("Age", "old").press("Later").await.value("Age"), "old");
    assert_eq!(tab.follow("Second").await.value("Age"), "");
}

#[actix_web::test]
async fn a_home_in_the_session_reports_a_conflict_and_merges() {
    let body = r##"<framework:entity-home name="artistHome" entity-class="Artist" scope="session"/>
        <factory name="artist" value="#{artistHome.instance}"/>"##;
    let app = open(with_edit_page(music::app(module_path!(), body), "")).await;
    let (mut first, mut second) = (app.open("/edit?artistId=1").await, app.open("/edit?artistId=1").await);
    first.fill("Town", "Oslo").press("Save").await;

    second.fill("Name", "Adele").press("Save").await.assert_message("Someone else");
    second.press("Merge").await.press("Save").await.assert_message("Successfully updated");

    assert_eq!((artists(&app).await[0].as_str(), second.value("Town").as_str()), ("Adele", "Oslo"));
}
