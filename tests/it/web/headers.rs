use seam::actix_web::HttpResponse;
use seam::prelude::*;
use seam::testing::{Request, Response, TestApp};

use super::site;
use crate::kit::{assert_refused, assert_says};

const CSP: &str = "Content-Security-Policy";
const HSTS: &str = "Strict-Transport-Security";

async fn get(app: App, path: &str) -> Response {
    TestApp::start(app).await.browser().send(Request::get(path)).await
}

#[tokio::test]
async fn every_kind_of_response_has_the_secure_headers() {
    let app = site().resource("ping", async |_| Ok(HttpResponse::Ok().body("pong")));
    let browser = TestApp::start(app).await.browser();
    let paths = ["/", "/greet", "/missing", "/a%2Fb", "/static/app.css", "/seam/resource/ping", "/seam/health/live"];
    for request in paths.map(Request::get).into_iter().chain([Request::post("/login")]) {
        let response = browser.send(request).await;
        let plain = ["X-Content-Type-Options", "X-Frame-Options", "Referrer-Policy"].map(|name| response.headers(name));
        assert_eq!(plain, [["nosniff"], ["SAMEORIGIN"], ["strict-origin-when-cross-origin"]]);
        assert!(response.header(CSP).unwrap().starts_with("default-src 'self'; "));
        assert_eq!(response.header(HSTS), None);
    }
}

#[tokio::test]
async fn the_docs_give_the_policy_of_a_page() {
    let policy = get(site(), "/").await.header(CSP).unwrap().to_owned();
    assert_says(include_str!("../../../docs/responses.md").replace(";\n", "; "), &format!("\n{policy}\n"));
}

#[tokio::test]
async fn a_drawing_may_have_styles_inside_but_no_script() {
    let app = site().file("static/a.svg", "<svg/>").file("static/a.html", "<p>");
    let browser = TestApp::start(app).await.browser();
    for (path, has_styles) in [("/static/a.svg", true), ("/static/a.html", false)] {
        let first = browser.send(Request::get(path)).await;
        let policy = first.header(CSP).unwrap();
        assert_eq!(policy.contains("style-src-elem 'self' 'unsafe-inline'"), has_styles, "{policy}");
        assert!(!policy.contains("script-src"), "{policy}");
        let again = browser.send(Request::get(path).header("If-None-Match", first.header("ETag").unwrap())).await;
        assert_eq!((again.status(), again.header(CSP)), (304, Some(policy)));
    }
}

#[tokio::test]
async fn each_header_can_be_changed_or_turned_off() {
    for (key, name, value) in [
        ("headers.csp", CSP, "default-src 'none'; sandbox"),
        ("headers.frame-options", "X-Frame-Options", "DENY"),
        ("headers.referrer-policy", "Referrer-Policy", "no-referrer"),
        ("headers.content-type-options", "X-Content-Type-Options", "nosniff"),
        ("headers.hsts", HSTS, "max-age=60; includeSubDomains"),
    ] {
        for (setting, expected) in [(value, Some(value)), (" OFF ", None), ("", None)] {
            let app = TestApp::start(site().set("server.scheme", "https").set(key, setting)).await;
            let response = app.browser().send(Request::get("/").header("Host", "shop.example")).await;
            assert_eq!(response.header(name), expected, "{key}={setting}");
        }
    }
}

#[tokio::test]
async fn extra_sources_join_those_that_held_before() {
    let extra =
        "script-src https://pay.example;\n IMG-SRC http:; object-src 'self'; frame-ancestors 'none'; worker-src blob:";
    let app = site().set("headers.csp", "default-src 'self'; img-src data:; object-src 'none'");
    let expected = "default-src 'self'; img-src data: http:; object-src 'self'; script-src 'self' https://pay.example; \
                    frame-ancestors 'none'; worker-src 'self' https://pay.example blob:";
    assert_eq!(get(app.set("headers.csp-extra", extra), "/").await.header(CSP), Some(expected));
}

#[tokio::test]
async fn a_policy_can_be_tried_out_without_blocking() {
    let response = get(site().set("headers.csp-report-only", "true"), "/").await;
    assert_eq!(response.header(CSP), None);
    assert_says(response.header("Content-Security-Policy-Report-Only").unwrap(), "default-src 'self'");
}

#[tokio::test]
async fn a_setting_that_a_browser_would_misread_stops_start_up() {
    for (key, value, part) in [
        ("headers.csp", "default-src self", "as in `'self'`"),
        ("headers.csp", "default-src 'self' img-src *", "`img-src` needs a `;`"),
        ("headers.csp-extra", "scrpit-src *", "did you mean `script-src`?"),
        ("headers.csp-extra", "https://pay.example", "is no directive"),
        ("headers.csp-extra", "img-src a.example, b.example", "with spaces between"),
        ("headers.csp-extra", "img-src ‘self’", "in ASCII"),
        ("headers.frame-options", "DENY\r\nA: b", "one line of ASCII"),
        ("headers.frame-options", "SAMEORGIN", "did you mean `SAMEORIGIN`?"),
        ("headers.content-type-options", "no-sniff", "did you mean `nosniff`?"),
        ("headers.referrer-policy", "origin, no-referer", "did you mean `no-referrer`?"),
        ("headers.hsts", "max-age=60; includeSubDomain", "did you mean `includeSubDomains`?"),
        ("headers.hsts", "max-age=1y", "a number of seconds"),
        ("headers.hsts", "preload", "no `max-age`"),
        ("compression.codings", "zip", "`br, gzip`"),
    ] {
        assert_refused(site().set(key, value), &[key, part]).await;
    }
}

#[tokio::test]
async fn a_pages_own_header_wins_and_an_empty_one_removes_ours() {
    let pages = r#"<pages><page view-id="/count">
        <header name="content-security-policy">default-src *</header> <header name="X-Frame-Options"/>
    </page></pages>"#;
    let response = get(site().file("pages.xml", pages), "/count").await;
    assert_eq!((response.headers(CSP), response.header("X-Frame-Options")), (vec!["default-src *"], None));
    assert_eq!(response.header("X-Content-Type-Options"), Some("nosniff"));
}

#[tokio::test]
async fn hsts_is_sent_only_where_https_is_certain_and_cannot_lock_anybody_out() {
    let mixed = r#"<pages><page view-id="/count" scheme="http"/></pages>"#;
    for (scheme, proto, host, pages, is_sent) in [
        ("connection", "https", "localhost", "<pages/>", false),
        ("connection", "http", "shop.example", "<pages/>", false),
        ("connection", "https", "shop.example", "<pages/>", true),
        ("connection", "https", "shop.example", mixed, false),
        ("https", "http", "shop.example", "<pages/>", true),
        ("https", "https", "localhost:8443", "<pages/>", false),
    ] {
        let app = site().file("pages.xml", pages).set("server.scheme", scheme).set("server.names", "shop.example");
        let request = Request::get(format!("{proto}://localhost/")).header("Host", host);
        let response = TestApp::start(app).await.browser().send(request).await;
        assert_eq!(response.header(HSTS), is_sent.then_some("max-age=31536000"), "{scheme} {proto} {host} {pages}");
    }
}

#[tokio::test]
async fn a_setting_that_has_no_effect_says_so() {
    let mixed = || site().file("pages.xml", r#"<pages><page view-id="/count" scheme="http"/></pages>"#);
    assert!(!mixed().check().await.to_string().contains("headers."));
    assert_says(mixed().set("headers.hsts", "max-age=60").check().await, "`headers.hsts` is ignored");
    let off = site().set("headers.csp", "off").set("headers.csp-extra", "img-src *");
    assert_says(off.check().await, "`headers.csp-extra` is ignored");
}
