use futures_util::FutureExt;
use seam::actix_web::HttpResponse;
use seam::actix_web::http::header::{ACCEPT_LANGUAGE, HeaderValue, SERVER};
use seam::prelude::*;
use seam::testing::{Evaluate, Request, TestApp};

use crate::kit::{assert_refused, assert_says};

#[component(name = "brand", scope = application, filter(around = "desk"))]
#[derive(Default)]
struct Brand {
    pub server: String,
}

impl Filter for Brand {
    async fn filter(&self, mut request: FilterRequest) -> Result<HttpResponse> {
        request.headers_mut().insert(ACCEPT_LANGUAGE, HeaderValue::from_static("cs"));
        let mut response = request.proceed().await;
        response.headers_mut().insert(SERVER, self.server.parse()?);
        Ok(response)
    }
}

#[component(name = "desk", scope = application, filter)]
#[derive(Default)]
struct Desk {
    pub closed: bool,
    pub asked: u32,
}

#[methods]
impl Desk {
    pub fn count(&mut self) {
        self.asked += 1;
    }
}

impl Filter for Desk {
    async fn filter(&self, request: FilterRequest) -> Result<HttpResponse> {
        match request.http().query_string() {
            _ if self.closed => return Ok(HttpResponse::ServiceUnavailable().body(request.path().to_owned())),
            "panic" => panic!("the desk collapsed"),
            "fail" => return Err(Error::msg("the drawer is stuck")),
            "forbid" => return Err(Error::new(ErrorKind::Authorization, "staff only")),
            "count" => request.run(async |contexts| contexts.component::<Desk>()?.count().await).await?,
            "hurry" => {
                return Ok(request.proceed().now_or_never().unwrap_or_else(|| HttpResponse::GatewayTimeout().finish()));
            }
            _ => {}
        }
        Ok(request.proceed().await)
    }
}

fn site(declared: &str) -> App {
    let language = async |request: seam::ResourceRequest| {
        let language = request.http().headers().get(ACCEPT_LANGUAGE).map(|value| value.as_bytes().to_vec());
        Ok(HttpResponse::Ok().body(language.unwrap_or_default()))
    };
    super::site(module_path!(), declared).set("brand.server", "Ritz").resource("language", language)
}

#[tokio::test]
async fn a_filter_changes_the_request_and_every_kind_of_response() {
    let browser = TestApp::start(site("")).await.browser();
    for (path, status) in [("/", 200), ("/static/app.css", 200), ("/seam/resource/ping", 200), ("/missing", 404)] {
        let response = browser.send(Request::get(path)).await;
        assert_eq!((response.status(), response.header("Server")), (status, Some("Ritz")), "{path}");
    }
    assert_eq!(browser.send(Request::get("/seam/resource/language")).await.text(), "cs");
}

#[tokio::test]
async fn a_filter_sees_its_current_state_and_can_answer_by_itself() {
    let app = TestApp::start(site("")).await;
    app.open("/?count").await.assert_text("Home");
    assert_eq!(app.run(async |contexts| contexts.value::<u32>("#{desk.asked}").await).await.unwrap(), 1);

    app.run(async |contexts| contexts.assign("#{desk.closed}", true).await).await.unwrap();

    let response = app.browser().send(Request::get("/caf%C3%A9")).await;
    assert_eq!((response.status(), &*response.text(), response.header("Server")), (503, "/café", Some("Ritz")));
}

#[tokio::test]
async fn a_failure_in_a_filter_is_an_error_page_for_that_request_alone() {
    let app = TestApp::start(site("")).await;
    for (query, status) in [("panic", 500), ("fail", 500), ("forbid", 403), ("", 200)] {
        let response = app.browser().send(Request::get(format!("/?{query}"))).await;
        assert_eq!((response.status(), response.header("Server")), (status, Some("Ritz")), "{query}");
        assert!(!response.text().contains("collapsed") && !response.text().contains("stuck"), "{response:?}");
    }
    assert_says(app.log(), "the filter `desk` failed: panic: the desk collapsed");
    assert_says(app.log(), "the filter `desk` failed: the drawer is stuck");
}

#[tokio::test]
async fn a_filter_may_give_up_waiting_for_the_page() {
    let browser = TestApp::start(site("")).await.browser();
    let response = browser.send(Request::get("/?hurry")).await;
    assert_eq!((response.status(), response.header("Server")), (504, Some("Ritz")));
    assert_eq!(response.header("X-Frame-Options"), Some("SAMEORIGIN"));
    browser.open("/").await.assert_text("Home");
}

#[tokio::test]
async fn a_filter_cannot_be_moved_out_of_the_application_scope() {
    let app = site(r#"<component name="desk" scope="event" startup="false"/>"#);
    assert_refused(app, &["components.xml:2:1", "the filter `desk` cannot have the"]).await;
}
