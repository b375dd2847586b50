//! What the database refuses is a message on the form.

use sea_orm::DbBackend;
use seam::prelude::*;
use seam::testing::TestApp;

use super::{open, texts};
use crate::kit::app;
use crate::kit::database::on_each_database;

entity!(crate_of #[sea_orm(table_name = "refused_crate")] {
    #[sea_orm(primary_key)]
    pub id: i32,
    pub name: String,
    pub count: Option<i32>,
    pub inside: Option<i32>,
    pub beside: Option<i32>,
});

#[component(name = "store", scope = conversation)]
#[derive(Default)]
struct Store {
    pub new: crate_of::Model,
}

#[methods]
impl Store {
    pub async fn add(&mut self, db: Use<EntityManager>) -> Result<()> {
        db.persist(&mut self.new).await
    }

    pub async fn remove(&self, id: i32, db: Use<EntityManager>) -> Result<()> {
        db.remove(&db.find::<crate_of::Model>(id).await?.unwrap()).await
    }
}

const HOME: &str = r##"<s:messages/><s:form>
  <s:field bind="#{store.new.name}"/><s:field bind="#{store.new.count}"/>
  <s:field bind="#{store.new.inside}"/><s:field bind="#{store.new.beside}"/>
  <s:submit action="#{store.add}">Add</s:submit>
  <s:submit action="#{store.remove(1)}">Remove outer</s:submit><s:submit action="#{store.remove(2)}">Remove neighbour</s:submit>
</s:form>"##;

async fn store(backend: DbBackend, pages: &str) -> TestApp {
    let trigger = match backend {
        DbBackend::Postgres => "CREATE FUNCTION unlucky() RETURNS trigger AS $$ BEGIN RAISE 'unlucky'; END $$ LANGUAGE plpgsql;
            CREATE TRIGGER unlucky BEFORE INSERT ON refused_crate FOR EACH ROW WHEN (NEW.count = 13) EXECUTE FUNCTION unlucky()",
        DbBackend::MySql => "CREATE TRIGGER unlucky BEFORE INSERT ON refused_crate FOR EACH ROW IF NEW.count = 13 THEN SIGNAL SQLSTATE '45000'; END IF",
        _ => "CREATE TRIGGER unlucky BEFORE INSERT ON refused_crate WHEN NEW.count = 13 BEGIN SELECT RAISE(ROLLBACK, 'unlucky'); END",
    };
    let deferred = if backend == DbBackend::MySql { "" } else { "DEFERRABLE INITIALLY DEFERRED" };
    let schema = format!(
        "CREATE TABLE refused_crate (id KEY!, name varchar(5) UNIQUE, count smallint NOT NULL CHECK (count > 0),
            inside int REFERENCES refused_crate (id), beside int REFERENCES refused_crate (id) {deferred});
        INSERT INTO refused_crate (name, count, inside, beside) VALUES ('a', 1, NULL, NULL), ('b', 1, NULL, NULL), ('c', 1, 1, 2);
        {trigger}"
    );
    let files =
        app(module_path!()).file("templates/home.html", HOME).file("pages.xml", format!("<pages>{pages}</pages>"));
    open(backend, files, &schema).await
}

on_each_database!(each_refusal_is_a_message_that_keeps_the_input, pages_xml_maps_a_refusal_without_the_databases_words);

async fn each_refusal_is_a_message_that_keeps_the_input(backend: DbBackend) {
    let app = store(backend, "").await;
    let mut cases = vec![
        ("Name", "a", "Add", "exists already"),
        ("Count", "", "Add", "required value is missing"),
        ("Count", "0", "Add", "breaks a rule"),
        ("Count", "13", "Add", "breaks a rule"),
        ("Inside", "99", "Add", "does not exist"),
        ("Beside", "99", "Add", "does not exist"),
        ("Name", "kept", "Remove outer", "still refer"),
        ("Name", "kept", "Remove neighbour", "still refer"),
    ];
    if backend != DbBackend::Sqlite {
        cases.extend([("Name", "lengthy", "Add", "too long"), ("Count", "70000", "Add", "out of range")]);
    }
    for (field, typed, button, words) in cases {
        let mut tab = app.open("/").await;
        tab.fill("Name", "new").fill("Count", 5).fill(field, typed).press(button).await.assert_text(words);
        tab.assert_no_text("refused_crate");
        assert_eq!((tab.status(), tab.messages().len(), tab.value(field).replace(',', "")), (200, 1, typed.to_owned()));
    }
    let mut tab = app.open("/").await;
    tab.fill("Name", "d").fill("Count", 5).fill("Beside", 99).press("Add").await.fill("Beside", 1).press("Add").await;
    assert_eq!(texts(&app, "SELECT name FROM refused_crate ORDER BY name").await, ["a", "b", "c", "d"]);
}

async fn pages_xml_maps_a_refusal_without_the_databases_words(backend: DbBackend) {
    let pages = r#"<exception class="EntityReferenced"><http-error error-code="409"/></exception>
        <exception class="ConstraintViolation"><redirect view-id="/home"><message>No: #{handledException.message}</message></redirect></exception>"#;
    let app = store(backend, pages).await;
    let mut tab = app.open("/").await;
    tab.press("Remove outer").await.assert_text("Other records still refer to this one");
    assert_eq!(tab.status(), 409);
    tab.open("/").await.fill("Count", 0).press("Add").await;
    tab.assert_message("No: This breaks a rule of the database, so nothing was changed.");
}

#[actix_web::test]
async fn nothing_commits_alone_after_a_trigger_has_rolled_back() {
    let app = store(DbBackend::Sqlite, "").await;
    let going_on = app.run(async |contexts| {
        let db = contexts.component::<EntityManager>()?;
        let counting = |count| crate_of::Model { count: Some(count), ..Default::default() };
        assert_eq!(db.persist(&mut counting(13)).await.unwrap_err().kind(), ErrorKind::RowRefused);
        db.persist(&mut counting(1)).await
    });
    crate::kit::assert_says(going_on.await.unwrap_err(), "gave the transaction up");
    assert_eq!(app.count::<crate_of::Model>().await, 3);
}
