//! Remember-me: the username's cookie, and the token that logs in.

use std::collections::HashMap;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use futures_util::future::join_all;
use sea_orm::{ConnectionTrait, Statement};
use seam::prelude::*;
use seam::testing::{Browser, Request, Tab, TestApp};
use seam::{LoginToken, TokenStore};

use super::{club, configured, listeners, log_in};
use crate::kit::{self, assert_refused, assert_says, notes, xml};
use crate::pages::site::{Site, buttons, form, shown};

const USERNAME: &str = "seam.security.username";
pub(super) const TOKEN: &str = "seam.security.authtoken";
pub(super) const AUTO: &str = r##"<security:remember-me mode="autoLogin" recall-method="#{register.recall}"/>"##;

/// Knows everybody but `gone`, and gives the role that the application's variable `rank` names.
#[component(name = "register", scope = stateless)]
#[derive(Default)]
struct Register;

#[methods]
impl Register {
    pub async fn recall(
        &self,
        credentials: In<Credentials>,
        rank: In<Option<String>>,
        identity: Use<Identity>,
    ) -> Result<bool> {
        identity.add_role(rank.as_deref().unwrap_or_default()).await?;
        match credentials.username.as_str() {
            "flaky" => Err(Error::msg("the register is down")),
            name => Ok(name != "gone"),
        }
    }

    pub async fn leave_and_fail(&self, identity: Use<Identity>) -> Result<()> {
        identity.logout().await?;
        Err(Error::msg("it broke"))
    }
}

/// `/a` needs a login, and shows who it is and whether a token did it.
pub(super) fn remembering(declared: &str) -> App {
    let fields = r##"<s:field label="Name" bind="#{credentials.username}"/>
        <s:field label="Password" bind="#{credentials.password}"/><s:field label="Remember" bind="#{rememberMe.enabled}"/>"##;
    let who = shown(&["identity.username", "rememberMe.autoLoggedIn", "s:hasRole('admin')"]);
    let identity = r##"<security:identity authenticate-method="#{porter.admit}"/>"##;
    club(r##"<page view-id="/a" login-required="true"/><page view-id="/b" action="#{probe.fail('Other')}"/>"##)
        .file("components.xml", xml(&format!("{declared}{identity}{}", listeners(&["rememberMe", "quietLogin"]))))
        .view("login", form(fields, &["identity.login"]))
        .view("a", who + &buttons(&["identity.logout", "register.leaveAndFail", "probe.note('pressed')"]))
}

pub(super) async fn ticked(app: &TestApp, name: &str) -> Tab {
    let mut tab = app.open("/a").await;
    log_in(tab.check("Remember"), name).await.assert_path("/a");
    tab
}

/// A browser that has been closed, and has kept only this token.
pub(super) fn holding(app: &TestApp, token: &str) -> Browser {
    let browser = app.browser();
    browser.set_cookie(TOKEN, token);
    browser
}

pub(super) fn token(tab: &Tab) -> String {
    tab.browser().cookie(TOKEN).unwrap()
}

async fn column(app: &TestApp, sql: &'static str) -> Result<Vec<String>> {
    app.run(async move |contexts| {
        let db = contexts.component::<EntityManager>()?;
        let rows = db.query_all_raw(Statement::from_string(db.get_database_backend(), sql)).await?;
        rows.iter().map(|row| Ok(row.try_get_by_index(0)?)).collect()
    })
    .await
}

#[tokio::test]
async fn by_default_the_box_only_fills_in_the_name_and_unticking_it_forgets_that() {
    let app = remembering("").launch().await;
    let mut tab = app.open("/login").await;
    assert!(!tab.is_checked("Remember"));
    let sent =
        tab.check("Remember").fill("Name", "Zoë; x").fill("Password", super::PASSWORD).request_for("identity.login");
    let response = tab.browser().send(sent).await;
    let set =
        response.headers("set-cookie").into_iter().find(|cookie| cookie.starts_with(USERNAME)).unwrap().to_owned();
    ["HttpOnly", "SameSite=Lax", "Max-Age=31536000"].iter().for_each(|flag| assert_says(&set, flag));
    assert_eq!(notes()[0], "rememberMe");
    tab.open("/a").await.press("identity.logout").await;
    app.advance(Duration::from_secs(3600));
    app.sweep().await;

    tab.open("/a").await.assert_path("/login");

    assert_eq!((tab.value("Name").as_str(), tab.is_checked("Remember")), ("Zoë; x", true));
    assert_eq!(column(&app, "SELECT name FROM seam_record").await.unwrap(), [""; 0]);
    assert!(column(&app, "SELECT username FROM seam_token").await.is_err());
    tab.uncheck("Remember")
        .fill("Password", super::PASSWORD)
        .press("identity.login")
        .await
        .assert_text("[Zoë; x][false]");
    assert_eq!(tab.browser().cookie(USERNAME), None);

    let from_seam = app.browser();
    from_seam.set_cookie("org.jboss.seam.security.username", "ada");
    assert_eq!(from_seam.open("/login").await.value("Name"), "ada");
}

#[tokio::test]
async fn the_box_can_start_ticked_or_be_switched_off() {
    let cases = [
        (r#"<security:remember-me enabled="true"/>"#, true),
        (r#"<security:identity remember-me="true"/>"#, true),
        (r#"<security:remember-me mode="disabled"/>"#, false),
    ];
    for (declared, is_on) in cases {
        let mut tab = remembering(declared).launch().await.open("/login").await;
        assert_eq!(tab.is_checked("Remember"), is_on, "{declared}");
        log_in(tab.check("Remember"), "ada").await;
        assert_eq!(tab.browser().cookie(USERNAME).is_some(), is_on, "{declared}");
    }
}

#[tokio::test]
async fn a_token_logs_in_before_any_check_with_fresh_roles_and_is_stored_as_a_hash() {
    let app = remembering(AUTO).set("log.level", "trace").launch().await;
    let first = token(ticked(&app, "ada").await.assert_text("[ada][false][false]"));
    app.run(async |contexts| contexts.set(Scope::Application, "rank", "admin".to_owned()).await).await.unwrap();
    notes();

    let mut tab = holding(&app, &first).open("/a").await;

    assert_eq!(tab.assert_text("[ada][true][true]").messages(), [""; 0]);
    assert_eq!(notes(), ["quietLogin", "preAuthenticate", "postAuthenticate"]);
    let second = token(&tab);
    assert_ne!(second, first);
    assert_eq!(token(tab.reload().await.assert_text("[ada]")), second);
    let stored = column(&app, "SELECT hashes FROM seam_token").await.unwrap().concat() + &app.log();
    for validator in [&first[21..], &second[21..]] {
        assert!(validator.len() == 43 && !stored.contains(validator));
    }
    assert_eq!(log_in(&mut app.open("/a").await, "ada").await.browser().cookie(TOKEN), None);
}

#[tokio::test]
async fn a_token_that_is_malformed_unknown_expired_or_a_lost_users_only_loses_its_cookie() {
    let app = remembering(AUTO).launch().await;
    let old = token(&ticked(&app, "ada").await);
    app.advance(Duration::from_secs(29 * 24 * 3600));
    let old = token(holding(&app, &old).open("/a").await.assert_text("[ada]"));
    let (good, gone) = (token(&ticked(&app, "ada").await), token(&ticked(&app, "gone").await));
    app.advance(Duration::from_secs(24 * 3600));

    for bad in ["x", ".", &good[..40], &format!("{good}x"), &format!("{}{}", "A".repeat(20), &good[20..]), &old, &gone]
    {
        let tab = holding(&app, bad).open("/a").await;
        assert_eq!(tab.assert_path("/login").browser().cookie(TOKEN), None, "{bad}");
    }

    holding(&app, &good).open("/a").await.assert_text("[ada]");
    let flaky = token(&ticked(&app, "flaky").await);
    assert!(holding(&app, &flaky).open("/a").await.assert_path("/login").browser().cookie(TOKEN).is_some());
    assert_says(app.log(), "the register is down");
    assert_eq!(column(&app, "SELECT username FROM seam_token ORDER BY 1").await.unwrap(), ["ada", "flaky"]);
}

async fn parallel_use_is_no_theft_but_a_late_copy_is(app: TestApp) {
    let (typed, other, eves) = (ticked(&app, "Ada").await, ticked(&app, "ada").await, ticked(&app, "eve").await);
    let first = token(&typed);

    let browsers: Vec<_> = (0..6).map(|_| holding(&app, &first)).collect();
    let mut tabs = join_all(browsers.iter().map(|browser| browser.open("/a"))).await;
    let second = token(&tabs[0]);
    tabs.iter().for_each(|tab| assert_eq!(token(tab.assert_text("[Ada][true]")), second));
    app.advance(Duration::from_secs(31));

    // The request that shows the copy fails, which must not undo the revocation.
    assert_eq!(holding(&app, &first).send(Request::get("/b")).await.status(), 500);

    tabs[0].reload().await.assert_path("/login");
    holding(&app, &token(&other)).open("/a").await.assert_path("/login");
    other.browser().open("/a").await.assert_text("[ada][false]");
    holding(&app, &token(&eves)).open("/a").await.assert_text("[eve]");
}

#[tokio::test]
async fn parallel_requests_share_a_token_but_a_later_copy_revokes_all_the_users() {
    parallel_use_is_no_theft_but_a_late_copy_is(kit::start(remembering(AUTO)).await).await;
}

#[tokio::test]
#[ignore = "needs PostgreSQL and MariaDB"]
async fn tokens_and_sessions_are_revoked_on_each_database_server() {
    for server in ["SEAM_TEST_POSTGRES", "SEAM_TEST_MYSQL"] {
        let builder = TestApp::builder(remembering(AUTO)).database_server(std::env::var(server).expect(server));
        parallel_use_is_no_theft_but_a_late_copy_is(builder.start().await).await;
    }
}

#[tokio::test]
async fn a_form_from_before_a_token_logged_in_does_not_run_as_its_user() {
    let app = remembering(AUTO).launch().await;
    let mut tab = ticked(&app, "ada").await;
    app.advance(Duration::from_secs(3600));

    tab.press("probe.note('pressed')").await.assert_text("That page had expired").assert_text("[ada][true]");

    assert!(!notes().contains(&"pressed".to_owned()));
    tab.press("probe.note('pressed')").await;
    assert_eq!(notes(), ["pressed"]);
}

#[tokio::test]
async fn a_logout_revokes_its_own_token_even_if_its_request_fails() {
    let app = remembering(AUTO).launch().await;
    let other = token(&ticked(&app, "ada").await);
    for button in ["identity.logout", "register.leaveAndFail"] {
        let mut tab = ticked(&app, "ada").await;
        let copy = token(&tab);

        assert_eq!(tab.press(button).await.browser().cookie(TOKEN), None);

        holding(&app, &copy).open("/a").await.assert_path("/login");
    }
    holding(&app, &other).open("/a").await.assert_text("[ada]");
}

#[component(name = "drawer", scope = application, installed = false)]
#[derive(Default)]
struct Drawer {
    tokens: Arc<Mutex<HashMap<String, LoginToken>>>,
}

#[methods]
impl TokenStore for Drawer {
    async fn create(&self, token: LoginToken) -> Result<()> {
        self.tokens.lock().unwrap().insert(token.selector.clone(), token);
        Ok(())
    }

    async fn find(&self, selector: String) -> Result<Option<LoginToken>> {
        Ok(self.tokens.lock().unwrap().get(&selector).cloned())
    }

    async fn renew(&self, token: LoginToken, replaces: String) -> Result<bool> {
        let mut tokens = self.tokens.lock().unwrap();
        let stored = tokens.get_mut(&token.selector).filter(|stored| stored.hashes == replaces);
        Ok(stored.map(|stored| *stored = token).is_some())
    }

    async fn revoke(&self, selector: String) -> Result<()> {
        self.tokens.lock().unwrap().remove(&selector);
        Ok(())
    }

    async fn revoke_all(&self, username: String) -> Result<()> {
        self.tokens.lock().unwrap().retain(|_, token| token.username.to_lowercase() != username.to_lowercase());
        Ok(())
    }
}

#[tokio::test]
async fn an_applications_own_store_takes_the_place_of_the_table() {
    let declared = r#"<component class="Drawer"/><security:jpa-token-store token-class="org.example.Token"/>"#;
    let app = kit::start(remembering(&format!("{AUTO}{declared}"))).await;
    assert_says(
        app.warnings(),
        "tokens are kept in the table `seam_token`, unless a component implements `TokenStore`",
    );
    assert!(column(&app, "SELECT username FROM seam_token").await.is_err());

    parallel_use_is_no_theft_but_a_late_copy_is(app).await;
}

#[tokio::test]
async fn auto_login_without_a_store_or_a_way_to_load_users_stops_start_up() {
    let cases = [
        (format!(r#"{AUTO}<security:jpa-token-store installed="false"/>"#), "needs a token store"),
        (AUTO.replace("/>", r##" token-store="#{porter}"/>"##), "no component that implements `TokenStore`"),
        (r#"<security:remember-me mode="autoLogin"/>"#.to_owned(), "configure an identity store"),
        (r#"<security:remember-me mode="autoLogn"/>"#.to_owned(), "did you mean"),
    ];
    for (declared, complaint) in cases {
        assert_refused(configured(&declared), &[complaint, "components.xml:2"]).await;
    }
}
