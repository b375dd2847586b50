//! What decides a login: the list of authenticators, their roles, and the quiet ways in.

use seam::prelude::*;

use super::{PASSWORD, club, configured, listeners, log_in};
use crate::kit::{Evaluate, assert_refused, assert_says, note, notes};
use crate::pages::site::{Site, buttons, form, shown};

/// Knows only `sam`, whom it spells `Sam`.
#[component(name = "staff", scope = stateless)]
#[derive(Default)]
struct Staff;

#[methods]
impl Staff {
    pub async fn authenticate(&self, credentials: In<Credentials>, identity: Use<Identity>) -> Result<bool> {
        note("staff");
        identity.name_user("Sam");
        for role in ["staff", "", "temporary"] {
            identity.add_role(role).await?;
        }
        identity.remove_role("temporary").await?;
        assert!(!identity.has_role("staff"));
        match credentials.username.as_str() {
            "faulty" => Err(Error::msg("the staff list is gone")),
            name => Ok(identity.validate_password(if name == "sam" { PASSWORD } else { "" })),
        }
    }
}

#[tokio::test]
async fn the_first_authenticator_that_accepts_wins_and_an_error_ends_the_list() {
    let site = configured(r##"<security:identity authenticators="staff, #{porter.admit}"/>"##);
    let app = site.view("home", shown(&["identity.username", "isUserInRole.keySet()"])).launch().await;

    log_in(&mut app.open("/login").await, "sam").await.assert_text("[Sam][[staff]]");
    log_in(&mut app.open("/login").await, "ada").await.assert_text("[ada][[ada]]");
    log_in(&mut app.open("/login").await, "faulty").await.assert_message("The username or password is wrong.");
    for without_password in ["sam", "unknown"] {
        app.open("/login").await.fill("Name", without_password).press("identity.login").await.assert_text("[false]");
    }

    assert_says(app.log(), "the staff list is gone");
}

#[tokio::test]
async fn a_list_of_authenticators_that_cannot_run_stops_start_up() {
    let cases = [
        (r#"authenticators="staf""#, "did you mean `staff`?"),
        (r#"authenticators="porter""#, "`porter` is no component with a `pub` method `authenticate`"),
        (r##"authenticators="#{porter.admitt}""##, "admitt"),
        (r##"authenticators="staff" authenticate-method="#{porter.admit}""##, "has both"),
    ];
    for (attributes, complaint) in cases {
        assert_refused(configured(&format!("<security:identity {attributes}/>")), &[complaint, "components.xml:2"])
            .await;
    }
}

#[tokio::test]
async fn roles_from_before_a_login_are_dropped_and_later_ones_act_at_once() {
    let work = async |contexts: Contexts| {
        let identity = contexts.component::<Identity>()?;
        identity.add_role("early").await?;
        contexts.assign("#{credentials.username}", "ada".to_owned()).await?;
        contexts.assign("#{credentials.password}", PASSWORD.to_owned()).await?;
        assert!(!identity.has_role("early") && identity.login().await?);
        contexts.invoke("#{identity.addRole('Editor')}").await?;
        contexts.invoke("#{identity.addRole('')}").await?;
        assert_eq!(
            ["early", "ada", "Editor", "editor", ""].map(|role| identity.has_role(role)),
            [false, true, true, false, false]
        );
        contexts.invoke("#{identity.removeRole('Editor')}").await?;
        assert!(!identity.has_role("Editor"));
        Ok(())
    };
    club("").launch().await.run(work).await.unwrap();
}

#[tokio::test]
async fn only_a_different_username_or_password_raises_credentials_updated() {
    let xml = format!(
        r##"<security:identity authenticate-method="#{{porter.admit}}"/>{}"##,
        listeners(&["credentialsUpdated"])
    );
    let fields = r##"<s:field label="Name" bind="#{credentials.username}"/><s:field label="Password" bind="#{credentials.password}"/>"##;
    let mut tab = configured(&xml).view("a", form(fields, &["probe.doNothing"])).launch().await.open("/a").await;
    for (name, password, updates) in [("ada", "", 1), ("ada", "", 0), ("ada", "x", 1), ("eve", "y", 2)] {
        tab.fill("Name", name).fill("Password", password).press("probe.doNothing").await;
        assert_eq!(notes(), vec!["credentialsUpdated"; updates], "{name} {password}");
    }
}

#[tokio::test]
async fn try_login_is_quiet_and_tries_once_per_request_and_checks_never_try() {
    let xml =
        format!(r##"<security:identity authenticate-method="#{{porter.admit}}"/>{}"##, listeners(&["quietLogin"]));
    let app = configured(&xml).launch().await;
    let cases = [
        (PASSWORD, true, &["quietLogin", "preAuthenticate", "postAuthenticate"][..]),
        ("wrong", false, &["quietLogin", "preAuthenticate"]),
    ];
    for (password, is_accepted, events) in cases {
        let work = async move |contexts: Contexts| {
            let identity = contexts.component::<Identity>()?;
            assert!(!identity.try_login().await?);
            contexts.assign("#{credentials.username}", "ada".to_owned()).await?;
            contexts.assign("#{credentials.password}", password.to_owned()).await?;
            assert!(!identity.has_role("ada") && !identity.is_logged_in());
            assert_eq!(identity.try_login().await?, is_accepted);
            contexts.assign("#{credentials.password}", PASSWORD.to_owned()).await?;
            contexts.shows(&[("#{identity.tryLogin()}", &is_accepted.to_string())]).await;
            Ok(())
        };
        app.run(work).await.unwrap();
        assert_eq!(notes(), events);
    }
}

#[component(name = "usher", scope = stateless)]
#[derive(Default)]
struct Usher;

#[methods]
impl Usher {
    pub async fn seat(&self, name: &str, identity: Use<Identity>) -> Result<()> {
        note(identity.log_in_as(name, ["admin"]).await?);
        Ok(())
    }
}

#[tokio::test]
async fn code_can_log_a_user_in_under_a_new_cookie_but_not_replace_one() {
    let view =
        shown(&["identity.username", "s:hasRole('admin')"]) + &buttons(&["usher.seat('ada')", "usher.seat('eve')"]);
    let mut tab = club("").view("a", view).launch().await.open("/a").await;
    let earlier = tab.browser().cookie("seam.session");

    tab.press("usher.seat('ada')").await.assert_text("[ada][true]");
    tab.press("usher.seat('eve')").await.assert_text("[ada][true]");

    assert_eq!(notes(), ["postAuthenticate", "loginSuccessful", "true", "false"]);
    assert_ne!(tab.browser().cookie("seam.session"), earlier);
}

#[tokio::test]
async fn seams_listeners_return_to_the_captured_view_with_its_parameters() {
    for event in ["postAuthenticate", "loginSuccessful"] {
        let xml = format!(
            r##"<security:identity authenticate-method="#{{porter.admit}}"/>
            <event type="org.jboss.seam.security.notLoggedIn">
              <action execute="#{{redirect.captureCurrentView}}"/><action execute="#{{identity.tryLogin()}}"/>
            </event>
            <event type="org.jboss.seam.security.{event}"><action execute="#{{redirect.returnToCapturedView}}"/></event>"##
        );
        let site = club(r#"<page view-id="/a" login-required="true"><param name="q"/></page>"#);
        let app = site.file("components.xml", crate::kit::xml(&xml)).view("a", shown(&["q"])).launch().await;

        log_in(&mut app.open("/a?q=//elsewhere.example").await, "ada")
            .await
            .assert_path("/a")
            .assert_text("[//elsewhere.example]");
        log_in(&mut app.open("/login").await, "ada").await.assert_path("/home");
    }
}
