use seam::ResourceRequest;
use seam::actix_web::HttpResponse;
use seam::prelude::*;
use seam::testing::{Request, TestApp};

use super::{Ended, site};

async fn echo(request: ResourceRequest) -> Result<HttpResponse> {
    match request.path() {
        "missing" => Err(Error::new(ErrorKind::NotFound, "no such thing")),
        "away" => Err(Error::new(ErrorKind::Unavailable, "the password is hunter2")),
        "fails" => Err(Error::msg("the password is hunter2")),
        "panics" => panic!("out of ink"),
        path => {
            let body = String::from_utf8_lossy(request.body());
            Ok(HttpResponse::Ok().body(format!("{} [{path}] {body}", request.http().method())))
        }
    }
}

#[tokio::test]
async fn a_provider_answers_everything_below_its_name() {
    let browser = TestApp::start(site().resource("echo", echo)).await.browser();
    for (request, answer) in [
        (Request::get("/seam/resource/echo"), "GET [] "),
        (Request::get("/seam/resource/echo/a/caf%C3%A9?b"), "GET [a/café] "),
        (Request::post("/seam/resource/echo/a").method("PUT").body("{}"), "PUT [a] {}"),
    ] {
        assert_eq!(browser.send(request).await.text(), answer);
    }
    for path in
        ["other", "echoes", "", "echo/missing", "echo/../a", "echo/%2E%2E", "echo/a/.b", "echo//a", "echo/a%5Cb"]
    {
        assert_eq!(browser.send(Request::get(format!("/seam/resource/{path}"))).await.status(), 404, "{path}");
    }
}

#[tokio::test]
async fn a_provider_that_fails_or_panics_gives_500_and_tells_only_the_log() {
    let app = TestApp::start(site().resource("echo", echo)).await;
    for (path, cause) in [("fails", "hunter2"), ("panics", "out of ink")] {
        let response = app.browser().send(Request::get(format!("/seam/resource/echo/{path}"))).await;
        assert_eq!(response.status(), 500);
        assert!(!response.text().contains(cause) && app.log().contains(cause), "{}", app.log());
    }
    assert_eq!(app.open("/seam/resource/echo/a").await.status(), 200);
}

#[tokio::test]
async fn a_provider_that_is_unavailable_gives_503() {
    let response = TestApp::start(site().resource("echo", echo)).await.open("/seam/resource/echo/away").await;
    assert_eq!((response.status(), response.header("Retry-After")), (503, Some("1")));
    response.assert_no_text("hunter2");
}

#[tokio::test]
async fn resources_can_be_moved_and_obey_the_limit_on_bodies() {
    let app =
        TestApp::builder(site().resource("echo", echo)).set("server.resource-path", "/api/").set("limits.body", 3);
    let browser = app.start().await.browser();
    assert_eq!(browser.send(Request::post("/api/echo").body("abc")).await.text(), "POST [] abc");
    assert_eq!(browser.send(Request::post("/api/echo").body("abcd")).await.status(), 413);
    assert_eq!(browser.send(Request::get("/seam/resource/echo")).await.status(), 404);
}

#[tokio::test]
async fn a_provider_can_use_the_applications_components() {
    let app = site().resource("ended", async |request: ResourceRequest| {
        let ended = request.run(async |contexts| contexts.lookup::<Ended>("ended").await).await?;
        Ok(HttpResponse::Ok().body(format!("{:?}", ended.visits)))
    });
    let app = TestApp::start(app).await;
    app.run(async |contexts| contexts.set(Scope::Application, "ended", Ended { visits: vec![7] }).await).await.unwrap();
    assert_eq!(app.open("/seam/resource/ended").await.html(), "[7]");
}
