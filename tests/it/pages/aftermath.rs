//! What an error does besides being answered, and a status that is sent without one.

use seam::prelude::*;
use seam::testing::Tab;
use seam::{HttpError, Value};

use super::site::{Site, buttons, entries, error, shown, site};
use crate::kit::{assert_says, note, notes};

const HERE: &str = module_path!();

#[exception(end)]
#[derive(Debug)]
struct Hopeless;
error!(Hopeless, "it is hopeless");

#[exception(redirect(view_id = "/b", end))]
#[derive(Debug)]
struct TooLate;
error!(TooLate, "too late");

#[component(name = "trip")]
#[derive(Default)]
struct Trip;

#[methods]
impl Trip {
    #[begin]
    pub fn start(&self) {}

    pub fn despair(&self) -> Result<()> {
        Err(Hopeless.into())
    }
}

#[component(name = "agent")]
#[derive(Default)]
struct Agent;

#[methods]
impl Agent {
    pub fn despair(&self) -> Result<()> {
        Err(Hopeless.into())
    }

    pub fn dawdle(&self) -> Result<()> {
        Err(TooLate.into())
    }

    pub async fn shrug(&self, trip: Use<Trip>, conversation: Use<Conversation>) -> String {
        note(trip.despair().await.is_err() && !conversation.is_long_running());
        "/b".to_owned()
    }

    pub fn refuse(&self, http_error: Use<HttpError>) -> Result<String> {
        http_error.send_with(410, "#{1 + 1} <gone>")?;
        Ok("/b".to_owned())
    }

    #[observer("seam.endConversation")]
    fn ended(&self) {
        note("ended");
    }

    #[observer("org.jboss.seam.exceptionHandled.TooLate")]
    fn handled_late(&self) {
        note("late");
    }

    #[observer("seam.exceptionHandled")]
    async fn handled(&self, failure: Value, expressions: Use<Expressions>, contexts: Use<Contexts>) -> Result<()> {
        contexts.set(Scope::Event, "failure", failure).await?;
        note(format!("handled {}", expressions.value::<String>(&seam::el!("#{failure.message}")).await?));
        Ok(())
    }

    #[observer("seam.exceptionNotHandled")]
    fn unhandled(&self) {
        note("unhandled");
    }
}

/// Presses the button in a long-running conversation, and says whether that still runs afterwards.
async fn press(handlers: &str, action: &str) -> (Tab, bool) {
    let state = shown(&["conversation.longRunning"]);
    let app = site(HERE, handlers).view("a", buttons(&["trip.start", action])).view("b", &state);
    let mut tab = app.launch().await.open("/a").await;
    let id = super::site::cid(&tab.press("trip.start").await.request_for(action).into_parts().1).unwrap();
    tab.press(action).await;
    let runs = tab.browser().open(&format!("/b?cid={id}")).await.text().contains("[true]");
    (tab, runs)
}

#[tokio::test]
async fn a_handler_can_end_the_conversation_and_its_message_still_shows() {
    let handler = r#"<exception class="Hopeless"><end-conversation/><redirect view-id="/b"/></exception>"#;
    for (action, message) in [("agent.despair", "it is hopeless"), ("agent.dawdle", "too late")] {
        let (tab, runs) = press(handler, action).await;
        tab.assert_path("/b").assert_message(message).assert_text("[false]");
        assert!(!runs);
    }
}

#[tokio::test]
async fn an_ending_error_ends_the_conversation_as_it_leaves_a_component_that_begins_or_ends_them() {
    let (tab, runs) = press("", "trip.despair").await;
    assert_eq!((tab.status(), runs, notes()), (500, false, vec!["ended".to_owned(), "unhandled".to_owned()]));

    let (tab, runs) = press(r#"<exception><redirect view-id="/b"/></exception>"#, "trip.despair").await;
    tab.assert_message("it is hopeless").assert_text("[false]");
    assert!(!runs);

    assert!(press("", "agent.despair").await.1);
}

#[tokio::test]
async fn an_ending_error_ends_the_conversation_even_if_it_is_caught() {
    let (tab, runs) = press("", "agent.shrug").await;

    tab.assert_path("/b").assert_text("[false]");
    assert_eq!((runs, notes()), (false, vec!["true".to_owned(), "ended".to_owned()]));
}

#[tokio::test]
async fn a_handled_error_raises_its_own_event_and_then_the_general_one() {
    press("", "agent.dawdle").await;
    assert_eq!(notes(), ["ended", "late", "handled too late"]);

    press("", "probe.fail('ViewExpired')").await;
    assert_eq!(notes(), ["handled it broke"]);
}

#[tokio::test]
async fn http_error_sends_a_status_in_place_of_the_outcome_and_undoes_nothing() {
    let (tab, runs) = press("", "agent.refuse").await;
    assert_eq!((tab.assert_text("#{1 + 1} <gone>").status(), runs), (410, true));

    let pages = r##"<page view-id="/a">
          <action execute="#{probe.write('kept')}"/><action execute="#{httpError.send(404)}"/>
          <action execute="#{probe.write('skipped')}"/>
        </page>
        <page view-id="/b" action="#{httpError.send(402, 'Pay first.')}"/>
        <page view-id="/c" action="#{httpError.send(42)}"/>"##;
    let app = site(HERE, pages).view("d", shown(&["httpError.send(451)"])).launch().await;
    assert_eq!((app.open("/a").await.status(), entries(&app).await), (404, vec!["kept".to_owned()]));
    assert_eq!(app.open("/b").await.assert_text("Pay first.").status(), 402);
    assert_eq!((app.open("/c").await.status(), app.open("/d").await.status()), (500, 451));
    assert_says(app.log(), "cannot send 42");
}
