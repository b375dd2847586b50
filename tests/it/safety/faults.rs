//! A database or store that is down or full.

use seam::testing::Tab;

use super::setup::{Keeper, Setup, Shop};
use super::shop::{choose, enter, inside, log_in};

fn assert_unavailable(tab: &Tab) {
    tab.assert_text("Please try again").assert_no_text("Thank you.").assert_no_text("earlier request");
    assert_eq!((tab.status(), tab.header("Retry-After")), (503, Some("1")));
}

/// Nothing was written, and the same page now finishes the flow.
async fn assert_resumes(shop: &Shop, tab: &mut Tab, item: &str) {
    assert_eq!((shop.sales().await.len(), shop.probe.notes("sold").len()), (0, 0));
    tab.press("Confirm").await.assert_message("Thank you.");
    assert!(shop.sales().await == [item]);
    tab.open("/home").await.assert_text("User: Ada.");
}

pub async fn an_outage_gives_503_until_it_is_over(setup: Setup) {
    let shop = Setup { is_proxied: true, ..setup }.start().await;
    let proxy = shop.proxy.as_ref().unwrap();
    let mut tab = choose(&log_in(&shop.browser()).await.browser(), "tea").await;

    // It begins after the row is written, and before the commit.
    assert_unavailable(shop.probe.holding(tab.duplicate().press("Confirm"), async { proxy.cut() }).await);
    assert_unavailable(tab.duplicate().press("Confirm").await);
    assert_unavailable(tab.duplicate().back().fill("Item", "jam").press("Review").await);
    assert_unavailable(&shop.open("/browse").await);
    proxy.mend();
    assert_resumes(&shop, &mut tab, "tea").await;

    // One that no request saw costs no request.
    proxy.cut();
    proxy.mend();
    choose(&tab.browser(), "jam").await.press("Confirm").await.assert_message("Thank you.");
}

pub async fn a_commit_whose_answer_is_lost_is_not_denied_and_not_repeated(setup: Setup) {
    let shop = Setup { is_proxied: true, ..setup }.start().await;
    let proxy = shop.proxy.as_ref().unwrap();
    let mut tab = choose(&shop.browser(), "tea").await;

    if setup.keeper == Keeper::Redis {
        proxy.losing_answer_to("$3\r\nput\r\n", tab.press("Confirm")).await.assert_message("Thank you.");
    } else {
        assert_unavailable(proxy.losing_answer_to("COMMIT", tab.press("Confirm")).await);
    }

    tab.back().press("Confirm").await.assert_path("/done");
    assert_eq!(shop.sales().await, ["tea"]);
}

pub async fn a_full_disk_gives_503_until_there_is_room(setup: Setup) {
    let (shop, large) = (setup.start().await, "tea".repeat(50_000));
    let mut tab = choose(&log_in(&shop.browser()).await.browser(), &large).await;
    // SQLite raises a limit below the file's size to that size.
    shop.sql("PRAGMA max_page_count = 1").await;

    assert_unavailable(tab.duplicate().press("Confirm").await);
    assert_unavailable(tab.duplicate().back().fill("Item", large.repeat(2)).press("Review").await);
    // SQLite gives up the whole transaction, whether or not the action minds.
    tab.duplicate().press("Rush").await.assert_no_text("Thank you.");
    tab.reload().await.assert_path("/confirm");
    shop.sql("PRAGMA max_page_count = 1000000").await;

    // The connection that met the fault must still roll back, and then commit.
    let mut stale = choose(&tab.browser(), "jam").await;
    let mut express = stale.browser().open(&inside(&stale, "/express")).await;
    enter(stale.back(), "ham").await;
    express.press("Save").await.assert_text("The details changed");
    assert_resumes(&shop, &mut tab, &large).await;
}
