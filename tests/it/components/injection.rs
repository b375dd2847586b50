//! `In` and `Use`, as parameters and as fields.

use seam::Value;
use seam::prelude::*;

use crate::kit::{Evaluate, app, configured, note, notes, start, within};

#[component(name = "porter", scope = application)]
#[derive(Default)]
struct Porter {
    visitor: In<Option<String>>,
}

#[methods]
impl Porter {
    pub fn greet(&self, #[inject(name = "time_of_day")] time: In<String>) -> String {
        note("greet");
        format!("Good {}, {}", *time, self.visitor.as_deref().unwrap_or("stranger"))
    }

    pub fn finish(&mut self, how: &str) -> Result<()> {
        assert_ne!(how, "panic");
        if how == "error" { Err(Error::msg("dropped the bags")) } else { Ok(()) }
    }
}

#[actix_web::test]
async fn a_wide_component_sees_each_callers_own_variables() {
    let app = start(app(module_path!())).await;
    for name in ["Ada", "Bo"] {
        let visit = async move |contexts: Contexts| {
            contexts.set(Scope::Session, "timeOfDay", "day".to_owned()).await?;
            let porter = contexts.component::<Porter>()?;
            assert_eq!(porter.greet().await?, "Good day, stranger");
            contexts.set(Scope::Event, "timeOfDay", "night".to_owned()).await?;
            contexts.set(Scope::Conversation, "visitor", name.to_owned()).await?;
            porter.greet().await
        };
        assert_eq!(app.run(visit).await.unwrap(), format!("Good night, {name}"));
    }
}

#[actix_web::test]
async fn a_missing_or_mistyped_variable_fails_the_call_before_its_body() {
    within(app(module_path!()), async |contexts| {
        assert_eq!(contexts.fails("#{porter.greet}", "`porter.time` requires").await.kind(), ErrorKind::Required);
        contexts.set(Scope::Event, "timeOfDay", vec![1]).await?;
        contexts.fails("#{porter.greet}", "`porter.time` cannot be injected: expected text, found a list").await;
        assert!(notes().is_empty());
        Ok(())
    })
    .await;
}

#[actix_web::test]
async fn an_injected_field_is_empty_again_however_the_call_ends() {
    let app = start(app(module_path!())).await;
    for how in ["well", "error", "panic"] {
        let call = async move |contexts: Contexts| {
            contexts.set(Scope::Event, "visitor", "Ada".to_owned()).await?;
            contexts.component::<Porter>()?.finish(how).await
        };
        assert_eq!(app.run(call).await.is_ok(), how == "well");
        let stored = app.run(async |contexts| contexts.get::<Porter>(Scope::Application, "porter").await);
        let stored = stored.await.unwrap().unwrap();
        let read = app.run(async move |_| Ok(stored.visitor.is_some())).await;
        assert_eq!(read.unwrap_err().kind(), ErrorKind::Panic, "after {how}");
    }
}

#[component(name = "shy")]
#[derive(Default)]
struct Shy;

#[component(name = "eager", auto_create)]
#[derive(Default)]
struct Eager;

#[component(name = "host", scope = conversation)]
#[derive(Default)]
struct Host;

#[methods]
impl Host {
    #[factory]
    fn tea(&self) -> u8 {
        1
    }

    #[factory(auto_create)]
    fn water(&self) -> u8 {
        2
    }

    pub fn wait(&self, shy: In<Value>, eager: In<Value>, tea: In<Value>, water: In<Value>) -> Vec<Value> {
        [shy, eager, tea, water].map(|given| Value::clone(&given)).into()
    }

    pub fn fetch(&self, #[inject(create)] _shy: In<Shy>, #[inject(create)] tea: In<u8>) -> u8 {
        *tea
    }

    pub fn compute(&self, #[inject(value = "#{tea + water}")] sum: In<u8>) -> u8 {
        *sum
    }

    pub fn look(&self, #[inject(scope = conversation)] water: In<Option<u8>>) -> Option<u8> {
        *water
    }
}

#[actix_web::test]
async fn injection_creates_only_what_is_marked_or_asked_for() {
    within(app(module_path!()), async |contexts| {
        contexts.shows(&[("#{host.wait}", "[, Eager, , 2]"), ("#{host.fetch}", "1")]).await;
        contexts.shows(&[("#{host.wait}", "[Shy, Eager, 1, 2]")]).await;
        Ok(())
    })
    .await;
    within(configured(module_path!(), r#"<component name="shy" auto-create="true"/>"#), async |contexts| {
        contexts.shows(&[("#{host.wait}", "[Shy, Eager, , 2]")]).await;
        Ok(())
    })
    .await;
}

#[actix_web::test]
async fn an_injection_can_name_an_expression_or_one_scope() {
    within(app(module_path!()), async |contexts| {
        contexts.holds(&["host.look == null"]).await;
        contexts.set(Scope::Event, "water", 5).await?;
        contexts.holds(&["host.look == null", "host.compute == 6"]).await;
        contexts.set(Scope::Conversation, "water", 7).await?;
        contexts.holds(&["host.look == 7"]).await;
        Ok(())
    })
    .await;
}

#[component(name = "cleaner")]
#[derive(Default)]
struct Cleaner;

#[methods]
impl Cleaner {
    #[create]
    fn arrive(&self, _missing: In<u8>, _unset: Out<u8>) {
        note("arrived");
    }

    #[destroy]
    fn leave(&self, _missing: In<u8>, eager: In<Value>, #[inject(create)] shy: In<Value>) {
        note(format!("left with {:?} and {:?}", *eager, *shy));
    }
}

#[actix_web::test]
async fn lifecycle_methods_require_nothing_and_destruction_creates_nothing() {
    within(app(module_path!()), async |contexts| contexts.eval("#{cleaner}").await.map(drop)).await;
    assert_eq!(notes(), ["arrived", "left with null and null"]);
}
