use std::time::Duration;

use seam::testing::{Request, Response, TestApp};

use super::{Ended, site};

const MINUTE: Duration = Duration::from_secs(60);

fn cookie<'a>(response: &'a Response, prefix: &str) -> &'a str {
    let found = response.headers("Set-Cookie").into_iter().find(|cookie| cookie.starts_with(prefix));
    found.unwrap_or_else(|| panic!("no cookie {prefix} in {response:?}"))
}

async fn ended(app: &TestApp) -> Vec<u32> {
    app.run(async |contexts| Ok(contexts.lookup::<Ended>("ended").await?.visits)).await.unwrap()
}

#[tokio::test]
async fn cookies_are_hidden_from_scripts_and_secure_over_https() {
    let app = TestApp::start(site()).await;
    for (scheme, secure) in [("http", false), ("https", true)] {
        let response = app.browser().send(Request::get(format!("{scheme}://localhost/greet"))).await;
        for name in ["seam.session=", "seam.flash."] {
            let attributes: Vec<&str> = cookie(&response, name).split("; ").collect();
            assert!(
                ["HttpOnly", "SameSite=Lax", "Path=/"].iter().all(|wanted| attributes.contains(wanted)),
                "{attributes:?}"
            );
            assert_eq!(attributes.contains(&"Secure"), secure);
        }
    }
}

#[tokio::test]
async fn each_browser_has_its_own_session_and_gets_its_cookie_once() {
    let app = TestApp::builder(site()).set("session.cookie", "shop").start().await;
    let browser = app.browser();
    cookie(&browser.send(Request::get("/count")).await, "shop=");

    let second = browser.send(Request::get("/count")).await;

    assert_eq!((&*second.text(), second.header("Set-Cookie")), ("Visit 2.", None));
    app.open("/count").await.assert_text("Visit 1.");
}

#[tokio::test]
async fn a_damaged_or_foreign_cookie_starts_a_new_session() {
    let (app, other) = (TestApp::start(site()).await, TestApp::start(site()).await);
    let own = app.open("/count").await.browser().cookie("seam.session").unwrap();
    let foreign = other.open("/count").await.browser().cookie("seam.session").unwrap();
    for value in [&own[1..], &foreign, "", "%ff", "a.b.c"] {
        let browser = app.browser();
        browser.set_cookie("seam.session", value);
        browser.set_cookie("seam.flash.1", value);
        browser.open("/count?cid=1").await.assert_text("Visit 1.");
    }
}

#[tokio::test]
async fn a_message_crosses_one_redirect_in_a_cookie_that_is_then_removed() {
    let browser = TestApp::start(site()).await.browser();
    let redirect = browser.send(Request::get("/greet")).await;
    let flash = cookie(&redirect, "seam.flash.");
    assert!(flash.contains("Max-Age=300"), "{flash}");
    let name = flash.split('=').next().unwrap();

    let mut tab = browser.open(redirect.header("Location").unwrap()).await;

    tab.assert_message("Hello again.");
    assert_eq!(browser.cookie(name), None);
    assert!(tab.reload().await.messages().is_empty());
}

#[tokio::test]
async fn redirects_that_are_never_followed_leave_only_the_last_three_cookies() {
    let browser = TestApp::start(site()).await.browser();
    let mut names = Vec::new();
    for _ in 0..5 {
        let redirect = browser.send(Request::get("/greet")).await;
        let set = redirect.headers("Set-Cookie").into_iter().find(|cookie| cookie.contains("Max-Age=300")).unwrap();
        names.push(set.split('=').next().unwrap().to_owned());
    }
    let kept: Vec<bool> = names.iter().map(|name| browser.cookie(name).is_some()).collect();
    assert_eq!(kept, [false, false, true, true, true]);
}

#[tokio::test]
async fn a_session_lasts_for_thirty_idle_minutes() {
    let app = TestApp::start(site()).await;
    let mut tab = app.open("/count").await;
    for visit in ["Visit 2.", "Visit 3."] {
        app.advance(29 * MINUTE);
        tab.reload().await.assert_text(visit);
    }

    app.advance(31 * MINUTE);

    tab.reload().await.assert_text("Visit 1.");
    assert_eq!(ended(&app).await, [3]);
}

#[tokio::test]
async fn a_sweep_destroys_each_idle_session_once_and_leaves_the_others() {
    let app = TestApp::builder(site()).set("session.timeout", "10m").start().await;
    for _ in 0..300 {
        app.browser().send(Request::get("/count")).await;
    }
    app.advance(6 * MINUTE);
    let mut active = app.open("/count").await;
    app.advance(6 * MINUTE);

    app.sweep().await;
    app.sweep().await;

    assert_eq!(ended(&app).await, [1; 300]);
    active.reload().await.assert_text("Visit 2.");
}
