//! An order that takes two pages, `/edit` and `/confirm`, between `/home` and `/done`.

use seam::prelude::*;
use seam::testing::{Browser, Tab};

use crate::kit::{Evaluate, note};
use crate::pages::site::{Site, buttons, cid, form, shown, site_with};

#[component(name = "order", scope = conversation)]
#[derive(Default)]
struct Order {
    pub item: String,
}

#[methods]
impl Order {
    #[begin]
    pub fn start(&self) {}

    pub async fn save(&self, contexts: Use<Contexts>) -> Result<()> {
        contexts.invoke(&format!("#{{probe.write('{}')}}", self.item)).await.map(drop)
    }

    #[end]
    pub async fn confirm(&self, contexts: Use<Contexts>, messages: Use<Messages>) -> Result<()> {
        messages.info(format!("Ordered {}.", self.item));
        self.save(contexts).await
    }

    #[cancel]
    pub fn cancel(&self) {}

    #[destroy]
    fn destroy(&self) {
        if !self.item.is_empty() {
            note(format!("destroyed {}", self.item));
        }
    }
}

const PAGES: &str = r##"<page view-id="/home">
      <navigation from-action="#{order.start}"><redirect view-id="/edit"/></navigation>
    </page>
    <page view-id="/edit" conversation-required="true">
      <navigation><redirect view-id="/confirm"/></navigation>
    </page>
    <page view-id="/confirm" conversation-required="true">
      <description>Order of #{order.item}</description>
      <navigation from-action="#{order.confirm}"><redirect view-id="/done"/></navigation>
      <navigation from-action="#{order.save}"><end-conversation/><redirect view-id="/done"/></navigation>
      <navigation from-action="#{order.cancel}"><redirect view-id="/home"/></navigation>
    </page>"##;

/// With the components under `module` and `more` entries in `pages.xml`.
pub fn shop(module: &'static str, more: &str) -> App {
    let state = shown(&["order.item", "conversation.longRunning"]);
    let link = r##"<s:link action="#{order.confirm}">Confirm by link</s:link>"##;
    site_with(module, r#"no-conversation-view-id="/home""#, &format!("{PAGES}{more}"))
        .with(Module::new(module_path!()))
        .view("home", buttons(&["order.start"]))
        .view("edit", form(r##"<s:field label="Item" bind="#{order.item}"/>"##, &["probe.doNothing"]))
        .view("confirm", format!("{state}{link}{}", buttons(&["order.confirm", "order.save", "order.cancel"])))
        .view("done", &state)
        .view("a", &state)
}

/// A new tab on the page that confirms an order of `item`.
pub async fn order(browser: &Browser, item: &str) -> Tab {
    let mut tab = browser.open("/home").await;
    tab.press("order.start").await;
    enter(&mut tab, item).await;
    tab
}

/// Goes from `/edit` to `/confirm`.
pub async fn enter(tab: &mut Tab, item: &str) {
    tab.fill("Item", item).press("probe.doNothing").await.assert_path("/confirm");
}

/// The address of a view in the tab's conversation.
pub fn inside(tab: &Tab, view: &str) -> String {
    format!("{view}?cid={}", cid(tab.url()).expect("the tab is in a conversation"))
}
