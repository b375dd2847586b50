//! Files outside a conversation.

use std::time::Duration;

use seam::prelude::*;

use super::flows::upload_both;
use super::{PDF, claim, form, held, records, site, stored, visit};
use crate::kit::{assert_says, notes};

#[tokio::test]
async fn a_file_that_moves_to_the_session_or_the_application_outlasts_its_conversation() {
    let (app, mut tab) = visit(claim::app()).await;
    upload_both(&mut tab).await;
    tab.press("Share").await.press("Cancel").await;
    assert_eq!(stored(&app).await, 1);
    assert_says(&tab.press("Avatar").await.messages()[0], r"dent.png image/png \x89PNG");
    assert_says(&app.open("/home").await.press("Notice").await.messages()[0], "the receipt");
    assert_eq!(app.open("/home").await.press("Avatar").await.messages(), ["nothing"]);
}

#[tokio::test]
async fn a_page_variable_keeps_its_file_until_the_page_has_been_idle_for_too_long() {
    let home = r##"<s:messages/><s:form><s:field bind="#{draft.sketch}"/>
        <s:submit action="#{desk.read(draft.sketch)}">Read</s:submit></s:form>"##;
    let (app, mut tab) = visit(site(home).set("session.timeout", "1d")).await;
    tab.attach("Sketch", "a.txt", "first").press("Read").await;
    for _ in 0..2 {
        app.advance(Duration::from_secs(20 * 60));
        assert_eq!(tab.press("Read").await.messages(), ["a.txt text/plain first"]);
    }
    app.advance(Duration::from_secs(31 * 60));
    tab.open("/home").await;
    assert_eq!(stored(&app).await, 0);
}

#[tokio::test]
async fn a_form_that_saves_and_leaves_stores_no_file() {
    let pages = r#"<pages><page view-id="/home.xhtml"><navigation><redirect view-id="/home.xhtml"/></navigation></page></pages>"#;
    let (app, mut tab) = visit(form(r##"<s:field bind="#{desk.paper}"/>"##).file("pages.xml", pages)).await;
    tab.attach("Paper", "a.txt", "a").press("Save").await;
    assert_eq!((notes(), held(&tab).len(), stored(&app).await), (vec!["a.txt text/plain a".to_owned()], 0, 0));
}

#[tokio::test]
async fn a_file_that_the_form_still_shows_comes_back_although_its_component_is_new() {
    let (app, mut tab) = visit(form(r##"<s:field bind="#{desk.paper}"/>"##)).await;
    tab.attach("Paper", "a.txt", "a").press("Save").await.press("Save").await;
    assert_eq!(notes(), ["a.txt text/plain a"; 2]);
    tab.check("Remove a.txt").press("Save").await;
    assert_eq!((notes().len(), held(&tab).len(), stored(&app).await), (0, 0, 0));
}

#[tokio::test]
async fn a_held_file_that_has_expired_is_asked_for_again() {
    let fields = r##"<s:field bind="#{desk.paper}"/><s:field bind="#{desk.count}" type="text"/>"##;
    let (app, mut tab) = visit(form(fields).set("session.timeout", "1d")).await;
    tab.attach("Paper", "a.txt", "a").fill("Count", "x").press("Save").await;
    app.advance(Duration::from_secs(31 * 60));
    tab.browser().open("/home").await;
    tab.fill("Count", "1").press("Save").await;
    assert_eq!(tab.error("Paper").unwrap(), "Paper: a.txt is no longer here. Please choose it again.");
    assert_eq!((notes().len(), held(&tab).len()), (0, 0));
}

#[tokio::test]
async fn a_file_is_read_written_and_serialized_outside_any_request() {
    let folder = tempfile::tempdir().unwrap();
    let (file, path) = (File::new("../a/receipt.pdf", PDF), folder.path().join("copy.pdf"));
    assert_eq!((file.name(), file.content_type(), file.size()), ("receipt.pdf", "application/pdf", 23));
    file.save(&path).await.unwrap();
    let copy = File::open(&path).await.unwrap();
    assert_eq!((copy.name(), copy.bytes().await.unwrap()), ("copy.pdf", PDF.to_vec()));
    assert_eq!(File::open(folder.path()).await.unwrap_err().kind(), ErrorKind::NotFound);

    let back: File = serde_json::from_str(&serde_json::to_string(&file).unwrap()).unwrap();
    assert_eq!((&back, back.bytes().await.unwrap()), (&file, PDF.to_vec()));
    assert_says(serde_json::to_string(&copy).unwrap_err(), "read it with `bytes()`");
}

#[tokio::test]
async fn mere_bytes_in_a_stored_variable_are_held_to_the_limit_of_state() {
    let (app, mut tab) = visit(form(r##"<s:field bind="#{draft.bytes}"/>"##).set("limits.state", "8kB")).await;
    tab.attach("Bytes", "a.txt", "a".repeat(2001)).press("Save").await;
    assert_eq!(tab.error("Bytes").unwrap(), "Bytes: a.txt is larger than 2 kB.");
    assert_says(app.log(), "a `File` would not");
    tab.attach("Bytes", "a.txt", "a".repeat(100)).press("Save").await.press("Save").await.assert_text("100 bytes");
    assert!(held(tab.check("Remove the file").press("Save").await).is_empty());
}

#[tokio::test]
async fn logging_out_deletes_the_sessions_files() {
    let leave = r##"<s:form><s:submit action="#{identity.logout}">Log out</s:submit></s:form>"##;
    let login = r##"<s:form><s:field bind="#{credentials.username}"/><s:field bind="#{credentials.password}"/>
        <s:submit action="#{identity.login}">Log in</s:submit></s:form>"##;
    let identity = crate::kit::xml(r##"<security:identity authenticate-method="#{desk.admit}"/>"##);
    let app = claim::app().file("templates/account.html", [login, leave].concat()).file("components.xml", identity);
    let (app, mut tab) = visit(app).await;
    upload_both(&mut tab).await;
    let mut account = tab.browser().open("/account").await;
    account.fill("Username", "ada").fill("Password", "x").press("Log in").await;
    tab.open("/home").await;
    assert_eq!(stored(&app).await, 2);
    account.open("/account").await.press("Log out").await;
    assert_eq!(records(&app, "").await.len(), 0, "nor is it left in the count of visitors' files");
}
