//! Only what a page offered to this browser can happen.

use std::fs;
use std::time::Duration;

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

const SENT: &str = "That form was sent already, so nothing was done again.";

fn with_token(attributes: &str) -> App {
    site(&format!(
        r##"<s:messages/><s:form><s:token {attributes}/><s:field id="age" bind="#{{guest.age}}" live validateOnBlur/>
        <s:submit action="#{{clerk.save}}">Save</s:submit></s:form>
        <s:form><s:submit action="#{{seam.web.session.invalidate}}">Leave</s:submit></s:form>"##
    ))
}

#[tokio::test]
async fn an_explicit_token_is_good_for_one_post_unless_it_allows_more() {
    let mut tab = visit(with_token("")).await;
    let (mut other, request) = (tab.duplicate(), tab.fill("Age", 1).request_for("Save"));
    other.reload().await;
    tab.send(request.clone()).await.send(request.with_field("age", "2")).await.assert_message(SENT);
    assert_eq!((notes(), tab.value("Age")), (vec!["save".to_owned()], "1".to_owned()));

    tab.fill("Age", "x").press("Save").await.fill("Age", 3).press("Save").await;
    other.press("Save").await;
    assert_eq!(notes(), ["failed", "save", "save"]);

    let mut tab = visit(with_token("allowMultiplePosts")).await;
    tab.press("Save").await.back().press("Save").await;
    assert_eq!(notes(), ["save", "save"]);

    let mut tab = visit(site(r#"<s:messages/><form method="post"><s:token/><button>Send</button></form>"#)).await;
    assert!(tab.press("Send").await.messages().is_empty());
    tab.back().press("Send").await.assert_message(SENT);
}

#[tokio::test]
async fn of_posts_side_by_side_only_one_spends_the_token() {
    let tab = visit(with_token("")).await;
    let (browser, request) = (tab.browser(), tab.request_for("Save"));
    let send = |age: &str| browser.send(request.clone().with_field("age", age));
    tokio::join!(send("1"), send("2"), send("2"), send("3"));
    assert_eq!(notes(), ["save"]);
}

#[tokio::test]
async fn checking_or_binding_one_field_spends_no_token() {
    let mut tab = visit(with_token("")).await;
    let request = tab.request_for("Save");
    for part in ["Seam-Check", "Seam-Bind", "Seam-Bind"] {
        let alone = request.clone().header("Seam-Partial", "true").header(part, "age");
        assert_eq!(tab.browser().send(alone).await.status(), 200);
    }
    assert!(tab.send(request).await.messages().is_empty());
    assert_eq!(notes(), ["save"]);
}

#[tokio::test]
async fn a_token_from_before_those_that_the_session_remembers_has_expired() {
    let mut tab = visit(with_token("").set("limits.tokens", "2")).await;
    let first = tab.request_for("Save");
    tab.press("Save").await.press("Save").await.press("Save").await;
    tab.send(first).await.assert_message("That page had expired, so nothing was done. Please try again.");
    tab.press("Save").await;
    assert_eq!(notes().len(), 4);
}

#[tokio::test]
async fn a_token_that_needs_no_session_outlasts_it_but_still_needs_its_browser() {
    for (attributes, saves) in [("", 0), (r#"requireSession="false""#, 1)] {
        let app = start(with_token(attributes)).await;
        let mut tab = app.open("/home").await;
        tab.duplicate().press("Leave").await;
        assert_eq!(app.browser().send(tab.request_for("Save")).await.status(), 403);
        tab.press("Save").await;
        assert_eq!(notes().len(), saves, "{attributes}");
    }
}

#[tokio::test]
async fn the_cookie_notice_comes_once_with_its_script() {
    let tab = visit(site(&"<s:form><s:token enableCookieNotice/></s:form>".repeat(2))).await;
    assert_eq!((tab.find_all(".seam-cookie-notice[hidden]").len(), tab.find_all("script").len()), (1, 1));
    let script = tab.browser().send(Request::get(super::attribute(&tab, "script", "src").unwrap())).await;
    assert!(script.text().contains(".seam-cookie-notice"));
    assert!(visit(with_token("")).await.find(".seam-cookie-notice").is_none());
}

#[tokio::test]
async fn a_token_for_one_post_expires_when_its_session_times_out() {
    let app = start(with_token("")).await;
    let mut tab = app.open("/home").await;
    let request = tab.request_for("Save");
    tab.send(request.clone()).await;
    app.advance(Duration::from_secs(31 * 60));
    // The second time, the new session has a token of its own.
    for _ in 0..2 {
        tab.send(request.clone()).await.assert_message("That page had expired, so nothing was done. Please try again.");
    }
    assert_eq!(notes(), ["save"]);
    tab.press("Save").await;
    assert_eq!(notes(), ["save"]);

    for attributes in ["allowMultiplePosts", r#"requireSession="false""#] {
        let app = start(with_token(attributes)).await;
        let mut tab = app.open("/home").await;
        app.advance(Duration::from_secs(31 * 60));
        tab.press("Save").await;
        assert_eq!(notes(), ["save"], "{attributes}");
    }
}
