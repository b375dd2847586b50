//! What a conversation records of its pages, and the list of those that are open.

use std::time::Duration;

use seam::testing::{Tab, TestApp};

use super::order::{inside, order, shop};
use crate::kit::notes;
use crate::pages::site::{Site, buttons, shown};

const LIST: &str = r##"{% for entry in conversationList %}
  <p>{{ entry.description }}{% if entry.current %}*{% endif %}</p>
  <s:link action="#{entry.select}">Resume {{ entry.description }}</s:link>
  <s:link action="#{entry.destroy}">Close {{ entry.description }}</s:link>
{% endfor %}"##;

async fn office() -> TestApp {
    let pages = r#"<page view-id="/list" switch="disabled"/>
        <page view-id="/b*" timeout="1000"><description>General</description></page>
        <page view-id="/b" timeout="60000"><description>Specific</description></page>"#;
    let facts = shown(&["conversation.viewId", "conversation.description", "conversation.timeout"]);
    let view = facts + &buttons(&["conversation.setTimeout(5000)"]);
    shop(module_path!(), pages).view("list", format!("{view}{LIST}")).view("a", &view).view("b", &view).launch().await
}

fn listed(tab: &Tab) -> Vec<String> {
    tab.find_all("p").iter().map(|entry| entry.text().to_owned()).collect()
}

#[tokio::test]
async fn each_render_records_its_view_description_and_timeout() {
    let app = office().await;
    let mut tab = order(&app.browser(), "tea").await;
    let [a, b, list] = ["/a", "/b", "/list"].map(|view| inside(&tab, view));

    tab.open(&list).await.assert_text("[/confirm][Order of tea][1800000]");
    tab.press("conversation.setTimeout(5000)").await.open(&a).await.assert_text("[/a][Order of tea][5000]");
    tab.open(&b).await.assert_text("[/b][Specific][60000]");

    app.advance(Duration::from_secs(59));
    assert_eq!(listed(tab.open("/list").await), ["Specific"]);
    app.advance(Duration::from_secs(2));
    assert_eq!(listed(tab.open("/list").await), [""; 0]);
}

#[tokio::test]
async fn the_list_has_the_open_conversations_with_a_description_last_used_first() {
    let browser = office().await.browser();
    let (mut tea, jam) = (order(&browser, "tea").await, order(&browser, "jam").await);
    order(&browser, "oil").await.press("order.confirm").await;
    browser.open("/home").await.press("order.start").await;

    assert_eq!(listed(&browser.open("/list").await), ["Order of jam", "Order of tea"]);
    tea.reload().await;
    assert_eq!(listed(&browser.open("/list").await), ["Order of tea", "Order of jam"]);
    assert_eq!(listed(&browser.open(&inside(&jam, "/list")).await), ["Order of jam*", "Order of tea"]);
}

#[tokio::test]
async fn an_entry_can_be_resumed_or_closed() {
    let browser = office().await.browser();
    let (mut tea, jam) = (order(&browser, "tea").await, order(&browser, "jam").await);
    let mut tab = browser.open(&inside(&jam, "/list")).await;

    assert_eq!(tab.follow("Resume Order of tea").await.assert_text("[tea][true]").url(), tea.url());
    assert_eq!(listed(tab.back().follow("Close Order of tea").await), ["Order of jam*"]);
    assert_eq!(listed(tab.follow("Close Order of jam").await), [""; 0]);

    assert_eq!(notes(), ["destroyed tea", "destroyed jam"]);
    tea.press("order.confirm").await.assert_message("That task was already cancelled.");
}

#[tokio::test]
async fn past_the_limit_a_conversation_without_input_goes_first_and_the_user_is_told() {
    // A request that writes data stores its conversation earlier than one that does not.
    for action in ["probe.doNothing", "probe.write(conversation.id)"] {
        let pages = format!(r##"<page view-id="/b" action="#{{{action}}}"><begin-conversation/></page>"##);
        let site = shop(module_path!(), &pages).view("b", buttons(&["order.save"]));
        let browser = site.set("limits.conversations", 2).launch().await.browser();
        let mut tea = order(&browser, "tea").await;
        let mut idle = browser.open("/b").await;

        browser.open("/b").await;

        idle.press("order.save").await.assert_text("too many others were open");
        tea.press("order.confirm").await.assert_message("Ordered tea.");
    }
}
