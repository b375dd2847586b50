//! A submit that keeps a draft, and a submit with a view.

use seam::prelude::*;
use seam::testing::TestApp;

use super::{Item, app, edit, plain, put, stocked, stored};
use crate::kit::assert_refused;

#[tokio::test]
async fn a_draft_keeps_all_that_was_typed_and_is_judged_only_when_it_is_saved() {
    let app = stocked(None).await;
    let mut tab = edit(&app).await;
    assert!(tab.find("button[formnovalidate]").is_some_and(|button| button.text() == "Pick"));
    tab.fill("Name", "far too long").fill("Weight", "heavy").fill("Stock", 0).press("Pick").await;
    tab.assert_path("/pick").assert_text("Picking for far too long");
    assert!(tab.url().contains("from=edit") && tab.url().contains("size=2"), "{}", tab.url());

    app.restart().await;
    tab.follow("Return").await;
    assert_eq!(["Name", "Weight", "Stock", "Due"].map(|label| tab.value(label)), ["far too long", "heavy", "0", ""]);
    tab.press("Save").await;
    assert!(["Name", "Weight", "Due", "Pin"].iter().all(|label| tab.error(label).is_some()), "{}", tab.text());

    tab.fill("Name", "Saw").fill("Weight", "").fill("Due", "2030-01-02").fill("Pin", "1234").press("Save").await;
    assert_eq!(tab.value("Weight"), "");
    assert_eq!(stored(&app).await, Item { stock: 0, ..plain() });
}

#[tokio::test]
async fn a_drafted_value_is_not_taken_for_a_stored_one() {
    let app = stocked(Some(plain())).await;
    let mut tab = edit(&app).await;
    tab.fill("Name", "").fill("Stock", "").fill("Pin", "9").press("Pick").await.follow("Return").await;
    tab.press("Pick").await.follow("Return").await.press("Save").await;
    assert!(tab.error("Name").is_some() && tab.error("Stock").is_some());
    assert_eq!(stored(&app).await, plain());

    tab.fill("Name", "Saw").fill("Stock", 1).press("Save").await;
    assert_eq!(stored(&app).await, Item { pin: "9".into(), ..plain() });
}

#[tokio::test]
async fn a_draft_takes_no_option_that_was_not_offered() {
    let app = stocked(Some(plain())).await;
    let mut tab = edit(&app).await;
    let request = tab.request_for("Pick").with_field("held.kind", "other");
    tab.send(request).await.follow("Return").await.press("Save").await;
    assert_eq!(stored(&app).await, plain());
}

#[tokio::test]
async fn a_submits_view_comes_after_its_checks_and_its_actions_own_way() {
    let page = r##"<s:messages/><s:form><s:field bind="#{item.name}"/>
        <s:submit view="/row" action="#{editor.save(item)}">Save</s:submit>
        <s:submit view="/row" action="/home" draft>Leave</s:submit></s:form>"##;
    let app = TestApp::start(app().file("templates/name.html", page)).await;
    app.run(async |contexts| put(&contexts, Some(plain())).await).await.unwrap();
    let mut tab = app.open("/name").await;
    tab.fill("Name", "").press("Save").await.assert_path("/name");
    tab.duplicate().press("Leave").await.assert_text("Edit");
    tab.fill("Name", "Axe").press("Save").await.assert_path("/row").assert_message("Saved.");
}

#[tokio::test]
async fn a_submits_view_is_checked_and_drawn() {
    let page = r#"<s:form><s:submit draft view="/pik">Pick</s:submit></s:form>"#;
    assert_refused(app().file("templates/wrong.html", page), &["wrong.html:1", "/pik", "/pick"]).await;
    let map = App::map(app(), seam::MapFormat::Dot).await.unwrap();
    assert!(map.matches("->").count() >= 4, "{map}");
}
