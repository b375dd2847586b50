//! The way to a provider and back, and what an application can do with a validated id.

use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD as BASE64;
use seam::testing::{Tab, TestApp};
use serde_json::json;
use sha2::{Digest, Sha256};

use super::stand_in::{DISCOVERY, SECRET, StandIn};
use super::{IMMEDIATELY, LATER, asked, site};
use crate::kit::assert_says;

async fn log_in(app: &TestApp, provider: &StandIn, tab: &mut Tab, button: &str) {
    let back = provider.approve(app, tab.press(button).await, json!({}));
    tab.open(&back).await;
}

#[tokio::test]
async fn a_login_goes_only_to_the_configured_provider_that_is_named() {
    let (acme, other) = (StandIn::start(), StandIn::start());
    let providers = acme.element("acme", r#"label="Acme Ltd" scopes="openid groups""#) + &other.element("other", "");
    let app = TestApp::start(site(&providers, IMMEDIATELY)).await;
    assert!(app.warnings().is_empty(), "{}", app.warnings());
    let mut tab = app.open("/login").await;

    for unknown in ["", "nobody", "identity", &other.issuer, "#{openid.providers[0].name}"] {
        tab.fill("Provider", unknown).press("Go").await.assert_message("There is no such way to log in.");
    }
    assert!(acme.requests(DISCOVERY).is_empty() && other.requests(DISCOVERY).is_empty());

    tab.fill("Provider", "other").press("Go").await;
    assert!(tab.header("Location").unwrap().starts_with(&format!("{}/auth?", other.issuer)));
    let first = asked(&tab);
    let second = asked(tab.open("/login").await.press("With Acme Ltd").await);
    assert_eq!([&first["scope"], &second["scope"]], ["openid email profile", "openid groups"]);
    let fixed = ["response_type", "client_id", "redirect_uri", "code_challenge_method"].map(|name| &second[name]);
    assert_eq!(fixed, ["code", "shop", "http://localhost/openid", "S256"]);
    assert!(["state", "nonce", "code_challenge"].iter().all(|it| first[*it] != second[*it] && first[*it].len() == 43));

    tab.open(&acme.approve(&app, &tab, json!({}))).await.assert_path("/home").assert_message("Welcome.");
    let request = acme.requests("/token").remove(0);
    let verifier = request.split("code_verifier=").nth(1).unwrap().split('&').next().unwrap();
    assert_eq!(BASE64.encode(Sha256::digest(verifier)), second["code_challenge"]);
    assert_says(&request, &format!("Basic {}", BASE64.encode(format!("shop:{SECRET}"))));
}

#[tokio::test]
async fn a_valid_response_logs_in_only_when_the_application_says_so_and_a_logout_forgets_it() {
    let provider = StandIn::start();
    let app = TestApp::builder(site(&provider.element("acme", ""), LATER)).nodes(2).start().await;
    let mut tab = app.open("/home").await;
    tab.press("Enter").await.assert_text("valid: false; logged in: false;");

    let back = provider.approve(&app, tab.open("/login").await.press("Go").await, json!({}));
    let thief = app.browser();
    thief.set_cookie("seam.session", &tab.browser().cookie("seam.session").unwrap());
    tab.open(&back).await.assert_text("valid: true; logged in: false;");
    tab.assert_text(&format!("id: {}#ada;", provider.issuer));
    thief.open("/home").await.assert_text("valid: false;");
    tab.press("Forget").await.assert_text("valid: false;");
    tab.press("Enter").await.assert_text("logged in: false;");

    log_in(&app, &provider, tab.open("/login").await, "Go").await;
    tab.press("Log out").await.assert_text("valid: false;");

    log_in(&app, &provider, tab.open("/login").await, "Go").await;
    tab.press("Enter").await.assert_text(&format!("user: {}#ada;", provider.issuer));
    tab.press("Log out").await.assert_text("valid: false; logged in: false;");
}

#[tokio::test]
async fn the_user_returns_to_the_page_and_conversation_that_asked_for_the_login() {
    let provider = StandIn::start();
    let all_closed = format!(r#"<page view-id="*" login-required="true"/>{IMMEDIATELY}"#);
    let app = TestApp::start(site(&provider.element("acme", ""), &all_closed)).await;
    let mut tab = app.open("/orders?year=2020").await;
    let state = asked(tab.press("Go").await).remove("state").unwrap();
    tab.open(&format!("/openid?error=access_denied&state={state}")).await;
    tab.assert_path("/login").assert_message("The login was cancelled.");
    log_in(&app, &provider, &mut tab, "Go").await;
    assert!(tab.url().starts_with("/orders?year=2020"), "{}", tab.url());

    let begins = format!(r#"<page view-id="/login"><begin-conversation join="true"/></page>{LATER}"#);
    app.redeploy(site(&provider.element("acme", ""), &begins)).await;
    let mut tab = app.open("/orders").await;
    log_in(&app, &provider, &mut tab, "Go").await;
    tab.assert_text("logged in: false; in a conversation: true;");
    tab.press("Enter").await.assert_path("/orders");

    let at_once = format!(r##"<page view-id="/login" action="#{{openid.login}}"/>{IMMEDIATELY}"##);
    app.redeploy(site(&provider.element("acme", ""), &at_once)).await;
    let mut tab = app.open("/orders").await;
    tab.open(&provider.approve(&app, &tab, json!({}))).await.assert_path("/orders");
}

#[tokio::test]
async fn a_providers_user_has_no_role_and_is_never_another_providers_or_a_local_one() {
    let (acme, other) = (StandIn::start(), StandIn::start());
    let local = r##"<security:identity authenticate-method="#{doorman.admit}"/>
        <event type="org.jboss.seam.openid.ok"><action execute="#{openid.loginImmediately}"/></event>
        <factory name="roles" value="#{isUserInRole}"/>"##;
    let form = r##"<s:messages/>{{ roles | length }} roles
        <s:form><s:field label="Name" bind="#{credentials.username}"/>
        <s:submit action="#{identity.login}">Log in</s:submit></s:form>"##;
    let components = acme.element("acme", "") + &other.element("other", "") + local;
    let app = TestApp::start(site(&components, LATER).file("templates/local.html", form)).await;

    let mut tab = app.open("/login").await;
    log_in(&app, &acme, &mut tab, "With acme").await;
    tab.assert_text(&format!("user: {}#ada;", acme.issuer));
    tab.open("/local").await.assert_text("0 roles");
    log_in(&app, &other, tab.open("/login").await, "With other").await;
    tab.assert_text(&format!("id: {}#ada;", other.issuer)).assert_text(&format!("user: {}#ada;", acme.issuer));

    let mut tab = app.open("/local").await;
    for name in [format!("{}#ada", acme.issuer), format!(" {}#ada", acme.issuer.to_uppercase())] {
        tab.fill("Name", name).press("Log in").await.assert_message("The username or password is wrong.");
    }
    tab.fill("Name", "ada").press("Log in").await.assert_message("Welcome, ada.");
}

#[tokio::test]
async fn only_a_verified_email_is_offered_and_other_claims_are_read_by_name() {
    let provider = StandIn::start();
    provider.publish(json!({"userinfo_endpoint": format!("{}/me", provider.issuer)}));
    let groups = r##"<factory name="group" value="#{openid.claim('groups')[1]}"/>"##;
    let site = site(&(provider.element("acme", "") + groups), "");
    let page = "{{ openid.valid }}{% if openid.valid %}\
                |{{ openid.claims.email }}|{{ openid.claims.name }}|{{ group }}{% endif %}";
    let app = TestApp::start(site.file("templates/openid.html", page)).await;
    for (token, user_info, shown) in [
        (
            json!({"email": "a@x", "email_verified": true, "name": "A"}),
            json!({"sub": "ada", "name": "B"}),
            "true|a@x|A|",
        ),
        (json!({"email": "a@x"}), json!({"sub": "ada", "email_verified": true, "groups": [1, "two"]}), "true|||two"),
        (json!({"email_verified": true}), json!({"sub": "ada", "email": "b@x"}), "true|||"),
        (json!({}), json!({"sub": "ada", "email": "b@x", "email_verified": "true", "name": "#{1}"}), "true|b@x|#{1}|"),
        (json!({}), json!({"sub": "eve"}), "false"),
    ] {
        provider.answer("/me", 200, user_info);
        let mut tab = app.open("/login").await;
        let back = provider.approve(&app, tab.press("Go").await, token);
        assert_eq!(tab.open(&back).await.text(), shown);
        assert!(!tab.url().contains("one-time"));
    }
    assert_says(&provider.requests("/me")[0], "Bearer bearer-pass");
}

#[tokio::test]
async fn an_application_links_a_validated_id_to_an_account_of_its_own() {
    let provider = StandIn::start();
    let linking = r##"<page view-id="/openid" action="#{doorman.enter}"><navigation>
        <rule if-outcome="register"><redirect view-id="/home"><message>Please register.</message></redirect></rule>
        </navigation></page>"##;
    let app = TestApp::start(site(&provider.element("acme", ""), linking)).await;
    let mut tab = app.open("/orders").await;
    let back = provider.approve(&app, tab.press("Go").await, json!({"sub": "eve"}));
    tab.open(&back).await.assert_message("Please register.").assert_text("logged in: false;");

    log_in(&app, &provider, tab.open("/orders").await, "Go").await;
    tab.assert_text("Orders of lovelace");
}
