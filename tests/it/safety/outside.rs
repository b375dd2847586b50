//! A store outside the database, with which no transaction is shared, and what its faults can do.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use seam::store::{Change, Head, MemoryStore, Store};
use seam::testing::TestApp;
use seam::{BoxFuture, Error, Result};

use super::setup::{Engine, Keeper, MINUTE, Row, Setup, Shop};
use super::shop::{FINISHED, choose, enter, inside, log_in, shop};
use crate::kit::{self, assert_says};

/// Its clones are the same store, so it outlives the application's restarts.
#[derive(Clone, Default)]
pub struct Outside {
    records: Arc<MemoryStore>,
    refuses_writes: Arc<AtomicBool>,
}

impl Outside {
    async fn sessions(&self) -> Vec<String> {
        self.expired(i64::MAX, usize::MAX).await.unwrap()
    }

    pub async fn records(&self) -> Vec<((String, String), Row)> {
        let mut records = Vec::new();
        for session in self.sessions().await {
            let names: Vec<_> = self.heads(&session).await.unwrap().into_iter().map(|head| head.name).collect();
            for (head, data) in self.read(&session, &names).await.unwrap() {
                records.push(((session.clone(), head.name), (head.revision, head.used, data.len())));
            }
        }
        records
    }

    async fn refusing<T>(&self, work: impl Future<Output = T>) -> T {
        self.refuses_writes.store(true, Ordering::SeqCst);
        let result = work.await;
        self.refuses_writes.store(false, Ordering::SeqCst);
        result
    }
}

impl Store for Outside {
    fn heads<'a>(&'a self, session: &'a str) -> BoxFuture<'a, Result<Vec<Head>>> {
        self.records.heads(session)
    }

    fn read<'a>(&'a self, session: &'a str, names: &'a [String]) -> BoxFuture<'a, Result<Vec<(Head, Arc<[u8]>)>>> {
        self.records.read(session, names)
    }

    fn write<'a>(&'a self, session: &'a str, changes: &'a [Change]) -> BoxFuture<'a, Result<bool>> {
        match self.refuses_writes.load(Ordering::SeqCst) {
            true => Box::pin(async { Err(Error::msg("the store is full")) }),
            false => self.records.write(session, changes),
        }
    }

    fn expired(&self, now: i64, most: usize) -> BoxFuture<'_, Result<Vec<String>>> {
        self.records.expired(now, most)
    }
}

async fn split() -> Shop {
    Setup::of(Engine::Sqlite, Keeper::Custom, 1).start().await
}

#[tokio::test]
async fn a_confirm_whose_state_is_lost_after_its_marker_committed_succeeds_once() {
    let shop = split().await;
    let mut tab = choose(&shop.browser(), "tea").await;

    let answer = shop.outside.refusing(tab.browser().send(tab.request_for("Confirm"))).await;

    assert_says(answer.header("Location").unwrap_or_default(), "/done");
    assert_eq!(shop.probe.notes("sold").len(), 1);
    assert_says(shop.log(), "its state was not stored");
    shop.restart().await;
    tab.press("Confirm").await.assert_path("/done").assert_message(FINISHED);
    assert_eq!(shop.sales().await, ["tea"]);
}

#[tokio::test]
async fn a_marker_lasts_as_long_as_the_conversation_that_the_store_still_takes_for_open() {
    let shop = split().await;
    let mut tab = choose(&shop.browser(), "tea").await;
    tab.browser().open(&inside(&tab, "/patient")).await;
    shop.outside.refusing(tab.browser().send(tab.request_for("Confirm"))).await;

    for _ in 0..4 {
        shop.advance(20 * MINUTE);
        tab.browser().open("/add").await;
        shop.sweep().await;
    }
    tab.press("Confirm").await;

    assert_eq!(shop.sales().await, ["tea"]);
}

#[tokio::test]
async fn a_step_that_the_store_refuses_gets_503_and_leaves_no_marker() {
    let shop = split().await;
    let mut tab = choose(&shop.browser(), "tea").await;

    assert_eq!(shop.outside.refusing(tab.press("Cancel")).await.status(), 503);

    enter(tab.back().back(), "jam").await;
    tab.press("Confirm").await.assert_message("Thank you.");
}

#[tokio::test]
async fn the_sweep_deletes_the_markers_of_a_session_that_the_store_has_lost() {
    let shop = split().await;
    choose(&shop.browser(), "tea").await.press("Confirm").await;
    for session in shop.outside.sessions().await {
        assert!(shop.outside.write(&session, &[Change::Clear(i64::MAX)]).await.unwrap());
    }
    assert_eq!(shop.records().await.len(), 1);

    shop.advance(61 * MINUTE);
    shop.sweep().await;

    assert_eq!(shop.records().await.len(), 0);
}

#[tokio::test]
async fn moving_to_another_store_starts_every_session_afresh() {
    let running = Setup::of(Engine::Sqlite, Keeper::Database, 1).start().await;
    let browser = log_in(&running.browser()).await.browser();

    running.release(shop("").store(Outside::default())).await;

    browser.open("/home").await.assert_text("User: .");
    choose(&browser, "tea").await.press("Confirm").await.assert_message("Thank you.");
}

#[tokio::test]
async fn a_redis_that_cannot_be_used_stops_start_up_and_its_url_is_not_shown() {
    let silent = std::net::TcpListener::bind("127.0.0.1:0").unwrap();
    let unanswered = format!("redis://:sesame@{}", silent.local_addr().unwrap());
    for (url, complaint) in
        [(None, "must be set"), (Some("sesame"), "must be set"), (Some(&*unanswered), "did not answer")]
    {
        let app = kit::app(module_path!())
            .with(seam_redis::module())
            .set("state.store", "redis")
            .set("redis.timeout", "50ms");
        let app = url.into_iter().fold(app, |app, url| app.set("redis.url", url));

        let report = TestApp::builder(app).try_start().await.unwrap_err().to_string();

        assert!(report.contains("`redis.url`") && report.contains(complaint) && !report.contains("sesame"), "{report}");
    }
}
