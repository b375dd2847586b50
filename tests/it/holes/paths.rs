//! However its address is spelt, what is guarded is either refused or not found.

use seam::ResourceRequest;
use seam::actix_web::HttpResponse;
use seam::testing::{Browser, Request};

use super::{PASSWORD, basic, log_in, office};
use crate::kit::{notes, start};

const GUARDED: &str = "classified";

const PAGES: &str = r##"<page view-id="/staff/*" login-required="true"/>
  <page view-id="/staff/plan" action="#{counter.count}"><rewrite pattern="/plans/{id}"/></page>
  <page view-id="/board/*"><restrict>#{s:hasRole('admin')}</restrict></page>
  <page view-id="/minutes.xhtml" action="#{counter.count}"><restrict>#{s:hasRole('admin')}</restrict></page>
  <page view-id="/report"><rewrite pattern="/partners/reports/{id}"/></page>"##;

const FILTERS: &str = r##"<web:authentication-filter name="a" url-pattern="/partners/*"/>
  <web:authentication-filter name="b" url-pattern="/prices.seam"/>
  <web:authentication-filter name="c" url-pattern="/static/drafts/*"/>
  <web:authentication-filter name="d" url-pattern="/seam/resource/api/v1/own/*"/>
  <web:authentication-filter name="e" url-pattern="/seam/resource/api/v1/all"/>"##;

const VIEWS: [&str; 6] = ["staff/plan", "board/plan", "minutes", "partners/list", "prices", "report"];

/// As a careless provider would, it takes no notice of empty segments.
async fn api(request: ResourceRequest) -> seam::Result<HttpResponse> {
    Ok(match request.path().split('/').filter(|part| !part.is_empty()).collect::<Vec<_>>()[..] {
        ["v1", "own", "a"] | ["v1", "all"] => HttpResponse::Ok().body(GUARDED),
        _ => HttpResponse::NotFound().finish(),
    })
}

fn spellings(path: &str) -> Vec<String> {
    let endings = [
        "",
        "/",
        "//",
        "/.",
        "/x/..",
        ".",
        ".seam",
        ".xhtml",
        ".html",
        ".do",
        ".seam.html",
        ".html.do",
        ".SEAM",
        ";a=b",
        ";.css",
        "%3B",
        "%20",
        "%00",
        "%0A",
        "%00.css",
        "?",
        "?a=.css",
        "%3F",
        "%23",
        "::$DATA",
    ];
    let starts = [
        "/",
        "/.",
        "/x/..",
        "/%2e",
        "/static/..",
        "/static/%2e%2e",
        "/static/../templates",
        "/seam/health/../..",
        "/;",
    ];
    let slashes =
        ["//", "/./", "/x/../", "/%2E/", "%2F", "%2f", "%252F", "%5C", "\\", ";a/", "/;/", "%C0%AF", "%EF%BC%8F"];
    let mut all: Vec<String> = endings.iter().map(|ending| format!("{path}{ending}")).collect();
    all.extend(starts.iter().map(|start| format!("{start}{path}")));
    for (at, letter) in path.char_indices().skip(1) {
        let with = |other: &str| format!("{}{other}{}", &path[..at], &path[at + 1..]);
        if letter == '/' {
            all.extend(slashes.map(with));
        } else if path[..at].ends_with('/') {
            let code = letter as u8;
            all.extend(
                [format!("%{code:02X}"), format!("%25{code:02X}"), letter.to_uppercase().to_string()]
                    .map(|it| with(&it)),
            );
        }
    }
    all
}

async fn is_shown(browser: &Browser, request: Request) -> bool {
    let response = browser.send(request.clone()).await;
    assert!(response.status() < 500, "{request:?}");
    response.status() == 200 || response.text().contains(GUARDED)
}

#[tokio::test]
async fn no_spelling_skips_a_login_a_restriction_or_an_authentication_filter() {
    let app =
        VIEWS.iter().fold(office(PAGES, FILTERS), |app, view| app.file(format!("templates/{view}.html"), GUARDED));
    let app =
        app.file("static/drafts/a.css", GUARDED).file("templates/asset.html", r#"{{ asset(path="drafts/a.css") }}"#);
    let app = start(app.resource("api", api).set("view.suffix", ".do").set("server.context-path", "/office")).await;
    let (mut admin, mut user) = (app.open("/office/login").await, app.open("/office/login").await);
    let admin = log_in(&mut admin, "admin").await.browser().with_header("Authorization", basic("admin", PASSWORD));
    let (anonymous, user) = (app.browser(), log_in(&mut user, "ada").await.browser());
    let hashed = app.open("/office/asset").await.text();
    let others = [
        "plans/7",
        "partners/reports/7",
        "static/drafts/a.css",
        "seam/resource/api/v1/own/a",
        "seam/resource/api/v1/all",
    ];

    for path in VIEWS.iter().chain(&others).map(|path| format!("/office/{path}")).chain([hashed]) {
        let needs_only_login = path.contains("staff") || path.contains("plans");
        for spelling in spellings(&path) {
            for browser in [&anonymous, &user].into_iter().take(if needs_only_login { 1 } else { 2 }) {
                assert!(!is_shown(browser, Request::get(&spelling)).await, "{spelling}");
            }
        }
        for method in ["HEAD", "POST", "PUT", "OPTIONS", "TRACE"] {
            assert!(!is_shown(&anonymous, Request::get(&path).method(method)).await, "{method} {path}");
        }
        assert_eq!(notes(), [""; 0], "{path}");
        assert!(is_shown(&admin, Request::get(&path)).await, "{path}");
        notes();
    }
}
