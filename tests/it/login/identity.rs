//! What a login or logout does.

use std::time::Duration;

use seam::testing::Request;

use super::{PASSWORD, club, log_in};
use crate::kit::{assert_says, notes, xml};
use crate::pages::site::{Site, buttons, form, graded, shown};

const ANONYMOUS: &str = "[false][][false]";
const COOKIE: &str = "seam.session";

#[tokio::test]
async fn a_login_raises_its_events_welcomes_the_user_and_grants_the_roles() {
    let mut tab = club("").launch().await.open("/login").await;
    tab.assert_text(ANONYMOUS);

    log_in(&mut tab, "admin").await.assert_path("/home").assert_text("[true][admin][true]");

    assert_eq!(graded(&tab), ["info: Welcome, admin."]);
    assert_eq!(notes(), ["preAuthenticate", "postAuthenticate", "loginSuccessful"]);
}

#[tokio::test]
async fn a_failed_login_keeps_the_name_and_leaves_no_password_or_role() {
    let app = club("").set("log.level", "trace").launch().await;
    let mut tab = app.open("/login").await;

    tab.fill("Name", "admin").fill("Password", "wrong horse").press("identity.login").await.assert_text(ANONYMOUS);

    assert_eq!(graded(&tab), ["info: The username or password is wrong."]);
    assert_eq!(notes(), ["preAuthenticate", "loginFailed: the credentials were refused"]);
    assert!(!tab.html().contains("horse"));
    assert_eq!(tab.open("/login").await.value("Name"), "admin");
    log_in(&mut tab, "ada").await.assert_text("[true][ada][false]");
    assert!(!app.log().contains("horse"));
}

#[tokio::test]
async fn a_password_is_not_kept_for_a_later_request() {
    let fields = r##"<s:field label="Password" bind="#{credentials.password}"/>"##;
    let view = form(fields, &["probe.doNothing"]) + &buttons(&["identity.login"]);
    let mut tab = club("").view("a", view).launch().await.open("/a").await;

    tab.fill("Password", PASSWORD).press("probe.doNothing").await;

    assert!(!tab.html().contains(PASSWORD));
    tab.press("identity.login").await.assert_message("The username or password is wrong.");
}

#[tokio::test]
async fn a_missing_or_failing_authenticator_refuses_and_is_logged() {
    let unconfigured = club("").file("components.xml", xml(""));
    for (site, name, cause) in [(unconfigured, "ada", "no authenticator"), (club(""), "broken", "directory is down")] {
        let app = site.launch().await;
        log_in(&mut app.open("/login").await, name).await.assert_text(ANONYMOUS).assert_no_text(cause);
        assert_says(app.log(), cause);
    }
}

#[tokio::test]
async fn a_second_login_keeps_the_first_user() {
    let mut tab = club("").launch().await.open("/login").await;
    log_in(&mut tab, "ada").await.open("/login").await;
    notes();

    log_in(&mut tab, "admin").await.assert_path("/home").assert_text("[true][ada][false]");

    assert_eq!(graded(&tab), ["warn: You are logged in already."]);
    assert_eq!(notes(), ["alreadyLoggedIn"]);
}

#[tokio::test]
async fn the_messages_can_be_reworded_or_silenced() {
    let bundle = "org.jboss.seam.loginSuccessful=Hi {0}\nseam.loginFailed=";
    let mut tab = club("").file("messages/messages.properties", bundle).launch().await.open("/login").await;
    assert_eq!(tab.press("identity.login").await.messages(), [""; 0]);
    assert_eq!(log_in(&mut tab, "#{1 + 1}").await.messages(), ["Hi #{1 + 1}"]);
}

fn with_state() -> seam::App {
    let pages = r##"<page view-id="/a"><begin-conversation/>
          <action execute="#{probe.put('session', 'x', 'mine')}"/>
          <action execute="#{probe.put('conversation', 'y', 'ours')}"/>
          <action execute="/b"/>
        </page>"##;
    club(pages).view("b", shown(&["x", "y", "identity.loggedIn"]) + &buttons(&["probe.note('pressed')"]))
}

#[tokio::test]
async fn a_login_keeps_the_sessions_state_under_a_new_cookie() {
    let app = with_state().launch().await;
    let mut tab = app.open("/a").await;
    let (browser, earlier) = (tab.browser(), app.browser());
    earlier.set_cookie(COOKIE, &browser.cookie(COOKIE).unwrap());

    log_in(&mut browser.open("/login").await, "ada").await;

    tab.reload().await.assert_text("[mine][ours][true]");
    earlier.open(tab.url()).await.assert_text("[][][false]");
}

#[tokio::test]
async fn a_logout_destroys_the_session_and_does_nothing_the_second_time() {
    let app = with_state().launch().await;
    let mut task = app.open("/a").await;
    let (mut tab, earlier) = (task.browser().open("/login").await, app.browser());
    log_in(&mut tab, "admin").await;
    earlier.set_cookie(COOKIE, &tab.browser().cookie(COOKIE).unwrap());
    notes();

    tab.press("identity.logout").await.assert_text(ANONYMOUS);

    earlier.open(task.url()).await.assert_text("[][][false]");
    task.reload().await.assert_text("[][][false]").browser().open("/a").await;
    assert_eq!(tab.press("identity.logout").await.open("/login").await.value("Name"), "");
    tab.open("/b").await.assert_text("[mine]");
    assert_eq!(notes(), ["loggedOut"]);
}

#[tokio::test]
async fn a_form_from_before_a_login_or_logout_is_called_expired_and_only_a_foreign_one_gets_403() {
    const EXPIRED: &str = "That page had expired, so nothing was done. Please try again.";
    const PRESS: &str = "probe.note('pressed')";
    let app = with_state().launch().await;
    let mut tab = app.open("/a").await;
    let mut other = tab.browser().open("/login").await;
    assert_eq!(app.browser().send(tab.request_for(PRESS)).await.status(), 403);

    log_in(&mut other, "ada").await;
    tab.press(PRESS).await.assert_message(EXPIRED).assert_text("[mine][ours][true]");
    tab.open("/b").await;
    other.press("identity.logout").await;
    tab.press(PRESS).await.assert_message(EXPIRED);

    assert!(!notes().contains(&"pressed".to_owned()));
    tab.press(PRESS).await;
    assert_eq!(notes(), ["pressed"]);
}

#[tokio::test]
async fn a_login_form_still_works_after_its_session_has_expired() {
    let app = club("").launch().await;
    let mut tab = app.open("/login").await;
    tab.fill("Name", "ada").press("identity.login").await;
    app.advance(Duration::from_secs(5 * 3600));

    log_in(&mut tab, "ada").await.assert_text("[true][ada]");
}

#[tokio::test]
async fn a_login_form_in_a_second_tab_says_that_the_user_is_logged_in() {
    let mut tab = club("").launch().await.open("/login").await;
    log_in(&mut tab.duplicate(), "ada").await;

    assert_eq!(log_in(&mut tab, "admin").await.assert_text("[true][ada]").messages(), ["You are logged in already."]);
}

#[tokio::test]
async fn a_double_click_on_the_login_button_logs_in() {
    let mut tab = club("").launch().await.open("/login").await;
    let mut twin = tab.duplicate();

    tokio::join!(log_in(&mut tab, "ada"), log_in(&mut twin, "ada"));

    for tab in [tab, twin] {
        tab.assert_text("[true][ada]");
    }
}

#[tokio::test]
async fn a_request_with_the_earlier_cookie_gains_nothing_by_waiting_behind_a_login() {
    let mut tab = with_state().launch().await.open("/a").await;
    let (browser, task) = (tab.browser(), tab.url().to_owned());
    tab.open(&task.replace("/b", "/login")).await;

    let (_, waiting) = tokio::join!(log_in(&mut tab, "ada"), browser.send(Request::get(task)));

    assert!(!waiting.text().contains("[true]"), "{waiting:?}");
    tab.assert_text("[true][ada]");
}
