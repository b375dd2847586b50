//! What is kept, and what is dropped, when a page is left.

use seam::prelude::*;

use crate::kit::{note, notes};
use crate::pages::site::{Site, buttons, cid, shown, site};

const HERE: &str = module_path!();

#[tokio::test]
async fn before_redirect_keeps_an_ended_conversation_from_the_next_page() {
    const KEEP: &str = "probe.put('conversation', 'drink', 'tea')";
    for (before, carried, text) in [(false, true, "[tea][false]"), (true, false, "[][false]")] {
        let pages = format!(
            r##"<page view-id="/a"><begin-conversation join="true"/>
              <navigation from-action="#{{probe.doNothing}}">
                <end-conversation before-redirect="{before}"/><redirect view-id="/b"/>
              </navigation>
            </page>"##
        );
        let app = site(HERE, &pages).view("a", buttons(&[KEEP, "probe.doNothing"]));
        let mut tab = app.view("b", shown(&["drink", "conversation.longRunning"])).launch().await.open("/a").await;

        tab.press(KEEP).await.press("probe.doNothing").await.assert_path("/b").assert_text(text);
        assert_eq!(cid(tab.url()).is_some(), carried);
    }
}

#[tokio::test]
async fn a_captured_request_is_returned_to_and_begins_no_conversation() {
    const BACK: &str = "probe.note(redirect.returnToCapturedView())";
    let pages = r##"<page view-id="/a" action="#{redirect.captureCurrentRequest}"/>"##;
    let a = shown(&["conversation.longRunning"]) + r#"<s:link view="/b">Away</s:link>"#;
    let app = site(HERE, pages).view("a", a).view("b", buttons(&[BACK])).launch().await;

    let mut tab = app.open("/a?q=tea").await;
    tab.assert_text("[false]");
    tab.follow("Away").await.press(BACK).await.assert_path("/b");

    let mut tab = app.open("/a?q=tea&conversationPropagation=begin").await;
    tab.follow("Away").await.press(BACK).await.assert_text("[true]");
    assert!(tab.url().starts_with("/a?q=tea&cid="), "{}", tab.url());
    assert_eq!(notes(), ["false", "true"]);
}

#[component(name = "sheet", scope = page)]
#[derive(Default)]
struct Sheet {
    pub marks: u32,
}

#[methods]
impl Sheet {
    pub fn mark(&mut self) {
        self.marks += 1;
    }

    #[destroy]
    fn tear(&self) {
        note("destroyed");
    }
}

#[tokio::test]
async fn a_component_of_the_page_gets_no_destroy_call() {
    let a = shown(&["sheet.marks"]) + &buttons(&["sheet.mark", "probe.give('/b')"]);
    let app = site(HERE, "").view("a", a).launch().await;

    let mut tab = app.open("/a").await;
    tab.press("sheet.mark").await.press("sheet.mark").await.assert_text("[2]");
    tab.press("probe.give('/b')").await.assert_path("/b");
    app.open("/a").await.assert_text("[0]");
    app.stop().await;

    assert_eq!(notes(), [""; 0]);
}
