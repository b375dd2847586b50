use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use futures_util::future::{BoxFuture, pending};
use sea_orm::ConnectionTrait;
use seam::prelude::*;
use seam::store::{Change, Head, Store};
use seam::testing::{Request, TestApp};
use serde_json::{Value, json};
use tokio::sync::oneshot;

use super::site;

async fn ask(app: &TestApp, question: &str) -> (u16, Value) {
    let response = app.browser().send(Request::get(format!("/seam/health/{question}"))).await;
    assert_eq!((response.header("Set-Cookie"), response.header("Cache-Control")), (None, Some("no-store")));
    (response.status(), serde_json::from_slice(response.bytes()).unwrap())
}

#[tokio::test]
async fn both_checks_pass_without_a_login() {
    let pages = r#"<pages login-view-id="/login"><page view-id="*" login-required="true"/></pages>"#;
    let app = TestApp::start(site().file("pages.xml", pages)).await;
    assert_eq!(ask(&app, "live").await, (200, json!({ "status": "up" })));
    assert_eq!(ask(&app, "ready").await, (200, json!({ "status": "up", "databases": "up", "state": "up" })));
}

#[tokio::test]
async fn the_checks_can_be_moved_and_take_only_get_and_head() {
    let app = TestApp::builder(site()).set("server.context-path", "/shop").set("server.health-path", "/ops");
    let browser = app.start().await.browser();
    for (request, status) in [
        (Request::get("/shop/ops/live"), 200),
        (Request::get("/shop/ops/ready").method("HEAD"), 200),
        (Request::post("/shop/ops/ready"), 405),
        (Request::get("/shop/ops/other"), 404),
        (Request::get("/shop/seam/health/live"), 404),
    ] {
        assert_eq!(browser.send(request.clone()).await.status(), status, "{request:?}");
    }
}

/// An empty store, which fails or hangs while `is_down` is set.
#[derive(Clone, Default)]
struct Unreliable {
    is_down: Arc<AtomicBool>,
    hangs: bool,
}

impl Unreliable {
    fn answer<T: Default + Send + 'static>(&self) -> BoxFuture<'_, Result<T>> {
        Box::pin(async {
            match (self.is_down.load(Ordering::Relaxed), self.hangs) {
                (false, _) => Ok(T::default()),
                (true, false) => Err(Error::msg("the password is hunter2")),
                (true, true) => pending().await,
            }
        })
    }
}

impl Store for Unreliable {
    fn heads<'a>(&'a self, _: &'a str) -> BoxFuture<'a, Result<Vec<Head>>> {
        self.answer()
    }

    fn read<'a>(&'a self, _: &'a str, _: &'a [String]) -> BoxFuture<'a, Result<Vec<(Head, Arc<[u8]>)>>> {
        self.answer()
    }

    fn write<'a>(&'a self, _: &'a str, _: &'a [Change]) -> BoxFuture<'a, Result<bool>> {
        self.answer()
    }

    fn expired(&self, _: i64, _: usize) -> BoxFuture<'_, Result<Vec<String>>> {
        self.answer()
    }
}

#[tokio::test]
async fn a_store_that_fails_makes_it_unready_until_it_is_back_and_only_the_log_says_why() {
    let store = Unreliable::default();
    let app = TestApp::start(site().store(store.clone())).await;

    store.is_down.store(true, Ordering::Relaxed);
    assert_eq!(ask(&app, "ready").await, (503, json!({ "status": "down", "databases": "up", "state": "down" })));
    assert_eq!(ask(&app, "live").await.0, 200);
    assert!(app.log().contains("hunter2"), "{}", app.log());

    store.is_down.store(false, Ordering::Relaxed);
    assert_eq!(ask(&app, "ready").await.0, 200);
}

#[tokio::test]
async fn a_store_that_hangs_is_not_waited_for() {
    let store = Unreliable { hangs: true, ..Unreliable::default() };
    let app = TestApp::builder(site().store(store.clone())).set("server.health-timeout", 1).start().await;
    store.is_down.store(true, Ordering::Relaxed);

    let (status, answer) = ask(&app, "ready").await;

    assert_eq!((status, &answer["state"]), (503, &json!("down")));
    assert!(app.log().contains("the state store did not answer within 1ms"), "{}", app.log());
}

#[tokio::test]
async fn a_database_that_does_not_answer_makes_it_unready() {
    // In memory there is one connection, which the open transaction keeps.
    let app = TestApp::builder(site()).set("database.url", "sqlite::memory:").set("server.health-timeout", 1);
    let app = app.start().await;
    let ((taken, is_taken), (release, released)) = (oneshot::channel(), oneshot::channel::<()>());
    let hold = app.run(async |contexts| {
        contexts.component::<EntityManager>()?.execute_unprepared("CREATE TABLE note (text TEXT)").await?;
        taken.send(()).ok();
        Ok(released.await.is_err())
    });
    let check = async {
        is_taken.await.unwrap();
        let answer = ask(&app, "ready").await;
        drop(release);
        answer
    };

    let (held, answer) = tokio::join!(hold, check);

    assert!(held.unwrap());
    assert_eq!(answer, (503, json!({ "status": "down", "databases": "down", "state": "up" })));
}
