//! Reading and deleting messages.

use std::path::Path;

use seam::testing::{Tab, TestApp};

const INBOX: &str = "/inbox/";

fn titles(tab: &Tab) -> Vec<String> {
    tab.find_all("li .title").iter().map(|title| title.text().to_string()).collect()
}

async fn read_one_and_delete_another(app: &TestApp) {
    let mut tab = app.open(INBOX).await;
    assert_eq!(titles(&tab)[..2], ["Frost tonight", "Seed swap on Saturday"]);
    assert_eq!(tab.find_all("li b").len(), 4);

    tab.press("Seed swap on Saturday").await.assert_text("the kettle will be on");
    assert_eq!(tab.find_all("li b").len(), 3);

    tab.within("Frost tonight").press("Delete").await;
    tab.assert_no_text("Frost tonight").assert_text("Choose a message");

    let later = app.open(INBOX).await;
    assert_eq!((titles(&later).len(), later.find_all("li b").len()), (3, 2));
}

#[actix_web::test]
async fn a_message_is_read_by_selecting_it_and_deleted_by_its_own_button() {
    read_one_and_delete_another(&TestApp::start(messages::app()).await).await;
}

#[actix_web::test]
async fn deleting_the_last_message_leaves_an_empty_inbox() {
    let mut tab = TestApp::start(messages::app()).await.open(INBOX).await;
    for title in titles(&tab) {
        tab.within(&title).press("Delete").await;
    }
    tab.assert_text("There are no messages.");
}

#[actix_web::test]
async fn deleting_again_after_going_back_takes_no_other_message() {
    let mut tab = TestApp::start(messages::app()).await.open(INBOX).await;
    tab.within("Frost tonight").press("Delete").await;
    tab.back().within("Frost tonight").press("Delete").await;
    assert_eq!(titles(&tab).len(), 3);
}

#[actix_web::test]
async fn selecting_a_message_that_another_visitor_deleted_drops_it_from_the_list() {
    let app = TestApp::start(messages::app()).await;
    let (mut first, mut second) = (app.open(INBOX).await, app.open(INBOX).await);
    first.within("Frost tonight").press("Delete").await;
    second.press("Frost tonight").await.assert_no_text("Frost tonight").assert_text("Choose a message");
}

#[actix_web::test]
async fn the_check_finds_nothing() {
    let problems = messages::app().check().await;
    assert!(problems.is_empty(), "{problems}");
}

/// The file is under `SEAM_CORPUS`, or else `../shared/corpus`, from the workspace's root. That example has no
/// `pages.xml`.
#[actix_web::test]
#[ignore = "needs Seam's example files"]
async fn the_components_file_of_seams_own_example_drives_it() {
    let corpus = std::env::var("SEAM_CORPUS").unwrap_or_else(|_| "../shared/corpus".into());
    let file =
        Path::new(env!("CARGO_MANIFEST_DIR")).join("../..").join(corpus).join("seam-examples/messages/components.xml");
    assert!(file.is_file(), "{} is missing; set SEAM_CORPUS", file.display());
    read_one_and_delete_another(
        &TestApp::builder(messages::app()).set("components.file", file.display()).start().await,
    )
    .await;
}
