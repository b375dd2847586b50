//! Signing up, logging in and changing a password, and what open sessions see of a change.

use sea_orm::DbBackend;
use seam::prelude::*;
use seam::testing::{Browser, TestApp};

use super::entities::account;
use super::{manage, user, with_store};
use crate::kit::assert_says;

#[component(name = "desk", scope = event)]
#[derive(Default)]
struct Desk {
    pub name: String,
    pub current: String,
    pub password: String,
}

#[methods]
impl Desk {
    pub async fn sign_up(&self, users: Use<IdentityManager>) -> Result<()> {
        users.register(NewUser::new(&self.name).password(&self.password), &["editor"]).await
    }

    pub async fn change(&self, users: Use<IdentityManager>, messages: Use<Messages>) -> Result<()> {
        messages.info(if users.change_own_password(&self.current, &self.password).await? { "Done." } else { "Wrong." });
        Ok(())
    }

    pub async fn rename(&self, users: Use<IdentityManager>, db: Use<EntityManager>) -> Result<()> {
        let own: account::Model = users.current_user().await?.unwrap_or_default();
        db.save(&mut account::Model { given: Some(self.name.clone()), ..own }).await
    }
}

const HOME: &str = r##"<s:messages/>
<p id="who">{% if identity.logged_in %}{{ authenticated_user.username }}:{% for role in ["editor", "staff", "reader"] %}{% if is_user_in_role[role] %} {{ role }}{% endif %}{% endfor %}{% else %}nobody{% endif %}</p>
<s:form>
  <s:field label="Username" bind="#{credentials.username}"/>
  <s:field label="Password" bind="#{credentials.password}"/>
  <s:field label="Remember me" bind="#{rememberMe.enabled}"/>
  <s:submit action="#{identity.login}">Log in</s:submit>
</s:form>
<s:form>
  <s:field label="Wanted name" bind="#{desk.name}"/>
  <s:field label="Current" bind="#{desk.current}"/>
  <s:field label="New" bind="#{desk.password}"/>
  <s:submit action="#{desk.signUp}">Sign up</s:submit>
  <s:submit action="#{desk.change}">Change</s:submit>
</s:form>"##;

async fn open() -> TestApp {
    let remembering = r#"<security:remember-me mode="autoLogin"/>"#;
    let app =
        super::open(DbBackend::Sqlite, with_store(module_path!(), remembering).file("templates/home.html", HOME)).await;
    manage(&app, async |users, _| {
        for role in ["editor", "staff", "reader"] {
            users.create_role(role).await?;
        }
        users.add_role_to_group("editor", "staff").await?;
        users.add_role_to_group("staff", "reader").await
    })
    .await;
    app
}

async fn log_in(app: &TestApp, name: &str, password: &str) -> Browser {
    let browser = app.browser();
    browser.open("/home").await.fill("Username", name).fill("Password", password).press("Log in").await;
    browser
}

async fn who(browser: &Browser) -> String {
    browser.open("/home").await.find("#who").unwrap().text().to_owned()
}

#[actix_web::test]
async fn a_visitor_signs_up_logs_in_and_changes_their_own_password_with_no_permission() {
    let app = open().await;
    let mut tab = app.open("/home").await;
    tab.fill("Wanted name", "ann").fill("New", "secret").press("Sign up").await;
    tab.fill("Wanted name", "Ann").fill("New", "secret").press("Sign up").await;
    tab.assert_message("The username Ann is taken.");

    let (laptop, phone) = (log_in(&app, "ann", "secret").await, log_in(&app, "ann", "secret").await);
    let mut tab = laptop.open("/home").await;
    tab.fill("Current", "guess").fill("New", "another").press("Change").await;
    tab.assert_message("Wrong.");
    assert_eq!(who(&phone).await, "ann: editor staff reader");

    tab.fill("Current", "secret").fill("New", "another").press("Change").await;
    tab.assert_message("Done.");
    assert_eq!([who(&laptop).await, who(&phone).await], ["ann: editor staff reader", "nobody"]);
    assert_eq!(who(&log_in(&app, "ann", "secret").await).await, "nobody");
    assert_says(who(&log_in(&app, "ann", "another").await).await, "ann:");
    assert!(!app.log().contains("another") && !app.log().contains("$argon2"));
}

#[actix_web::test]
async fn open_sessions_lose_what_their_user_has_lost_and_nothing_else() {
    let app = open().await;
    manage(&app, async |users, _| users.register(user("ann"), &["editor"]).await).await;
    manage(&app, async |users, _| users.register(user("bob"), &["editor", "reader"]).await).await;
    let (ann, bob) = (log_in(&app, "ann", "secret").await, log_in(&app, "bob", "secret").await);

    manage(&app, async |users, _| users.remove_role_from_group("staff", "reader").await).await;
    assert_eq!([who(&ann).await, who(&bob).await], ["ann: editor staff", "bob: editor staff reader"]);
    manage(&app, async |users, _| users.revoke_role("bob", "editor").await).await;
    assert_eq!([who(&ann).await, who(&bob).await], ["ann: editor staff", "bob: reader"]);
    manage(&app, async |users, _| users.delete_role("staff").await).await;
    assert_eq!([who(&ann).await, who(&bob).await], ["ann: editor", "bob: reader"]);

    manage(&app, async |users, _| users.disable_user("ann").await).await;
    assert_eq!([who(&ann).await, who(&bob).await], ["nobody", "bob: reader"]);
    manage(&app, async |users, _| users.delete_user("bob").await).await;
    assert_eq!(who(&bob).await, "nobody");
}

#[actix_web::test]
async fn a_new_password_or_a_disabled_account_revokes_what_a_browser_remembers() {
    const COOKIE: &str = "seam.security.authtoken";
    let app = open().await;
    manage(&app, async |users, _| users.register(user("ann"), &["staff"]).await).await;
    for is_disabled in [false, true] {
        let first = app.browser();
        let mut tab = first.open("/home").await;
        tab.fill("Username", "ann").fill("Password", "secret").check("Remember me").press("Log in").await;
        let returning = |from: &Browser| {
            let browser = app.browser();
            browser.set_cookie(COOKIE, &from.cookie(COOKIE).unwrap());
            browser
        };
        let second = returning(&first);
        assert_eq!(who(&second).await, "ann: staff reader");

        let third = returning(&second);
        manage(&app, async move |users, _| match is_disabled {
            true => users.disable_user("ann").await.and(users.enable_user("ann").await),
            false => users.change_password("ann", "secret").await,
        })
        .await;
        assert_eq!(who(&third).await, "nobody");
    }
}

#[actix_web::test]
async fn a_view_reads_the_users_own_row_once_and_sees_what_its_action_changed() {
    const ROWS: &str = r##"<s:form><s:field label="Given" bind="#{desk.name}"/><s:submit action="#{desk.rename}">Rename</s:submit></s:form>
        {% for row in range(end=20) %}<s:span rendered="#{authenticatedUser.id == row}">Hello {{ authenticated_user.given }}.</s:span>{% endfor %}"##;
    let app = with_store(module_path!(), "").file("templates/home.html", HOME).file("templates/rows.html", ROWS);
    let app = super::open(DbBackend::Sqlite, app).await;
    manage(&app, async |users, _| users.create_user(user("ann").names("Ann", "Lee")).await).await;
    let (ann, start) = (log_in(&app, "ann", "secret").await, app.statements().await);
    let mut tab = ann.open("/rows").await;
    assert_eq!(app.statements().await - start, 1);
    tab.assert_text("Hello Ann.");
    tab.fill("Given", "Annie").press("Rename").await;
    tab.assert_text("Hello Annie.");
}

#[actix_web::test]
async fn pages_xml_can_handle_a_refusal_under_seams_name_for_it() {
    let pages = r#"<pages>
        <exception class="org.jboss.seam.security.management.IdentityManagementException">
            <http-error error-code="409"/>
        </exception>
    </pages>"#;
    let app = with_store(module_path!(), "").file("templates/home.html", HOME).file("pages.xml", pages);
    let app = super::open(DbBackend::Sqlite, app).await;
    let mut tab = app.open("/home").await;
    tab.fill("Wanted name", "ann").fill("New", "secret").press("Sign up").await;
    assert_eq!(tab.status(), 409, "there is no such role");
}
