use std::collections::BTreeMap;
use std::sync::Arc;
use std::time::Duration;

use actix_session::storage::CookieSessionStore;
use actix_session::{Session, SessionExt, SessionMiddleware};
use actix_web::cookie::Key;
use actix_web::dev::Service;
use actix_web::{HttpResponse, test, web};
use futures_util::FutureExt;
use seam::testing::{Request, TestApp};

use tokio::sync::Notify;

use super::site;

/// Turns a hang into a failure.
const PATIENCE: Duration = Duration::from_secs(60);

#[tokio::test]
async fn a_context_path_is_in_every_address_and_cookie() {
    let browser = TestApp::builder(site()).set("server.context-path", "/shop/").start().await.browser();
    assert_eq!(browser.send(Request::get("/shop/static/app.css")).await.status(), 200);
    for outside in ["/", "/home", "/static/app.css", "/shopping", "/shopping/home"] {
        assert_eq!(browser.send(Request::get(outside)).await.status(), 404, "{outside}");
    }

    let redirect = browser.send(Request::get("/shop/greet")).await;
    assert!(redirect.header("Location").is_some_and(|location| location.starts_with("/shop/")), "{redirect:?}");
    let cookies = redirect.headers("Set-Cookie");
    assert!(cookies.len() == 2 && cookies.iter().all(|cookie| cookie.contains("Path=/shop")), "{cookies:?}");
    browser.open("/shop").await.follow("Count").await.assert_path("/shop/count").assert_text("Visit 1.");
}

/// Without the harness, and so on the real clock.
pub async fn start(app: seam::App) -> (seam::Application, tempfile::TempDir) {
    let folder = tempfile::tempdir().unwrap();
    // The ordinal keeps the machine's environment, which may name a real database, out of the test.
    let app =
        app.set("config_ordinal", 500).set("data.dir", folder.path().display()).set("database.url", "sqlite::memory:");
    (app.start().await.unwrap(), folder)
}

#[actix_web::test]
async fn a_request_runs_to_its_end_after_its_client_has_gone() {
    let finished = Arc::new(Notify::new());
    let signal = finished.clone();
    let slow = site().resource("slow", move |_| {
        let signal = signal.clone();
        async move {
            tokio::task::yield_now().await;
            signal.notify_one();
            Ok(HttpResponse::Ok().finish())
        }
    });
    // With no look for edited files first, one poll takes the request to its provider.
    let (application, _folder) = start(slow.set("debug", false)).await;
    let host = test::init_service(actix_web::App::new().service(application.service())).await;

    let dropped = host.call(test::TestRequest::with_uri("/seam/resource/slow").to_request()).now_or_never();

    assert!(dropped.is_none());
    assert!(tokio::time::timeout(PATIENCE, finished.notified()).await.is_ok());
    application.stop().await;
}

#[actix_web::test]
async fn an_expired_session_is_destroyed_with_no_further_request() {
    let destroyed = Arc::new(Notify::new());
    let signal = destroyed.clone();
    let listener = r##"<event type="seam.postDestroyContext.SESSION"><action execute="#{test:signal()}"/></event>"##;
    let app = site().file("components.xml", super::components(listener)).set("session.timeout", 1);
    let app = app.function("test:signal", move |contexts, _| {
        if contexts.is_set(seam::Scope::Session, "visits") {
            signal.notify_one();
        }
        async { Ok(seam::Value::Null) }
    });
    let (application, _folder) = start(app).await;
    let host = test::init_service(actix_web::App::new().service(application.service())).await;

    test::TestRequest::with_uri("/count").send_request(&host).await;

    assert!(tokio::time::timeout(PATIENCE, destroyed.notified()).await.is_ok());
    application.stop().await;
}

#[actix_web::test]
async fn a_host_keeps_its_own_routes_and_its_own_session() {
    let (application, _folder) = start(site()).await;
    let requests_seen = async |session: Session| session.get::<u32>("seen").unwrap().unwrap_or(0).to_string();
    let host = actix_web::App::new()
        .wrap_fn(|request, inner| {
            let response = inner.call(request);
            async {
                let response = response.await?;
                let session = response.request().get_session();
                session.insert("seen", session.get::<u32>("seen")?.unwrap_or(0) + 1)?;
                Ok(response)
            }
        })
        .wrap(SessionMiddleware::new(CookieSessionStore::default(), Key::generate()))
        .route("/seen", web::get().to(requests_seen))
        .service(application.service());
    let host = test::init_service(host).await;

    let mut jar = BTreeMap::<String, String>::new();
    for (path, body) in [
        ("/seen", "0"),
        ("/count", "Visit 1."),
        ("/static/app.css", "0123456789"),
        ("/count", "Visit 2."),
        ("/seen", "4"),
    ] {
        let cookies = jar.values().cloned().collect::<Vec<_>>().join("; ");
        let response = test::TestRequest::with_uri(path).insert_header(("Cookie", cookies)).send_request(&host).await;
        jar.extend(
            response.response().cookies().map(|set| (set.name().to_owned(), set.encoded().stripped().to_string())),
        );
        assert_eq!(test::read_body(response).await, body);
    }
    application.stop().await;
}
