//! What becomes of a check that fails, on a page and in code.

use seam::MapFormat::{Dot, Mermaid};
use seam::prelude::*;
use seam::testing::Request;
use seam::{PermissionResolver, Target};

use super::people::{browser_of, kind, log_in, with_login};
use crate::kit::{Evaluate, assert_says, note, notes, start};

/// A user's name is the one permission that they have.
#[component(name = "warden", scope = stateless)]
#[derive(Default)]
struct Warden;

#[methods]
impl PermissionResolver for Warden {
    async fn has_permission(&self, target: Target, action: &str, identity: Use<Identity>) -> Result<bool> {
        match (target.name(), action) {
            (Some("/flaky"), _) | (_, "banned") => return Err(Error::msg("the list is down")),
            (_, "enter") => return Ok(!identity.has_permission("site", "banned").await),
            _ => {}
        }
        Ok(identity.has_role(&format!("{}:{action}", target.name().unwrap_or_default())) || identity.has_role(action))
    }
}

#[component(name = "desk")]
#[derive(Default)]
struct Desk;

#[methods]
impl Desk {
    pub fn work(&self) {
        note("worked");
    }

    pub fn broken(&self) -> Result<bool> {
        Err(Error::msg("the directory is down"))
    }

    #[restrict("#{false}")]
    pub fn closed(&self) -> bool {
        true
    }
}

const PAGES: &str = r##"<page view-id="/staff/*"><restrict>#{identity.loggedIn}</restrict></page>
  <page view-id="/staff/pay"><restrict>#{s:hasRole('admin')}</restrict></page>
  <page view-id="/settings"><restrict/></page>
  <page view-id="/broken"><restrict>#{desk.broken}</restrict></page>
  <page view-id="/door"><navigation><rule if-outcome="in"><render view-id="/settings"/></rule></navigation></page>"##;

fn office(attributes: &str, more: &str) -> App {
    let form = |action: &str| format!(r#"Inside <s:form><s:submit action="{action}">Go</s:submit></s:form>"#);
    with_login(module_path!(), "")
        .file("pages.xml", format!("<pages {attributes}>{PAGES}{more}</pages>"))
        .file("templates/staff/pay.html", form("#{desk.work}"))
        .file("templates/settings.html", form("#{desk.work}"))
        .file("templates/door.html", form("in"))
        .file("templates/broken.html", "Inside")
        .file("templates/sorry.html", "Sorry")
        .file("templates/roles.html", r#"{% if is_user_in_role.admin %}Boss{% else %}Staff{% endif %}"#)
}

#[actix_web::test]
async fn a_failed_check_raises_one_event_and_a_question_raises_none() {
    let app = start(office("", "")).await;
    let work = async |contexts: Contexts| {
        let identity = contexts.component::<Identity>()?;
        for (error, event) in [(ErrorKind::NotLoggedIn, "notLoggedIn"), (ErrorKind::Authorization, "notAuthorized")] {
            let failures = [
                identity.check_role("admin").await,
                identity.check_permission("safe", "open").await,
                identity.check_restriction(&el!("#{false}")).await,
                identity.check_restriction(&el!("#{null}")).await,
                identity.check_restriction(&el!("#{desk.broken}")).await,
                identity.check_restriction(&el!("#{desk.closed}")).await,
            ];
            assert!(
                failures.iter().flat_map(|failure| failure.as_ref().err()).all(|it| !it.to_string().contains("down"))
            );
            assert_eq!(failures.map(kind), [Some(error); 6]);
            assert_eq!(notes(), [event; 6]);
            contexts
                .holds(&["!s:hasRole('admin')", "!identity.hasRole('admin')", "!s:hasPermission('safe', 'open')"])
                .await;
            contexts.holds(&["!s:hasPermission(null, 'look')", "!s:hasRole(null)"]).await;
            assert!(notes().is_empty());
            log_in(&contexts, "look").await?;
        }
        contexts.holds(&["s:hasRole('look')", "!s:hasRole('Look')", "s:hasPermission('safe', 'look')"]).await;
        Ok(())
    };
    app.run(work).await.unwrap();
    assert_says(app.log(), "the restriction `#{desk.broken}` denies, because it failed");
    assert_says(app.log(), "the directory is down");
}

#[actix_web::test]
async fn a_page_needs_every_restriction_that_matches_it_however_its_path_is_spelt() {
    let app = start(office(r#"login-view-id="/login""#, "")).await;
    let (user, admin) = (browser_of(&app, "user").await, browser_of(&app, "admin").await);
    for page in ["/staff/pay", "/settings", "/broken"] {
        app.open(page).await.assert_path("/login");
        assert_eq!(user.open(page).await.assert_no_text("Inside").assert_no_text("down").status(), 403, "{page}");
    }
    admin.open("/staff/pay").await.assert_text("Inside");
    let spellings = ["//staff/pay", "/staff//pay", "/staff/pay/", "/staff/./pay", "/door/../staff/pay", "/staff/%70ay"];
    for path in spellings.into_iter().chain(["/staff%2Fpay", "/staff/pay;a=1", "/staff/pay.seam", "/staff/pay.xhtml"]) {
        let answer = user.send(Request::get(path)).await;
        assert!(answer.status() != 200 && !answer.text().contains("Inside"), "{path}: {answer:?}");
    }
    user.open("/roles").await.assert_text("Staff");
    admin.open("/roles").await.assert_text("Boss");

    for may_only_look in ["/settings:render", "/settings.xhtml:render"] {
        let mut tab = browser_of(&app, may_only_look).await.open("/settings").await;
        notes();
        assert_eq!(tab.press("Go").await.status(), 403);
        assert_eq!(notes(), ["notAuthorized"]);
        assert_eq!(tab.open("/door").await.press("Go").await.status(), 200);
    }
    assert_eq!(browser_of(&app, "restore").await.open("/door").await.press("Go").await.status(), 403);
}

#[actix_web::test]
async fn a_permission_that_cannot_be_decided_denies_whatever_asked_about_it() {
    let pages = r##"<page view-id="/flaky"><restrict/></page>
        <page view-id="/negated"><restrict>#{!s:hasPermission('site', 'banned')}</restrict></page>
        <page view-id="/nested"><restrict>#{s:hasPermission('site', 'enter')}</restrict></page>
        <page view-id="/sound"><restrict>#{!s:hasPermission('site', 'muted')}</restrict></page>"##;
    let cases = [("flaky", 403), ("negated", 403), ("nested", 403), ("sound", 200)];
    let app = cases.iter().fold(office("", pages), |app, (name, _)| app.file(format!("templates/{name}.html"), ""));
    let app = start(app).await;
    let browser = browser_of(&app, "render").await;
    for (name, status) in cases {
        assert_eq!(browser.open(&format!("/{name}")).await.assert_no_text("down").status(), status, "{name}");
    }
}

#[actix_web::test]
async fn a_page_that_is_shown_without_its_conversation_still_needs_a_login() {
    let pages = r#"<page view-id="/wizard/*" conversation-required="true"/>
        <page view-id="/wizard/pay" login-required="true"/>
        <page view-id="/hall"><navigation><rule if-outcome="in"><render view-id="/wizard/pay"/></rule></navigation></page>"#;
    let app = office(r#"login-view-id="/login""#, pages)
        .file("templates/wizard/pay.html", "Inside")
        .file("templates/hall.html", r#"<s:form><s:submit action="in">Go</s:submit></s:form>"#);
    let app = start(app).await;
    app.open("/wizard/pay").await.assert_path("/login");
    app.open("/hall").await.press("Go").await.assert_path("/login");
    browser_of(&app, "user").await.open("/hall").await.press("Go").await.assert_text("Inside");
}

#[actix_web::test]
async fn pages_xml_can_answer_both_denials() {
    let handlers = r#"<exception class="org.jboss.seam.security.NotLoggedInException"><http-error error-code="404"/></exception>
        <exception class="org.jboss.seam.security.AuthorizationException"><redirect view-id="/sorry"/></exception>"#;
    let app = start(office(r#"login-view-id="/login""#, handlers)).await;
    assert_eq!(app.open("/staff/pay").await.status(), 404);
    browser_of(&app, "user").await.open("/staff/pay").await.assert_path("/sorry");
}

#[tokio::test]
async fn the_map_marks_the_pages_that_are_open_to_anonymous_users() {
    let pages =
        r##"<page view-id="/sorry" login-required="true"/><page view-id="/roles" login-required="#{desk.closed}"/>"##;
    let app = || office(r#"login-view-id="/login""#, pages);
    let (mermaid, dot) = (app().map(Mermaid).await.unwrap(), app().map(Dot).await.unwrap());
    let open = "open to anonymous users";
    for (view, mark) in [("/login", open), ("/door", open), ("/staff/pay", "restricted"), ("/sorry", "login required")]
    {
        assert_says(&mermaid, &format!("\"{view}<br>{mark}\""));
        assert_says(&dot, &format!("\"{view}\\n{mark}\""));
    }
    assert_says(&mermaid, &format!("\"/roles<br>{open} at times\""));
    let debugged = start(app().set("debug", "true").set("stage", "Development")).await;
    assert_says(debugged.open("/seam/debug").await.html(), open);
}
