//! Creation and destruction.

use seam::prelude::*;

use crate::kit::{Evaluate, app, assert_says, configured, note, notes, within};

#[component(name = "oven")]
#[derive(Default)]
struct Oven {
    pub heat: u32,
}

#[methods]
impl Oven {
    #[create]
    fn warm_up(&mut self, fuel: In<Option<String>>, contexts: Use<Contexts>) -> Result<()> {
        note(format!("create at {} with {:?}, bound {}", self.heat, *fuel, contexts.is_set(Scope::Event, "oven")));
        self.heat += 1;
        if fuel.as_deref() == Some("wet") { Err(Error::msg("it will not light")) } else { Ok(()) }
    }

    #[destroy]
    fn cool(&self) -> Result<()> {
        note("oven destroyed");
        Err(Error::msg("still hot"))
    }
}

#[component(name = "fryer")]
#[derive(Default)]
struct Fryer;

#[methods]
impl Fryer {
    #[destroy]
    fn drain(&self) {
        note("fryer destroyed");
        panic!("oil everywhere");
    }
}

#[component(name = "sink")]
#[derive(Default)]
struct Sink;

#[methods]
impl Sink {
    #[observer("seam.postCreate.oven")]
    fn watch(&self, oven: Oven) {
        note(format!("postCreate at {}", oven.heat));
    }

    #[destroy]
    fn empty(&self) {
        note("sink destroyed");
    }
}

#[actix_web::test]
async fn a_component_is_bound_then_configured_then_created_then_announced() {
    within(configured(module_path!(), r#"<component name="oven" heat="200"/>"#), async |contexts| {
        contexts.set(Scope::Event, "fuel", "gas".to_owned()).await?;
        contexts.holds(&["oven.heat == 201", "oven.heat == 201"]).await;
        assert_eq!(notes(), [r#"create at 200 with Some("gas"), bound true"#, "postCreate at 201"]);
        Ok(())
    })
    .await;
}

#[actix_web::test]
async fn a_failed_creation_names_the_component_and_leaves_it_unbound() {
    within(configured(module_path!(), r##"<component name="oven" heat="#{dial}"/>"##), async |contexts| {
        contexts.set(Scope::Event, "dial", "high".to_owned()).await?;
        assert_says(contexts.fails("#{oven}", "could not create `oven`").await, "`heat` (components.xml:2:24)");
        assert!(!contexts.is_set(Scope::Event, "oven"));

        contexts.set(Scope::Event, "dial", 5).await?;
        contexts.set(Scope::Event, "fuel", "wet".to_owned()).await?;
        contexts.fails("#{oven}", "could not create `oven`: it will not light").await;
        assert!(!contexts.is_set(Scope::Event, "oven"));
        Ok(())
    })
    .await;
}

#[actix_web::test]
async fn each_component_is_destroyed_once_whatever_the_others_do() {
    within(app(module_path!()), async |contexts| {
        contexts.eval("#{fryer}#{oven}#{sink}").await?;
        notes();
        Ok(())
    })
    .await;
    assert_eq!(notes(), ["fryer destroyed", "oven destroyed", "sink destroyed"]);
}

#[actix_web::test]
async fn a_component_that_was_removed_or_overwritten_is_not_destroyed() {
    within(app(module_path!()), async |contexts| {
        contexts.eval("#{fryer}#{sink}").await?;
        contexts.remove(Scope::Event, "fryer").await?;
        contexts.set(Scope::Event, "sink", 1).await
    })
    .await;
    assert!(notes().is_empty());
}
