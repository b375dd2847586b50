//! What runs for a view, and in which order.

use seam::prelude::*;

use super::site::{Site, form, shown, site, site_with};
use crate::kit::{note, notes, xml};

const HERE: &str = module_path!();

#[component(name = "sheet")]
#[derive(Default)]
struct Sheet {
    pub id: u32,
    pub count: u32,
}

#[methods]
impl Sheet {
    pub fn set_id(&mut self, id: u32) {
        note("parameter");
        self.id = id;
    }

    pub fn set_count(&mut self, count: u32) {
        note("count");
        self.count = count;
    }

    #[observer("seam.beginConversation")]
    fn began(&self) {
        note("begin");
    }
}

const COUNT: &str = r##"<s:field label="Count" bind="#{sheet.count}"/>"##;

#[tokio::test]
async fn entries_run_from_the_shortest_prefix_to_the_exact_one() {
    let pages = r##"<page view-id="/shop/cart.xhtml" action="#{probe.note('exact')}"/>
        <page view-id="/shop/c*" action="#{probe.note('longer')}"/>
        <page view-id="/other/*" action="#{probe.note('other')}"/>
        <page view-id="*" action="#{probe.note('all')}"/>
        <page view-id="/shop/*" action="#{probe.note('shop')}"/>"##;
    let app = site(HERE, pages).view("shop/cart", "").launch().await;

    assert_eq!(app.open("/shop/cart").await.status(), 200);

    assert_eq!(notes(), ["all", "shop", "longer", "exact"]);
    assert_eq!(app.open("/shop/nothing").await.status(), 404);
}

#[tokio::test]
async fn an_entrys_steps_have_a_fixed_order_whatever_the_files() {
    let pages = r##"<page view-id="/a" action="#{probe.note('attribute')}">
          <action execute="#{probe.note('first')}"/>
          <action execute="#{probe.note('second')}"/>
          <raise-event type="ping"/>
          <in name="five" value="#{sheet.count}"/>
          <begin-conversation/>
          <header name="X-Step">#{probe.check('header')}</header>
          <restrict>#{probe.check('restrict')}</restrict>
        </page>
        <page view-id="*" action="#{probe.put('event', 'five', '5')}"/>"##;
    let app = site(HERE, pages).view("a", shown(&["sheet.count"])).launch().await;

    let tab = app.open("/a").await;

    assert_eq!(notes(), ["restrict", "header", "begin", "count", "ping", "attribute", "first", "second"]);
    assert_eq!(tab.assert_text("[5]").header("X-Step"), Some("true"));
}

#[tokio::test]
async fn a_postback_goes_from_parameters_through_the_form_to_the_page_actions() {
    let pages = r##"<page view-id="/a">
          <param name="id" value="#{sheet.id}"/>
          <restrict>#{probe.check('restrict')}</restrict>
          <action execute="#{probe.note('always')}"/>
          <action execute="#{probe.note('first visit')}" on-postback="false"/>
          <action execute="#{probe.note('invalid')}" if="#{validation.failed}"/>
          <navigation from-action="#{probe.note('action')}"><raise-event type="ping"/></navigation>
        </page>"##;
    let app = site(HERE, pages).view("a", form(COUNT, &["probe.note('action')"])).launch().await;
    let mut tab = app.open("/a?id=1").await;
    assert_eq!(notes(), ["parameter", "restrict", "always", "first visit"]);

    tab.fill("Count", "2").press("probe.note('action')").await;
    assert_eq!(notes(), ["parameter", "restrict", "count", "action", "ping", "restrict", "always"]);

    tab.fill("Count", "many").press("probe.note('action')").await;
    assert_eq!(notes(), ["parameter", "restrict", "restrict", "always", "invalid"]);
}

#[tokio::test]
async fn a_page_action_that_leaves_skips_the_rest_and_needs_no_template() {
    let pages = r##"<page view-id="/old*">
          <action execute="moved"/>
          <action execute="#{probe.note('same entry')}"/>
          <navigation><rule if-outcome="moved"><render view-id="/b"/></rule></navigation>
        </page>
        <page view-id="/old" action="#{probe.note('later entry')}"/>
        <page view-id="/b" action="#{probe.note('b')}"/>
        <page view-id="/void" action="#{probe.doNothing}"><navigation><redirect view-id="/a"/></navigation></page>"##;
    let app = site(HERE, pages).launch().await;

    assert_eq!(app.open("/old").await.view_id(), Some("/b"));
    assert_eq!(notes(), ["b"]);
    assert_eq!(app.open("/void").await.url(), "/a");
}

#[tokio::test]
async fn a_view_that_a_page_action_renders_is_guarded_too() {
    let pages = r##"<page view-id="/go" action="go"><param name="to"/>
          <navigation><render view-id="/#{to}"/></navigation>
        </page>
        <page view-id="/a" login-required="true"><begin-conversation/></page>
        <page view-id="/b"><restrict>#{false}</restrict></page>"##;
    let app = site_with(HERE, r#"login-view-id="/login""#, pages).view("login", "").view("_part", "").launch().await;

    app.open("/go?to=a").await.assert_path("/login");
    app.open("/go?to=b").await.assert_path("/login");
    assert_eq!(notes(), [""; 0]);
    for missing in ["_part", "nothing", "../a"] {
        assert_eq!(app.open(&format!("/go?to={missing}")).await.status(), 404, "{missing}");
    }
}

#[tokio::test]
async fn guards_go_through_the_stack_and_stop_at_the_first_that_fails() {
    let pages = r##"<page view-id="/task/*" conversation-required="true"/>
        <page view-id="/task/one" login-required="true"/>
        <page view-id="/both" login-required="true" conversation-required="true"/>
        <page view-id="/self" conversation-required="true"><begin-conversation/></page>"##;
    let site = site_with(HERE, r#"login-view-id="/a" no-conversation-view-id="/b""#, pages);
    let app = site.view("task/one", "").view("both", "").view("self", "").launch().await;

    for (asked, reached) in [("/task/one", "/b"), ("/both", "/a"), ("/self", "/b")] {
        app.open(asked).await.assert_path(reached);
    }
    assert_eq!(notes(), [""; 0]);
}

#[tokio::test]
async fn components_xml_overrides_the_attributes_of_pages() {
    let pages =
        r#"<page view-id="/secret" login-required="true"/><page view-id="/step" conversation-required="true"/>"#;
    let overrides = r#"<navigation:pages xmlns:navigation="http://jboss.org/schema/seam/navigation"
        login-view-id="/b" no-conversation-view-id="/b"/>"#;
    let site = site_with(HERE, r#"login-view-id="/a" no-conversation-view-id="/a""#, pages);
    let app = site.file("components.xml", xml(overrides)).view("secret", "").view("step", "").launch().await;

    app.open("/secret").await.assert_path("/b");
    app.open("/step").await.assert_path("/b");
}

#[tokio::test]
async fn a_links_action_runs_after_the_parameters_and_before_the_page_actions() {
    let pages = r##"<page view-id="/b" action="#{probe.note('page')}">
          <param name="id" value="#{sheet.id}"/>
          <navigation><rule if-outcome="away"><redirect view-id="/home"/></rule></navigation>
        </page>"##;
    let links = r##"<s:link view="/b" action="#{probe.note('link')}">Stay</s:link>
        <s:link view="/b" action="away">Leave</s:link>"##;
    let app = site(HERE, pages).view("a", links).view("home", "").launch().await;
    let mut tab = app.open("/a").await;

    assert_eq!(tab.follow("Stay").await.view_id(), Some("/b"));
    assert_eq!(notes(), ["parameter", "link", "page"]);

    tab.back().follow("Leave").await.assert_path("/home");
    assert_eq!(notes(), ["parameter"]);
}
