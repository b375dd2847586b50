//! Stopping an application that is mounted in a host. Signals are tested with the commands.

use std::pin::pin;
use std::sync::Arc;

use actix_web::dev::Service;
use actix_web::test::{TestRequest, init_service};
use actix_web::{HttpResponse, rt};
use futures_util::FutureExt;
use sea_orm::ConnectionTrait;
use seam::prelude::*;
use seam::{Application, ResourceRequest};
use tokio::sync::Notify;

use super::mounting::start;
use super::site;
use crate::kit::{note, notes};

const SLOW: &str = "/seam/resource/slow";

#[derive(Default)]
struct Gate {
    reached: Notify,
    opened: Notify,
}

/// Its slow resource writes to the database before and after the gate.
fn gated() -> (App, Arc<Gate>) {
    let gate = Arc::<Gate>::default();
    let shared = gate.clone();
    let listener = r##"<event type="seam.preDestroyContext.APPLICATION"><action execute="#{test:end()}"/></event>"##;
    let app = site().file("components.xml", super::components(listener)).function("test:end", async |contexts, _| {
        let is_written = contexts.component::<EntityManager>()?.execute_unprepared("SELECT * FROM first").await.is_ok();
        note(if is_written { "destroyed after the write" } else { "destroyed with nothing written" });
        Ok(seam::Value::Null)
    });
    let app = app.resource("slow", move |request: ResourceRequest| {
        let gate = shared.clone();
        async move {
            let work = request.run(async |contexts| {
                let db = contexts.component::<EntityManager>()?;
                db.execute_unprepared("CREATE TABLE first (text TEXT)").await?;
                gate.reached.notify_one();
                gate.opened.notified().await;
                Ok(db.execute_unprepared("CREATE TABLE second (text TEXT)").await?)
            });
            work.await.map(|_| HttpResponse::Ok().finish())
        }
    });
    (app, gate)
}

async fn status(application: Application, path: &str) -> u16 {
    let host = init_service(actix_web::App::new().service(application.service())).await;
    host.call(TestRequest::with_uri(path).to_request()).await.unwrap().status().as_u16()
}

#[actix_web::test]
async fn a_running_request_finishes_first_even_if_its_client_has_gone() {
    for has_gone in [false, true] {
        let (app, gate) = gated();
        let (application, _folder) = start(app).await;
        let client = rt::spawn(status(application.clone(), SLOW));
        gate.reached.notified().await;
        if has_gone {
            client.abort();
        }

        let mut stop = pin!(application.stop());
        assert!(stop.as_mut().now_or_never().is_none());
        for (path, expected) in [("/home", 503), (SLOW, 503), ("/seam/health/ready", 503), ("/seam/health/live", 200)] {
            assert_eq!(status(application.clone(), path).await, expected, "{path}");
        }
        gate.opened.notify_one();
        stop.await;

        assert_eq!(client.await.ok(), (!has_gone).then_some(200));
        assert_eq!(notes(), ["destroyed after the write"]);
    }
}

#[actix_web::test]
async fn a_request_that_outlasts_the_timeout_gets_503_and_is_rolled_back() {
    let (app, gate) = gated();
    let (application, _folder) = start(app.set("server.shutdown-timeout", 1)).await;
    let client = rt::spawn(status(application.clone(), SLOW));
    gate.reached.notified().await;

    application.stop().await;

    assert_eq!(client.await.unwrap(), 503);
    assert_eq!(notes(), ["destroyed with nothing written"]);
}

#[actix_web::test]
async fn while_it_drains_it_serves_but_is_not_ready() {
    let (application, _folder) = start(site().set("server.drain", "1h")).await;
    assert_eq!(status(application.clone(), "/seam/health/ready").await, 200);

    let mut stop = pin!(application.stop());

    assert!(stop.as_mut().now_or_never().is_none());
    assert_eq!(status(application.clone(), "/seam/health/ready").await, 503);
    assert_eq!(status(application.clone(), "/count").await, 200);
}
