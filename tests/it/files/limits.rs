//! How much is stored for one session, and for all visitors together.

use std::time::Duration;

use seam::testing::{Tab, TestApp};

use super::{claim, form, held, stored, visit};
use crate::kit::{start, xml};

async fn with_receipt(mut tab: Tab) -> Tab {
    tab.follow("Start").await.attach("Receipt", "a.txt", "a").press("Next").await;
    tab
}

async fn is_taken(app: &TestApp) -> bool {
    with_receipt(app.open("/home").await).await.path() == "/review"
}

#[tokio::test]
async fn a_session_stores_no_more_than_its_limit_but_may_replace_a_file() {
    let (app, tab) = visit(claim::app().set("limits.files", "64KiB")).await;
    let mut tab = with_receipt(tab).await;
    tab.follow("Change").await.attach("Photo", "b.txt", "b").press("Next").await;
    assert_eq!(tab.error("Photo").unwrap(), "Photo: there is no room to store b.txt.");
    assert_eq!(held(&tab), ["a.txt"]);
    tab.attach("Receipt", "c.txt", "c").press("Next").await.assert_text("Receipt: c.txt");
    assert_eq!(stored(&app).await, 1);
    assert!(is_taken(&app).await, "another session has its own");
}

#[tokio::test]
async fn files_that_wait_for_their_forms_give_way_oldest_first() {
    let fields = r##"<s:field bind="#{desk.paper}"/><s:field bind="#{desk.count}" type="text"/>"##;
    let (app, first) = visit(form(fields).set("limits.files", "128KiB")).await;
    let mut tabs = [first.duplicate(), first.duplicate(), first];
    for (at, tab) in tabs.iter_mut().enumerate() {
        app.advance(Duration::from_secs(1));
        tab.attach("Paper", "a.txt", at.to_string()).fill("Count", "x").press("Save").await;
    }
    assert_eq!(stored(&app).await, 2);
    for (tab, is_lost) in tabs.iter_mut().zip([true, false, false]) {
        assert_eq!(tab.fill("Count", "1").press("Save").await.error("Paper").is_some(), is_lost);
    }
}

#[tokio::test]
async fn visitors_share_one_limit_that_outlasts_a_restart() {
    let app = start(claim::app().set("limits.anonymous-files", "128KiB")).await;
    let mut first = with_receipt(app.open("/home").await).await;
    assert!(is_taken(&app).await);
    app.restart().await;
    assert!(!is_taken(&app).await);

    first.press("Cancel").await;
    assert_eq!((is_taken(&app).await, is_taken(&app).await), (true, false));
    app.advance(Duration::from_secs(31 * 60));
    app.sweep().await;
    assert_eq!((is_taken(&app).await, is_taken(&app).await), (true, true));
}

#[tokio::test]
async fn a_user_who_is_logged_in_is_not_held_to_the_visitors_limit() {
    let login = r##"<s:form><s:field bind="#{credentials.username}"/><s:field bind="#{credentials.password}"/>
        <s:submit action="#{identity.login}">Log in</s:submit></s:form>"##;
    let app = claim::app().set("limits.anonymous-files", "0").file("templates/login.html", login);
    let app =
        start(app.file("components.xml", xml(r##"<security:identity authenticate-method="#{desk.admit}"/>"##))).await;
    assert!(!is_taken(&app).await);
    let mut tab = app.open("/login").await;
    tab.fill("Username", "ada").fill("Password", "x").press("Log in").await.open("/home").await;
    with_receipt(tab).await.assert_path("/review");
}

#[tokio::test]
async fn a_file_that_a_later_field_lets_go_of_makes_room() {
    let (app, mut tab) = visit(claim::app().set("limits.files", "64KiB").file("templates/review.html", "Done")).await;
    tab.follow("Start").await.attach("Photo", "b.txt", "b").press("Next").await.back().reload().await;
    tab.attach("Receipt", "a.txt", "a").check("Remove b.txt").press("Next").await.assert_path("/review");
    assert_eq!(stored(&app).await, 1);
}
