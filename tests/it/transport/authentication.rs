//! `<web:authentication-filter>` with `basic` and `bearer`.

use std::time::Duration;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use futures_util::future::join_all;
use sea_orm::{ConnectionTrait, Statement};
use seam::prelude::*;
use seam::testing::{Request, TestApp};

use super::{API, PASSWORD, authorized, site};
use crate::kit::{assert_refused, assert_says, start, xml};

const BASIC: &str =
    r#"<web:authentication-filter regex-url-pattern="/private/.*|/seam/.*|/static/.*" auth-type="basic"/>"#;
const PAGE: &str = "/private/count";

fn basic(name: &str, password: &str) -> String {
    format!("Basic {}", STANDARD.encode(format!("{name}:{password}")))
}

async fn stored_records(app: &TestApp) -> usize {
    let count = app.run(async |contexts| {
        let db = contexts.component::<EntityManager>()?;
        Ok(db
            .query_all_raw(Statement::from_string(db.get_database_backend(), "SELECT * FROM seam_record"))
            .await?
            .len())
    });
    count.await.unwrap()
}

#[tokio::test]
async fn absent_malformed_or_wrong_credentials_get_a_challenge_and_right_ones_the_page_file_or_resource() {
    let app = start(site(BASIC).set("throttle.failures", 0).set("throttle.address-failures", 0)).await;
    let right = basic("zoë", PASSWORD);
    let latin_1: Vec<u8> = format!("zoë:{PASSWORD}").chars().map(|letter| letter as u8).collect();
    let wrong = [
        String::new(),
        "Basic".into(),
        "Basic ***".into(),
        format!("Basic {}", STANDARD.encode("no colon")),
        basic("zoë", "open"),
        basic("", PASSWORD),
        basic("a\nb", PASSWORD),
        basic("broken", PASSWORD),
        right.replace("Basic", "Bearer"),
        "Bearer token-zoë".into(),
    ];
    for (path, shown) in [(PAGE, "[zoë][true][gold]"), (API, "[zoë][true][gold]"), ("/static/plan.txt", "the plan")] {
        for request in
            wrong.iter().map(|wrong| authorized(path, wrong)).chain([Request::get(path), Request::post(path)])
        {
            let response = app.browser().send(request.clone()).await;
            let expected = (401, Some(r#"Basic realm="seamApp", charset="UTF-8""#));
            assert_eq!((response.status(), response.header("WWW-Authenticate")), expected, "{request:?}");
        }
        for right in [right.clone(), format!("bASIC  {}", STANDARD.encode(&latin_1))] {
            assert_says(app.browser().send(authorized(path, right)).await.text(), shown);
        }
    }
    assert_eq!(stored_records(&app).await, 0);
    for open in ["/", "/seam/health/live"] {
        assert_eq!(app.open(open).await.status(), 200);
    }
    assert_says(app.log(), "the directory is down");
}

#[tokio::test]
async fn a_browser_gets_a_session_of_its_own_which_never_stands_in_for_the_credentials() {
    let app = start(site(BASIC)).await;
    let browser = app.browser();
    assert_eq!(browser.open(PAGE).await.status(), 401);

    let mut tab = browser.with_header("Authorization", basic("ada", PASSWORD)).open(PAGE).await;

    tab.press("Add").await.assert_text("[ada][true][gold] Visit 3.");
    assert_eq!(tab.messages(), [""; 0]);
    browser.open("/count").await.assert_text("[ada][true][gold] Visit 4.");
    assert_eq!(browser.open(PAGE).await.status(), 401);
    assert_eq!(browser.send(authorized(PAGE, basic("ada", "revoked"))).await.status(), 401);
    assert_eq!(tab.browser().send(tab.request_for("Add").without_field("_token")).await.status(), 403);
    assert_says(browser.send(authorized(PAGE, basic("bob", PASSWORD))).await.text(), "[bob][true][gold] Visit 1.");
}

#[tokio::test]
async fn failures_are_throttled_by_name_and_by_the_clients_address_and_successes_never() {
    let app = start(site(BASIC).set("throttle.address-failures", 8).set("server.proxies", "127.0.0.1")).await;
    let send = async |address: &str, name: &str, password: &str| {
        app.browser().send(authorized(API, basic(name, password)).header("X-Forwarded-For", address)).await
    };
    let together = join_all((0..20).map(|_| send("203.0.113.1", "ada", PASSWORD))).await;
    assert!(together.iter().all(|response| response.status() == 200), "{together:?}");

    for _ in 0..5 {
        assert_eq!(send("203.0.113.1", "ada", "guess").await.status(), 401);
    }
    let locked = send("203.0.113.2", "ada", PASSWORD).await;
    assert_eq!((locked.status(), locked.header("Retry-After")), (429, Some("30")));
    app.advance(Duration::from_secs(31));
    assert_eq!(send("203.0.113.2", "ada", PASSWORD).await.status(), 200);

    for guess in 0..8 {
        send(&format!("198.51.100.{guess}, 203.0.113.3"), &format!("user{guess}"), "guess").await;
    }
    assert_eq!(send("203.0.113.3", "bob", PASSWORD).await.status(), 429);
    assert_eq!(send("203.0.113.4", "bob", PASSWORD).await.status(), 200);
}

#[tokio::test]
async fn no_shared_cache_may_keep_what_needs_credentials() {
    let caching = r#"<web:cache-control-filter url-pattern="/static/*" value="Public, max-age=60, s-maxage=600"/>"#;
    let app = start(site(&format!("{BASIC}{caching}"))).await;
    for (path, expected) in [("/static/plan.txt", "max-age=60, private"), (API, "private"), (PAGE, "no-cache, private")]
    {
        let response = app.browser().send(authorized(path, basic("ada", PASSWORD))).await;
        assert_eq!(response.headers("Cache-Control"), [expected], "{path}");
    }
}

#[tokio::test]
async fn a_token_that_no_authenticator_could_check_is_refused_and_the_log_says_why() {
    let components = r#"<security:identity authenticators="identityManager"/><web:authentication-filter xmlns:web="urn:seam:web" auth-type="bearer"/>"#;
    let app = start(site("").file("components.xml", xml(components))).await;
    assert_eq!(app.browser().send(authorized(API, "Bearer token-ada")).await.status(), 401);
    assert_says(app.log(), "an identity store cannot check a digest or a bearer's token");
}

#[tokio::test]
async fn a_page_for_https_never_asks_for_a_password_over_http() {
    let browser = start(site(BASIC)).await;
    let plain = browser.browser().send(Request::get("/private/vault")).await;
    assert_eq!((plain.status(), plain.header("WWW-Authenticate")), (302, None));
    assert_eq!(browser.open("/private/vault").await.status(), 401);
}

#[tokio::test]
async fn a_bearers_token_goes_to_the_authenticator_and_leaves_no_session() {
    let filters = r#"<web:authentication-filter name="tokens" url-pattern="/private/*" auth-type="bearer" realm='the "API"'/>
        <web:authentication-filter name="others" auth-type="basic"/>"#;
    let app = start(site(filters).set("throttle.address-failures", 2)).await;
    let browser = app.browser();
    for name in ["ada", "bob", "bob"] {
        let response = browser.send(authorized(PAGE, format!("Bearer token-{name}"))).await;
        assert_says(response.text(), &format!("[{name}][true][gold] Visit 1."));
    }
    assert_eq!(stored_records(&app).await, 0);
    assert_says(browser.open("/count").await.header("WWW-Authenticate").unwrap(), "Basic");

    let (bare, invalid) = (r#"Bearer realm="the \"API\"""#, r#"Bearer realm="the \"API\"", error="invalid_token""#);
    for (sent, challenge) in
        [(&*basic("ada", PASSWORD), bare), ("Bearer a b", invalid), ("Bearer a", invalid), ("Bearer b", invalid)]
    {
        let response = browser.send(authorized(PAGE, sent)).await;
        assert_eq!((response.status(), response.header("WWW-Authenticate")), (401, Some(challenge)), "{sent}");
    }
    assert_eq!(browser.send(authorized(PAGE, "Bearer token-ada")).await.status(), 429);
}

#[tokio::test]
async fn a_filter_that_could_not_work_stops_start_up() {
    for (attributes, words) in [
        (r#"auth-type="ntlm""#, "`basic`, `bearer` or `digest`, not `ntlm`"),
        (r#"auth-type="digest" realm="Shop""#, "needs a `realm` and a `key`"),
        (r#"realm="Café""#, "`realm` must be one line of ASCII"),
    ] {
        assert_refused(site(&format!("<web:authentication-filter {attributes}/>")), &["components.xml:2", words]).await;
    }
}
