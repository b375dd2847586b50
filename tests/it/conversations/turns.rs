//! Requests that meet in one conversation or session.

use seam::prelude::*;
use seam::testing::{Request, Tab, TestApp};
use tokio::sync::Semaphore;

use super::order::{inside, order, shop};
use crate::kit::{note, notes};
use crate::pages::site::Site;

/// Holds a request until its test lets it go. Each test has its own.
struct Gate {
    reached: Semaphore,
    opened: Semaphore,
}

static GATES: [Gate; 3] = [const { Gate { reached: Semaphore::const_new(0), opened: Semaphore::const_new(0) } }; 3];

#[component(name = "gate", scope = stateless)]
#[derive(Default)]
struct Gatekeeper;

#[methods]
impl Gatekeeper {
    pub async fn wait(&self, number: usize) -> Result<()> {
        GATES[number].reached.add_permits(1);
        GATES[number].opened.acquire().await?.forget();
        note("slow");
        Ok(())
    }
}

async fn gated(number: usize, attributes: &str) -> TestApp {
    let pages = format!(
        r##"<page view-id="/b" action="#{{gate.wait({number})}}"/>
            <page view-id="/a" action="#{{probe.note(n)}}"><param name="n"/></page>
            <page view-id="/quit" action="#{{session.invalidate}}"/>
            <page view-id="*" {attributes}/>"##
    );
    shop(module_path!(), &pages).view("quit", "").launch().await
}

/// Runs `meanwhile` while a request in the tab's conversation is held, and gives that one's status.
async fn while_held(number: usize, tab: &Tab, meanwhile: impl Future<Output = ()>) -> u16 {
    let browser = tab.browser();
    let (held, ()) = tokio::join!(browser.send(Request::get(inside(tab, "/b"))), async {
        GATES[number].reached.acquire().await.unwrap().forget();
        meanwhile.await;
        GATES[number].opened.add_permits(1);
    });
    held.status()
}

#[tokio::test]
async fn requests_of_one_conversation_take_turns_while_others_go_ahead() {
    let browser = gated(0, "").await.browser();
    let (tea, jam) = (order(&browser, "tea").await, order(&browser, "jam").await);
    let visit = |tab: &Tab, n: &str| Box::pin(browser.send(Request::get(format!("{}&n={n}", inside(tab, "/a")))));
    let mut waiting = [visit(&tea, "first"), visit(&tea, "second")];

    while_held(0, &tea, async {
        for request in &mut waiting {
            tokio::select! { biased; _ = request => panic!("it did not wait"), _ = visit(&jam, "other") => {} }
        }
    })
    .await;
    futures_util::future::join_all(waiting).await;

    assert_eq!(notes(), ["other", "other", "slow", "first", "second"]);
}

#[tokio::test]
async fn a_request_that_waits_too_long_is_told_to_retry_and_can() {
    let app = gated(1, r#"concurrent-request-timeout="1""#).await;
    let mut tab = order(&app.browser(), "tea").await;
    let mut impatient = tab.duplicate();

    while_held(1, &tab, async {
        impatient.press("order.confirm").await.assert_text("An earlier request is still running.");
    })
    .await;

    assert_eq!((impatient.status(), impatient.header("Retry-After")), (503, Some("1")));
    tab.press("order.confirm").await.assert_message("Ordered tea.");
}

#[tokio::test]
async fn a_slow_request_cannot_bring_back_a_session_that_has_ended() {
    let browser = gated(2, "").await.browser();
    let mut tab = order(&browser, "tea").await;

    let status = while_held(2, &tab, async { assert_eq!(browser.open("/quit").await.status(), 200) }).await;

    assert_eq!(status, 409);
    tab.reload().await.assert_path("/home");
}
