//! Page entries that are spread over several files.

use seam::prelude::*;
use seam::testing::TestApp;

use super::site::{Site, site};
use crate::kit::{assert_refused, assert_says, notes, xml};

const HERE: &str = module_path!();

fn noting(view: &str, text: &str) -> String {
    format!(r##"<page view-id="{view}" action="#{{probe.note('{text}')}}"/>"##)
}

fn spread() -> App {
    site(HERE, &(noting("/a", "main") + &noting("/b", "main")))
        .file("pages/one.xml", format!("<pages>{}</pages>", noting("/a", "one")))
        .file("pages/shop/two.xml", format!("<pages>{}</pages>", noting("/a", "two")))
}

fn listing(app: App, files: &[&str]) -> App {
    let values: String = files.iter().map(|file| format!("<value>{file}</value>")).collect();
    let body = format!(r#"<pages xmlns="urn:seam:navigation"><resources>{values}</resources></pages>"#);
    app.file("components.xml", xml(&body))
}

async fn actions(app: &TestApp) -> Vec<String> {
    app.open("/a").await;
    app.open("/b").await;
    notes()
}

#[tokio::test]
async fn the_folder_loads_after_pages_xml_and_a_views_own_file_last() {
    assert_eq!(actions(&spread().launch().await).await, ["two", "main"]);
    let own = spread().file("templates/a.page.xml", r##"<page action="#{probe.note('own')}"/>"##);
    assert_eq!(actions(&own.launch().await).await, ["own", "main"]);
}

#[tokio::test]
async fn a_list_chooses_the_files_and_their_order_in_any_spelling() {
    let all = listing(spread(), &["/WEB-INF/pages.xml", "/WEB-INF/shop/two.xml", "pages/one.xml"]);
    assert_eq!(actions(&all.launch().await).await, ["one", "main"]);

    let app = listing(spread(), &["one.xml"]).launch().await;
    assert_eq!(actions(&app).await, ["one"]);
    assert_says(app.warnings(), "`pages.xml` is ignored");
    assert_says(app.warnings(), "`pages/shop/two.xml` is ignored");
}

#[tokio::test]
async fn a_listed_file_is_found_beside_a_replaced_pages_xml() {
    let folder = tempfile::tempdir().unwrap();
    for (name, view) in [("main", "/b"), ("one", "/a")] {
        let pages = format!("<pages>{}</pages>", noting(view, &format!("{name} outside")));
        std::fs::write(folder.path().join(format!("{name}.xml")), pages).unwrap();
    }
    let app = listing(spread(), &["/WEB-INF/pages.xml", "/WEB-INF/one.xml"]);
    let app = app.set("pages.file", folder.path().join("main.xml").to_str().unwrap());

    assert_eq!(actions(&app.launch().await).await, ["one outside", "main outside"]);
}

#[tokio::test]
async fn a_listed_file_that_is_missing_or_outside_the_folder_stops_start_up() {
    let app = listing(spread(), &["/WEB-INF/onee.xml", "../secret.xml"]);
    assert_refused(app, &["`/WEB-INF/onee.xml`, which is missing", "`pages/one.xml`", "cannot list `../secret.xml`"])
        .await;
}

#[tokio::test]
async fn an_editors_copies_are_neither_embedded_nor_read_from_disk() {
    for stage in ["prod", "dev"] {
        let app = App::new(seam::module!(dir = "tests/it/pages/edited"));
        let app = TestApp::builder(app).set("stage", stage).start().await;
        assert!(!app.warnings().to_string().contains("home.html"), "{}", app.warnings());
        assert_eq!(app.open("/home").await.html().trim(), "Home");
        assert_eq!(app.open("/static/a.css").await.status(), 200);
        for copy in ["a.css~", "%23a.css%23", "a.css.bak"] {
            assert_eq!(app.open(&format!("/static/{copy}")).await.status(), 404, "{copy} in {stage}");
        }
    }
}

#[tokio::test]
async fn a_pages_own_text_is_its_description_unless_it_has_that_element() {
    let entries = r##"<page view-id="/a"> Hotel: #{probe.give('Ritz')} <begin-conversation/></page>
        <page view-id="/b">Stray<description>Rooms</description><begin-conversation/></page>"##;
    let list = "{% for entry in conversationList %}[{{ entry.description }}]{% endfor %}";
    let app = site(HERE, entries).file("templates/list.html", list).launch().await;
    for (view, description) in [("/a", "[Hotel: Ritz]"), ("/b", "[Rooms]")] {
        let browser = app.browser();
        browser.open(view).await;
        assert_eq!(browser.open("/list").await.html(), description);
    }
    assert_eq!(app.warnings().to_string().matches("text in `<page>` is ignored").count(), 1);
}
