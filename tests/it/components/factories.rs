//! Factories, which supply a variable that has no value.

use seam::prelude::*;

use crate::kit::{Evaluate, app, configured, note, notes, within};

#[component(name = "mill", scope = conversation)]
#[derive(Default)]
struct Mill;

#[methods]
impl Mill {
    #[factory]
    fn get_flour(&self) -> u8 {
        note("flour");
        1
    }

    #[factory("bran", scope = session)]
    fn sieve(&self) -> u8 {
        2
    }

    #[factory(scope = stateless)]
    fn dust(&self) -> u8 {
        note("dust");
        3
    }

    #[factory("sack", scope = event)]
    fn find_sack(&self) -> Option<Sack> {
        note("sack");
        None
    }

    #[factory("gold")]
    fn find_gold(&self) -> Option<u8> {
        note("gold");
        None
    }

    #[factory("oats")]
    fn roll(&self, #[outject(scope = event)] oats: Out<u8>) {
        oats.set(4);
    }

    #[factory]
    async fn rye(&self, contexts: Use<Contexts>) -> Result<u8> {
        contexts.set(Scope::Event, "rye", 5).await.map(|()| 6)
    }

    #[factory(scope = session)]
    fn barley(&self, barley: Out<u8>) -> u8 {
        barley.set(7);
        8
    }
}

#[component(name = "sack")]
#[derive(Default)]
struct Sack;

#[component(name = "pedlar", scope = stateless)]
#[derive(Default)]
struct Pedlar;

#[methods]
impl Pedlar {
    #[factory]
    fn salt(&self) -> u8 {
        9
    }
}

#[actix_web::test]
async fn a_factory_runs_once_and_binds_in_its_own_scope_or_its_owners() {
    within(app(module_path!()), async |contexts| {
        contexts.holds(&["flour == 1", "flour == 1", "bran == 2", "salt == 9"]).await;
        assert_eq!(notes(), ["flour"]);
        for (scope, name) in [(Scope::Conversation, "flour"), (Scope::Session, "bran"), (Scope::Event, "salt")] {
            assert!(contexts.is_set(scope, name), "{name}");
        }
        Ok(())
    })
    .await;
}

#[actix_web::test]
async fn a_stateless_or_null_result_is_made_on_each_lookup() {
    within(app(module_path!()), async |contexts| {
        contexts.holds(&["dust + dust == 6", "empty gold", "empty gold"]).await;
        assert_eq!(notes(), ["dust", "dust", "gold", "gold"]);
        Ok(())
    })
    .await;
}

#[actix_web::test]
async fn a_component_is_created_when_the_factory_of_its_name_gives_null() {
    within(app(module_path!()), async |contexts| {
        contexts.shows(&[("#{sack} #{sack}", "Sack Sack")]).await;
        assert_eq!(notes(), ["sack"]);
        Ok(())
    })
    .await;
}

#[actix_web::test]
async fn what_a_factory_binds_beats_what_it_returns_unless_it_declares_a_scope() {
    within(app(module_path!()), async |contexts| {
        contexts.holds(&["oats == 4", "rye == 5"]).await;
        assert!(!contexts.is_set(Scope::Conversation, "rye"));
        contexts.fails("#{barley}", "the factory of `barley` declares a scope").await;
        Ok(())
    })
    .await;
}

#[actix_web::test]
async fn a_factory_in_xml_beats_one_in_code_and_may_name_itself() {
    let body = r##"<factory name="flour" value="#{bran * 10}"/> <factory name="echo" value="#{echo + 1}"/>"##;
    within(configured(module_path!(), body), async |contexts| {
        contexts.holds(&["flour == 20", "echo == 1"]).await;
        assert!(contexts.is_set(Scope::Event, "flour"));
        Ok(())
    })
    .await;
}
