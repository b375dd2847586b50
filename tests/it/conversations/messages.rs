//! Messages, and the `redirect` component.

use seam::prelude::*;

use super::order::{order, shop};
use crate::kit::notes;
use crate::pages::site::{Site, buttons, cid, graded, shown, site};

const HERE: &str = module_path!();

#[component(name = "crier")]
#[derive(Default)]
struct Crier {
    pub id: Option<u32>,
}

#[methods]
impl Crier {
    pub fn all(&self, messages: Use<Messages>) {
        messages.info("Dropped.");
        messages.clear();
        messages.info(Message::key("greeting").arg("Ada"));
        messages.warn(Message::key("unknown.key"));
        messages.error(Message::key("unknown.key").or("Fallback."));
        messages.add(Severity::Fatal, "#{plain}");
    }

    pub fn announce(&self, winner: Out<String>, messages: Use<Messages>) -> Redirect {
        messages.info(el!("#{winner} won."));
        winner.set("Ada".into());
        Redirect::to("/hop")
    }

    pub fn pick(&mut self) {
        self.id = Some(7);
    }
}

#[tokio::test]
async fn a_message_is_text_or_a_key_with_a_severity() {
    let site = site(HERE, "").file("messages/messages.properties", "greeting=Hello, {0}.");
    let mut tab = site.view("a", buttons(&["crier.all", "facesMessages.add('Hi.')"])).launch().await.open("/a").await;

    let expected = ["info: Hello, Ada.", "warn: unknown.key", "error: Fallback.", "fatal: #{plain}"];
    assert_eq!(graded(tab.press("crier.all").await), expected);
    assert_eq!(graded(tab.press("facesMessages.add('Hi.')").await), ["info: Hi."]);
}

#[tokio::test]
async fn a_message_sees_what_the_action_outjected_crosses_redirects_and_shows_once() {
    let site = site(HERE, r#"<page view-id="/hop" action="/b"/>"#);
    let app = site.view("a", buttons(&["conversation.begin", "crier.announce"])).launch().await;
    for steps in [&["crier.announce"][..], &["conversation.begin", "crier.announce"]] {
        let mut tab = app.open("/a").await;
        for step in steps {
            tab.press(step).await;
        }
        assert_eq!(tab.assert_path("/b").messages(), ["Ada won."]);
        assert_eq!(tab.reload().await.messages(), [""; 0]);
    }
}

#[tokio::test]
async fn a_message_shows_in_its_own_tab_alone() {
    let browser = shop(HERE, "").launch().await.browser();
    let redirect = browser.send(order(&browser, "tea").await.request_for("order.confirm")).await;

    assert_eq!(browser.open("/done").await.messages(), [""; 0]);
    browser.open(redirect.header("Location").unwrap()).await.assert_message("Ordered tea.");
}

#[tokio::test]
async fn the_redirect_component_goes_where_it_is_told() {
    for carries in [true, false] {
        let pages = format!(
            r##"<page view-id="/a"><begin-conversation/>
                  <in name="carries" value="#{{redirect.conversationPropagationEnabled}}"/>
                  <action execute="#{{crier.pick}}"/>
                  <action execute="#{{redirect.setViewId('/b')}}"/>
                  <action execute="#{{redirect.setParameter('q', 'tea')}}"/>
                  <action execute="#{{redirect.execute}}"/>
                </page>
                <page view-id="*" action="#{{probe.put('event', 'carries', '{carries}')}}"/>
                <page view-id="/b"><param name="id" value="#{{crier.id}}"/></page>"##
        );
        let tab = site(HERE, &pages).launch().await.open("/a").await;
        assert!(tab.url().starts_with("/b?q=tea&id=7"), "{}", tab.url());
        assert_eq!(cid(tab.url()).is_some(), carries);
    }
}

#[tokio::test]
async fn a_captured_view_is_returned_to_and_ends_only_the_conversation_that_it_began() {
    const BACK: &str = "probe.note(redirect.returnToCapturedView())";
    let pages = r##"<page view-id="/a"><param name="id" value="#{crier.id}"/>
          <action execute="#{crier.pick}" if="#{empty crier.id}"/>
          <action execute="#{redirect.captureCurrentView}" if="#{empty seen}"/>
          <action execute="#{probe.put('conversation', 'seen', 'yes')}"/>
        </page>"##;
    let a = shown(&["conversation.longRunning"]) + r#"<s:link view="/b">Away</s:link>"#;
    let app = site(HERE, pages).view("a", a).view("b", buttons(&[BACK])).launch().await;

    app.open("/b").await.press(BACK).await.assert_path("/b");
    for (query, afterwards) in [("", "[false]"), ("&conversationPropagation=begin", "[true]")] {
        let mut tab = app.open(&format!("/a?q=tea{query}")).await;
        tab.follow("Away").await.press(BACK).await.assert_text(afterwards);
        assert!(tab.url().starts_with("/a?q=tea&id=7&cid="), "{}", tab.url());
    }
    assert_eq!(notes(), ["false", "true", "true"]);
}
