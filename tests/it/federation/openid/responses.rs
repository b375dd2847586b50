//! Responses that must not count, and providers that fail.

use std::time::Duration;

use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD as BASE64;
use hmac::{Hmac, KeyInit, Mac};
use seam::testing::{Tab, TestApp};
use serde_json::{Value, json};

use super::stand_in::{DISCOVERY, Key, SECRET, StandIn, unsigned};
use super::{IMMEDIATELY, LATER, REFUSED, UNAVAILABLE, site};
use crate::kit::assert_says;

async fn setting_out(app: &TestApp) -> Tab {
    let mut tab = app.open("/login").await;
    tab.press("Go").await;
    tab
}

#[tokio::test]
async fn a_token_counts_only_if_its_signature_issuer_audience_nonce_and_times_check_out() {
    let provider = StandIn::start();
    let app = TestApp::start(site(&provider.element("acme", ""), IMMEDIATELY)).await;
    let now = app.now().timestamp();
    let honest = |claims: &Value| provider.key.sign(claims);
    let by_secret = |claims: &Value| {
        let signed = unsigned(&json!({"alg": "HS256"}), claims);
        let mac = Hmac::<sha2::Sha256>::new_from_slice(SECRET.as_bytes()).unwrap().chain_update(&signed);
        format!("{signed}.{}", BASE64.encode(mac.finalize().into_bytes()))
    };
    type Signer<'a> = &'a dyn Fn(&Value) -> String;
    let cases: [(Value, Signer, &str); 15] = [
        (json!({"iss": format!("{}/other", provider.issuer)}), &honest, "InvalidIssuer"),
        (json!({"aud": "other"}), &honest, "InvalidAudience"),
        (json!({"aud": ["shop", "other"]}), &honest, "not a trusted audience"),
        (json!({"azp": "other"}), &honest, "another client"),
        (json!({"nonce": "other"}), &honest, "nonce mismatch"),
        (json!({"nonce": null}), &honest, "missing nonce"),
        (json!({"exp": now}), &honest, "Expired"),
        (json!({"iat": now + 600}), &honest, "not valid yet"),
        (json!({"nbf": now + 600}), &honest, "not valid yet"),
        (json!({"sub": ""}), &honest, "the subject"),
        (json!({"sub": "a\nb"}), &honest, "the subject"),
        (json!({}), &|claims| Key::new("first").sign(claims), "CryptoError"),
        (json!({}), &|claims| Key::new("unknown").sign(claims), "NoMatchingKey"),
        (json!({}), &|claims| unsigned(&json!({"alg": "none"}), claims) + ".", "NoSignature"),
        (json!({}), &by_secret, "DisallowedAlg"),
    ];
    for (changes, sign, cause) in cases {
        let (mut tab, logged) = (setting_out(&app).await, app.log().len());
        let token = sign(&provider.claims(&app, &tab, changes));
        tab.open(&provider.issue(&tab, &token)).await.assert_path("/login").assert_message(REFUSED);
        tab.open("/home").await.assert_text("valid: false; logged in: false;");
        assert_says(&app.log()[logged..], cause);
        assert!(!app.log().contains(&token));
    }
    let mut tab = setting_out(&app).await;
    tab.open(&provider.approve(&app, &tab, json!({}))).await.assert_text("valid: true; logged in: true;");
}

#[tokio::test]
async fn a_response_counts_once_in_time_and_only_in_the_browser_that_asked() {
    let provider = StandIn::start();
    let app = TestApp::start(site(&provider.element("acme", ""), LATER)).await;
    let mut tab = setting_out(&app).await;
    let back = provider.approve(&app, &tab, json!({}));
    let mut beside = tab.browser().open("/login").await;
    beside.press("Go").await;

    setting_out(&app).await.open(&back).await.assert_message(REFUSED);
    for wrong in
        ["/openid?code=one-time", "/openid?code=one-time&state=", &format!("{back}x"), &format!("{back}&state=x")]
    {
        tab.open(wrong).await.assert_message(REFUSED).assert_text("valid: false;");
    }
    assert!(provider.requests("/token").is_empty());
    tab.open(&back).await.assert_text("valid: true;");
    tab.open(&back).await.assert_message(REFUSED).assert_text("valid: false;");
    beside.open(&provider.approve(&app, &beside, json!({}))).await.assert_text("valid: true;");

    let mut tab = setting_out(&app).await;
    tab.open(&(provider.approve(&app, &tab, json!({})) + "&iss=other")).await.assert_message(REFUSED);
    let mut tab = setting_out(&app).await;
    app.advance(Duration::from_secs(15 * 60));
    tab.open(&provider.approve(&app, &tab, json!({}))).await.assert_message(REFUSED);
    assert_eq!(provider.requests("/token").len(), 2);
}

#[tokio::test]
async fn a_response_that_an_observer_fails_does_not_count_and_is_still_used_up() {
    let provider = StandIn::start();
    let observer = r##"<event type="seam.openid.ok"><action execute="#{doorman.object}"/></event>"##;
    let app = TestApp::start(site(&(provider.element("acme", "") + observer), LATER)).await;
    let mut tab = setting_out(&app).await;
    let back = provider.approve(&app, &tab, json!({}));
    assert_eq!(tab.open(&back).await.status(), 500);
    tab.open("/home").await.assert_text("valid: false;");
    tab.open(&back).await.assert_message(REFUSED);
    assert_eq!(provider.requests("/token").len(), 1);
}

#[tokio::test]
async fn discovery_and_keys_are_kept_until_a_token_has_a_new_key_or_an_hour_has_passed() {
    let mut provider = StandIn::start();
    let app = TestApp::start(site(&provider.element("acme", ""), LATER)).await;
    let fetches_after_login = async |provider: &StandIn| {
        let mut tab = setting_out(&app).await;
        tab.open(&provider.approve(&app, &tab, json!({}))).await.assert_text("valid: true;");
        [DISCOVERY, "/keys"].map(|path| provider.requests(path).len())
    };
    assert_eq!(fetches_after_login(&provider).await, [1, 1]);
    assert_eq!(fetches_after_login(&provider).await, [1, 1]);

    provider.key = Key::new("second");
    provider.publish(json!({"token_endpoint_auth_methods_supported": ["client_secret_post"]}));
    assert_eq!(fetches_after_login(&provider).await, [1, 2]);
    app.advance(Duration::from_secs(3600));
    assert_eq!(fetches_after_login(&provider).await, [2, 3]);
    assert_says(provider.requests("/token").pop().unwrap(), &format!("client_secret={SECRET}"));
}

#[tokio::test]
async fn a_provider_that_answers_badly_fails_the_login_and_no_secret_is_logged() {
    let provider = StandIn::start();
    let app = TestApp::start(site(&provider.element("acme", ""), LATER)).await;
    let (huge, not_http) = (" ".repeat(300_000), provider.issuer.replace("http", "ftp"));
    let discoveries: [(&dyn Fn(), &str); 7] = [
        (&|| provider.answer(DISCOVERY, 302, ""), "answered with 302"),
        (&|| provider.answer(DISCOVERY, 404, ""), "answered with 404"),
        (&|| provider.answer(DISCOVERY, 200, "<html>"), "is not understood at 1:1"),
        (&|| provider.answer(DISCOVERY, 200, "[".repeat(100_000)), "is not understood"),
        (&|| provider.answer(DISCOVERY, 200, &huge), "larger than"),
        (&|| provider.publish(json!({"issuer": format!("{}/", provider.issuer)})), "it calls itself"),
        (&|| provider.publish(json!({"authorization_endpoint": not_http})), "which is not HTTPS"),
    ];
    for (spoil, cause) in discoveries {
        spoil();
        let logged = app.log().len();
        setting_out(&app).await.assert_message(UNAVAILABLE);
        assert_says(&app.log()[logged..], cause);
        app.advance(Duration::from_secs(5));
    }

    provider.publish(json!({}));
    for (status, body, message, cause) in [
        (307, json!({}), UNAVAILABLE, "answered with 307"),
        (401, json!({"error": "invalid_client", "error_description": SECRET}), REFUSED, "invalid_client"),
        (200, json!({"access_token": "bearer-pass", "token_type": "Bearer"}), REFUSED, "no ID token"),
        (
            200,
            json!({"access_token": "x", "token_type": "Bearer", "expires_in": "bearer-pass"}),
            UNAVAILABLE,
            "not understood",
        ),
    ] {
        let (mut tab, logged) = (setting_out(&app).await, app.log().len());
        let back = provider.issue(&tab, "");
        provider.answer("/token", status, body);
        tab.open(&back).await.assert_message(message).assert_text("valid: false;");
        assert_says(&app.log()[logged..], cause);
    }
    assert!(provider.requests("/moved").is_empty());
    assert!([SECRET, "bearer-pass", "one-time"].iter().all(|secret| !app.log().contains(secret)), "{}", app.log());
}

#[tokio::test]
async fn a_provider_that_hangs_stops_neither_start_up_nor_other_pages() {
    let (patient, hasty) = (StandIn::start(), StandIn::start());
    patient.fall_silent();
    hasty.fall_silent();
    let providers = patient.element("patient", r#"timeout="600000""#) + &hasty.element("hasty", r#"timeout="20""#);
    let app = TestApp::start(site(&providers, LATER)).await;
    let mut tab = app.open("/login").await;
    tab.press("With hasty").await.assert_message(UNAVAILABLE);

    let browser = tab.browser();
    let meanwhile = async {
        patient.keeps_waiting().await;
        browser.open("/login").await.assert_text("With patient");
        patient.hang_up();
    };
    tokio::join!(tab.press("With patient"), meanwhile).0.assert_message(UNAVAILABLE);
    tab.press("With patient").await.assert_message(UNAVAILABLE);
    assert_eq!(patient.requests(DISCOVERY).len(), 1);
}
