//! The round trip in Chromium, where the content security policy and the cookie's `SameSite` apply.

use seam_chromium::Chromium;
use serde_json::json;

use super::real::{SHOP, element};
use super::{IMMEDIATELY, site};
use crate::federation::{pem, service};

#[test]
#[ignore = "needs Chromium and an OpenID provider"]
fn a_browser_logs_in_at_another_site_and_reaches_the_page_that_it_wanted() {
    // Its scheme makes it another site than the application, which has the same host.
    let provider = element("acme", "SEAM_TEST_OPENID_TLS", &format!(r#"{SHOP} ca-file="{}""#, pem("ca.pem")));
    let strict = r##"<factory name="strict" value="#{cookies.get('strict')}"/>"##;
    let orders = "Orders of {{ identity.username }}, with the strict cookie [{{ strict }}]";
    let app = site(&(provider + strict), IMMEDIATELY).file("templates/orders.html", orders);
    let (server, browser) = (crate::chromium::serve(app), Chromium::start());
    // The browser does not know the tests' authority.
    browser.devtools("Security.setIgnoreCertificateErrors", &json!({"ignore": true}));
    browser.go(&format!("{}/orders", server.url));
    browser.evaluate("document.cookie = 'strict=sent; SameSite=Strict'");
    browser.press("With acme");
    browser.fill("Account", "ada");
    browser.press("Continue");

    let user = format!("{}#ada", service("SEAM_TEST_OPENID_TLS"));
    browser.find(&format!("//body[contains(., 'Orders of {user}, with the strict cookie []')]"));
    browser.go(&format!("{}/orders", server.url));
    browser.find("//body[contains(., 'the strict cookie [sent]')]");
    let errors = browser.console_errors();
    assert!(errors.iter().all(|error| error.contains("favicon")), "{errors:?}");
}
