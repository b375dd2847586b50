//! `<security:openid-provider>`, and the address that a provider sends users back to.

use seam::testing::TestApp;
use serde_json::json;

use super::stand_in::{SECRET, StandIn};
use super::{LATER, REFUSED, UNAVAILABLE, asked, site};
use crate::kit::assert_says;

#[tokio::test]
async fn a_mistake_stops_start_up_at_its_line_and_shows_no_secret() {
    let issuer = StandIn::start().issuer;
    let good = format!(r#"issuer="{issuer}" client-id="shop""#);
    let cases = [
        (r#"client-id="shop""#.to_owned(), "`issuer` is missing"),
        (format!(r#"issuer="{issuer}""#), "`client-id` is missing"),
        (r#"issuer="acme" client-id="shop""#.to_owned(), "`issuer` is no address"),
        (good.replace("http", "ftp"), "`issuer` must be HTTPS"),
        (format!(r#"issuer="{issuer}#a" client-id="shop""#), "`issuer` cannot have a user, a query or a fragment"),
        (format!(r#"{good} redirect-uri="http://shop.invalid/openid""#), "`redirect-uri` must be HTTPS"),
        (format!(r#"{good} ca-file="no/such.pem""#), "`ca-file` cannot be read at `no/such.pem`"),
        (format!(r#"{good} ca-file="Cargo.toml""#), "`ca-file` has no certificate"),
        (format!(r#"{good} timeout="0""#), "`timeout` must be above 0"),
        (format!(r#"{good} scoops="email""#), "has no property `scoops`"),
    ];
    let element = |(at, (attributes, _)): (usize, &(String, &str))| {
        format!("<security:openid-provider name='p{at}' {attributes} client-secret='{SECRET}'/>\n")
    };
    let components: String = cases.iter().enumerate().map(element).collect();
    let problems = TestApp::builder(site(&components, LATER)).try_start().await.unwrap_err();
    for (at, (_, what)) in cases.iter().enumerate() {
        let found = problems.iter().find(|problem| problem.what().contains(what));
        assert_eq!(found.and_then(|problem| Some(problem.place()?.line())), Some(at + 2), "{what} in {problems}");
    }
    assert!(!problems.to_string().contains(SECRET), "{problems}");
}

#[tokio::test]
async fn the_redirect_uri_has_only_a_host_that_the_settings_name() {
    let provider = StandIn::start();
    let providers =
        provider.element("own", "") + &provider.element("fixed", r#"redirect-uri="https://fixed.invalid/openid""#);
    let app = TestApp::start(site(&providers, LATER)).await;
    let mut tab = app.browser().with_header("Host", "elsewhere.invalid").open("/login").await;
    tab.press("With own").await.assert_message(UNAVAILABLE);
    assert_says(app.log(), "set `server.names`");
    assert_eq!(asked(tab.press("With fixed").await)["redirect_uri"], "https://fixed.invalid/openid");

    let named = site(&providers, LATER).set("server.names", "shop.invalid").set("server.scheme", "https");
    app.redeploy(named.set("server.context-path", "/shop")).await;
    tab.open("/shop/login").await.press("With own").await;
    assert_eq!(asked(&tab)["redirect_uri"], "https://shop.invalid/shop/openid");
}

#[tokio::test]
async fn one_provider_needs_no_name_and_takes_its_secret_from_a_setting() {
    let provider = StandIn::start();
    let element = format!(r#"<security:openid-provider issuer="{}" client-id="shop"/>"#, provider.issuer);
    let app = TestApp::start(site(&element, "").set("openidProvider.client-secret", "set")).await;
    assert_says(app.warnings(), "nothing says what follows a login at a provider");

    let mut tab = app.open("/openid?code=x").await;
    tab.assert_path("/login").assert_message(REFUSED);
    let back = provider.approve(&app, tab.press("Go").await, json!({}));
    tab.open(&back).await.assert_text("valid: true; logged in: false;");
    assert_says(&provider.requests("/token")[0], "Basic c2hvcDpzZXQ=");
}
