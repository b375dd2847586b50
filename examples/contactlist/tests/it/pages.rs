//! Finding, adding, changing and deleting contacts.

use seam::testing::TestApp;

use crate::steps::{add_edit_comment_and_delete, names, search_and_page};

async fn start() -> TestApp {
    TestApp::start(contactlist::app()).await
}

#[tokio::test]
async fn a_search_is_paged_and_can_be_bookmarked() {
    search_and_page(&start().await).await;
}

#[tokio::test]
async fn a_contact_is_added_edited_commented_on_and_deleted() {
    add_edit_comment_and_delete(&start().await).await;
}

#[tokio::test]
async fn a_mistake_keeps_what_was_typed() {
    let app = start().await;
    let mut tab = app.open("/editContact?contactId=2").await;

    tab.fill("Last name", "").press("Save").await;
    assert!(tab.error("Last name").is_some());
    tab.fill("Last name", "Brennan").fill("Email", "imke@example.org").press("Save").await;

    tab.assert_message("Another contact has this email address");
    assert_eq!(tab.value("Last name"), "Brennan");
    tab.duplicate().follow("Cancel").await.assert_text("Tobias Brennagh");
    tab.fill("Email", "brennan@example.org").press("Save").await.assert_message("Tobias Brennan was saved.");
}

#[tokio::test]
async fn a_double_click_adds_one_contact() {
    let app = start().await;
    let mut tab = app.open("/editContact").await;
    let (browser, click) = (tab.browser(), tab.fill("First name", "Ada").fill("Last name", "Abend").request_for("Add"));

    tokio::join!(browser.send(click.clone()), browser.send(click));

    assert_eq!(names(&app.open("/search?lastName=Abend").await), ["Ada Abend"]);
}

#[tokio::test]
async fn the_comment_form_is_empty_again_after_posting() {
    let app = start().await;
    let mut tab = app.open("/viewContact?contactId=1").await;

    tab.fill("New comment", "Moved in May.").press("Post comment").await;

    assert_eq!(tab.assert_text("Moved in May.").value("New comment"), "");
}

#[tokio::test]
async fn an_address_that_names_nobody_is_no_failure() {
    let app = start().await;
    assert_eq!(app.open("/viewContact?contactId=nobody").await.status(), 404);
    app.open("/viewContact").await.assert_text("12 found");
}
