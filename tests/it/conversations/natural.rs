//! Conversations that are named after what they are about.

use futures_util::future::join_all;
use seam::prelude::*;
use seam::testing::{Browser, Request, Tab};

use crate::kit::{assert_refused, note, notes};
use crate::pages::site::{Site, buttons, cid, form, shown, site, site_with};

#[component(name = "bid", scope = conversation)]
#[derive(Default)]
struct Bid {
    pub lot: Option<String>,
    pub amount: u32,
}

#[methods]
impl Bid {
    #[begin]
    pub fn open(&self) {
        note("opened");
    }

    #[begin(id = "sale:#{lot}")]
    pub fn open_lot(&mut self, lot: String) -> Redirect {
        note("opened");
        self.lot = Some(lot);
        Redirect::to("/review")
    }

    #[begin(nested)]
    pub fn nest(&self) {}

    pub fn next_lot(&self, messages: Use<Messages>) -> Redirect {
        messages.info("On to the next.");
        Redirect::to("/bid").param("lot", "next")
    }

    #[end]
    pub fn place(&self, messages: Use<Messages>) -> Redirect {
        note(format!("placed {}", self.amount));
        messages.info("Placed.");
        Redirect::to("/a")
    }

    #[cancel]
    pub fn cancel(&self) -> Redirect {
        Redirect::to("/home")
    }
}

const PAGES: &str = r##"<conversation name="sale" parameter-name="lot" parameter-value="#{bid.lot}"/>
    <page view-id="/home">
      <param name="id" value="#{bid.lot}"/>
      <navigation from-action="#{bid.open}"><redirect view-id="/bid"/></navigation>
    </page>
    <page view-id="/bid" conversation="sale">
      <param name="lot" value="#{bid.lot}"/>
      <begin-conversation join="true"/>
      <description>Lot #{bid.lot}</description>
    </page>
    <page view-id="/review" conversation="sale" conversation-required="true"/>
    <page view-id="/enter" action="/review"><param name="id" value="#{bid.lot}"/><begin-conversation conversation="sale"/></page>
    <page view-id="/door" conversation="sale"/>
    <page view-id="/b"><param name="id" value="#{bid.lot}"/><begin-conversation join="true"/></page>"##;

fn auctions() -> App {
    let state = shown(&["conversation.id", "bid.amount"]);
    let amount = r##"<s:field label="Amount" bind="#{bid.amount}"/>"##;
    let actions =
        ["probe.doNothing", "probe.give('/review')", "bid.open", "bid.nest", "bid.nextLot", "bid.place", "bid.cancel"];
    let links = r#"<s:link view="/review">Review</s:link><s:link view="/a">Aside</s:link>"#;
    let step = format!("{state}{}{links}", form(amount, &actions));
    let home = r##"<s:link action="#{bid.open}" conversationName="sale">By link</s:link>
        <s:form><s:submit action="#{bid.open}" conversationName="sale">By button</s:submit></s:form>
        {% for entry in conversationList %}<s:link action="#{entry.select}">Resume {{ entry.id }}</s:link>{% endfor %}"##;
    let app = site_with(module_path!(), r#"no-conversation-view-id="/home""#, PAGES);
    let app =
        app.view("home", format!("{home}{links}{}", buttons(&["bid.open", "bid.openLot('7')", "bid.openLot('')"])));
    ["bid", "review", "door", "a", "b"].into_iter().fold(app, |app, name| app.view(name, &step))
}

async fn browser() -> Browser {
    auctions().launch().await.browser()
}

/// A new tab at `/bid`, with an amount entered.
async fn bid(browser: &Browser, lot: &str, amount: u32) -> Tab {
    let mut tab = browser.open(&format!("/bid?lot={lot}")).await;
    tab.fill("Amount", amount).press("probe.doNothing").await;
    tab
}

#[tokio::test]
async fn the_pages_parameter_starts_and_then_finds_its_conversation() {
    let app = auctions().launch().await;
    let browser = app.browser();
    let tab = bid(&browser, "7", 40).await;

    assert_eq!((tab.url(), tab.href("Review").as_str()), ("/bid?lot=7", "/review?lot=7"));
    for address in ["/review?lot=7", "/a?cid=sale:7", &tab.href("Aside")] {
        browser.open(address).await.assert_text("[sale:7][40]");
    }
    browser.open("/door?lot=8").await.assert_text("[sale:8][0]");
    app.open("/bid?lot=7").await.assert_text("[sale:7][0]");
    browser.open("/review?lot=8").await.assert_path("/home").assert_message("not in progress");
}

#[tokio::test]
async fn a_link_from_outside_takes_the_value_from_the_model() {
    let browser = browser().await;

    assert_eq!(browser.open("/home?id=9").await.href("Review"), "/review?lot=9");
    assert_eq!(browser.open("/b?id=9").await.href("Review"), "/review?lot=9");
    assert!(cid(&browser.open("/b").await.href("Review")).is_some());
}

#[tokio::test]
async fn a_redirect_names_the_conversation_and_its_earlier_pages_still_work() {
    let browser = browser().await;
    let mut tab = browser.open("/b?id=7").await;

    tab.fill("Amount", 5).press("probe.give('/review')").await.assert_text("[sale:7][5]");

    assert_eq!(tab.url(), "/review?lot=7");
    tab.back().fill("Amount", 6).press("probe.doNothing").await.assert_text("[sale:7][6]");
}

#[tokio::test]
async fn a_conversation_cannot_take_an_id_that_is_null_or_in_use() {
    let app = auctions().launch().await;
    let browser = app.browser();
    bid(&browser, "7", 40).await;

    for (address, logged) in [("/b", "`#{bid.lot}` is null"), ("/b?id=7", "which another one has")] {
        assert_eq!(browser.open(address).await.press("probe.give('/review')").await.status(), 500);
        assert!(app.log().contains(logged), "{}", app.log());
    }
    assert_eq!(browser.open("/home").await.press("bid.openLot('')").await.status(), 500);
    browser.open("/bid?lot=7").await.assert_text("[sale:7][40]");
}

#[tokio::test]
async fn beginning_one_that_exists_skips_the_method_and_goes_to_its_last_view() {
    let browser = browser().await;
    bid(&browser, "7", 40).await.follow("Review").await;
    let home = browser.open("/home?id=7").await;

    let tabs = [
        home.duplicate().follow("By link").await.duplicate(),
        home.duplicate().press("By button").await.duplicate(),
        home.duplicate().press("bid.openLot('7')").await.duplicate(),
        browser.open("/enter?id=7").await,
    ];

    for tab in tabs {
        assert_eq!(tab.assert_text("[sale:7][40]").url(), "/review?lot=7");
    }
    assert_eq!(notes(), [""; 0]);
    assert_eq!(browser.open("/home?conversationName=nope").await.status(), 400);
}

#[tokio::test]
async fn a_new_conversation_gives_way_to_the_one_that_has_its_id() {
    let browser = browser().await;
    bid(&browser, "7", 40).await;

    let mut tab = browser.open("/home?id=7").await;
    tab.press("bid.open").await.assert_path("/bid").assert_text("[sale:7][40]");

    assert_eq!(browser.open("/home").await.follow("Resume sale:7").await.url(), "/bid?lot=7");
}

#[tokio::test]
async fn parallel_starts_of_one_id_make_one_conversation_on_one_node_or_two() {
    for (nodes, button) in [(1, "By button"), (1, "bid.openLot('7')"), (2, "By button"), (2, "bid.open")] {
        let app = seam::testing::TestApp::builder(auctions()).nodes(nodes).start().await;
        let browser = app.browser();
        let mut tabs = Vec::new();
        for _ in 0..6 {
            tabs.push(browser.open("/home?id=7").await);
        }

        let mut tabs = join_all(tabs.iter_mut().map(|tab| tab.press(button))).await;

        tabs[0].fill("Amount", 40).press("probe.doNothing").await;
        let inner = tabs[0].href("Aside");
        for tab in &mut tabs[1..] {
            assert_eq!(tab.href("Aside"), inner);
            tab.reload().await.assert_text("[sale:7][40]");
        }
    }
}

#[tokio::test]
async fn parallel_visits_and_forms_of_one_id_meet_in_one_conversation() {
    let browser = browser().await;
    let mut doors = [browser.open("/door?lot=8").await, browser.open("/door?lot=8").await];

    let visits = join_all((0..6).map(|_| browser.open("/bid?lot=7"))).await;
    let doors = join_all(doors.iter_mut().map(|tab| tab.press("bid.open"))).await;

    assert!(visits.iter().all(|tab| tab.href("Aside") == visits[0].href("Aside")));
    assert_eq!(doors[0].href("Aside"), doors[1].href("Aside"));
    assert_eq!(notes(), ["opened"]);
}

#[tokio::test]
async fn a_form_from_an_earlier_life_of_the_id_never_runs_in_a_later_one() {
    let browser = browser().await;
    let mut before_any = browser.open("/door?lot=7").await;
    let mut first = bid(&browser, "7", 40).await;
    first.duplicate().press("bid.place").await.assert_message("Placed.");
    browser.open("/review?lot=7").await.assert_path("/a").assert_message("already finished");
    let mut second = browser.open("/bid?lot=7").await;
    second.assert_text("[sale:7][0]");

    first.duplicate().press("bid.place").await.assert_path("/a").assert_message("already finished");
    before_any.press("bid.place").await.assert_message("nothing was saved");

    second.reload().await.assert_text("[sale:7][0]");
    second.press("bid.cancel").await;
    first.press("bid.place").await.assert_message("already finished");
    assert_eq!(notes(), ["placed 40"]);
}

#[tokio::test]
async fn a_redirect_to_another_value_leaves_this_conversation_running() {
    let browser = browser().await;
    let mut tab = bid(&browser, "7", 40).await;

    tab.press("bid.nextLot").await.assert_text("[sale:next][0]").assert_message("On to the next.");
    tab.fill("Amount", 3).press("probe.doNothing").await;

    let mut tab = browser.open("/bid?lot=7").await;
    tab.assert_text("[sale:7][40]");
    tab.press("bid.nextLot").await.assert_text("[sale:next][3]").assert_message("On to the next.");
}

#[tokio::test]
async fn a_child_of_a_natural_conversation_keeps_to_itself_on_its_pages() {
    let browser = browser().await;
    let mut tab = bid(&browser, "7", 40).await;

    tab.press("bid.nest").await.follow("Review").await;

    let child = cid(tab.url()).unwrap();
    assert_eq!(tab.assert_text(&format!("[{child}][40]")).url(), format!("/review?lot=7&cid={child}"));
    tab.press("bid.cancel").await.back().reload().await.assert_text("[sale:7][40]");
}

#[tokio::test]
async fn any_text_can_be_an_id_and_survives_a_restart() {
    let app = auctions().launch().await;
    let browser = app.browser();
    let values =
        ["a", "A", "a%20", "a%2Fb", "%C3%A9%F0%9F%8F%A0", "%22%3B%3D%2C%26%23", "x%0D%0Ay", "%00", "%23%7B1%7D", "%3A"];
    for (amount, value) in (1..).zip(values) {
        let mut tab = bid(&browser, value, amount).await;
        assert_eq!(tab.press("probe.give('/review')").await.url(), format!("/review?lot={value}"));
    }

    app.restart().await;

    for (amount, value) in (1..).zip(values) {
        let mut tab = browser.open(&format!("/review?lot={value}")).await;
        tab.assert_text(&format!("][{amount}]"));
        tab.press("bid.place").await.assert_message("Placed.");
        browser.open(&format!("/review?cid={value}")).await.assert_path("/home").assert_message("has expired");
    }
}

#[tokio::test]
async fn an_id_beyond_the_limit_is_refused() {
    let browser = browser().await;

    for (length, status) in [(507, 200), (508, 400)] {
        let response = browser.send(Request::get(format!("/bid?lot={}", "x".repeat(length)))).await;
        assert_eq!(response.status(), status);
    }
    assert_eq!(browser.open(&format!("/enter?id={}", "x".repeat(508))).await.status(), 400);
}

#[tokio::test]
async fn a_name_that_is_not_declared_stops_the_start() {
    let declared = r#"<conversation name="sale"/>"#;
    for entry in [
        r#"<page view-id="/a" conversation="sael"/>"#,
        r#"<page view-id="/a"><begin-conversation conversation="sael"/></page>"#,
    ] {
        let parts = ["pages.xml:2:", "there is no conversation `sael`", "did you mean `sale`?"];
        assert_refused(site(module_path!(), &format!("{declared}{entry}")), &parts).await;
    }
}
