use seam::testing::{Request, TestApp};

use super::site;

#[tokio::test]
async fn a_static_file_comes_with_its_type_and_no_cookie() {
    let files = site()
        .file("static/img/a b.png", [0x89, 0xff])
        .file("static/old.css", b"caf\xe9")
        .file("static/robots.txt", "none");
    let browser = TestApp::start(files).await.browser();
    for (path, kind, bytes) in [
        ("/static/app.css?v=2", "text/css; charset=utf-8", &b"0123456789"[..]),
        ("/static/img/a%20b.png", "image/png", &[0x89, 0xff]),
        ("/static/old.css", "text/css", b"caf\xe9"),
        ("/robots.txt", "text/plain; charset=utf-8", b"none"),
    ] {
        let response = browser.send(Request::get(path)).await;
        assert_eq!((response.status(), response.header("Content-Type"), response.bytes()), (200, Some(kind), bytes));
        assert_eq!(response.header("X-Content-Type-Options"), Some("nosniff"));
        assert_eq!(response.header("Set-Cookie"), None);
    }
    let posted = browser.send(Request::post("/static/app.css")).await;
    assert_eq!((posted.status(), posted.header("Allow")), (405, Some("GET, HEAD")));
}

#[tokio::test]
async fn a_file_that_the_browser_has_is_not_sent_again() {
    let browser = TestApp::start(site().file("static/other.css", "9876543210")).await.browser();
    let first = browser.send(Request::get("/static/app.css")).await;
    let tag = first.header("ETag").unwrap();

    for known in [tag.to_owned(), format!("W/{tag}"), format!("\"old\", {tag}")] {
        let again = browser.send(Request::get("/static/app.css").header("If-None-Match", known)).await;
        assert_eq!((again.status(), again.header("ETag"), again.bytes()), (304, Some(tag), &[][..]));
    }
    assert_eq!(browser.send(Request::get("/static/other.css").header("If-None-Match", tag)).await.status(), 200);
}

#[tokio::test]
async fn a_range_gets_that_part_of_the_file() {
    let browser = TestApp::start(site().file("static/empty.txt", "")).await.browser();
    let ranged = |range: &str| Request::get("/static/app.css").header("Range", range);
    for (range, status, content_range, body) in [
        ("bytes=2-4", 206, Some("bytes 2-4/10"), "234"),
        ("bytes=8-", 206, Some("bytes 8-9/10"), "89"),
        ("bytes=-3", 206, Some("bytes 7-9/10"), "789"),
        ("bytes=9-18446744073709551615", 206, Some("bytes 9-9/10"), "9"),
        ("bytes=10-", 416, Some("bytes */10"), ""),
        ("bytes=0-1,4-5", 200, None, "0123456789"),
        ("bytes=4-2", 200, None, "0123456789"),
        ("pages=1", 200, None, "0123456789"),
    ] {
        let response = browser.send(ranged(range)).await;
        assert_eq!(
            (response.status(), response.header("Content-Range"), &*response.text()),
            (status, content_range, body),
            "{range}"
        );
    }
    let tag = browser.send(ranged("bytes=0-0")).await.header("ETag").unwrap().to_owned();
    assert_eq!(browser.send(ranged("bytes=0-0").header("If-Range", tag)).await.status(), 206);
    assert_eq!(browser.send(ranged("bytes=0-0").header("If-Range", "\"old\"")).await.status(), 200);
    assert_eq!(browser.send(Request::get("/static/empty.txt").header("Range", "bytes=-1")).await.status(), 416);
}

#[tokio::test]
async fn hidden_files_templates_and_configuration_are_never_sent() {
    let files = site().file("static/.env", "x").file("static/.git/config", "x").file("templates/_layout.html", "x");
    let browser = TestApp::start(files.file("templates/count.page.xml", "<page/>")).await.browser();
    for path in [
        "/static/.env",
        "/static/.git/config",
        "/static/../pages.xml",
        "/static/%2e%2e/pages.xml",
        "/static/..%2fpages.xml",
        "/static/..%5cpages.xml",
        "/static%2Fapp.css",
        "/static//app.css",
        "/static/",
        "/static/%ff",
        "/static/app.css%00",
        "/favicon.ico",
        "/pages.xml",
        "/components.xml",
        "/count.page.xml",
        "/templates/home.html",
        "/messages/messages.properties",
        "/_layout.html",
    ] {
        assert_eq!(browser.send(Request::get(path)).await.status(), 404, "{path}");
    }
}

#[tokio::test]
async fn the_well_known_folder_is_served_at_the_root() {
    let files = site().file("static/.well-known/security.txt", "Contact").file("static/.well-known/.env", "x");
    let browser = TestApp::start(files).await.browser();
    assert_eq!(browser.send(Request::get("/.well-known/security.txt")).await.text(), "Contact");
    for path in ["/.well-known/.env", "/.well-known/other.txt", "/.well-known/../app.css"] {
        assert_eq!(browser.send(Request::get(path)).await.status(), 404, "{path}");
    }
}
