//! No password, token, key or cookie reaches the log, an error page or the debug page.

use seam::prelude::*;
use seam::testing::Request;

use super::{COOKIE, PASSWORD, basic, log_in, office};
use crate::kit::{assert_says, start};

#[component(name = "wallet", scope = session)]
#[derive(Default)]
struct Wallet {
    #[reflect(secret)]
    #[constraint(length(max = 20))]
    pub pin: String,
}

#[methods]
impl Wallet {
    pub fn fail(&self, credentials: In<Credentials>) -> Result<()> {
        Err(Error::msg(format!("{} cannot pay", credentials.username)))
    }

    pub fn panic(&self) {
        assert!(self.pin.is_empty(), "a pin is set");
    }
}

const FILTERS: &str = r#"<web:authentication-filter name="a" url-pattern="/basic"/>
  <web:authentication-filter name="b" url-pattern="/bearer" auth-type="bearer"/>
  <web:authentication-filter name="c" url-pattern="/digest" auth-type="digest" realm="Office" key="classified-key"/>"#;

const PAY: &str = r##"<s:messages/><s:form>
  <s:field label="Password" bind="#{credentials.password}"/><s:field label="Pin" bind="#{wallet.pin}"/>
  <s:submit action="#{wallet.fail}">Fail</s:submit><s:submit action="#{wallet.panic}">Panic</s:submit>
  <s:submit>Save</s:submit></s:form>"##;

#[tokio::test]
async fn no_secret_is_repeated_whatever_goes_wrong() {
    let app = office("", FILTERS).file("templates/pay.html", PAY).file("templates/basic.html", "{{ 1 / 0 }}");
    let app = app.set("secret.key", "classified-0123456789abcdefghijklmnopqrstuvwxyz");
    let app = start(app.set("stage", "dev").set("log.level", "trace")).await;
    let (browser, mut seen) = (app.browser(), Vec::new());
    let (right, wrong) = (basic("ada", PASSWORD), basic("ada", "classified-guess"));

    let mut tab = browser.open("/login").await;
    for name in ["broken", ""] {
        seen.push(
            tab.fill("Name", name).fill("Password", "classified-guess").press("Log in").await.html().into_owned(),
        );
    }
    seen.push(log_in(&mut tab, "ada").await.html().into_owned());
    for (button, pin, status) in [
        ("Save", "classified-but-far-too-long", 200),
        ("Save", "classified-pin", 200),
        ("Fail", "classified-pin", 500),
        ("Panic", "classified-pin", 500),
    ] {
        tab.open("/pay").await.fill("Password", PASSWORD).fill("Pin", pin);
        let post = tab.request_for(button);
        assert_eq!(tab.send(post.clone()).await.status(), status);
        seen.push(tab.html().into_owned());
        seen.push(browser.send(post.without_field("_token")).await.text().into_owned());
    }
    for (path, authorization, status) in [
        ("/basic", &*right, 500),
        ("/basic", &wrong, 401),
        ("/basic", &basic("broken", PASSWORD), 401),
        ("/basic", "Basic classified-malformed", 401),
        ("/bearer", "Bearer classified-token", 401),
        ("/digest", r#"Digest username="ada", response="classified-response""#, 401),
        ("/nowhere?password=classified-query", &right, 404),
    ] {
        let response = browser.send(Request::get(path).header("Authorization", authorization)).await;
        assert_eq!(response.status(), status, "{path} {authorization}");
        seen.push(format!("{response:?}"));
    }
    let debug = browser.open("/seam/debug").await;
    debug.assert_text("pin: (hidden)");
    assert_says(app.log(), "cannot pay");

    let cookie = browser.cookie(COOKIE).unwrap();
    for text in seen.into_iter().chain([debug.html().into_owned(), app.log()]) {
        for secret in ["classified-", &right[6..], &wrong[6..], &cookie] {
            let line = text.lines().find(|line| line.contains(secret));
            assert_eq!(line, None);
        }
    }
}

#[tokio::test]
async fn a_mistake_beside_a_secret_is_reported_without_it() {
    for filter in [
        r#"<web:authentication-filter auth-type="digest" key="classified-key"/>"#,
        r#"<web:authentication-filter auth-type="digest" key="classified-key" relm="Office"/>"#,
        r#"<web:authentication-filter auth-type="digest" key="classified-key" realm=Office/>"#,
    ] {
        let report = office("", filter).check().await;
        assert!(report.has_errors() && !format!("{report} {report:?}").contains("classified"), "{report}");
    }
}
