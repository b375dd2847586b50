//! Only what a page offered to this browser can happen.

use std::fs;

use seam::prelude::*;
use seam::testing::{Request, TestApp};

use super::{site, texts, visit};
use crate::kit::{notes, start};

const HOME: &str = r##"<s:form><s:field bind="#{guest.remark}"/><s:submit action="#{clerk.save}">Save</s:submit></s:form>
    <s:link action="#{clerk.save}">Link</s:link><s:button action="#{clerk.save}" method="post">Post</s:button>"##;

/// Tokens that differ from a genuine one.
fn spoilt(token: &str) -> Vec<String> {
    let changed =
        |at: usize| format!("{}{}{}", &token[..at], if &token[at..=at] == "A" { "B" } else { "A" }, &token[at + 1..]);
    vec![
        changed(3),
        changed(token.len() - 3),
        token[..token.len() - 1].into(),
        "#{clerk.save}".into(),
        "é".into(),
        String::new(),
    ]
}

#[tokio::test]
async fn a_forged_or_altered_token_is_refused_and_runs_nothing() {
    let mut tab = visit(site(HOME)).await;
    let (post, link) = (tab.fill("Remark", "new").request_for("Save"), Request::get(tab.href("Link")));
    let (token, reference) = (post.field("_token").unwrap(), link.field("_action").unwrap());
    let mut forged = vec![
        post.clone().without_field("_token"),
        post.clone().with_field("_token", &reference),
        link.clone().with_field("_action", &token),
        Request::post("/other").form(post.fields()),
        Request::get("/other").form(link.fields()),
        tab.request_for("Post").method("GET"),
    ];
    forged.extend(spoilt(&token).into_iter().map(|token| post.clone().with_field("_token", token)));
    forged.extend(spoilt(&reference).into_iter().map(|token| link.clone().with_field("_action", token)));
    for request in forged {
        assert_eq!(tab.browser().send(request.clone()).await.status(), 403, "{request:?}");
    }
    assert_eq!(tab.reload().await.value("Remark"), "");
    assert!(notes().is_empty());
}

#[tokio::test]
async fn a_token_works_again_for_its_browser_and_never_for_another() {
    let app = start(site(HOME)).await;
    let (tab, stranger) = (app.open("/home").await, app.open("/home").await);
    for request in [tab.request_for("Save"), tab.request_for("Post"), Request::get(tab.href("Link"))] {
        assert_eq!(stranger.browser().send(request.clone()).await.status(), 403);
        assert_eq!(app.browser().send(request.clone()).await.status(), 403);
        assert!(notes().is_empty());
        tab.browser().send(request.clone()).await;
        tab.browser().send(request).await;
        assert_eq!(notes(), ["save", "save"]);
    }
}

#[tokio::test]
async fn a_plain_form_needs_a_token_unless_its_page_opts_out() {
    let home = r#"<form method="post"><s:token/><button>Signed</button></form><form method="post"><button>Bare</button></form>
        <form method="post" action="/other"><button>Open</button></form>"#;
    let pages = r#"<pages><page view-id="/other" token-required="false"/></pages>"#;
    let mut tab = visit(site(home).file("pages.xml", pages)).await;
    assert_eq!(tab.press("Signed").await.status(), 200);
    assert_eq!(tab.press("Bare").await.status(), 403);
    assert_eq!(tab.back().press("Open").await.status(), 200);
}

#[tokio::test]
async fn a_page_outlasts_an_edit_of_its_template_unless_its_action_is_gone() {
    let folder = tempfile::tempdir().unwrap();
    fs::create_dir(folder.path().join("templates")).unwrap();
    let deploy = |home: &str| fs::write(folder.path().join("templates/home.html"), home).unwrap();
    let rows = r##"<s:form>{% for item in cart.items %}<s:input label={item.name} bind="#{item.qty}"/>
        <s:submit action="#{cart.remove(item)}">Remove {{ item.name }}</s:submit>{% endfor %}</s:form>"##;
    deploy(rows);
    let module = Module::project("it::views", folder.path().to_str().unwrap(), &[]);
    let app = TestApp::builder(App::new(module)).set("stage", "dev").start().await;
    let mut tab = app.open("/home").await;

    deploy(&format!("<h1>New</h1>\n{HOME}\n{rows}"));
    tab.fill("fig", 8).press("Remove pear").await.assert_text("New").assert_no_text("pear");
    assert_eq!(tab.value("fig"), "8");

    deploy("<s:messages/><p>{{ cart.items | length }}</p>");
    tab.press("Remove fig").await.assert_message("That page had expired, so nothing was done. Please try again.");
    assert_eq!(texts(&tab, "p"), ["2"]);
}
