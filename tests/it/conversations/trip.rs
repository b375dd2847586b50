//! A trip that is planned at `/plan`, with a nested conversation at `/stop` for each place.

use seam::prelude::*;
use seam::testing::{Browser, Tab, TestApp};

use crate::kit::note;
use crate::pages::site::{Site, buttons, shown, site_with};

#[component(name = "trip", scope = conversation)]
#[derive(Default)]
struct Trip {
    pub stops: u32,
}

#[methods]
impl Trip {
    #[begin]
    pub fn start(&self, place: Out<String>) {
        place.set("home".into());
    }

    #[begin(nested)]
    pub fn visit(&self, to: String, place: Out<String>) {
        place.set(to);
    }

    pub fn add_stop(&mut self) {
        self.stops += 1;
    }

    pub async fn forget(&self, contexts: Use<Contexts>) -> Result<()> {
        contexts.remove(Scope::Conversation, "place").await
    }

    #[end]
    pub fn done(&self, place: In<String>, messages: Use<Messages>) {
        messages.info(format!("Saw {}.", *place));
    }

    #[end(root)]
    pub fn finish(&self, messages: Use<Messages>) {
        messages.info("Finished.");
    }

    #[cancel(before_redirect)]
    pub fn skip(&self) {}

    pub async fn end_parent(&self, conversation: Use<Conversation>) -> Result<()> {
        conversation.pop();
        conversation.end().await
    }

    pub async fn restart(&self, conversation: Use<Conversation>) -> Result<bool> {
        conversation.end().await?;
        conversation.begin().await
    }

    pub async fn go_back(&self, conversation: Use<Conversation>, messages: Use<Messages>) -> Result<bool> {
        messages.info("Back.");
        conversation.end_and_redirect().await
    }
}

#[component(name = "diary", scope = conversation, per_nested_conversation)]
#[derive(Default)]
struct Diary {
    pub lines: u32,
}

#[methods]
impl Diary {
    pub fn write(&mut self) {
        self.lines += 1;
    }

    #[destroy]
    fn close(&self) {
        if self.lines > 0 {
            note(format!("closed at {}", self.lines));
        }
    }
}

const PAGES: &str = r##"<page view-id="*">
      <navigation from-action="#{trip.start}"><redirect view-id="/plan"/></navigation>
      <navigation from-action="#{trip.visit('Oslo')}"><redirect view-id="/stop"/></navigation>
      <navigation from-action="#{trip.visit('Rome')}"><redirect view-id="/stop"/></navigation>
      <navigation from-action="#{trip.done}"><redirect view-id="/plan"/></navigation>
      <navigation from-action="#{trip.skip}"><redirect view-id="/plan"/></navigation>
      <navigation from-action="#{trip.finish}"><redirect view-id="/a"/></navigation>
    </page>
    <page view-id="/plan" conversation-required="true"><description>Plan</description></page>
    <page view-id="/stop" conversation-required="true" timeout="5m"><description>In #{place}</description></page>
    <page view-id="/hop" action="/fault"/>
    <page view-id="/fault" action="#{probe.fail('EntityNotFound')}"/>
    <exception class="EntityNotFound" log="false"><redirect view-id="/plan"><message>Gone.</message></redirect></exception>
    <page view-id="/b" action="#{trip.visit('Bern')}"/>"##;

const MENU: &str = r##"<nav>{% for entry in conversationStack %}<s:link action="#{entry.select}">{{ entry.description }}</s:link>{% endfor %}</nav>
    {% for entry in conversationList %}<p>{{ entry.description }}</p><s:link action="#{entry.destroy}">Close {{ entry.description }}</s:link>{% endfor %}
    <s:form>
      <s:field label="Go to" bind="#{switcher.conversationIdOrOutcome}" type="select">
        <s:option value="/a">Elsewhere</s:option>
        {% for item in switcher.select_items %}<s:option value={item.value}>{{ item.label }}</s:option>{% endfor %}
      </s:field>
      <s:submit action="#{switcher.select}">Switch</s:submit>
    </s:form>"##;

pub fn agency() -> App {
    let trip = [
        "start",
        "visit('Oslo')",
        "visit('Rome')",
        "addStop",
        "forget",
        "done",
        "finish",
        "skip",
        "endParent",
        "restart",
        "goBack",
    ];
    let conversation = ["beginNested", "leave", "pop", "root", "redirect", "killAllOthers", "end"];
    let named =
        |owner: &str, methods: &[&str]| methods.iter().map(|method| format!("{owner}.{method}")).collect::<Vec<_>>();
    let actions = [named("trip", &trip), named("conversation", &conversation), named("diary", &["write"])].concat();
    let ids = shown(&["conversation.rootId", "conversation.parentId", "conversation.id", "conversation.nested"]);
    let view = format!(
        "<h1>{}</h1><h2>{ids}</h2>{}{MENU}",
        shown(&["place", "trip.stops", "diary.lines"]),
        buttons(&actions.iter().map(String::as_str).collect::<Vec<_>>())
    );
    let app = site_with(module_path!(), r#"no-conversation-view-id="/home""#, PAGES);
    ["home", "plan", "stop", "a", "b"].into_iter().fold(app, |app, name| app.view(name, &view))
}

/// A new tab at `/plan`.
pub async fn plan(browser: &Browser) -> Tab {
    let mut tab = browser.open("/home").await;
    tab.press("trip.start").await.assert_path("/plan");
    tab
}

/// Another tab, at `/stop` in a child of the given one's conversation.
pub async fn visit(parent: &Tab, place: &str) -> Tab {
    let mut tab = parent.duplicate();
    tab.press(&format!("trip.visit('{place}')")).await.assert_path("/stop");
    tab
}

pub async fn start() -> (TestApp, Tab) {
    let app = agency().launch().await;
    let tab = plan(&app.browser()).await;
    (app, tab)
}

pub fn texts(tab: &Tab, css: &str) -> Vec<String> {
    tab.find_all(css).iter().map(|element| element.text().to_owned()).collect()
}

/// The descriptions of the session's open conversations, in alphabetical order.
pub async fn open_ones(tab: &Tab) -> Vec<String> {
    let mut listed = texts(&tab.browser().open("/home").await, "p");
    listed.sort();
    listed
}
