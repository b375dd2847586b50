//! The server's side of partial updates. The script's side is in `chromium`.

pub mod desk;

use std::time::Duration;

use seam::testing::{Request, Response, Tab, TestApp};
use serde_json::Value;

use crate::kit::{assert_refused, assert_says};

async fn at(link: &str) -> (TestApp, Tab) {
    let app = TestApp::start(desk::app()).await;
    let mut tab = app.open("/home").await;
    tab.follow(link).await;
    (app, tab)
}

async fn by_script(tab: &Tab, request: Request) -> Response {
    tab.browser().send(request.header("Seam-Partial", "true")).await
}

/// Each judged field's name and messages.
async fn check(tab: &Tab, field: &str) -> Vec<String> {
    let answer = by_script(tab, tab.request_for("Finish").header("Seam-Check", field)).await;
    assert_eq!((answer.status(), answer.header("Content-Type")), (200, Some("application/json")));
    let verdicts: Vec<Value> = serde_json::from_slice(answer.bytes()).unwrap();
    verdicts.iter().map(|verdict| format!("{} {}", verdict["name"].as_str().unwrap(), verdict["messages"])).collect()
}

fn text(tab: &Tab, css: &str) -> String {
    tab.find(css).unwrap().text().to_owned()
}

#[tokio::test]
async fn only_a_page_that_needs_the_script_loads_it() {
    let (app, mut tab) = at("Shop").await;
    let script = tab.find("script").unwrap();
    assert_says(app.browser().send(Request::get(script.attribute("src").unwrap())).await.text(), "Seam-Partial");
    assert!(tab.back().find("script").is_none());
}

#[tokio::test]
async fn without_the_script_every_control_loads_a_whole_page() {
    let (_app, mut tab) = at("Shop").await;
    tab.fill("Search", "ap").press("Find").await.press("Eat apple").await.follow("Save").await;
    assert_eq!([text(&tab, "#found p"), text(&tab, "#saves")], ["apricot", "1"]);
}

#[tokio::test]
async fn a_check_judges_one_field_and_changes_nothing() {
    let (_app, mut tab) = at("Account").await;
    let views = text(&tab, "#views");
    tab.fill("Email", "nobody").fill("Code", "too long");
    assert_eq!(check(&tab, "email").await, [r#"email ["Email must be an email address."]"#]);
    assert_eq!(check(tab.fill("Email", "ann@example.org"), "email").await, ["email []"]);

    // Nor has a page action run, or the form become stale.
    tab.fill("Email", "bob@example.org").fill("Code", "").press("Finish").await;
    tab.assert_message("Finished for bob@example.org after 0 saves.");
    assert_eq!(text(&tab, "#views"), (views.parse::<u32>().unwrap() + 1).to_string());
}

#[tokio::test]
async fn a_check_answers_with_the_decoration_alone() {
    let (_app, mut tab) = at("Account").await;
    let request = tab.fill("Email", "<b>").request_for("Save").header("Seam-Check", "email");
    let verdicts: Value = serde_json::from_slice(by_script(&tab, request).await.bytes()).unwrap();
    let html = verdicts[0]["html"].as_str().unwrap();
    assert!(html.starts_with(r#"<div class="seam-field seam-invalid"><label for="email">"#), "{html}");
    assert!(html.contains(r#"value="&lt;b&gt;""#) && !verdicts.to_string().contains("Password"), "{html}");
}

#[tokio::test]
async fn a_check_covers_a_filled_field_that_is_compared_with_its_own() {
    let (_app, mut tab) = at("Account").await;
    assert_eq!(check(tab.fill("Password", "one"), "password").await, ["password []"]);
    let mismatch = check(tab.fill("Again", "two"), "again").await;
    assert!(mismatch.len() == 1 && mismatch[0].starts_with("again [\""), "{mismatch:?}");
    assert_eq!(check(tab.fill("Password", "two"), "password").await, ["password []", "again []"]);
}

#[tokio::test]
async fn only_a_live_field_is_bound_alone() {
    let (_app, mut tab) = at("Account").await;
    let request = tab.fill("Email", "ann@example.org").request_for("Save").with_field("gift", "true");
    let page = by_script(&tab, request.clone().header("Seam-Bind", "gift")).await;
    assert_says(page.text(), "Greeting");
    assert_says(page.text(), r#"<p id="model">//0</p>"#);
    for (header, field) in [("Seam-Bind", "email"), ("Seam-Bind", "%FF"), ("Seam-Check", "desk.saves")] {
        assert_eq!(by_script(&tab, request.clone().header(header, field)).await.status(), 403, "{header} {field}");
    }
}

#[tokio::test]
async fn the_script_is_told_of_redirects_failures_and_revisions() {
    let (app, mut tab) = at("Shop").await;
    let shown = tab.find("script").unwrap().attribute("data-revision").unwrap().to_owned();
    let add = tab.fill("Remark", "ripe").request_for("Add");
    let first = by_script(&tab, add.clone()).await;
    assert_eq!((first.header("Seam-Revision"), first.header("Cache-Control")), (Some(&*shown), Some("no-store")));
    assert!(first.header("Seam-Location").is_some_and(|location| location.starts_with("/shop?cid=")), "{first:?}");
    assert_ne!(by_script(&tab, add.clone()).await.header("Seam-Revision"), Some(&*shown));

    let failed = by_script(&tab, tab.request_for("Fail")).await;
    assert!(failed.status() == 500 && failed.header("Seam-Error").is_some(), "{failed:?}");

    app.advance(Duration::from_hours(2));
    for request in [add.clone(), add.header("Seam-Check", "desk.remark")] {
        let expired = by_script(&tab, request).await;
        assert_eq!((expired.status(), expired.header("Location")), (204, None));
        tab.duplicate().open(expired.header("Seam-Location").unwrap()).await.assert_text("expired");
    }
}

#[tokio::test]
async fn a_region_or_button_that_no_template_has_stops_start_up() {
    for (tag, parts) in [
        (r#"<s:link update="saves fuond"/>"#, ["extra.html:1:23", "did you mean `found`?"]),
        (r##"<s:link update="#found"/>"##, ["`#found`", "leave out the `#`"]),
        (r#"<s:form><s:input live="fnd"/></s:form>"#, ["`fnd`", "did you mean `find`?"]),
        (r#"<s:form><s:input update="found"/></s:form>"#, ["not `live`", "add `live`"]),
    ] {
        assert_refused(desk::app().file("templates/extra.html", tag), &parts).await;
    }
}
