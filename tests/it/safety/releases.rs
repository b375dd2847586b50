//! Crashes, new releases and new keys.

use std::panic::AssertUnwindSafe;

use futures_util::FutureExt;

use super::setup::{LEASE, Setup};
use super::shop::{EXPIRED, FINISHED, choose, enter, log_in, shop};
use crate::kit::assert_says;

const OLD_KEY: &str = "the first key of well over thirty-two characters";
const NEW_KEY: &str = "the second key of well over thirty-two characters";

pub async fn a_flow_survives_a_crash_at_every_step(setup: Setup) {
    let shop = setup.start().await;
    let mut tab = log_in(&shop.browser()).await;

    shop.crash().await;
    tab.press("Start").await;
    shop.crash().await;
    enter(&mut tab, "tea").await;
    shop.restart().await;
    shop.probe.hold(tab.browser().send(tab.request_for("Confirm"))).await;
    shop.crash().await;
    shop.advance(LEASE);
    assert_eq!(shop.sales().await.len(), 0);
    tab.press("Confirm").await.assert_message("Thank you.");
    shop.crash().await;

    tab.back().press("Confirm").await.assert_message(FINISHED);
    tab.open("/home").await.assert_text("User: Ada.");
    assert_eq!(shop.sales().await, ["tea"]);
}

pub async fn state_that_cannot_be_read_ends_one_conversation(setup: Setup) {
    let shop = setup.start().await;
    let mut tab = log_in(&shop.browser()).await;
    let mut other = choose(&tab.browser(), "tea").await;

    tab.press("Start").await.fill("Item", "obsolete").press("Review").await;

    assert_eq!(tab.assert_path("/home").assert_text("User: Ada.").messages(), [EXPIRED]);
    assert_says(shop.log(), "cannot be continued");
    other.press("Confirm").await.assert_message("Thank you.");
}

pub async fn a_previous_key_still_opens_cookies_forms_and_state(setup: Setup) {
    let keyed = |key: &str| shop("").set("secret.key", key);
    let shop = setup.start_with(keyed(OLD_KEY)).await;
    let (browser, absent) = (log_in(&shop.browser()).await.browser(), log_in(&shop.browser()).await.browser());
    let mut idle = choose(&browser, "ham").await;
    let mut ended = choose(&browser, "egg").await;
    ended.press("Confirm").await;
    let (mut tab, old_cookie) = (choose(&browser, "tea").await, browser.cookie("seam.session"));

    shop.release(keyed(NEW_KEY).set("secret.previous-keys", OLD_KEY)).await;

    tab.press("Confirm").await.assert_message("Thank you.");
    tab.open("/home").await.assert_text("User: Ada.");
    assert_ne!(browser.cookie("seam.session"), old_cookie);
    let mut later = choose(&browser, "jam").await;

    shop.release(keyed(NEW_KEY)).await;

    later.press("Confirm").await.assert_message("Thank you.");
    idle.reload().await.press("Confirm").await.assert_message("Thank you.");
    ended.back().reload().await.assert_message(FINISHED);
    later.open("/home").await.assert_text("User: Ada.");
    absent.open("/home").await.assert_text("User: .");
    log_in(&absent).await;
}

pub async fn tables_from_a_newer_release_stop_start_up(setup: Setup) {
    let shop = setup.start().await;
    shop.sql("INSERT INTO seam_schema (part, version) VALUES ('state', 99)").await;

    let refusal = AssertUnwindSafe(shop.restart()).catch_unwind().await.unwrap_err();

    assert_says(refusal.downcast_ref::<String>().unwrap(), "have version 99, from a newer release");
}
