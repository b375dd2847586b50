//! `<rewrite>`, for requests and for the addresses that pages and redirects make.

use seam::prelude::*;
use seam::testing::{Request, TestApp};

use super::site::{Site, buttons, shown, site};
use crate::kit::{assert_refused, assert_says, note, notes};

const HERE: &str = module_path!();

#[component(name = "query")]
#[derive(Default)]
struct Query {
    pub x: Option<String>,
    pub y: Option<String>,
}

#[methods]
impl Query {
    pub fn report(&self) {
        note(format!("{}|{}", self.x.as_deref().unwrap_or_default(), self.y.as_deref().unwrap_or_default()));
    }
}

fn page(view: &str, patterns: &[&str], more: &str) -> String {
    let rewrites: String = patterns.iter().map(|pattern| format!(r#"<rewrite pattern="{pattern}"/>"#)).collect();
    let params = r##"<param name="x" value="#{query.x}"/><param name="y" value="#{query.y}"/>"##;
    format!(r#"<page view-id="{view}">{rewrites}{params}{more}</page>"#)
}

/// `/a` has the patterns and shows its parameters, and `/b` links to it with its own.
fn linked(patterns: &[&str]) -> App {
    let pages = page("/a", patterns, r##"<action execute="#{query.report}"/>"##) + &page("/b", &[], "");
    site(HERE, &pages).view("a", shown(&["query.x", "query.y"])).view("b", r#"<s:link view="/a">Go</s:link>"#)
}

async fn view_at(app: &TestApp, path: &str) -> Option<String> {
    app.browser().send(Request::get(path)).await.view_id().map(str::to_owned)
}

#[tokio::test]
async fn a_pattern_serves_its_view_without_a_redirect_and_the_ordinary_address_still_works() {
    let app = linked(&["/find", "/find/{x}", "/p.{x}-{y}.txt"]).launch().await;

    for (url, values) in [
        ("/find?y=2", "[][2]"),
        ("/find/caf%C3%A9?y=2", "[café][2]"),
        ("/find/", "[][]"),
        ("/p.1-2-3.txt", "[1-2][3]"),
        ("/a?x=1", "[1][]"),
        ("/a.seam?x=1", "[1][]"),
    ] {
        assert!(app.open(url).await.assert_text(values).redirects().is_empty(), "{url}");
    }
    for url in ["/finder", "/find/1/2", "/x/find", "/pX1-2.txt"] {
        assert_eq!(app.open(url).await.status(), 404, "{url}");
    }
    assert_eq!(app.open("/find/1?x=2").await.status(), 400);
}

#[tokio::test]
async fn the_first_pattern_to_be_defined_wins_but_never_over_a_views_own_address() {
    let pages = page("/b", &["/n/{x}/last", "/{x}"], "") + &page("/a", &["/n/1/{x}", "/"], "");
    let app = site(HERE, &pages).view("home", "").launch().await;

    for (path, view) in [("/n/1/last", "/b"), ("/n/1/2", "/a"), ("/any", "/b"), ("/a", "/a"), ("/", "/a")] {
        assert_eq!(view_at(&app, path).await.as_deref(), Some(view), "{path}");
    }
}

#[tokio::test]
async fn a_link_takes_the_first_pattern_that_it_can_fill_and_keeps_the_context_path() {
    let app = linked(&["/both/{x}/{y}", "/one/{x}"]).set("server.context-path", "/shop").set("view.suffix", ".seam");
    let app = app.launch().await;

    for (query, href) in [
        ("x=1&y=a+b", "/shop/both/1/a%20b"),
        ("x=100%25", "/shop/one/100%25"),
        ("y=2", "/shop/a.seam?y=2"),
        ("x=1&y=..", "/shop/one/1?y=.."),
        ("x=a/b", "/shop/a.seam?x=a%2Fb"),
    ] {
        let mut tab = app.open(&format!("/shop/b?{query}")).await;
        assert_eq!(tab.href("Go"), href);
        assert_eq!(tab.follow("Go").await.view_id(), Some("/a"));
    }
}

#[tokio::test]
async fn any_value_comes_back_from_its_link_unchanged() {
    let pieces =
        ["a", "b", "/", ".", "..", "%", "%2F", "-", "?", "#", "+", "\\", "é", "雪", "&", ";", "static", ".seam"];
    let app = linked(&["/{x}/{y}/z", "/{x}-{y}", "/{x}"]).launch().await;
    let mut random = fastrand::Rng::with_seed(5);
    let mut word = || (0..random.usize(..3)).map(|_| pieces[random.usize(..pieces.len())]).collect::<String>();
    let known = ["a/b", "%", "..", ".", "", "b", "favicon.ico", "/other.test"].map(|x| (x.to_owned(), String::new()));
    let mut rewritten = 0;

    for (x, y) in known.into_iter().chain((0..120).map(|_| (word(), word()))) {
        let query = form_urlencoded::Serializer::new(String::new()).extend_pairs([("x", &x), ("y", &y)]).finish();
        let mut tab = app.open(&format!("/b?{query}")).await;
        let href = tab.href("Go");
        tab.follow("Go").await;
        assert_eq!(notes(), [format!("{x}|{y}")], "by {href}");
        rewritten += usize::from(!href.starts_with("/a?"));
    }
    assert!(rewritten > 50, "only {rewritten} links were rewritten");
}

#[tokio::test]
async fn an_empty_value_fills_a_placeholder_unless_that_would_name_another_host() {
    let link = r#"<s:link view="/a?x=">Go</s:link>"#;
    for (pattern, href) in [("/find/{x}", "/find/"), ("/{x}/other.test", "/a?x=")] {
        assert_eq!(linked(&[pattern]).view("b", link).launch().await.open("/b").await.href("Go"), href);
    }
}

#[tokio::test]
async fn forms_buttons_action_links_and_redirects_all_use_the_pattern() {
    let view = buttons(&["query.report", "probe.give('/a')"])
        + r##"<s:link action="#{query.report}">Link</s:link><s:button action="#{query.report}">Button</s:button>"##;
    let app = site(HERE, &page("/a", &["/item/{x}"], "")).view("a", view).launch().await;
    let mut tab = app.open("/a?x=7&y=8").await;

    tab.press("query.report").await.assert_path("/item/7");
    tab.follow("Link").await.assert_path("/item/7");
    tab.press("Button").await.assert_path("/item/7");
    assert_eq!(notes(), ["7|8"; 3]);
    assert_eq!(tab.press("probe.give('/a')").await.redirects()[0].location, "/item/7?y=8");
}

#[tokio::test]
async fn the_conversations_id_can_stand_in_the_path() {
    for name in ["conversationId", "cid"] {
        let pages = page("/a", &[&format!("/step-{{{name}}}"), "/step"], "");
        let view = shown(&["conversation.id", "conversation.longRunning"])
            + &buttons(&["conversation.begin", "probe.give('/a')"]);
        let mut tab = site(HERE, &pages).view("a", view).launch().await.open("/step").await;

        tab.press("conversation.begin").await.assert_path("/step");
        tab.press("probe.give('/a')").await;

        let id = tab.url().strip_prefix("/step-").unwrap().to_owned();
        tab.reload().await.assert_text(&format!("[{id}][true]"));
    }
}

#[tokio::test]
async fn a_natural_id_can_stand_in_the_path() {
    let pages = r##"<conversation name="bid" parameter-name="x" parameter-value="#{query.x}"/>
        <page view-id="/a" conversation="bid"><rewrite pattern="/lot/{x}"/><param name="x" value="#{query.x}"/></page>"##;
    let view = shown(&["conversation.longRunning"]) + &buttons(&["conversation.begin", "probe.give('/a')"]);
    let browser = site(HERE, pages).view("a", view).launch().await.browser();
    let mut tab = browser.open("/lot/r%C3%B6d").await;

    tab.press("conversation.begin").await.press("probe.give('/a')").await;

    assert_eq!(tab.url(), "/lot/r%C3%B6d");
    browser.open("/lot/r%C3%B6d").await.assert_text("[true]");
    browser.open("/lot/blue").await.assert_text("[false]");
}

#[tokio::test]
async fn a_pages_guards_hold_at_its_pattern() {
    let pages = page("/a", &["/open/{x}"], "<restrict>#{false}</restrict>");
    assert_eq!(site(HERE, &pages).launch().await.open("/open/1").await.status(), 401);
}

#[tokio::test]
async fn a_pattern_that_cannot_work_is_reported() {
    assert_refused(linked(&["/find/{x"]), &["pages.xml:2:", "never closed"]).await;

    let pages = page("/a", &["/n/{x}", "/b", "/static/{x}", "/up/../{x}"], "") + &page("/b", &["/n/{y}"], "");
    let app = site(HERE, &pages).launch().await;
    for pattern in ["/n/{y}", "/b", "/static/{x}", "/up/../{x}"] {
        assert_says(app.warnings(), &format!("the pattern `{pattern}` is never used"));
    }
    assert!(!app.warnings().to_string().contains("`/n/{x}` is never"));
}

#[tokio::test]
async fn a_long_path_that_nearly_matches_is_refused_without_backtracking() {
    let app = linked(&["/{a}-{b}-{c}-{d}-{e}!{f}-{x}"]).launch().await;
    assert_eq!(app.open(&format!("/{}", "-".repeat(50_000))).await.status(), 404);
}
