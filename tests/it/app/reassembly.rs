//! Edits to `components.xml` in development.

use seam::prelude::*;
use seam::testing::TestApp;

use super::reloading::Project;
use crate::kit::xml;

#[component(name = "sign", scope = application, startup)]
#[derive(Default)]
struct Sign {
    pub text: String,
}

#[methods]
impl Sign {
    #[create]
    fn hang(&self) -> Result<()> {
        tracing::info!("hung {}", self.text);
        if self.text == "Crooked" { Err(Error::msg("the nail is bent")) } else { Ok(()) }
    }

    #[destroy]
    fn take_down(&self) {
        tracing::info!("took down {}", self.text);
    }
}

#[component(name = "tally", scope = application)]
#[derive(Default)]
struct Tally {
    pub reloads: u32,
    pub starts: u32,
}

#[methods]
impl Tally {
    #[observer("org.jboss.seam.postReInitialization")]
    fn reloaded(&mut self) {
        self.reloads += 1;
    }

    #[observer("seam.postInitialization")]
    fn started(&mut self) {
        self.starts += 1;
    }
}

#[component(name = "reader", scope = session)]
#[derive(Default)]
struct Reader {
    pub name: String,
}

const HOME: &str = r##"{{ sign.text }} for {{ reader.name }}; {{ tally.starts }} start, {{ tally.reloads }} reloads
<s:form><s:field label="Name" bind="#{reader.name}"/><s:submit>Save</s:submit></s:form>"##;

fn sign(text: &str) -> String {
    xml(&format!(r#"<component name="sign"><property name="text">{text}</property></component>"#))
}

async fn start() -> (Project, TestApp) {
    let project = Project::new();
    project.save("templates/home.html", HOME).save("components.xml", sign("Open"));
    let app = App::new(Module::project(module_path!(), project.0.path().to_str().unwrap(), &[]));
    (project, TestApp::builder(app).set("stage", "dev").start().await)
}

#[tokio::test]
async fn an_edit_replaces_the_components_that_it_changed_and_keeps_all_else() {
    let (project, app) = start().await;
    let mut tab = app.open("/").await;
    tab.fill("Name", "Ada").press("Save").await.assert_text("Open for Ada; 1 start, 0 reloads");

    project.save("components.xml", sign("Closed"));
    tab.open("/").await.assert_text("Closed for Ada; 1 start, 1 reloads");
    project.save("static/a.css", "another");
    tab.open("/").await.assert_text("2 reloads");

    let seen = app.run(async |contexts| contexts.lookup::<Sign>("sign").await).await.unwrap();
    assert_eq!(seen.text, "Closed");
    app.stop().await;
    let log = app.log();
    assert_eq!(["hung", "took down Open", "took down Closed"].map(|text| log.matches(text).count()), [2, 1, 1]);
}

#[tokio::test]
async fn a_broken_edit_shows_its_line_and_destroys_nothing() {
    let (project, app) = start().await;
    project.save("components.xml", sign("Closed").replace("\"text\"", "\"txet\""));

    let mut tab = app.open("/").await;

    tab.assert_text("components.xml:2:").assert_text("did you mean `text`");
    assert!(tab.find("mark").unwrap().text().contains("txet") && !app.log().contains("took down"));
    project.save("components.xml", sign("Open"));
    tab.reload().await.assert_text("Open for ; 1 start, 1 reloads");
    assert!(!app.log().contains("took down"));
}

#[tokio::test]
async fn a_component_that_fails_to_start_is_shown_until_it_is_put_right() {
    let (project, app) = start().await;
    project.save("components.xml", sign("Crooked"));
    let mut tab = app.open("/").await;
    tab.assert_text("the nail is bent");
    project.save("static/a.css", "another");
    tab.reload().await.assert_text("the nail is bent");

    project.save("components.xml", sign("Level"));

    tab.reload().await.assert_text("Level for");
}

#[tokio::test]
async fn an_edit_that_needs_a_restart_says_so_on_the_page_until_it_is_undone() {
    let (project, app) = start().await;
    let filters = r#"<web:logging-filter xmlns:web="http://jboss.org/schema/seam/web" url-pattern="/a/*"/>"#;
    for (file, edit, undone) in [
        ("components.properties", "session.timeout=1h".to_owned(), "# Only a comment.".to_owned()),
        ("components.xml", xml(r#"<persistence:managed-persistence-context name="archive"/>"#), sign("Open")),
        ("components.xml", xml(r#"<core:init debug="false"/>"#), sign("Open")),
        ("components.xml", xml(filters), sign("Open")),
    ] {
        project.save(file, edit);
        app.open("/").await.assert_text("which needs a restart");
        project.save(file, undone);
        app.open("/").await.assert_text("Open for");
    }
}

#[tokio::test]
async fn the_lines_of_a_file_that_holds_a_secret_are_not_shown() {
    let (project, app) = start().await;
    project.save(
        "components.xml",
        xml("<component name=\"sign\"><property name=\"password\">\nhunter2\n</property></component>"),
    );
    app.open("/").await.assert_text("components.xml:2:").assert_no_text("hunter2");
}
