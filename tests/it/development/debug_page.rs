use std::time::Duration;

use seam::testing::{Tab, TestApp};

use super::{app, develop};
use crate::kit::{assert_says, notes};

/// A tab with a conversation under way, and the debug page in another tab of its browser.
async fn planning(app: &TestApp) -> (Tab, Tab) {
    let mut tab = app.open("/").await;
    tab.follow("Plan").await;
    let debug = tab.browser().open("/seam/debug").await;
    (tab, debug)
}

#[tokio::test]
async fn it_shows_this_browsers_conversations_and_variables_with_the_components_and_the_map() {
    let app = develop(app()).await;
    let (_, debug) = planning(&app).await;

    for (part, expected) in [
        ("#conversations", "long-running"),
        ("#conversations", r#"city: "<b>Oslo</b>""#),
        ("#session", "seat 14"),
        ("#application", "seam.core.init"),
        ("#components", "pilot event Pilot tests/it/development/mod.rs"),
        ("#map svg", "trip.plan [begins]"),
        ("#map pre", "flowchart TD"),
    ] {
        assert_says(debug.find(part).unwrap().text(), expected);
    }
    app.open("/seam/debug").await.assert_text("no open conversation").assert_no_text("Oslo");
}

#[tokio::test]
async fn values_are_escaped_and_bounded_and_secrets_are_left_out() {
    let (_, debug) = planning(&develop(app()).await).await;
    debug.assert_text("card: (hidden)").assert_text("stops: list of 1000").assert_text("and 975 more");
    let html = debug.html();
    for unwanted in ["classified", "<b>", &"z".repeat(400), "<script", "<style", "style="] {
        assert!(!html.contains(unwanted), "{unwanted}");
    }
}

#[tokio::test]
async fn looking_runs_no_component_sets_no_cookie_and_keeps_nothing_alive() {
    let app = develop(app()).await;
    let (_, mut debug) = planning(&app).await;
    notes();
    let first = debug.html().into_owned();

    app.advance(Duration::from_secs(20 * 60));
    assert_eq!(debug.reload().await.html(), first);
    app.advance(Duration::from_secs(11 * 60));

    debug.reload().await.assert_text("no open conversation").assert_no_text("seat");
    assert!(notes().is_empty() && app.open("/seam/debug").await.header("set-cookie").is_none());
}

#[tokio::test]
async fn seams_addresses_lead_to_it_unless_the_application_has_that_view() {
    let shop = develop(app().set("server.context-path", "/shop")).await;
    for path in ["/shop/debug.seam", "/shop/debug.xhtml?cid=1"] {
        shop.open(path).await.assert_path("/shop/seam/debug");
    }
    assert_eq!(shop.open("/shop/static/seam/debug.css").await.status(), 200);
    develop(app().file("templates/debug.html", "Ours")).await.open("/debug.seam").await.assert_text("Ours");
}
