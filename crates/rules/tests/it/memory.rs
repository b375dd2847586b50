//! A conversation's working memory, with its globals, listeners and handler.

use seam::prelude::*;
use seam::testing::TestApp;
use seam_rules::{RuleEvent, RuleFailure, WorkingMemory};
use serde::{Deserialize, Serialize};

use crate::kit::*;

#[component(name = "till", scope = conversation)]
#[derive(Default)]
pub struct Till {
    pub firings: usize,
}

#[methods]
impl Till {
    #[begin(join)]
    pub async fn buy(&mut self, pricing: Use<WorkingMemory>) -> Result<()> {
        pricing.insert(order(1, 1, 100)).await?;
        self.firings = pricing.fire_all_rules().await?;
        Ok(())
    }
}

#[component(name = "audit", scope = stateless)]
#[derive(Default)]
pub struct Audit;

#[methods]
impl Audit {
    pub async fn on_rule_event(&self, event: RuleEvent, diary: Use<Diary>) -> Result<()> {
        diary.note(format!("{:?}:{}:{}", event.kind, event.rule.unwrap_or_default(), event.facts[0]).into()).await
    }

    pub async fn handle_exception(&self, failure: RuleFailure, diary: Use<Diary>) -> Result<()> {
        let id = failure.facts[0].downcast_ref::<Order>().unwrap().id;
        assert_says(failure.error(), "out of stock");
        diary.note(format!("{}:{id}", failure.rule).into()).await?;
        if id < 3 { Ok(()) } else { Err(Error::msg("the handler gave up")) }
    }
}

#[derive(Clone, Default, Reflect, Serialize, Deserialize)]
pub struct Verdict {
    pub outcome: String,
}

fn shop(text: &str, base: &str, memory: &str) -> App {
    let body = format!(
        "<drools:rule-base name='rules' {base}>
           <drools:rule-files><value>/META-INF/a.drl</value></drools:rule-files>
         </drools:rule-base>
         <drools:managed-working-memory name='m0' auto-create='true' rule-base='#{{rules}}' {memory}/>"
    );
    app(module_path!(), &body).file("resources/META-INF/a.drl", format!("global Diary diary\n{text}"))
}

const HOME: &str = r##"{{ till.firings }} fired, {{ m0.facts | length }} facts,
discounts{% for o in m0.facts %} {{ o.discount }}{% endfor %}.
<s:form><s:submit action="#{till.buy}">Buy</s:submit></s:form>"##;

#[tokio::test]
async fn facts_stay_with_their_conversation_and_fire_only_once() {
    let text = "rule R when o : Order() then o.discount += 5 end";
    let app = TestApp::start(shop(text, "", "").file("templates/home.html", HOME)).await;
    let browser = app.browser();
    let (mut first, mut second) = (browser.open("/").await, browser.open("/").await);

    first.press("Buy").await.assert_text("1 fired, 1 facts, discounts 5.");
    app.restart().await;
    first.press("Buy").await.assert_text("1 fired, 2 facts, discounts 5 5.");
    second.press("Buy").await.assert_text("1 fired, 1 facts, discounts 5.");
}

#[tokio::test]
async fn code_updates_retracts_and_reads_back_facts_and_globals() {
    let text = "global Verdict verdict\nglobal Integer limit
        rule R when o : Order(totalAmount > limit) then verdict.setOutcome('large'); diary.note(o.id) end";
    let app = TestApp::start(shop(text, "", "")).await;
    assert!(app.warnings().is_empty(), "{}", app.warnings());
    let work = async |contexts| {
        let memory = memory(&contexts, 0);
        memory.set_global("verdict", Verdict::default()).await?;
        memory.set_global("limit", 100).await?;
        memory.set_global("diary", "hidden by the component".to_owned()).await?;
        let id = memory.insert(order(1, 1, 50)).await?;
        assert_eq!(memory.fire_all_rules().await?, 0);
        memory.update(id, order(1, 1, 500)).await?;
        assert_eq!((memory.fire_all_rules().await?, memory.fire_all_rules().await?), (1, 0));
        assert_eq!(memory.global::<Verdict>("verdict").await?.unwrap().outcome, "large");
        assert!(memory.retract(order(1, 1, 500)).await? && !memory.retract(id).await?);
        assert_eq!(memory.get::<Order>(id).await?, None);

        memory.put("orders", vec![order(2, 1, 200), order(3, 1, 300), order(4, 1, 400)]).await?;
        memory.fire_all_rules().await?;
        memory.put("orders", vec![order(2, 1, 200), order(3, 1, 301)]).await?;
        memory.fire_all_rules().await?;
        assert_eq!(diary(&contexts).await?, "1 2 3 4 3");
        assert_eq!((memory.facts::<Order>().await?.len(), memory.facts::<Invoice>().await?.len()), (2, 0));
        assert!(contexts.names(Scope::Event).iter().all(|name| !name.starts_with("seam.lent")));
        assert!(contexts.component_named::<WorkingMemory>("other").is_err());
        memory.insert(7).await
    };
    assert_says(app.run(work).await.unwrap_err(), "a fact must be a struct or enum");
}

#[tokio::test]
async fn listeners_hear_of_each_change_and_firing() {
    let text =
        "rule R when o : Order(discount == 0) then modify(o) { discount = 1 }; insert(o.invoice()); retract(o) end";
    let listeners = "event-listeners='#{audit}, org.drools.event.DebugAgendaEventListener'";
    let app = TestApp::start(shop(text, "", listeners)).await;
    let heard = fired(&app, 0, vec![order(1, 1, 1).into_value()]).await.unwrap();
    assert_eq!(heard, "Inserted::Order Fired:R:Order Updated:R:Order Inserted:R:Invoice Retracted:R:Order");
    assert_says(app.log(), "Fired: Order");
}

#[tokio::test]
async fn a_failed_consequence_goes_to_the_handler_or_else_stops_firing() {
    let text = "rule Ship when o : Order() then o.discount = 9; o.fail(); diary.note('never') end";
    let app = TestApp::start(shop(text, "consequence-exception-handler='#{audit}'", "")).await;
    assert_eq!(fired(&app, 0, stock()[..4].to_vec()).await.unwrap(), "Ship:1 Ship:2");
    assert_says(fired(&app, 0, stock()).await.unwrap_err(), "the handler gave up");

    app.redeploy(shop(text, "", "")).await;
    let work = async |contexts| {
        let memory = memory(&contexts, 0);
        memory.insert(order(1, 1, 1)).await?;
        let error = memory.fire_all_rules().await.unwrap_err();
        assert_eq!(memory.facts::<Order>().await?[0].discount, 0);
        Err::<(), _>(error)
    };
    assert_says(app.run(work).await.unwrap_err(), "the rule `Ship` (resources/META-INF/a.drl:2): out of stock");
}

#[tokio::test]
async fn in_development_an_edited_rule_file_applies_at_the_next_request() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::create_dir(folder.path().join("resources")).unwrap();
    let write = |then: &str| {
        std::fs::write(folder.path().join("resources/a.drl"), format!("rule R when o : Order() then\n{then} end"))
            .unwrap();
    };
    write("o.discount = 5");
    let body =
        "<drools:rule-base name='r' rule-files='a.drl'/><drools:managed-working-memory name='m0' rule-base='#{r}'/>";
    let app =
        App::new(Module::project(module_path!(), folder.path().to_str().unwrap(), &[])).with(seam_rules::module());
    let app = app.file("components.xml", xml(body)).file("templates/home.html", HOME);
    let app = TestApp::builder(app).set("stage", "Development").start().await;
    app.open("/").await.press("Buy").await.assert_text("discounts 5.");

    write("o.discont = 1000");
    app.open("/").await.assert_text("resources/a.drl:2").assert_text("has no property `discont`");
    write("o.discount = 25");
    app.open("/").await.press("Buy").await.assert_text("discounts 25.");
}
