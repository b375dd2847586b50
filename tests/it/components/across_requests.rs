//! What only shows over several requests: page variables, selections and session components.

use seam::prelude::*;
use seam::testing::TestApp;

use crate::kit::{app, note, notes, start};

#[component(name = "pantry", scope = session)]
#[derive(Default)]
struct Pantry {
    #[data_model]
    jars: Option<Vec<String>>,
    #[selection]
    chosen: Option<String>,
    pub visits: u32,
}

#[methods]
impl Pantry {
    #[factory("jars")]
    fn stock(&mut self) {
        self.jars = Some(vec!["jam".into(), "honey".into()]);
    }

    pub fn taste(&mut self) {
        note(self.chosen.take().unwrap_or_default());
    }

    pub fn restock(&mut self) {
        self.chosen = None;
        self.jars.get_or_insert_default().push("salt".into());
    }

    pub async fn visit(&mut self) {
        let before = self.visits;
        for _ in 0..20 {
            tokio::task::yield_now().await;
        }
        self.visits = before + 1;
    }
}

#[component(name = "tray")]
#[derive(Default)]
struct Tray {
    #[data_model(scope = page)]
    cups: Vec<u8>,
}

#[methods]
impl Tray {
    pub fn add(&mut self, contexts: Use<Contexts>) {
        self.cups.push(1);
        note(format!("{} on the page: {}", self.cups.len(), contexts.is_set(Scope::Page, "cups")));
    }

    pub async fn layer(&self, contexts: Use<Contexts>) -> Result<()> {
        for scope in [Scope::Conversation, Scope::Page, Scope::Event] {
            contexts.set(scope, "layer", scope.to_string()).await?;
        }
        note(contexts.lookup::<String>("layer").await?);
        contexts.remove(Scope::Event, "layer").await?;
        note(contexts.lookup::<String>("layer").await?);
        Ok(())
    }
}

const HOME: &str = r##"<p>{{ pantry.visits }} visits</p>
<s:form>
  {% for jar in jars %}<s:submit action="#{pantry.taste}">Taste {{ jar }}</s:submit>{% endfor %}
  <s:submit action="#{pantry.taste}">Again</s:submit>
  <s:submit action="#{pantry.restock}">Restock</s:submit>
  <s:submit action="#{pantry.visit}">Visit</s:submit>
  <s:submit action="#{tray.add}">Add cup</s:submit>
  <s:submit action="#{tray.layer}">Layer</s:submit>
</s:form>"##;

async fn kitchen() -> TestApp {
    start(app(module_path!()).file("templates/home.html", HOME)).await
}

#[actix_web::test]
async fn the_page_is_searched_after_the_event_and_before_the_conversation() {
    kitchen().await.open("/").await.press("Layer").await;
    assert_eq!(notes(), ["EVENT", "PAGE"]);
}

#[actix_web::test]
async fn a_selection_lasts_until_the_models_rows_change() {
    let mut tab = kitchen().await.open("/").await;
    for button in ["Taste honey", "Again", "Restock", "Again"] {
        tab.press(button).await;
    }
    assert_eq!(notes(), ["honey", "honey", ""]);
}

#[actix_web::test]
async fn a_page_model_comes_back_to_its_field_with_each_postback() {
    let mut tab = kitchen().await.open("/").await;
    tab.press("Add cup").await.press("Add cup").await;
    tab.open("/").await.press("Add cup").await;
    assert_eq!(notes(), ["1 on the page: false", "2 on the page: true", "1 on the page: false"]);
}

#[actix_web::test]
async fn parallel_calls_to_a_session_component_lose_no_change() {
    let browser = kitchen().await.browser();
    let mut tabs = [browser.open("/").await, browser.open("/").await, browser.open("/").await];
    futures_util::future::join_all(tabs.iter_mut().map(|tab| tab.press("Visit"))).await;
    browser.open("/").await.assert_text("3 visits");
}
