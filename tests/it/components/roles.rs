//! Further names of a component, and components that stand for a value.

use std::collections::BTreeMap;

use seam::Value;
use seam::prelude::*;

use crate::kit::{Evaluate, app, configured, note, notes, start, within};

#[component(name = "clerk", scope = application, role(name = "deputy", scope = session), role(name = "temp"))]
#[derive(Default)]
struct Clerk {
    pub served: u32,
}

#[methods]
impl Clerk {
    pub fn serve(&mut self) {
        self.served += 1;
    }

    #[factory(scope = stateless)]
    fn tally(&self) -> u32 {
        self.served
    }
}

#[component(name = "queue")]
#[derive(Default)]
struct Queue;

#[methods]
impl Queue {
    pub async fn advance(&self, contexts: Use<Contexts>, deputy: Use<Clerk>) -> Result<()> {
        contexts.component::<Clerk>()?.serve().await?;
        deputy.serve().await?;
        deputy.serve().await
    }
}

#[component(name = "hens", auto_create)]
#[derive(Default)]
struct Coop {
    counted: u32,
}

#[methods]
impl Coop {
    #[unwrap]
    fn count(&mut self) -> u32 {
        self.counted += 1;
        self.counted
    }

    #[observer("hatched")]
    fn grow(&mut self) {
        self.counted += 10;
    }

    #[create]
    fn open(&self) {
        note("create");
    }

    #[destroy]
    fn close(&self) {
        note(format!("destroy {}", self.counted));
    }
}

#[component(name = "farmer")]
#[derive(Default)]
struct Farmer;

#[methods]
impl Farmer {
    pub fn look(&self, hens: In<u32>, #[inject(name = "hens", scope = event)] again: In<u32>) -> String {
        format!("{} {}", *hens, *again)
    }

    pub fn recall(&self, session_context: In<BTreeMap<String, Value>>) -> Vec<String> {
        session_context.keys().cloned().collect()
    }
}

#[actix_web::test]
async fn each_role_has_its_own_instance_in_its_own_scope_or_the_default_one() {
    within(app(module_path!()), async |contexts| {
        contexts.invoke("#{queue.advance}").await?;
        contexts.shows(&[("#{clerk.served} #{deputy.served} #{temp.served} #{tally}", "1 2 0 1")]).await;
        assert!(contexts.is_set(Scope::Session, "deputy") && contexts.is_set(Scope::Event, "temp"));
        Ok(())
    })
    .await;
}

#[actix_web::test]
async fn a_role_is_configured_by_its_name_and_stored_where_its_scope_asks() {
    let home = r##"<p>{{ deputy.served }}/{{ clerk.served }}</p><s:link action="#{deputy.serve}">Serve</s:link>"##;
    let shop = configured(module_path!(), r#"<component name="deputy" served="5"/>"#);
    let mut tab = start(shop.file("templates/home.html", home)).await.open("/").await;
    tab.follow("Serve").await.open("/").await.assert_text("6/0");
}

#[actix_web::test]
async fn every_lookup_of_a_manager_calls_it_while_it_stays_in_its_context() {
    within(app(module_path!()), async |contexts| {
        contexts.shows(&[("#{hens} #{hens}", "1 2"), ("#{farmer.look}", "3 4")]).await;
        contexts.component::<Events>()?.raise("hatched", ()).await?;
        assert_eq!(contexts.lookup::<u32>("hens").await?, 15);
        assert!(contexts.get::<Coop>(Scope::Event, "hens").await?.is_some());
        Ok(())
    })
    .await;
    assert_eq!(notes(), ["create", "destroy 15"]);
}

#[actix_web::test]
async fn each_context_can_be_indexed_and_injected() {
    within(app(module_path!()), async |contexts| {
        contexts.set(Scope::Session, "size", 1).await?;
        contexts.set(Scope::Event, "size", 2).await?;
        contexts.set(Scope::Conversation, "size", 3).await?;
        contexts.set(Scope::Application, "size", 4).await?;
        let each = "#{sessionContext['size']}#{contexts.eventContext['size']}#{conversationContext['size']}";
        contexts.shows(&[(each, "123"), ("#{applicationContext['size']}", "4"), ("#{farmer.recall}", "[size]")]).await;
        contexts
            .holds(&["eventContext['other'] == null", "pageContext == null", "businessProcessContext == null"])
            .await;
        Ok(())
    })
    .await;
}
