//! What a user is told who comes back to a conversation that has moved on.

use std::time::Duration;

use futures_util::future::join_all;
use seam::prelude::*;

use super::order::{enter, inside, order, shop};
use crate::kit::{note, notes};
use crate::pages::site::{Site, buttons, cid, entries};

const HERE: &str = module_path!();
const MINUTE: Duration = Duration::from_secs(60);
const FINISHED: &str = "That task is already finished.";
const EXPIRED: &str = "That task has expired. Please start again.";
const STALE: &str =
    "The details changed after that page was shown, so nothing was saved. Please check them and try again.";

#[component(name = "watch", scope = stateless)]
#[derive(Default)]
struct Watch;

#[methods]
impl Watch {
    #[observer("seam.conversationTimeout")]
    fn hear(&self, id: String) {
        note(format!("timeout {id}"));
    }
}

fn hasty(more: &str) -> App {
    shop(HERE, more).file("components.xml", crate::kit::xml(r#"<core:manager conversation-timeout="5m"/>"#))
}

#[tokio::test]
async fn two_tabs_each_confirm_their_own_order() {
    let app = shop(HERE, "").launch().await;
    let browser = app.browser();
    let (mut tea, mut jam) = (order(&browser, "tea").await, order(&browser, "jam").await);

    tea.press("order.confirm").await.assert_message("Ordered tea.");
    jam.press("order.confirm").await.assert_message("Ordered jam.");

    assert_eq!(entries(&app).await, ["tea", "jam"]);
}

#[tokio::test]
async fn every_earlier_step_of_a_finished_conversation_leads_to_its_result() {
    let app = shop(HERE, "").launch().await;
    let mut tab = order(&app.browser(), "tea").await;
    tab.press("order.confirm").await;

    assert_eq!(tab.back().press("order.confirm").await.assert_path("/done").messages(), [FINISHED]);
    assert_eq!(tab.back().follow("Confirm by link").await.assert_path("/done").messages(), [FINISHED]);
    assert_eq!(tab.back().reload().await.assert_path("/done").messages(), [FINISHED]);
    assert_eq!(tab.back().press("probe.doNothing").await.assert_path("/done").messages(), [FINISHED]);
    assert_eq!(entries(&app).await, ["tea"]);
}

#[tokio::test]
async fn twenty_confirms_at_once_write_one_row_and_get_one_redirect() {
    let app = shop(HERE, "").launch().await;
    let browser = app.browser();
    let mut tab = order(&browser, "tea").await;
    let (confirm, result) = (tab.request_for("order.confirm"), inside(&tab, "/done"));

    let answers = join_all((0..20).map(|_| browser.send(confirm.clone()))).await;

    assert!(answers.iter().all(|answer| answer.header("Location") == Some(&result)), "{answers:?}");
    tab.open(&result).await.assert_message("Ordered tea.");
    assert_eq!(entries(&app).await, ["tea"]);
}

#[tokio::test]
async fn a_stale_confirm_page_cannot_commit_and_shows_the_current_data() {
    let app = shop(HERE, "").launch().await;
    let mut tab = order(&app.browser(), "tea").await;
    enter(tab.duplicate().back(), "jam").await;

    for way in ["order.confirm", "order.save"] {
        assert_eq!(tab.duplicate().press(way).await.assert_text("[jam][true]").messages(), [STALE]);
    }
    tab.follow("Confirm by link").await.assert_message(STALE);
    assert_eq!(entries(&app).await, [""; 0]);

    tab.press("order.confirm").await.assert_message("Ordered jam.");
}

#[tokio::test]
async fn an_old_form_may_take_an_ordinary_step_or_cancel() {
    let app = shop(HERE, "").launch().await;
    let mut tab = order(&app.browser(), "tea").await;
    let mut other = tab.duplicate();
    enter(other.back(), "jam").await;

    assert!(tab.press("order.cancel").await.assert_path("/home").messages().is_empty());

    other.press("order.confirm").await.assert_path("/home").assert_message("That task was already cancelled.");
}

#[tokio::test]
async fn reloading_or_entering_the_same_value_makes_no_page_stale() {
    let mut tab = order(&shop(HERE, "").launch().await.browser(), "tea").await;
    let mut other = tab.duplicate();
    enter(other.reload().await.back(), "tea").await;

    tab.press("order.confirm").await.assert_message("Ordered tea.");
}

#[tokio::test]
async fn a_confirm_that_fails_leaves_the_conversation_open_for_another_try() {
    let app = shop(HERE, "").launch().await;
    order(&app.browser(), "tea").await.press("order.confirm").await;
    let mut tab = order(&app.browser(), "tea").await;

    tab.press("order.confirm").await.assert_text("[tea][true]");

    assert_eq!(tab.messages(), ["That exists already, so nothing was saved."]);
    enter(tab.back().back(), "jam").await;
    tab.press("order.confirm").await;
    assert_eq!(entries(&app).await, ["tea", "jam"]);
}

#[tokio::test]
async fn only_conversations_in_the_background_time_out() {
    let app = hasty("").launch().await;
    let browser = app.browser();
    let (mut tea, mut jam) = (order(&browser, "tea").await, order(&browser, "jam").await);
    app.advance(6 * MINUTE);

    jam.reload().await.assert_text("[jam][true]");

    assert_eq!(notes(), [format!("timeout {}", cid(tea.url()).unwrap()), "destroyed tea".to_owned()]);
    assert_eq!(tea.press("order.confirm").await.assert_path("/home").messages(), [EXPIRED]);
    assert_eq!(tea.back().reload().await.assert_path("/home").messages(), [EXPIRED]);
}

#[tokio::test]
async fn a_conversation_that_began_again_and_timed_out_is_not_called_finished() {
    let app = hasty(r#"<page view-id="/done"><begin-conversation/></page>"#);
    let app = app.view("done", buttons(&["order.confirm"])).launch().await;
    let mut tab = order(&app.browser(), "tea").await;
    tab.press("order.confirm").await;
    app.advance(6 * MINUTE);
    tab.browser().open("/home").await;

    assert_eq!(tab.press("order.confirm").await.messages(), [EXPIRED]);
}

#[tokio::test]
async fn a_session_that_never_comes_back_loses_its_conversations_to_the_sweep() {
    let app = shop(HERE, "").launch().await;
    let mut tab = order(&app.browser(), "tea").await;
    app.advance(31 * MINUTE);

    app.sweep().await;

    assert_eq!(notes(), ["destroyed tea"]);
    assert_eq!(tab.press("order.confirm").await.assert_path("/home").messages(), [EXPIRED]);
    app.advance(600 * MINUTE);
    tab.press("order.start").await.assert_path("/edit");
}

#[tokio::test]
async fn finished_expired_and_stale_can_each_be_mapped() {
    let handlers = [("ConversationFinished", 410), ("ConversationExpired", 408), ("StaleForm", 409)]
        .map(|(class, code)| format!(r#"<exception class="{class}"><http-error error-code="{code}"/></exception>"#));
    let app = shop(HERE, &handlers.concat()).launch().await;
    let mut tab = order(&app.browser(), "tea").await;
    let mut other = tab.duplicate();

    enter(other.back(), "jam").await;
    assert_eq!(tab.press("order.confirm").await.status(), 409);
    other.press("order.confirm").await;
    assert_eq!(tab.back().press("order.confirm").await.assert_text(FINISHED).status(), 410);
    app.advance(31 * MINUTE);
    assert_eq!(tab.back().press("order.confirm").await.assert_text(EXPIRED).status(), 408);
}
