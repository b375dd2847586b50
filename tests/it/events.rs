//! Raising and observing events.

use seam::prelude::*;

use crate::kit::{Evaluate, app, assert_says, configured, note, notes, start, within};

#[component(name = "clerk")]
#[derive(Default)]
struct Clerk;

#[methods]
impl Clerk {
    pub fn file(&self, drawer: &str) -> Result<()> {
        note(drawer);
        if drawer == "jammed" { Err(Error::msg("the drawer is jammed")) } else { Ok(()) }
    }

    #[observer("ordered", "re-ordered!")]
    fn count(&self, item: &str, amount: u8, desk: In<Option<u8>>, last_item: Out<String>) {
        note(format!("{amount} {item} at {:?}", *desk));
        last_item.set(item.to_owned());
    }

    #[observer("ordered")]
    fn nod(&self) {
        note("nod");
    }

    #[observer("opened", "closed", "checkOut")]
    fn watch(&self, ticket: In<Option<u8>>, conversation: Use<Conversation>) {
        note(format!("ticket {:?}, long-running {}", *ticket, conversation.is_long_running()));
    }

    #[observer("settled")]
    fn settle(&self, when: &str, transaction: Use<Transaction>) {
        assert!(!transaction.is_active());
        note(when);
    }
}

#[component(name = "temp", auto_create)]
#[derive(Default)]
struct Temp;

#[methods]
impl Temp {
    #[observer("rush", create = false)]
    fn help(&self) {
        note("helped");
    }
}

#[component(name = "shop")]
#[derive(Default)]
struct Shop;

#[methods]
impl Shop {
    #[begin]
    #[raise_event("opened", "stocked")]
    pub fn open(&self, ticket: Out<u8>) {
        ticket.set(1);
    }

    #[end]
    #[raise_event("closed")]
    pub fn close(&self) {}

    #[raise_event]
    pub fn check_out(&self, outcome: Option<String>) -> Result<Option<String>> {
        if outcome.as_deref() == Some("error") { Err(Error::msg("no change")) } else { Ok(outcome) }
    }
}

fn filing(event: &str, drawers: &[&str]) -> App {
    let listener =
        |drawer| format!(r##"<event type="{event}"><action execute="#{{clerk.file('{drawer}')}}"/></event>"##);
    configured(module_path!(), &drawers.iter().map(listener).collect::<String>())
}

async fn order(contexts: &Contexts, event: &str) -> Result<()> {
    contexts.component::<Events>()?.raise(event, ("ink".to_owned(), 2)).await
}

#[actix_web::test]
async fn listeners_from_xml_run_in_order_before_observers_in_the_raisers_contexts() {
    within(filing("ordered", &["b", "a"]), async |contexts| {
        contexts.set(Scope::Event, "desk", 4).await?;
        order(&contexts, "ordered").await?;
        assert_eq!(notes(), ["b", "a", "2 ink at Some(4)", "nod"]);
        order(&contexts, "unheard").await
    })
    .await;
}

#[actix_web::test]
async fn a_listeners_error_skips_the_rest_and_reaches_the_raiser() {
    within(filing("ordered", &["jammed", "next"]), async |contexts| {
        assert_says(order(&contexts, "ordered").await.unwrap_err(), "the drawer is jammed");
        assert_eq!(notes(), ["jammed"]);
        Ok(())
    })
    .await;
}

#[actix_web::test]
async fn an_observer_hears_each_of_its_events_with_bijection() {
    within(app(module_path!()), async |contexts| {
        order(&contexts, "re-ordered!").await?;
        assert_eq!(notes(), ["2 ink at None"]);
        contexts.holds(&["lastItem == 'ink'"]).await;
        contexts.fails("#{events.raiseEvent('ordered')}", "`count` takes 2 argument(s), but was given 0").await;
        Ok(())
    })
    .await;
}

#[actix_web::test]
async fn an_observer_that_is_not_to_be_created_hears_only_once_it_exists() {
    within(app(module_path!()), async |contexts| {
        order(&contexts, "rush").await?;
        assert!(notes().is_empty() && !contexts.is_set(Scope::Event, "temp"));
        contexts.eval("#{temp}").await?;
        order(&contexts, "rush").await?;
        assert_eq!(notes(), ["helped"]);
        Ok(())
    })
    .await;
}

#[actix_web::test]
async fn a_marker_raises_its_events_in_order_after_outjection_and_demarcation() {
    within(filing("stocked", &["stocked"]), async |contexts| {
        contexts.eval("#{shop.open()}#{shop.close()}").await?;
        assert_eq!(notes(), ["ticket Some(1), long-running true", "stocked", "ticket Some(1), long-running false"]);
        Ok(())
    })
    .await;
}

#[actix_web::test]
async fn a_bare_marker_raises_the_methods_name_only_on_success() {
    within(app(module_path!()), async |contexts| {
        contexts.invoke("#{shop.checkOut(null)}").await?;
        contexts.fails("#{shop.checkOut('error')}", "no change").await;
        assert!(notes().is_empty());
        contexts.invoke("#{shop.checkOut('paid')}").await?;
        assert_eq!(notes().len(), 1);
        Ok(())
    })
    .await;
}

#[actix_web::test]
async fn transaction_events_wait_for_its_end_and_success_needs_a_commit() {
    let app = start(app(module_path!())).await;
    for (ending, expected) in
        [("commit", &["success", "completion"][..]), ("error", &["completion"]), ("rollback", &["completion"])]
    {
        let work = async move |contexts: Contexts| {
            let events = contexts.component::<Events>()?;
            events.raise_on_commit("settled", ("success".to_owned(),));
            events.raise_on_completion("settled", ("completion".to_owned(),));
            note("working");
            if ending == "rollback" {
                contexts.component::<Transaction>()?.set_rollback_only();
            }
            if ending == "error" { Err(Error::msg("no")) } else { Ok(()) }
        };
        assert_eq!(app.run(work).await.is_err(), ending == "error");
        assert_eq!(notes(), [&["working"], expected].concat(), "on {ending}");
    }
}
