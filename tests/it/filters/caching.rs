use seam::actix_web::HttpResponse;
use seam::prelude::*;
use seam::testing::{Browser, Request, TestApp};

use crate::kit::assert_refused;

fn site(declared: &str) -> App {
    let pages = r#"<pages>
      <page view-id="/administer"><header name="Cache-Control">no-cache, private</header></page>
    </pages>"#;
    super::site(module_path!(), declared)
        .file("pages.xml", pages)
        .resource("own", async |_| Ok(HttpResponse::Ok().insert_header(("Cache-Control", "no-store")).finish()))
        .resource("cookie", async |_| Ok(HttpResponse::Ok().insert_header(("Set-Cookie", "a=b")).finish()))
        .resource("away", async |_| Ok(HttpResponse::Found().insert_header(("Location", "/")).finish()))
}

async fn caching(browser: &Browser, request: Request) -> String {
    browser.send(request).await.header("Cache-Control").unwrap_or("none").to_owned()
}

#[tokio::test]
async fn nothing_is_kept_unless_a_filter_says_so() {
    let browser = TestApp::start(site("")).await.browser();
    assert_eq!(caching(&browser, Request::get("/seam/resource/ping")).await, "none");
    assert_eq!(caching(&browser, Request::get("/static/app.css")).await, "no-cache");
}

#[tokio::test]
async fn the_first_rule_that_matches_sets_the_header() {
    let declared = r#"<web:cache-control-filter name="styles" url-pattern="*.css" value="max-age=86400"/>
        <web:cache-control-filter name="files" regex-url-pattern="/(static|seam)/.*" value="max-age=60"/>"#;
    let app = TestApp::start(site(declared)).await;
    assert!(app.warnings().is_empty(), "{}", app.warnings());
    let browser = app.browser();
    assert_eq!(caching(&browser, Request::get("/static/app.css")).await, "max-age=86400");
    assert_eq!(caching(&browser, Request::get("/robots.txt")).await, "max-age=60");
    assert_eq!(caching(&browser, Request::get("/seam/resource/ping")).await, "max-age=60");

    let unchanged = browser.send(Request::get("/static/app.css").header("If-None-Match", "*")).await;
    assert_eq!((unchanged.status(), unchanged.header("Cache-Control")), (304, Some("max-age=86400")));
}

#[tokio::test]
async fn errors_redirects_posts_cookies_and_a_header_of_the_responses_own_are_left_alone() {
    let browser = TestApp::start(site(r#"<web:cache-control-filter value="max-age=60"/>"#)).await.browser();
    for (request, expected) in [
        (Request::get("/home"), "no-cache, private"),
        (Request::get("/administer"), "no-cache, private"),
        (Request::get("/static/missing.css"), "no-cache, private"),
        (Request::get("/seam/resource/own"), "no-store"),
        (Request::get("/seam/resource/cookie"), "none"),
        (Request::get("/seam/resource/away"), "none"),
        (Request::post("/seam/resource/ping"), "none"),
    ] {
        assert_eq!(caching(&browser, request.clone()).await, expected, "{request:?}");
    }
}

#[tokio::test]
async fn a_page_stays_out_of_shared_caches_unless_the_rule_lets_it_in() {
    for (value, expected) in [("max-age=60", "max-age=60, private"), ("Public, max-age=60", "Public, max-age=60")] {
        let app = TestApp::start(site(&format!(r#"<web:cache-control-filter value="{value}"/>"#))).await;
        let with_session = app.open("/").await.browser();
        assert_eq!(caching(&with_session, Request::get("/home")).await, expected);
    }
}

#[tokio::test]
async fn a_rule_needs_a_value_and_a_name_of_its_own() {
    for bad in ["", r#"value="a&#10;b""#, r#"value="é""#] {
        let app = site(&format!("<web:cache-control-filter {bad}/>"));
        assert_refused(app, &["components.xml:2:1", "`value` must be"]).await;
    }
    for name in ["", r#"name="rule""#] {
        let rule = format!(r#"<web:cache-control-filter {name} value="no-store"/>"#);
        assert_refused(site(&format!("{rule}\n{rule}")), &["components.xml:3:1", "its own `name`"]).await;
    }
}
