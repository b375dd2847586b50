use seam::testing::{Request, TestApp};

use super::{components, site};

#[tokio::test]
async fn a_page_is_private_utf8_html() {
    let browser = TestApp::start(site()).await.browser();
    let page = browser.send(Request::get("/")).await;
    assert_eq!((page.status(), page.view_id()), (200, Some("/home")));
    assert!(page.text().contains("Café"));
    assert_eq!(page.header("Content-Type"), Some("text/html; charset=utf-8"));
    assert_eq!(page.header("Cache-Control"), Some("no-cache, private"));
    assert_eq!(page.header("X-Content-Type-Options"), Some("nosniff"));

    let head = browser.send(Request::get("/").method("HEAD")).await;
    assert_eq!((head.status(), head.bytes()), (200, &[][..]));
}

#[tokio::test]
async fn a_page_can_choose_how_it_is_cached() {
    let cached =
        site().file("templates/home.page.xml", r#"<page><header name="Cache-Control" value="max-age=60"/></page>"#);
    let page = TestApp::start(cached).await.browser().send(Request::get("/home")).await;
    assert_eq!(page.headers("Cache-Control"), ["max-age=60"]);
}

#[tokio::test]
async fn other_methods_and_other_bodies_are_refused() {
    let browser = TestApp::start(site()).await.browser();
    for method in ["PUT", "DELETE", "OPTIONS", "TRACE"] {
        let response = browser.send(Request::get("/count").method(method)).await;
        assert_eq!((response.status(), response.header("Allow")), (405, Some("GET, HEAD, POST")));
    }
    let json = Request::post("/count").body("{}");
    let compressed = Request::post("/count").form([("a", "b")]).header("Content-Encoding", "gzip");
    for request in [json.clone(), json.header("Content-Type", "application/json"), compressed] {
        assert_eq!(browser.send(request).await.status(), 415);
    }
}

#[tokio::test]
async fn a_post_with_no_body_is_an_empty_form_and_so_has_no_token() {
    let browser = TestApp::start(site()).await.browser();
    let with_charset =
        Request::post("/home").body("a=b").header("Content-Type", "application/x-www-form-urlencoded; charset=UTF-8");
    for request in [Request::post("/home"), with_charset] {
        assert_eq!(browser.send(request).await.status(), 403);
    }
}

#[tokio::test]
async fn an_oversized_body_gets_413_whatever_length_it_declares() {
    let browser = TestApp::builder(site()).set("limits.body", "1KiB").start().await.browser();
    let of_size = |bytes: usize| Request::post("/home").form([("a", "x".repeat(bytes - 2))]);
    assert_ne!(browser.send(of_size(1024)).await.status(), 413);

    for request in
        [of_size(1025), of_size(1025).header("Content-Length", "5"), of_size(5).header("Content-Length", "99999999999")]
    {
        let response = browser.send(request).await;
        assert_eq!(response.status(), 413);
        assert!(response.text().contains("larger than 1 kB"), "{response:?}");
    }
}

#[tokio::test]
async fn the_default_limits_are_two_mebibytes_and_ten_thousand_fields() {
    let browser = TestApp::start(site()).await.browser();
    let large = Request::post("/home").body(vec![b'a'; 2 * 1024 * 1024 + 1]);
    let fields = |count| Request::post("/home").form(vec![("a", ""); count]);
    assert_eq!(browser.send(large).await.status(), 413);
    assert_eq!(browser.send(fields(10_001)).await.status(), 413);
    assert_ne!(browser.send(fields(10_000)).await.status(), 413);
}

#[tokio::test]
async fn a_query_has_the_same_limit_on_fields() {
    let browser = TestApp::builder(site()).set("limits.fields", 2).start().await.browser();
    let response = browser.send(Request::get("/home?a&b&c")).await;
    assert_eq!(response.status(), 414);
    assert!(response.text().contains("more than 2 fields"), "{response:?}");
}

#[tokio::test]
async fn a_log_record_names_its_request_view_and_user() {
    for (filter, names_user) in [("", true), (r#"<web:logging-filter disabled="true"/>"#, false)] {
        let app =
            TestApp::builder(site().file("components.xml", components(filter))).set("log.level", "warn").start().await;
        assert!(app.warnings().is_empty(), "{}", app.warnings());
        let mut tab = app.open("/login").await;
        tab.fill("Name", "ada").fill("Password", "x").press("Log in").await;

        tab.open("/complain").await;

        let log = app.log();
        let record = log.lines().find(|line| line.contains("the lift is out of order")).expect("it is logged");
        assert!(record.contains("request{id=") && record.contains("/complain"), "{record}");
        assert_eq!(record.contains("username=") && record.contains("ada"), names_user, "{record}");
    }
}
