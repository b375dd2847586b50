//! Pages that turn a user away, and the way back to them.

use std::time::Duration;

use super::{club, log_in};
use crate::kit::{assert_refused, notes};
use crate::pages::site::{Site, buttons, graded, shown, site};

const MEMBERS: &str = r##"<page view-id="*" login-required="true"/>
    <page view-id="/a" action="#{probe.note('page action')}"><param name="q"/></page>"##;

#[tokio::test]
async fn a_page_that_needs_a_login_runs_nothing_for_an_anonymous_user() {
    let app = club(MEMBERS).view("a", buttons(&["probe.note('action')"])).launch().await;
    let mut tab = app.open("/a?q=1").await;
    assert_eq!(graded(tab.assert_path("/login")), ["warn: Please log in first."]);
    assert_eq!(notes(), ["notLoggedIn"]);
    log_in(&mut tab, "ada").await;
    app.advance(Duration::from_secs(31 * 60));
    notes();

    tab.press("probe.note('action')").await.assert_path("/login");

    assert_eq!(notes(), ["notLoggedIn"]);
    assert!(log_in(&mut tab, "ada").await.url().starts_with("/a?q=1"), "{}", tab.url());
    assert!(!notes().contains(&"action".to_owned()));
}

#[tokio::test]
async fn each_tab_returns_to_the_page_that_it_wanted() {
    let browser = club(MEMBERS).launch().await.browser();
    let (mut first, mut second) = (browser.open("/a?q=a%26b&r=2").await, browser.open("/b").await);
    assert_eq!(browser.open("/favicon.ico").await.status(), 404);
    first.press("identity.login").await.assert_path("/login");

    log_in(&mut first, "ada").await.assert_message("Welcome, ada.");
    log_in(&mut second, "ada").await.assert_path("/b");

    assert!(first.url().starts_with("/a?q=a%26b&r=2"), "{}", first.url());
}

#[tokio::test]
async fn reloading_the_login_page_keeps_the_page_to_return_to_in_this_browser_alone() {
    let app = club(MEMBERS).launch().await;
    let mut tab = app.open("/a?q=1").await;
    app.advance(Duration::from_secs(3600));

    assert_eq!(tab.reload().await.reload().await.messages(), [""; 0]);

    assert_ne!(log_in(&mut app.open(tab.url()).await, "ada").await.path(), "/a");
    assert!(log_in(&mut tab, "ada").await.url().starts_with("/a?q=1"), "{}", tab.url());
}

#[tokio::test]
async fn two_tabs_each_return_to_their_own_conversation() {
    let pages = r##"<conversation name="n"/>
        <page view-id="/a" action="#{probe.put('conversation', 'x', q)}"><param name="q"/><begin-conversation/></page>
        <page view-id="/c" conversation="n" action="#{probe.put('conversation', 'x', 'named')}"><begin-conversation/></page>
        <page view-id="/b" login-required="true" conversation-required="true"/>
        <page view-id="/d" login-required="true" conversation-required="true" conversation="n"/>"##;
    let site =
        club(pages).view("a", r#"<s:link view="/b">Pay</s:link>"#).view("c", r#"<s:link view="/d">Pay</s:link>"#);
    let browser = site.view("b", shown(&["x"])).view("d", shown(&["x"])).launch().await.browser();
    let mut tabs = Vec::new();
    for (address, kept) in [("/a?q=one", "[one]"), ("/a?q=two", "[two]"), ("/c?n=7", "[named]")] {
        let mut tab = browser.open(address).await;
        tab.follow("Pay").await.reload().await.assert_path("/login");
        tabs.push((tab, kept));
    }

    for (mut tab, kept) in tabs {
        log_in(&mut tab, "ada").await.assert_text(kept);
    }
}

#[tokio::test]
async fn a_conversation_goes_on_after_the_login_that_interrupted_it() {
    let pages = r##"<page view-id="/a" action="#{probe.put('conversation', 'x', 'kept')}"><begin-conversation/></page>
        <page view-id="/b" login-required="true" conversation-required="true"/>"##;
    let site = club(pages).view("a", r#"<s:link view="/b">Pay</s:link>"#).view("b", shown(&["x"]));
    let mut tab = site.launch().await.open("/a").await;

    log_in(tab.follow("Pay").await, "ada").await.assert_path("/b").assert_text("[kept]");
}

#[tokio::test]
async fn a_user_whose_session_expired_in_a_task_logs_in_first_and_is_then_told() {
    let pages = r#"<page view-id="/a" login-required="true"><begin-conversation/></page>
        <page view-id="/b*" conversation-required="true" no-conversation-view-id="/home"/>
        <page view-id="/b" login-required="true"/>"#;
    let app = club(pages).view("a", r#"<s:link view="/b">On</s:link>"#).launch().await;
    let mut tab = app.open("/a").await;
    log_in(&mut tab, "ada").await;
    app.advance(Duration::from_secs(31 * 60));

    log_in(tab.follow("On").await, "ada").await.assert_path("/home").assert_text("That task has expired.");
}

#[tokio::test]
async fn an_empty_restriction_asks_for_the_permission_to_render_or_restore_the_view() {
    let site = club(r#"<page view-id="/a"><restrict/></page>"#).view("a", buttons(&["probe.note('action')"]));
    let app = site.launch().await;
    let cases = [
        ("ada", 403, &["restore /a", "restore /a.xhtml", "notAuthorized"][..]),
        ("admin", 200, &["restore /a", "action", "render /a"]),
    ];
    for (name, status, noted) in cases {
        let mut tab = app.open("/a").await;
        log_in(&mut tab, name).await.assert_path("/a");
        notes();
        assert_eq!(tab.press("probe.note('action')").await.status(), status);
        assert_eq!(notes(), noted);
    }
}

#[tokio::test]
async fn a_failed_check_sends_the_anonymous_to_log_in_and_refuses_the_rest() {
    let checks = [
        r##"<restrict>#{s:hasRole('admin')}</restrict>"##,
        r##"<action execute="#{identity.checkRole('admin')}"/>"##,
        r##"<action execute="#{identity.checkPermission('vault', 'open')}"/>"##,
    ];
    for check in checks {
        let pages = format!(r#"<page view-id="/a">{check}</page>"#);
        let app = club(&pages).launch().await;
        let mut tab = app.open("/a").await;
        assert_eq!(notes().last().unwrap(), "notLoggedIn");
        assert_eq!(log_in(&mut tab, "ada").await.status(), 403);
        assert_eq!(notes().last().unwrap(), "notAuthorized");
        assert_eq!(log_in(&mut app.open("/a").await, "admin").await.view_id(), Some("/a"));

        assert_eq!(site("it::login", &pages).launch().await.open("/a").await.status(), 401);
    }
}

#[tokio::test]
async fn the_applications_own_handlers_can_take_both_refusals() {
    let pages = r##"<page view-id="/a"><restrict>#{s:hasRole('admin')}</restrict></page>
        <exception class="NotLoggedIn"><redirect view-id="/login"><message>Members only.</message></redirect></exception>
        <exception class="Authorization"><redirect view-id="/b"><message>Admins only.</message></redirect></exception>"##;
    let mut tab = club(pages).launch().await.open("/a").await;
    assert_eq!(tab.messages(), ["Members only."]);

    log_in(&mut tab, "ada").await.assert_path("/b").assert_message("Admins only.");
}

#[tokio::test]
async fn a_page_that_needs_a_login_stops_start_up_if_there_is_no_login_view() {
    assert_refused(site("it::login", MEMBERS), &["login-view-id", "pages.xml:2"]).await;
}
