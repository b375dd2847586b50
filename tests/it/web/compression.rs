use std::io::Read;

use seam::ResourceRequest;
use seam::actix_web::HttpResponse;
use seam::prelude::*;
use seam::testing::{Request, Response, TestApp};

use super::site;

fn text(lines: usize) -> String {
    (0..lines).map(|line| format!("<p>Café number {line}</p>")).collect()
}

/// It answers with the header that its path names.
async fn data(request: ResourceRequest) -> Result<HttpResponse> {
    let mut response = HttpResponse::Ok();
    response.content_type("Application/JSON; charset=utf-8").insert_header(("ETag", "\"one\""));
    if let Some((name, value)) = request.path().split_once('/') {
        response.insert_header((name.to_owned(), value.to_owned()));
    }
    Ok(response.body(text(100)))
}

fn long_site() -> App {
    let app = site().file("templates/long.html", text(100)).file("templates/huge.html", text(3000));
    app.file("static/long.css", text(100)).file("static/long.png", text(100)).resource("data", data)
}

fn accepting(path: &str, codings: &str) -> Request {
    Request::get(path).header("Accept-Encoding", codings)
}

fn decoded(response: &Response) -> String {
    let mut text = String::new();
    match response.header("Content-Encoding") {
        Some("br") => brotli::Decompressor::new(response.bytes(), 4096).read_to_string(&mut text),
        Some("gzip") => flate2::read::GzDecoder::new(response.bytes()).read_to_string(&mut text),
        _ => response.bytes().read_to_string(&mut text),
    }
    .unwrap();
    text
}

#[tokio::test]
async fn text_comes_in_the_best_coding_that_the_client_takes() {
    let browser = TestApp::start(long_site()).await.browser();
    for (path, lines) in [("/long", 100), ("/huge", 3000), ("/static/long.css", 100), ("/seam/resource/data", 100)] {
        for (accepted, coding) in [
            ("gzip, deflate, br, zstd", Some("br")),
            ("GZIP", Some("gzip")),
            ("br;q=0.2, gzip;q=0.8", Some("gzip")),
            ("br;q=0, deflate", None),
            ("identity;q=0", None),
            (";;,q=", None),
            ("", None),
        ] {
            let response = browser.send(accepting(path, accepted)).await;
            assert_eq!((response.status(), response.header("Content-Encoding")), (200, coding), "{path} {accepted}");
            assert!(response.headers("Vary").contains(&"Accept-Encoding"), "{path}");
            assert_eq!(decoded(&response), text(lines));
            assert_eq!(response.bytes().len() < text(lines).len() / 3, coding.is_some());
        }
    }
}

#[tokio::test]
async fn what_is_small_binary_ranged_or_final_is_sent_as_it_is() {
    let browser = TestApp::start(long_site()).await.browser();
    for path in [
        "/",
        "/static/app.css",
        "/static/long.png",
        "/seam/resource/data/Cache-Control/no-transform",
        "/seam/resource/data/Accept-Ranges/bytes",
    ] {
        let response = browser.send(accepting(path, "br")).await;
        assert_eq!((response.status(), response.header("Content-Encoding")), (200, None), "{path}");
        assert!(!response.headers("Vary").contains(&"Accept-Encoding"), "{path}");
    }
    let own = browser.send(accepting("/seam/resource/data/Content-Encoding/zstd", "br")).await;
    assert_eq!((own.header("Content-Encoding"), own.bytes()), (Some("zstd"), text(100).as_bytes()));
    let part = browser.send(accepting("/static/long.css", "br").header("Range", "bytes=0-1999")).await;
    assert_eq!((part.status(), part.header("Content-Encoding")), (206, None));
    assert_eq!(part.bytes(), &text(100).as_bytes()[..2000]);
}

#[tokio::test]
async fn a_compressed_copy_is_confirmed_but_never_continued_with_plain_bytes() {
    let browser = TestApp::start(long_site()).await.browser();
    let file = || accepting("/static/long.css", "gzip");
    let tag = browser.send(file()).await.header("ETag").unwrap().to_owned();
    let again = browser.send(file().header("If-None-Match", &tag)).await;
    assert_eq!(
        (again.status(), again.header("ETag"), again.header("Vary")),
        (304, Some(&*tag), Some("Accept-Encoding"))
    );
    assert_eq!(browser.send(file().header("Range", "bytes=10-").header("If-Range", tag)).await.status(), 200);
    assert_eq!(browser.send(accepting("/seam/resource/data", "gzip")).await.header("ETag"), Some("W/\"one\""));
}

#[tokio::test]
async fn a_page_that_another_site_asks_for_with_the_users_cookies_is_not_compressed() {
    let browser = TestApp::start(long_site()).await.browser();
    let is_compressed = async |path: &str, from: &str| {
        browser.send(accepting(path, "br").header("Sec-Fetch-Site", from)).await.header("Content-Encoding").is_some()
    };
    assert!(is_compressed("/long", "cross-site").await);
    browser.open("/count").await;
    for (from, expected) in [("same-origin", true), ("none", true), ("same-site", false), ("cross-site", false)] {
        assert_eq!(is_compressed("/long", from).await, expected, "{from}");
        assert!(is_compressed("/static/long.css", from).await);
    }
}

#[tokio::test]
async fn the_settings_choose_what_is_compressed_and_how() {
    for (key, value, page, file) in [
        ("compression.codings", "off", None, None),
        ("compression.codings", "gzip", Some("gzip"), Some("gzip")),
        ("compression.min-size", "4KiB", None, None),
        ("compression.pages", "false", None, Some("br")),
    ] {
        let browser = TestApp::start(long_site().set(key, value)).await.browser();
        for (path, coding) in [("/long", page), ("/static/long.css", file)] {
            let response = browser.send(accepting(path, "gzip, br")).await;
            assert_eq!(response.header("Content-Encoding"), coding, "{key}={value} {path}");
        }
    }
}
