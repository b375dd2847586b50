//! Requests that meet in one application component.

use std::sync::Arc;
use std::sync::atomic::AtomicU8;
use std::sync::atomic::Ordering::SeqCst;

use futures_util::future::{join, join_all};
use seam::Value;
use seam::prelude::*;
use seam::testing::TestApp;
use tokio::task::yield_now;

use crate::kit::{Evaluate, app, note, notes, start};

/// Gives every other request ample chance to run in between.
async fn linger(who: u8) {
    note(format!("{who} in"));
    for _ in 0..20 {
        yield_now().await;
    }
    note(format!("{who} out"));
}

#[component(name = "counter", scope = application)]
#[derive(Default)]
struct Counter {
    pub count: u32,
}

#[methods]
impl Counter {
    pub async fn read(&self, who: u8) {
        linger(who).await;
    }

    pub async fn add(&mut self, who: u8) {
        let before = self.count;
        linger(who).await;
        self.count = before + 1;
    }

    pub fn crash(&mut self) {
        panic!("out of beads");
    }
}

#[component(name = "turnstile", scope = application, synchronized)]
#[derive(Default)]
struct Turnstile;

#[methods]
impl Turnstile {
    pub async fn pass(&self, who: u8, turnstile: Use<Turnstile>) -> Result<()> {
        turnstile.turn(who).await
    }

    pub async fn turn(&self, who: u8) {
        linger(who).await;
    }
}

#[component(name = "booth", scope = application, synchronized(timeout = "1ms"))]
#[derive(Default)]
struct Booth;

#[methods]
impl Booth {
    pub async fn stay_until_told(&mut self) {
        while notes().is_empty() {
            yield_now().await;
        }
    }
}

async fn call(app: &TestApp, action: &str) -> Result<Value> {
    let action = action.to_owned();
    app.run(async move |contexts| contexts.invoke(&action).await).await
}

/// Starts three calls in order, once all three have reached the application's thread.
async fn three_at_once(app: &TestApp, method: &str) -> String {
    let steps = Arc::new(AtomicU8::new(0));
    let calls = [1, 2, 3].map(async |who| {
        let (steps, action) = (steps.clone(), format!("#{{{method}({who})}}"));
        let work = async move |contexts: Contexts| {
            steps.fetch_add(1, SeqCst);
            while steps.compare_exchange(2 + who, 3 + who, SeqCst, SeqCst).is_err() {
                yield_now().await;
            }
            contexts.invoke(&action).await
        };
        app.run(work).await.unwrap()
    });
    join_all(calls).await;
    notes().join(", ")
}

const IN_TURN: &str = "1 in, 1 out, 2 in, 2 out, 3 in, 3 out";

#[actix_web::test]
async fn reading_calls_run_side_by_side_and_changing_calls_in_turn() {
    let app = start(app(module_path!())).await;
    assert!(three_at_once(&app, "counter.read").await.starts_with("1 in, 2 in, 3 in"));
    assert_eq!(three_at_once(&app, "counter.add").await, IN_TURN);
    assert_eq!(call(&app, "#{counter.count}").await.unwrap(), 3.into());
}

#[actix_web::test]
async fn every_call_to_a_synchronized_component_takes_its_turn_and_may_re_enter() {
    let app = start(app(module_path!())).await;
    assert_eq!(three_at_once(&app, "turnstile.pass").await, IN_TURN);
}

#[actix_web::test]
async fn a_wait_beyond_the_timeout_is_an_error() {
    let app = start(app(module_path!())).await;
    let latecomer = async { call(&app, "#{booth.stayUntilTold}").await.inspect_err(|_| note("gave up")) };
    let (first, second) = join(call(&app, "#{booth.stayUntilTold}"), latecomer).await;
    first.unwrap();
    assert_eq!(second.unwrap_err().kind(), ErrorKind::LockTimeout);
}

#[actix_web::test]
async fn a_panic_costs_neither_the_component_nor_its_lock() {
    let app = start(app(module_path!())).await;
    call(&app, "#{counter.add(1)}").await.unwrap();
    assert_eq!(call(&app, "#{counter.crash}").await.unwrap_err().kind(), ErrorKind::Panic);
    assert_eq!(call(&app, "#{counter.count}").await.unwrap(), 1.into());
}
