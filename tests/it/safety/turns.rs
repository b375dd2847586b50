//! Requests that meet in one conversation or session.

use futures_util::future::join_all;
use seam::testing::Request;

use super::setup::Setup;
use super::shop::{choose, inside, log_in, shop};

pub async fn a_submit_waits_for_a_slow_call_while_other_flows_go_on(setup: Setup) {
    let shop = setup.start_with(shop(r#"concurrent-request-timeout="120000""#)).await;
    let browser = shop.browser();
    let (tea, mut jam) = (choose(&browser, "tea").await, choose(&browser, "jam").await);
    let slow = browser.via(&shop.node(setup.nodes - 1));
    let first = browser.via(&shop.node(0));
    let mut waiting = Box::pin(first.send(tea.request_for("Confirm")));

    let meanwhile = async {
        tokio::select! { biased; _ = &mut waiting => panic!("it did not wait"), _ = jam.press("Confirm") => {} }
        assert_eq!(shop.sales().await, ["jam"]);
    };
    let held = shop.probe.holding(slow.send(Request::get(inside(&tea, "/slow"))), meanwhile).await;

    assert_eq!((held.status(), waiting.await.status()), (200, 303));
    assert_eq!(shop.sales().await, ["jam", "tea"]);
}

pub async fn a_submit_that_waits_too_long_is_told_to_retry(setup: Setup) {
    let shop = setup.start_with(shop(r#"concurrent-request-timeout="1""#)).await;
    let mut tab = choose(&shop.browser(), "tea").await;
    let (browser, slow) = (tab.browser(), Request::get(inside(&tab, "/slow")));

    let meanwhile = async {
        for _ in 0..setup.nodes {
            tab.press("Confirm").await.assert_text("An earlier request is still running.");
            assert_eq!((tab.status(), tab.header("Retry-After")), (503, Some("1")));
            tab.back();
        }
    };
    shop.probe.holding(browser.send(slow), meanwhile).await;

    tab.press("Confirm").await.assert_message("Thank you.");
}

pub async fn a_client_that_hangs_up_leaves_no_lock(setup: Setup) {
    let shop = setup.start().await;
    let mut tab = choose(&shop.browser(), "tea").await;

    shop.probe.hold(tab.browser().send(tab.request_for("Confirm"))).await;
    shop.probe.release();

    tab.press("Confirm").await.assert_path("/done").assert_message("Thank you.");
    assert_eq!(shop.sales().await, ["tea"]);
}

pub async fn parallel_requests_lose_no_session_update(setup: Setup) {
    let shop = setup.start().await;
    let mut tab = shop.open("/home").await;
    let (browser, paths) = (tab.browser(), (0..50).flat_map(|n| [format!("/remember?name={n}"), "/add".to_owned()]));

    let answers = join_all(paths.map(|path| browser.send(Request::get(path)))).await;

    assert!(answers.iter().all(|answer| answer.status() == 200), "{:?}", answers.iter().find(|a| a.status() != 200));
    tab.reload().await.assert_text("Count: 50. Kept: 50.");
}

pub async fn a_slow_request_cannot_undo_a_logout(setup: Setup) {
    let shop = setup.start().await;
    let browser = shop.browser();
    for saves in [false, true] {
        let mut home = log_in(&browser).await;
        let (tab, cookie) = (choose(&browser, "tea").await, browser.cookie("seam.session").unwrap());
        let express = browser.open(&inside(&tab, "/express")).await;
        let slow = if saves { express.request_for("Save") } else { Request::get("/slow") };

        shop.probe.holding(browser.send(slow), async { assert_eq!(home.press("Log out").await.status(), 200) }).await;

        home.reload().await.assert_text("User: . Count: 0.");
        let thief = shop.browser();
        thief.set_cookie("seam.session", &cookie);
        thief.open("/home").await.assert_text("User: . Count: 0.");
        assert_eq!(shop.sales().await.len(), 0);
    }
}
