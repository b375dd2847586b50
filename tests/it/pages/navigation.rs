//! From an outcome to the next page.

use seam::prelude::*;
use seam::testing::{Tab, TestApp};

use super::site::{Site, buttons, cid, form, graded, shown, site};
use crate::kit::{assert_refused, notes};

const HERE: &str = module_path!();

#[derive(Clone, Reflect)]
enum Stock {
    SoldOut,
}

#[component(name = "clerk")]
#[derive(Default)]
struct Clerk {
    pub name: String,
}

#[methods]
impl Clerk {
    pub fn check_stock(&self) -> Stock {
        Stock::SoldOut
    }

    pub fn show(&self) -> Redirect {
        Redirect::to("/b").param("q", "a b&#{1}")
    }
}

/// `/home` has a button for each action. `/a` and `/b` show the variables `x` and `y`.
async fn crossroads(pages: &str, actions: &[&str]) -> TestApp {
    let values = shown(&["x", "y"]);
    site(HERE, pages).view("home", buttons(actions)).view("a", &values).view("b", &values).launch().await
}

/// Asserts which view each action leads to.
async fn assert_leads(pages: &str, cases: &[(&str, &str)]) {
    let app = crossroads(pages, &cases.iter().map(|(action, _)| *action).collect::<Vec<_>>()).await;
    for (action, view) in cases {
        assert_eq!(app.open("/home").await.press(action).await.view_id(), Some(*view), "after `{action}`");
    }
}

/// Presses a button whose navigation is `inside`.
async fn navigate(inside: &str, more_pages: &str) -> Tab {
    let pages = format!(r#"<page view-id="/home"><navigation>{inside}</navigation></page>{more_pages}"#);
    let mut tab = crossroads(&pages, &["probe.doNothing"]).await.open("/home").await;
    tab.press("probe.doNothing").await;
    tab
}

#[tokio::test]
async fn a_path_or_a_redirect_value_goes_past_the_rules() {
    let pages = r#"<page view-id="/home"><navigation><redirect view-id="/a"/></navigation></page>"#;
    let app = crossroads(pages, &["probe.give('/b.xhtml')", "clerk.show", "probe.give('//b')"]).await;
    let mut tab = app.open("/home").await;

    assert_eq!(tab.press("probe.give('/b.xhtml')").await.url(), "/b");
    assert_eq!(tab.back().press("clerk.show").await.url(), "/b?q=a%20b%26%23%7B1%7D");
    tab.back().press("probe.give('//b')").await;
    assert!(tab.redirects().iter().all(|redirect| !redirect.location.starts_with("//")), "{:?}", tab.redirects());
}

#[tokio::test]
async fn an_outcome_that_nothing_matches_shows_the_page_again() {
    assert_leads("", &[("probe.give('a')", "/home"), ("probe.doNothing", "/home")]).await;
}

#[tokio::test]
async fn the_most_specific_entry_and_the_actions_own_navigation_come_first() {
    let pages = r##"<page view-id="*"><navigation><rule><render view-id="/b"/></rule></navigation></page>
        <page view-id="/home">
          <navigation><rule><render view-id="/a"/></rule></navigation>
          <navigation from-action="#{probe.do_nothing()}"><render view-id="/b"/></navigation>
          <navigation from-action="#{probe.give('own')}"><rule if-outcome="other"><render/></rule></navigation>
        </page>"##;
    assert_leads(pages, &[("probe.give('any')", "/a"), ("probe.doNothing", "/b"), ("probe.give('own')", "/b")]).await;
}

#[tokio::test]
async fn the_first_rule_that_fits_wins_and_a_bare_rule_needs_an_outcome() {
    let pages = r##"<page view-id="/home"><navigation>
          <rule if-outcome="both" if="#{false}"><render view-id="/a"/></rule>
          <rule if-outcome="sold_out"><render view-id="/a"/></rule>
          <rule><render view-id="/b"/></rule>
          <rule if-outcome="late"><render view-id="/a"/></rule>
        </navigation></page>"##;
    let cases = [
        ("probe.give('both')", "/b"),
        ("clerk.checkStock", "/a"),
        ("probe.give('late')", "/b"),
        ("probe.doNothing", "/home"),
    ];
    assert_leads(pages, &cases).await;
}

#[tokio::test]
async fn a_condition_alone_and_the_navigations_own_elements_take_a_null_outcome() {
    let rules = |holds| format!(r##"<rule if="#{{{holds}}}"><render view-id="/a"/></rule><render view-id="/b"/>"##);
    assert_eq!(navigate(&rules(true), "").await.view_id(), Some("/a"));
    assert_eq!(navigate(&rules(false), "").await.view_id(), Some("/b"));
}

#[tokio::test]
async fn evaluate_replaces_the_outcome() {
    let pages = r##"<page view-id="/home">
          <navigation from-action="#{probe.doNothing}" evaluate="#{1 + 1}">
            <rule if-outcome="2"><render view-id="/a"/></rule>
          </navigation>
          <navigation evaluate="#{null}"><rule><render view-id="/b"/></rule></navigation>
        </page>"##;
    assert_leads(pages, &[("probe.doNothing", "/a"), ("probe.give('any')", "/home")]).await;
}

#[tokio::test]
async fn a_rules_effects_have_a_fixed_order() {
    let inside = r##"<redirect view-id="/#{probe.check('redirect') ? 'a' : 'b'}"/>
        <raise-event type="ping"/>
        <out name="x" value="#{conversation.longRunning}"/>
        <out name="y" value="#{probe.check('out')}" scope="event"/>
        <begin-conversation/>"##;
    navigate(inside, "").await.assert_path("/a").assert_text("[true][]");
    assert_eq!(notes(), ["out", "ping", "redirect"]);
}

#[tokio::test]
async fn a_rule_that_leads_nowhere_hands_over_to_the_next_entry() {
    let inside = r##"<rule if="#{true}"><out name="x" value="kept"/></rule>
        <rule if="#{true}"><render view-id="/a"/></rule>"##;
    let tab = navigate(inside, r#"<page view-id="*"><navigation><render view-id="/b"/></navigation></page>"#).await;
    assert_eq!(tab.assert_text("[kept]").view_id(), Some("/b"));
}

#[tokio::test]
async fn render_stays_in_the_request_and_runs_a_views_steps_once() {
    let pages = r##"<page view-id="/home"><navigation><render view-id="/a"/></navigation></page>
        <page view-id="/a" action="#{probe.note('a')}"><param name="x"/><navigation><render/></navigation></page>"##;
    let mut tab = crossroads(pages, &["probe.doNothing"]).await.open("/home").await;

    tab.send(tab.request_for("probe.doNothing").with_field("x", "unread")).await.assert_text("[][]");

    assert_eq!((tab.path(), tab.view_id(), tab.redirects().len()), ("/home", Some("/a"), 0));
    assert_eq!(notes(), ["a"]);
}

#[tokio::test]
async fn a_redirect_is_303_after_a_post_and_302_otherwise() {
    let tab = navigate("<redirect/>", "").await;
    assert_eq!((tab.redirects()[0].status, tab.url()), (303, "/home"));
    let tab = navigate(r#"<redirect view-id="/a"/>"#, r#"<page view-id="/a" action="/b"/>"#).await;
    assert_eq!(tab.redirects().iter().map(|redirect| redirect.status).collect::<Vec<_>>(), [303, 302]);
}

#[tokio::test]
async fn a_redirect_has_its_own_parameters_then_the_pages_then_the_conversation() {
    let target = r##"<page view-id="/a"><param name="x" value="#{clerk.name}"/></page>"##;
    for (include, expected) in [(true, "/a?n=2&none=&x=&cid="), (false, "/a?n=2&none=&cid=")] {
        let inside = format!(
            r##"<begin-conversation/><redirect view-id="/a" include-page-params="{include}">
                  <param name="n" value="#{{1 + 1}}"/><param name="none" value="#{{null}}"/>
                </redirect>"##
        );
        let tab = navigate(&inside, target).await;
        assert_eq!(tab.url(), format!("{expected}{}", cid(tab.url()).unwrap()));
    }
}

#[tokio::test]
async fn a_url_is_used_as_it_is_with_its_values_encoded() {
    let tab = navigate(r##"<begin-conversation/><redirect url="/elsewhere?q=#{'a&amp;b c'}"/>"##, "").await;
    assert_eq!(tab.redirects()[0].location, "/elsewhere?q=a%26b%20c");
}

#[tokio::test]
async fn a_rules_message_has_a_severity_and_may_belong_to_a_field() {
    let tab = navigate(r##"<redirect view-id="/a"><message>Saved #{1 + 1}.</message></redirect>"##, "").await;
    assert_eq!(graded(&tab), ["info: Saved 2."]);
    let tab = navigate(r#"<render><message severity="WARN">Careful.</message></render>"#, "").await;
    assert_eq!(graded(&tab), ["warn: Careful."]);

    let pages = r#"<page view-id="/a"><navigation>
        <render><message severity="error" for="name">Taken.</message></render></navigation></page>"#;
    let view = form(r##"<s:field label="Name" bind="#{clerk.name}"/>"##, &["probe.doNothing"]);
    let mut tab = site(HERE, pages).view("a", view).launch().await.open("/a").await;
    assert_eq!(tab.press("probe.doNothing").await.error("Name").as_deref(), Some("Taken."));
}

#[tokio::test]
async fn a_file_that_cannot_work_stops_start_up() {
    let page = |inside: &str| format!(r#"<page view-id="/a">{inside}</page>"#);
    let cases = [
        ("<page/>".to_owned(), "view-id"),
        (page("<navigation/><navigation/>"), "a second `<navigation>`"),
        (page(&r##"<navigation from-action="#{a.b}"/>"##.repeat(2)), "a second `<navigation>` for"),
        (page("<begin-conversation/><end-conversation/>"), "both begin and end"),
        (page("<param/>"), "needs a `name`"),
        (r##"<conversation parameter-name="n" parameter-value="#{n}"/>"##.to_owned(), "name"),
        (r##"<conversation name="c" parameter-name="n" parameter-value="#{n}"/>"##.repeat(2), "`c`"),
        (page(r#"<begin-conversation pageflow="order"/>"#), "no pageflow `order`"),
        (r#"<page view-id="/a" login-required="true"/>"#.to_owned(), "no login view"),
    ];
    for (pages, words) in cases {
        assert_refused(site(HERE, &pages), &["pages.xml:2:", words]).await;
    }
}
