//! One page that creates and edits, in a temporary conversation and in a long one.

use seam::prelude::*;
use seam::testing::TestApp;

use super::music::{self, Artist, artists, fill, open, with_edit_page, work};

const MANUAL: &str = r#"<begin-conversation join="true" flush-mode="manual"/>"#;

fn app(attributes: &str, page: &str) -> App {
    let home = format!(r#"<framework:entity-home name="artistHome" entity-class="Artist" {attributes}/>"#);
    let body = format!(r##"{home}<factory name="artist" value="#{{artistHome.instance}}"/>"##);
    with_edit_page(music::app(module_path!(), &body), page)
}

async fn town_of(app: &TestApp, id: i64) -> Option<String> {
    work(app, async move |_, db| db.find::<Artist>(id).await).await.unwrap().town
}

#[actix_web::test]
async fn one_page_creates_without_an_id_and_edits_with_one() {
    for (attributes, page) in [("", ""), ("", MANUAL), (r#"scope="event""#, ""), (r#"scope="session""#, "")] {
        let app = open(app(attributes, page)).await;
        let mut tab = app.open("/edit").await;
        tab.assert_text("New artist");
        tab.fill("Name", "Cy").fill("Town", "Oslo").press("Create").await;
        tab.assert_text("Editing Cy");
        assert_eq!(tab.messages(), ["Successfully created"]);
        tab.fill("Name", "Cyd").press("Save").await.assert_message("Successfully updated");
        tab.follow("Second").await.assert_text("Editing Bo");
        tab.press("Delete").await;
        tab.assert_message("Successfully deleted").assert_text("New artist");
        assert_eq!(artists(&app).await, ["Ada", "Cyd"]);
        assert_eq!(town_of(&app, 3).await.as_deref(), Some("Oslo"));
    }
}

#[actix_web::test]
async fn edits_wait_in_a_manual_conversation_and_outlast_a_restart() {
    let app = open(app("", MANUAL)).await;
    let mut tab = app.open("/edit?artistId=1").await;
    tab.fill("Name", "Adele").press("Apply").await;
    app.restart().await;
    assert_eq!(artists(&app).await, ["Ada", "Bo"]);

    tab.reload().await.assert_text("Editing Adele");
    tab.press("Save").await;

    assert_eq!(artists(&app).await, ["Adele", "Bo"]);
}

async fn refusals_keep_the_input(server: Option<&str>) {
    for page in ["", MANUAL] {
        let builder = TestApp::builder(app("", page));
        let app =
            fill(server.into_iter().fold(builder, |it, url| it.database_server(std::env::var(url).unwrap()))).await;
        let mut tab = app.open("/edit").await;
        tab.fill("Name", "Bo").fill("Town", "Oslo").press("Create").await.assert_text("New artist");
        assert_eq!((tab.value("Name"), tab.value("Town")), ("Bo".into(), "Oslo".into()));
        assert!(matches!(&tab.messages()[..], [only] if only.contains("exists already")), "{:?}", tab.messages());
        tab.fill("Name", "Cy").press("Create").await.assert_message("Successfully created");

        let mut tab = app.open("/edit?artistId=1").await;
        tab.press("Delete").await.assert_message("still refer").assert_text("Editing Ada");
        tab.fill("Name", "Bo").press("Save").await.assert_message("exists already");
        assert_eq!(tab.value("Name"), "Bo");
        tab.fill("Name", "Adele").press("Save").await.assert_message("Successfully updated");
        assert_eq!(artists(&app).await, ["Adele", "Bo", "Cy"]);
    }
}

#[actix_web::test]
async fn a_refused_write_leaves_the_home_as_it_was_with_the_users_input() {
    refusals_keep_the_input(None).await;
}

#[actix_web::test]
#[ignore = "needs PostgreSQL and MariaDB"]
async fn a_refused_write_does_so_on_the_servers_too() {
    refusals_keep_the_input(Some("SEAM_TEST_POSTGRES")).await;
    refusals_keep_the_input(Some("SEAM_TEST_MYSQL")).await;
}

#[actix_web::test]
async fn a_double_click_inserts_once() {
    let redirects = r#"<navigation><rule if-outcome="persisted"><redirect/></rule></navigation>"#;
    for page in ["", MANUAL, redirects] {
        let app = open(app("", page)).await;
        let mut tab = app.open("/edit").await;
        let (browser, click) = (tab.browser(), tab.fill("Name", "Cy").request_for("Create"));

        let (first, second) = tokio::join!(browser.send(click.clone()), browser.send(click.clone()));

        assert!(first.status() < 400 && second.status() < 400);
        tab.send(click).await.assert_text("Editing Cy").assert_no_text("exists already");
        assert_eq!(artists(&app).await, ["Ada", "Bo", "Cy"]);
    }
}

#[actix_web::test]
async fn after_a_conflict_the_user_merges_or_undoes() {
    let app = open(app("", MANUAL)).await;
    let (mut first, mut second) = (app.open("/edit?artistId=1").await, app.open("/edit?artistId=1").await);
    first.fill("Town", "Oslo").press("Save").await;

    second.fill("Name", "Adele").press("Save").await.assert_no_text("Successfully");
    second.press("Merge").await.press("Save").await.assert_message("Successfully updated");

    assert_eq!((artists(&app).await[0].as_str(), town_of(&app, 1).await.as_deref()), ("Adele", Some("Oslo")));
    first.fill("Name", "Typo").press("Undo").await.assert_text("Editing Adele");
}

#[actix_web::test]
async fn a_message_comes_from_the_bundle_before_the_property_and_reads_the_instance() {
    let attributes = r##"created-message="Unused" updated-message="Saved #{artist.name} as number #{artistHome.id}""##;
    let bundle = "Artist_created=Welcome, #{artist.name}";
    let app = open(app(attributes, "").file("messages/messages.properties", bundle)).await;
    let mut tab = app.open("/edit").await;

    assert_eq!(tab.fill("Name", "#{1 + 1}").press("Create").await.messages(), ["Welcome, #{1 + 1}"]);
    assert_eq!(tab.fill("Name", "Cy").press("Save").await.messages(), ["Saved Cy as number 3"]);
}

#[actix_web::test]
async fn a_row_that_is_not_there_is_a_404_unless_pages_xml_maps_it() {
    assert_eq!(open(app("", "")).await.open("/edit?artistId=9").await.status(), 404);

    let mapping = r#"</page><exception class="org.jboss.seam.framework.EntityNotFoundException">
        <http-error error-code="410"/></exception><page view-id="/*">"#;
    assert_eq!(open(app("", mapping)).await.open("/edit?artistId=9").await.status(), 410);
    let of_jpa = mapping.replace("org.jboss.seam.framework.EntityNotFound", "javax.persistence.Persistence");
    assert_eq!(open(app("", &of_jpa)).await.open("/edit?artistId=9").await.status(), 404);
}
