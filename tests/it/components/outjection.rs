//! `Out`, `InOut` and data models.

use std::collections::BTreeMap;

use seam::prelude::*;
use serde::{Deserialize, Serialize};

use crate::kit::{Evaluate, app, within};

#[component(name = "badge", scope = session)]
#[derive(Default)]
struct Badge {
    pub number: u32,
}

#[derive(Clone, Reflect, Serialize, Deserialize)]
struct Bill {
    pub total: u32,
}

#[component(name = "desk", scope = conversation)]
#[derive(Default)]
struct Desk;

#[methods]
impl Desk {
    pub fn open(&self, total: u32, bill: Out<Bill>) -> Result<Option<String>> {
        bill.set(Bill { total });
        if total > 100 { Err(Error::msg("too dear")) } else { Ok(None) }
    }

    pub fn add(&self, amount: u32, mut bill: InOut<Bill>) -> Result<()> {
        bill.total += amount;
        if bill.total > 100 { Err(Error::msg("too dear")) } else { Ok(()) }
    }

    pub async fn add_and_reopen(&self, _bill: InOut<Bill>, desk: Use<Desk>) -> Result<()> {
        desk.open(1).await.map(drop)
    }

    pub fn tear_up(&self, bill: Out<Option<Bill>>) {
        bill.set(None);
    }

    pub fn forget(&self, receipt: Out<u8>, _bill: Out<Bill>) {
        receipt.set(1);
    }

    pub fn issue(&self, badge: Out<Badge>, #[outject(name = "badge", scope = event)] spare: Out<u8>) {
        badge.set(Badge { number: 7 });
        spare.set(8);
    }

    pub fn ring(&self, #[inject(create)] mut bell: InOut<Bell>) {
        bell.rung += 1;
    }

    pub fn forge(&self, badge: Out<seam::Value>) {
        badge.set(1.into());
    }
}

#[component(name = "bell", scope = application)]
#[derive(Default)]
struct Bell {
    pub rung: u32,
}

#[actix_web::test]
async fn a_stored_component_may_change_a_variable_that_is_not_stored() {
    within(app(module_path!()), async |contexts| {
        contexts.shows(&[("#{desk.ring()}#{desk.ring()}#{bell.rung}", "2")]).await;
        Ok(())
    })
    .await;
}

#[component(name = "runner", scope = stateless)]
#[derive(Default)]
struct Runner;

#[methods]
impl Runner {
    pub fn deliver(&self, parcel: Out<u8>) {
        parcel.set(1);
    }
}

#[actix_web::test]
async fn a_variable_is_set_after_any_call_that_gives_no_error() {
    within(app(module_path!()), async |contexts| {
        contexts.holds(&["desk.open(5) == null", "bill.total == 5"]).await;
        contexts.fails("#{desk.open(500)}", "too dear").await;
        contexts.holds(&["bill.total == 5"]).await;
        contexts.invoke("#{desk.tearUp}").await?;
        assert!(!contexts.is_set(Scope::Conversation, "bill"));
        Ok(())
    })
    .await;
}

#[actix_web::test]
async fn a_variable_is_changed_where_it_was_found_unless_the_call_fails() {
    within(app(module_path!()), async |contexts| {
        contexts.set(Scope::Session, "bill", Bill { total: 1 }).await?;
        contexts.invoke("#{desk.add(2)}").await?;
        contexts.fails("#{desk.add(200)}", "too dear").await;
        assert_eq!(contexts.get::<Bill>(Scope::Session, "bill").await?.unwrap().total, 3);
        assert!(!contexts.is_set(Scope::Conversation, "bill"));
        Ok(())
    })
    .await;
}

#[actix_web::test]
async fn a_nested_call_cannot_write_what_its_caller_holds() {
    within(app(module_path!()), async |contexts| {
        contexts.invoke("#{desk.open(5)}").await?;
        contexts.fails("#{desk.addAndReopen}", "holds it as `InOut`").await;
        contexts.holds(&["bill.total == 5"]).await;
        Ok(())
    })
    .await;
}

#[actix_web::test]
async fn a_required_variable_left_unset_fails_the_call_and_nothing_is_written() {
    within(app(module_path!()), async |contexts| {
        assert_eq!(contexts.fails("#{desk.forget}", "`desk.bill` requires").await.kind(), ErrorKind::Required);
        contexts.holds(&["receipt == null"]).await;
        Ok(())
    })
    .await;
}

#[actix_web::test]
async fn the_scope_is_the_named_one_then_the_namesakes_then_the_components_own() {
    within(app(module_path!()), async |contexts| {
        contexts.eval("#{desk.issue()}#{desk.open(1)}#{runner.deliver()}").await?;
        assert_eq!(contexts.get(Scope::Event, "badge").await?, Some(8));
        assert_eq!(contexts.get::<Badge>(Scope::Session, "badge").await?.unwrap().number, 7);
        assert!(contexts.is_set(Scope::Conversation, "bill") && contexts.is_set(Scope::Event, "parcel"));
        contexts.fails("#{desk.forge}", "the component `badge` is a `Badge`").await;
        Ok(())
    })
    .await;
}

#[component(name = "board", scope = application)]
#[derive(Default)]
struct Board {
    #[outject(scope = event)]
    headline: Out<String>,
    views: InOut<u32>,
}

#[methods]
impl Board {
    pub fn post(&self, headline: String) {
        self.headline.set(headline);
    }

    pub fn view(&mut self) {
        *self.views += 1;
    }
}

#[actix_web::test]
async fn an_out_field_keeps_its_value_and_sets_it_after_every_call() {
    within(app(module_path!()), async |contexts| {
        contexts.set(Scope::Event, "views", 0).await?;
        contexts.invoke("#{board.post('News')}").await?;
        contexts.remove(Scope::Event, "headline").await?;
        contexts.eval("#{board.view()}#{board.view()}").await?;
        contexts.holds(&["headline == 'News'", "views == 2"]).await;
        Ok(())
    })
    .await;
}

#[component(name = "menu", scope = conversation)]
#[derive(Default)]
struct Menu {
    #[data_model]
    dishes: Option<Vec<String>>,
    #[data_model(name = "prices")]
    price_list: BTreeMap<String, u32>,
}

#[methods]
impl Menu {
    #[factory("dishes")]
    fn load(&mut self) {
        self.dishes = Some(vec!["soup".into(), "pie".into()]);
        self.price_list.insert("soup".into(), 4);
    }

    pub fn close(&mut self) {
        self.dishes = None;
    }
}

#[actix_web::test]
async fn a_data_model_is_a_variable_in_its_owners_scope_until_it_is_null() {
    within(app(module_path!()), async |contexts: Contexts| {
        contexts.shows(&[("#{dishes} #{dishes.size} #{prices}", "[soup, pie] 2 {soup=4}")]).await;
        assert!(contexts.is_set(Scope::Conversation, "dishes") && contexts.is_set(Scope::Conversation, "prices"));
        contexts.invoke("#{menu.close}").await?;
        assert!(!contexts.is_set(Scope::Conversation, "dishes"));
        Ok(())
    })
    .await;
}
