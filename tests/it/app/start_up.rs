use seam::prelude::*;
use seam::testing::TestApp;

use super::{Schema, note, problems};

#[component(name = "diary", scope = application, startup)]
#[derive(Default)]
struct Diary {
    pub refuses: bool,
}

#[methods]
impl Diary {
    #[create]
    async fn open(&self, db: Use<EntityManager>) -> Result<()> {
        note::write(&db, "created").await?;
        if self.refuses { Err(Error::msg("the diary is locked")) } else { Ok(()) }
    }

    #[observer("seam.postInitialization")]
    async fn ready(&self, db: Use<EntityManager>) -> Result<()> {
        note::write(&db, "ready").await
    }

    #[destroy]
    async fn close(&self, db: Use<EntityManager>) -> Result<()> {
        note::write(&db, "destroyed").await
    }
}

fn diary() -> App {
    App::new(Module::new(module_path!())).migrations::<Schema<false>>()
}

#[tokio::test]
async fn migrations_come_before_startup_components_which_shutdown_destroys_once() {
    let folder = tempfile::tempdir().unwrap();
    let url = format!("sqlite:{}", folder.path().join("kept.db").display());
    let first = TestApp::builder(diary()).set("database.url", &url).start().await;
    assert!(first.log().contains("applied the migration m0001_notes"));
    first.stop().await;
    first.stop().await;
    drop(first);

    let second = TestApp::builder(diary()).set("database.url", &url).start().await;

    assert_eq!(second.run(note::read).await.unwrap(), ["created", "ready", "destroyed", "created", "ready"]);
    assert!(!second.log().contains("migration"));
}

#[tokio::test]
async fn a_failing_migration_or_startup_component_stops_start_up() {
    let broken = problems(App::new(Module::new(module_path!())).migrations::<Schema<true>>()).await;
    assert!(broken.contains("a migration of `it::app::start_up` failed") && broken.contains("nowhere"), "{broken}");
    let locked = problems(diary().set("diary.refuses", true)).await;
    assert!(locked.contains("the application cannot start") && locked.contains("the diary is locked"), "{locked}");
}

#[tokio::test]
async fn the_mistakes_of_every_file_are_reported_together_with_their_places() {
    let app = diary()
        .set("server.port", "eighty")
        .file("components.xml", "<components>\n<component name=\"dairy\"/></components>")
        .file("pages.xml", "<pages>\n\n<page></pages>")
        .file("templates/a.page.xml", "<page action=\"#{diary.\"/>")
        .file("messages/messages.properties", "a = b\nc = #{1 +}")
        .file("home.html", "");
    let report = problems(app).await;
    for expected in [
        "`server.port` from App::set must be a whole number",
        "components.xml:2:",
        "did you mean `diary`?",
        "pages.xml:3:",
        "templates/a.page.xml:1:",
        "messages/messages.properties:2:",
        "no place for the file `home.html`",
    ] {
        assert!(report.contains(expected), "no {expected} in:\n{report}");
    }
}

#[tokio::test]
async fn a_file_that_is_not_read_gets_a_warning_which_is_logged() {
    let app =
        diary().file("templates/home.xhtml", "").file("messages/labels.properties", "").file("templates/a.html~", "");
    let app = TestApp::start(app).await;
    let warnings: Vec<&str> = app.warnings().iter().map(|warning| warning.what()).collect();
    assert_eq!(warnings, ["`templates/home.xhtml` is ignored", "`messages/labels.properties` is ignored"]);
    assert!(warnings.iter().all(|warning| app.log().contains(warning)));
}

#[tokio::test]
async fn the_secret_key_is_made_once_and_kept_from_other_users() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("new/secret.key");
    let start = async || {
        TestApp::builder(diary()).set("data.dir", folder.path().join("new").display()).start().await;
        std::fs::read_to_string(&file).unwrap()
    };
    assert_eq!(start().await, start().await);
    #[cfg(unix)]
    assert_eq!(std::os::unix::fs::PermissionsExt::mode(&file.metadata().unwrap().permissions()) & 0o777, 0o600);
    assert!(problems(diary().set("secret.key", "short")).await.contains("at least 32 characters"));
}
