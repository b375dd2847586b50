use std::sync::Arc;
use std::time::Duration;

use seam::prelude::*;
use seam::store::{Change, Head, MemoryStore, Store};
use seam::testing::TestApp;
use seam::{BoxFuture, Context, Namespace, Value, Variables};

use super::problems;

mod library {
    use super::*;

    #[component(name = "mailer", scope = "tenant")]
    #[derive(Default)]
    pub struct Mailer {
        pub host: String,
        pub port: u16,
    }

    pub fn module() -> Module {
        let tenant: Arc<dyn Context> = Arc::new(Variables::default());
        Module::new(module_path!())
            .scope(Scope::Custom("tenant"), move |_| Some(tenant.clone()))
            .namespace(Namespace::new("urn:example:mail"))
            .function("mail:count", async |_, arguments: Vec<Value>| Ok(Value::from(arguments.len() as i64)))
            .file("components.properties", "mailer.port = 25")
            .file("static/a.txt", "the library's")
            .file("static/b.txt", "the library's")
    }
}

mod shop {
    pub fn app() -> seam::App {
        seam::App::new(seam::Module::new(module_path!()))
    }
}

#[tokio::test]
async fn a_library_brings_its_components_scope_namespace_and_defaults() {
    let xml =
        r##"<components xmlns:mail="urn:example:mail"><mail:mailer host="smtp#{mail:count(1, 2)}"/></components>"##;
    let app = TestApp::start(shop::app().with(library::module()).file("components.xml", xml)).await;

    let mailer = app.run(async |contexts| contexts.lookup::<library::Mailer>("mailer").await).await.unwrap();

    assert_eq!((&*mailer.host, mailer.port), ("smtp2", 25));
    assert!(app.run(async |contexts| Ok(contexts.is_set(Scope::Custom("tenant"), "mailer"))).await.unwrap());
}

#[tokio::test]
async fn a_library_that_was_not_added_is_no_part_of_the_application() {
    let app = TestApp::start(shop::app()).await;
    assert!(app.run(async |contexts| contexts.lookup::<Value>("mailer").await).await.unwrap().is_null());
}

#[tokio::test]
async fn the_applications_files_and_settings_override_a_librarys() {
    let app = shop::app().file("static/b.txt", "ours").file("components.properties", "mailer.port = 587");
    let app = TestApp::start(app.with(library::module())).await;
    assert_eq!(app.open("/static/a.txt").await.html(), "the library's");
    assert_eq!(app.open("/static/b.txt").await.html(), "ours");
    assert_eq!(app.run(async |contexts| contexts.lookup::<library::Mailer>("mailer").await).await.unwrap().port, 587);
}

#[tokio::test]
async fn a_mistake_in_a_library_names_the_library() {
    let broken = library::module().file("pages.xml", "<pages>").scope(Scope::Session, |_| None);
    let report = problems(shop::app().with(broken.resource("a/b", async |_| Err(Error::msg("unused"))))).await;
    for expected in
        ["<it::app::modules::library>/pages.xml:1:", "cannot supply the built-in scope", "`a/b` cannot be the name"]
    {
        assert!(report.contains(expected), "no {expected} in:\n{report}");
    }
}

#[tokio::test]
async fn faces_messages_is_another_name_for_status_messages() {
    let app = shop::app().file("templates/home.html", "<s:messages/>");
    let app = app.file("templates/home.page.xml", r##"<page action="#{facesMessages.add('Welcome.')}"/>"##);
    TestApp::start(app).await.open("/").await.assert_message("Welcome.");
}

/// Claims that one session has expired, however often it is ended.
#[derive(Default)]
struct Stubborn(MemoryStore);

impl Store for Stubborn {
    fn heads<'a>(&'a self, _: &'a str) -> BoxFuture<'a, Result<Vec<Head>>> {
        Box::pin(async { Err(Error::msg("the store is stubborn")) })
    }

    fn read<'a>(&'a self, session: &'a str, names: &'a [String]) -> BoxFuture<'a, Result<Vec<(Head, Arc<[u8]>)>>> {
        self.0.read(session, names)
    }

    fn write<'a>(&'a self, session: &'a str, changes: &'a [Change]) -> BoxFuture<'a, Result<bool>> {
        self.0.write(session, changes)
    }

    fn expired(&self, _: i64, _: usize) -> BoxFuture<'_, Result<Vec<String>>> {
        Box::pin(async { Ok(vec!["stuck".to_owned()]) })
    }
}

#[tokio::test]
async fn a_sweep_uses_the_applications_store_and_gives_up_on_a_session_it_cannot_end() {
    let app = TestApp::start(shop::app().store(Stubborn::default())).await;
    app.advance(Duration::from_secs(3600));
    app.sweep().await;
    assert!(app.log().contains("expired records were not deleted"), "{}", app.log());
    assert_eq!(app.log().matches("an idle session was not ended").count(), 1);
}
