use std::fs;

use seam::prelude::*;
use seam::testing::TestApp;
use tempfile::TempDir;

use super::problems;

/// A project's folder. Every edit in these tests changes a file's length, since its time may be coarse.
pub(super) struct Project(pub TempDir);

impl Project {
    pub fn new() -> Self {
        let project = Self(tempfile::tempdir().unwrap());
        project.save("templates/home.html", "One").save("static/a.css", "one");
        project
    }

    pub fn save(&self, name: &str, content: impl AsRef<[u8]>) -> &Self {
        let path = self.0.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, content).unwrap();
        self
    }

    fn app(&self, embedded: &'static [(&str, &[u8])]) -> App {
        App::new(Module::project(module_path!(), self.0.path().to_str().unwrap(), embedded))
    }

    async fn start(&self, stage: &str) -> TestApp {
        TestApp::builder(self.app(&[])).set("stage", stage).start().await
    }
}

#[tokio::test]
async fn in_development_static_files_are_added_changed_and_removed_without_a_restart() {
    let project = Project::new();
    let app = project.start("dev").await;
    assert_eq!(app.open("/static/a.css").await.html(), "one");

    project.save("static/a.css", "three").save("static/new/b.css", "new");
    assert_eq!(app.open("/static/a.css").await.html(), "three");
    assert_eq!(app.open("/static/new/b.css").await.html(), "new");

    fs::remove_file(project.0.path().join("static/a.css")).unwrap();
    assert_eq!(app.open("/static/a.css").await.status(), 404);
    assert_eq!(app.log().matches("reloaded").count(), 2);
}

#[tokio::test]
async fn in_development_templates_pages_and_messages_are_reloaded() {
    let project = Project::new();
    let mut tab = project.start("dev").await.open("/").await;
    tab.assert_text("One");

    project
        .save("templates/home.html", "Three <s:messages/>")
        .save("messages/messages.properties", "hello = Good day.");
    project.save(
        "pages.xml",
        r##"<pages><page view-id="/home" action="#{statusMessages.addFromResourceBundle('hello')}"/></pages>"##,
    );

    tab.reload().await.assert_text("Three").assert_message("Good day.");
}

#[tokio::test]
async fn a_broken_edit_is_shown_with_its_place_until_it_is_put_right() {
    let project = Project::new();
    let app = project.start("dev").await;
    project.save("pages.xml", "<pages>\n<page></pages>");

    let mut tab = app.open("/").await;

    assert_eq!(tab.status(), 500);
    tab.assert_text("pages.xml:2:");
    assert_eq!(tab.find("mark").unwrap().text(), "<page></pages>");
    assert_eq!(app.open("/static/a.css").await.status(), 200);
    project.save("pages.xml", "<pages/>");
    tab.reload().await.assert_text("One");
}

#[tokio::test]
async fn nothing_is_reloaded_in_another_stage_or_without_debug() {
    for (stage, debug) in [("prod", "false"), ("staging", "true"), ("dev", "false")] {
        let project = Project::new();
        let app = TestApp::builder(project.app(&[])).set("stage", stage).set("debug", debug).start().await;
        project.save("static/a.css", "three");
        assert_eq!(app.open("/static/a.css").await.html(), "one");
    }
}

#[tokio::test]
async fn embedded_files_are_served_except_in_development_beside_the_project() {
    let project = Project::new();
    let served = async |stage: &str| {
        let app = TestApp::builder(project.app(&[("static/a.css", b"embedded")])).set("stage", stage).start().await;
        app.open("/static/a.css").await.html().into_owned()
    };
    assert_eq!((&*served("prod").await, &*served("dev").await), ("embedded", "one"));

    fs::remove_dir_all(project.0.path()).unwrap();

    assert_eq!(served("dev").await, "embedded");
    if cfg!(debug_assertions) {
        assert!(problems(project.app(&[])).await.contains("is missing"));
    }
}

#[cfg(unix)]
#[tokio::test]
async fn a_link_out_of_the_static_folder_does_not_publish_the_project() {
    let project = Project::new();
    project.save("pages.xml", "<pages/>");
    std::os::unix::fs::symlink("..", project.0.path().join("static/up")).unwrap();
    let app = project.start("dev").await;
    assert_eq!(app.open("/static/up/pages.xml").await.status(), 404);
}

#[tokio::test]
async fn a_setting_can_put_another_file_in_place_of_the_applications() {
    let project = Project::new();
    project.save("pages.xml", "broken").save("components.xml", "broken").save("other/p.xml", "<pages/>");
    let utf16: Vec<u8> = "\u{feff}<components/>".encode_utf16().flat_map(u16::to_le_bytes).collect();
    project.save("other/c.xml", utf16);
    let path = |name: &str| project.0.path().join("other").join(name).display().to_string();
    let with = |pages: &str| project.app(&[]).set("pages.file", path(pages)).set("components.file", path("c.xml"));

    assert!(TestApp::start(with("p.xml")).await.warnings().is_empty());

    let missing = problems(with("none.xml")).await;
    assert!(missing.contains("none.xml") && missing.contains("`pages.file`"), "{missing}");
    assert!(problems(with("c.xml")).await.contains(&format!("{}:1:", path("c.xml"))));
}
