//! Several nodes on one store, of which one dies or stalls.

use super::setup::{LEASE, Setup};
use super::shop::{choose, enter, inside, log_in, shop};

pub async fn another_node_goes_on_once_a_dead_nodes_lock_lapses(setup: Setup) {
    let shop = setup.start_with(shop(r#"concurrent-request-timeout="1""#)).await;
    let doomed = log_in(&shop.node(0).browser()).await.browser();
    let (tab, survivor) = (choose(&doomed, "tea").await, doomed.via(&shop.node(1)));

    shop.probe.hold(doomed.send(tab.request_for("Confirm"))).await;
    shop.node(0).crash().await;

    assert_eq!(survivor.send(tab.request_for("Confirm")).await.status(), 503);
    shop.advance(LEASE);
    let mut home = survivor.open("/home").await;
    home.assert_text("User: Ada.");
    home.send(tab.request_for("Confirm")).await.assert_message("Thank you.");
    assert_eq!(shop.sales().await, ["tea"]);
}

pub async fn a_node_whose_lock_lapsed_cannot_commit(setup: Setup) {
    let shop = setup.start().await;
    // Saving ends the conversation on the first page, and leaves it as it was on the second.
    for (view, sold_before) in [("/express", 0), ("/confirm", 1)] {
        let stalled = shop.node(0).browser();
        let tab = choose(&stalled, "tea").await;
        let save = stalled.open(&inside(&tab, view)).await.request_for("Save");
        let mut other = stalled.via(&shop.node(1)).open(&inside(&tab, "/edit")).await;

        let meanwhile = async {
            shop.advance(LEASE);
            enter(&mut other, "jam").await;
        };
        let answer = shop.probe.holding(stalled.send(save), meanwhile).await;

        assert!(!answer.header("Location").unwrap_or_default().starts_with("/done"), "{answer:?}");
        assert_eq!(shop.sales().await.len(), sold_before, "from {view}");
        other.press("Confirm").await.assert_message("Thank you.");
    }
    assert_eq!(shop.sales().await, ["jam", "jam"]);
}

pub async fn nodes_that_start_together_migrate_once(setup: Setup) {
    let shop = Setup { nodes: 4, ..setup }.start().await;

    assert_eq!(shop.log().matches("applied the migration m0001_sales").count(), 1);
    assert_eq!(shop.sql("SELECT version FROM seam_schema WHERE part = 'state' AND version = 1").await.len(), 1);
    choose(&shop.browser(), "tea").await.press("Confirm").await.assert_message("Thank you.");
}
