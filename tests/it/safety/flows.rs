//! Tabs, Back, double clicks, timeouts and strangers.

use std::sync::atomic::Ordering;
use std::time::Duration;

use futures_util::future::join_all;
use seam::testing::{Request, Tab};

use super::setup::{MINUTE, Setup};
use super::shop::{EXPIRED, FINISHED, choose, enter, inside, log_in, shop};

const NOTHING: [&str; 0] = [];

/// Sends the button's request many times at once, and gives the one place that they all lead to.
async fn hammer(tab: &Tab, button: &str, times: usize) -> String {
    let (browser, request) = (tab.browser(), tab.request_for(button));
    let answers = join_all((0..times).map(|_| browser.send(request.clone()))).await;
    let first = answers[0].header("Location");
    assert!(answers.iter().all(|answer| answer.status() == 303 && answer.header("Location") == first), "{answers:?}");
    first.unwrap().to_owned()
}

pub async fn two_tabs_each_buy_their_own_item(setup: Setup) {
    let shop = setup.start().await;
    let browser = shop.browser();
    let (mut tea, mut jam) = (browser.open("/home").await, browser.open("/home").await);

    tea.press("Start").await;
    enter(jam.press("Start").await, "jam").await;
    enter(&mut tea, "tea").await;
    jam.reload().await.assert_text("Buying jam").duplicate().press("Confirm").await.assert_message("Thank you.");
    tea.reload().await.assert_text("Buying tea").duplicate().press("Confirm").await.assert_message("Thank you.");

    assert_eq!(shop.sales().await, ["jam", "tea"]);
}

pub async fn twenty_confirms_at_once_write_one_row(setup: Setup) {
    let shop = setup.start().await;
    let mut tab = choose(&shop.browser(), "tea").await;

    let result = hammer(&tab, "Confirm", 20).await;

    tab.open(&result).await.assert_path("/done").assert_message("Thank you.");
    assert_eq!(shop.sales().await, ["tea"]);
    assert_eq!(shop.probe.notes("sold").len(), 1);
}

pub async fn a_double_click_outside_a_flow_saves_once(setup: Setup) {
    let shop = setup.start().await;
    let mut tab = shop.open("/home").await;

    assert!(hammer(tab.fill("Quick item", "tea"), "Buy now", 20).await.starts_with("/done"));
    assert_eq!(shop.sales().await, ["tea"]);

    hammer(tab.fill("Quick item", "jam"), "Buy now", 2).await;
    shop.advance(Duration::from_secs(11));
    shop.sweep().await;
    hammer(&tab, "Buy now", 2).await;
    assert_eq!(shop.sales().await, ["tea", "jam", "jam"]);
}

pub async fn every_step_of_a_finished_flow_leads_to_its_result(setup: Setup) {
    let shop = setup.start().await;
    let mut tab = choose(&shop.browser(), "tea").await;
    tab.press("Confirm").await;
    shop.advance(MINUTE);

    assert_eq!(tab.back().press("Confirm").await.assert_path("/done").messages(), [FINISHED]);
    assert_eq!(tab.back().follow("Confirm by link").await.assert_path("/done").messages(), [FINISHED]);
    assert_eq!(tab.back().reload().await.assert_path("/done").messages(), [FINISHED]);
    assert_eq!(tab.back().press("Review").await.assert_path("/done").messages(), [FINISHED]);

    assert_eq!(shop.sales().await, ["tea"]);
    assert!(!shop.records().await.keys().any(|(_, name)| name.starts_with("c/")));
}

pub async fn a_confirm_page_commits_only_what_it_showed(setup: Setup) {
    let shop = setup.start().await;
    let mut tab = choose(&shop.browser(), "tea").await;
    let mut express = tab.browser().open(&inside(&tab, "/express")).await;
    enter(tab.duplicate().back(), "jam").await;

    for stale in [express.press("Save").await, tab.press("Confirm").await] {
        stale.assert_text("Buying jam").assert_text("The details changed after that page was shown");
    }

    assert_eq!(shop.sales().await, NOTHING);
    tab.press("Confirm").await.assert_message("Thank you.");
    assert_eq!(shop.sales().await, ["jam"]);
}

pub async fn reloads_and_refused_input_leave_a_form_usable(setup: Setup) {
    let shop = setup.start().await;
    let mut tab = choose(&shop.browser(), "tea").await;
    let (browser, invalid) = (tab.browser(), tab.duplicate().back().fill("Item", "").request_for("Review"));
    let prefetch = Request::get(inside(&tab, "/edit")).header("Sec-Purpose", "prefetch");

    for request in [prefetch, Request::get(tab.url())].into_iter().chain(std::iter::repeat_n(invalid, 100)) {
        assert_eq!(browser.send(request).await.status(), 200);
    }

    tab.press("Confirm").await.assert_message("Thank you.");
    assert_eq!(shop.sales().await, ["tea"]);
}

pub async fn an_expired_flow_is_destroyed_once_and_explained(setup: Setup) {
    let shop = setup.start().await;
    let member = log_in(&shop.browser()).await.browser();
    let (tabs, mut start) =
        ([choose(&member, "tea").await, choose(&shop.browser(), "tea").await], member.open("/home").await);
    shop.advance(31 * MINUTE);

    tokio::join!(shop.sweep(), shop.sweep());

    assert_eq!(shop.probe.notes("destroyed tea").len(), 2);
    assert_eq!(shop.records().await.len(), 0);
    for tab in tabs {
        for request in [Request::get(tab.url()), tab.request_for("Confirm")] {
            let mut late = tab.duplicate();
            assert_eq!(late.send(request).await.assert_path("/home").messages(), [EXPIRED]);
            assert_eq!(late.redirects().len(), 1);
        }
    }
    assert_eq!((shop.probe.notes("destroyed tea").len(), shop.sales().await.len()), (0, 0));
    shop.advance(600 * MINUTE);
    start.press("Start").await.assert_path("/edit");
}

pub async fn a_failed_confirm_keeps_the_input_and_can_be_repeated(setup: Setup) {
    let shop = setup.start().await;
    let mut tab = choose(&shop.browser(), "tea").await;
    shop.probe.refuses.store(true, Ordering::SeqCst);

    tab.press("Confirm").await.assert_text("Buying tea, number 0.");

    assert_eq!(tab.messages(), ["That exists already, so nothing was saved."]);
    assert_eq!((shop.sales().await.len(), shop.probe.notes("sold").len()), (0, 0));
    shop.probe.refuses.store(false, Ordering::SeqCst);
    tab.press("Confirm").await.assert_message("Thank you.");
    assert_eq!((shop.sales().await.len(), shop.probe.notes("sold").len()), (1, 1));
}

pub async fn another_users_ids_and_forms_are_worth_nothing(setup: Setup) {
    let shop = setup.start().await;
    let mut tab = choose(&shop.browser(), "tea").await;
    let stranger = choose(&shop.browser(), "jam").await.browser();

    for address in
        [tab.url().to_owned(), format!("/confirm?cid={}", "1".repeat(2000)), "/confirm?cid=%00%F0%9F%8D%B5".into()]
    {
        assert_eq!(stranger.open(&address).await.assert_no_text("tea").messages(), [EXPIRED]);
    }
    for request in [tab.request_for("Confirm"), Request::get(tab.href("Confirm by link"))] {
        assert_eq!(stranger.send(request).await.status(), 403);
    }

    assert_eq!(shop.sales().await, NOTHING);
    tab.press("Confirm").await.assert_message("Thank you.");
}

pub async fn the_least_valuable_conversations_make_room(setup: Setup) {
    let shop = setup.start_with(shop("").set("limits.conversations", 3)).await;
    let browser = shop.browser();
    let (mut oldest, mut kept) = (choose(&browser, "tea").await, choose(&browser, "jam").await);

    for _ in 0..5 {
        browser.open("/browse").await;
    }
    oldest.reload().await.assert_text("Buying tea");
    kept.reload().await.assert_text("Buying jam");

    choose(&browser, "ham").await;
    choose(&browser, "egg").await;
    oldest.press("Confirm").await.assert_text("That task was closed, because too many others were open.");
    kept.press("Confirm").await.assert_message("Thank you.");
}
