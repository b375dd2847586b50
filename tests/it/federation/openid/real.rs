//! Logins at the npm package `oidc-provider`.

use std::collections::BTreeMap;

use openidconnect::url::Url;
use seam::testing::{Tab, TestApp};
use ureq::tls::{Certificate, RootCerts, TlsConfig};

use super::{IMMEDIATELY, REFUSED, UNAVAILABLE, site};
use crate::federation::{pem, service};
use crate::kit::assert_says;

pub const SHOP: &str = r#"client-id="shop" client-secret="a secret: 100% shop's""#;

pub fn element(name: &str, variable: &str, more: &str) -> String {
    format!(r#"<security:openid-provider name="{name}" issuer="{}" {more}/>"#, service(variable))
}

/// Sends the provider's login form, and gives the address that it sends the user back to.
fn visit(tab: &Tab, form: &str) -> String {
    let authority = Certificate::from_pem(&std::fs::read(pem("ca.pem")).unwrap()).unwrap();
    let tls = TlsConfig::builder().root_certs(RootCerts::from([authority]));
    #[allow(deprecated, reason = "it is the provider that the framework uses")]
    let tls = tls.unversioned_rustls_crypto_provider(rustls::crypto::ring::default_provider().into());
    let agent = ureq::Agent::config_builder().tls_config(tls.build()).proxy(None).max_redirects(0).build().new_agent();
    let (mut url, mut cookies) = (Url::parse(tab.header("Location").unwrap()).unwrap(), BTreeMap::new());
    let provider = url.origin();
    while url.origin() == provider {
        let sent = cookies.values().cloned().collect::<Vec<String>>().join("; ");
        let response = match url.path().starts_with("/interaction/") {
            true => agent.post(url.as_str()).header("Cookie", sent).send(form).unwrap(),
            false => agent.get(url.as_str()).header("Cookie", sent).call().unwrap(),
        };
        for cookie in response.headers().get_all("Set-Cookie") {
            let pair = cookie.to_str().unwrap().split(';').next().unwrap();
            cookies.insert(pair.split('=').next().unwrap().to_owned(), pair.to_owned());
        }
        url = url.join(response.headers()["Location"].to_str().unwrap()).unwrap();
    }
    url.into()
}

#[tokio::test]
#[ignore = "needs an OpenID provider"]
async fn users_log_in_at_an_independent_provider() {
    let (plain, secure) = ("SEAM_TEST_OPENID", "SEAM_TEST_OPENID_TLS");
    let providers = [
        element("plain", plain, SHOP),
        element("secure", secure, &format!(r#"client-id="public" ca-file="{}""#, pem("ca.pem"))),
        element("untrusted", secure, SHOP),
        element("mistaken", plain, r#"client-id="shop" client-secret="wrong""#),
    ];
    let app = TestApp::start(site(&providers.concat(), IMMEDIATELY)).await;
    let returning = async |provider: &str, form: &str| {
        let mut tab = app.open("/login").await;
        let back = visit(tab.press(&format!("With {provider}")).await, form);
        (tab, back)
    };
    for (provider, variable) in [("plain", plain), ("secure", secure)] {
        let (mut tab, back) = returning(provider, "user=ada").await;
        tab.open(&back).await.assert_text(&format!("user: {}#ada;", service(variable)));
        tab.assert_text("name: Dr ada; email: ada@example.com;");
    }
    let (mut tab, back) = returning("plain", "cancel=yes").await;
    tab.open(&back).await.assert_message("The login was cancelled.");
    let (mut tab, back) = returning("mistaken", "user=ada").await;
    tab.open(&back).await.assert_message(REFUSED);
    assert_says(app.log(), "invalid_client");
    tab.press("With untrusted").await.assert_message(UNAVAILABLE);
    assert_says(app.log(), "certificate");

    let (mut tab, back) = returning("plain", "user=ada").await;
    tab.open(back.split("&iss=").next().unwrap()).await.assert_message(REFUSED);
    assert_says(app.log(), "not from this issuer");
    // Another browser's code, with this one's own state.
    let ((_, other), (mut tab, back)) = (returning("plain", "user=ada").await, returning("plain", "user=eve").await);
    let (code, rest) = (other.split_once('&').unwrap().0, back.split_once('&').unwrap().1);
    tab.open(&format!("{code}&{rest}")).await.assert_message(REFUSED);
    assert_says(app.log(), "invalid_grant");
}
