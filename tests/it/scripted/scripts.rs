//! Components and requests, driven by expression with no markup.

use seam::prelude::*;
use seam::testing::{Evaluate, Request, Script, TestApp};

use crate::kit::{assert_says, note, notes, start};

#[component(name = "signup", scope = conversation)]
#[derive(Default)]
struct Signup {
    #[constraint(length(min = 3))]
    pub name: String,
    pub age: u8,
}

#[methods]
impl Signup {
    #[begin]
    pub fn open(&self) {}

    pub fn review(&self) -> &'static str {
        if self.age < 18 { "young" } else { "fine" }
    }

    #[end]
    pub fn confirm(&self, messages: Use<Messages>) {
        messages.info(format!("Welcome, {}.", self.name));
    }

    pub fn deny(&self) -> Result<()> {
        Err(Error::new(ErrorKind::EntityNotFound, "no such club"))
    }

    pub fn admit(&self) -> bool {
        true
    }
}

const PAGES: &str = r##"<pages login-view-id="/login" no-conversation-view-id="/home">
  <page view-id="/start" action="#{signup.open}"><param name="age" value="#{signup.age}"/></page>
  <page view-id="/form">
    <navigation from-action="#{signup.review}">
      <rule if-outcome="fine"><redirect view-id="/review"/></rule>
    </navigation>
  </page>
  <page view-id="/members" login-required="true"/>
</pages>"##;

fn club() -> App {
    let app = crate::kit::configured(module_path!(), r##"<security:identity authenticate-method="#{signup.admit}"/>"##);
    let views = ["home", "start", "form", "review", "members", "login"];
    views.iter().fold(app.file("pages.xml", PAGES), |app, view| app.file(format!("templates/{view}.html"), "Markup"))
}

#[tokio::test]
async fn code_sets_reads_and_invokes_by_expression() {
    let app = TestApp::start(club()).await;
    let work = app.run(async |contexts| {
        contexts.assign("#{signup.age}", 30).await?;
        assert_eq!(contexts.value::<u8>("#{signup.age + 1}").await?, 31);
        assert!(contexts.validate("#{signup.name}", "Ada").await? && !contexts.validate("#{signup.age}", "x").await?);
        assert_says(contexts.value::<u8>("#{signup.agee}").await.unwrap_err(), "`age`");
        contexts.invoke("#{signup.review}").await
    });
    assert_eq!(work.await.unwrap().as_str(), Some("fine"));
}

fn noting(script: Script, name: &'static str) -> Script {
    let step = |phase: &'static str| {
        async move |_: Contexts| {
            note(phase);
            Ok(())
        }
    };
    let validate = async move |page: Contexts| {
        note("validate");
        page.validate("#{signup.name}", name).await
    };
    script.render(step("render")).invoke(step("invoke")).update(step("update")).validate(validate)
}

#[tokio::test]
async fn the_hooks_of_a_postback_run_in_order_and_bad_input_skips_the_middle_two() {
    let browser = start(club()).await.browser();
    let played = browser.play(noting(Script::postback("/form.xhtml"), "Ada")).await;
    assert_eq!(notes(), ["validate", "update", "invoke", "render"]);
    assert!(!played.validation_failed());
    assert_eq!((played.response().view_id(), &*played.response().text()), (Some("/form"), ""));

    let played = browser.play(noting(Script::postback("/form"), "A")).await;
    assert_eq!(notes(), ["validate", "render"]);
    assert!(played.validation_failed() && played.outcome().is_none());
    assert_says(&played.messages()[0], "Name");
}

#[tokio::test]
async fn scripts_carry_a_conversation_through_parameters_actions_and_navigation() {
    let browser = TestApp::start(club()).await.browser();
    let opened = browser.play(Script::get("/start?age=17")).await;
    let id = opened.conversation_id().unwrap();
    assert!(opened.is_long_running());
    let review =
        || Script::postback("/form").conversation(id).invoke(async |page| page.invoke("#{signup.review}").await);

    let stayed =
        browser.play(review().update(async |page| page.assign("#{signup.name}", "Ada".to_owned()).await)).await;
    assert_eq!((stayed.outcome().unwrap().as_str(), stayed.response().status()), (Some("young"), 200));
    let moved = browser.play(review().update(async |page| page.assign("#{signup.age}", 18).await)).await;
    assert_eq!(moved.response().header("Location"), Some(&*format!("/review?cid={id}")));

    let confirm =
        || Script::postback("/review").conversation(id).invoke(async |page| page.invoke("#{signup.confirm}").await);
    let done = browser.play(confirm()).await;
    assert_eq!((done.messages(), done.conversation_id()), (&["Welcome, Ada.".to_owned()][..], Some(id)));
    assert!(!done.is_long_running());
    assert!(browser.play(confirm()).await.outcome().is_none(), "a finished conversation does not confirm again");
}

#[tokio::test]
async fn a_temporary_conversation_has_an_id_which_carries_it_over_a_redirect() {
    let browser = start(club()).await.browser();
    let noted = |expression: &'static str| async move |page: Contexts| page.value::<String>(expression).await.map(note);
    let shown = browser.play(Script::get("/form").render(noted("#{conversation.id}"))).await;
    assert_eq!(notes(), [shown.conversation_id().unwrap()]);
    assert!(!shown.is_long_running());

    let review = Script::postback("/form")
        .update(async |page| page.assign("#{signup.age}", 30).await)
        .invoke(async |page| page.invoke("#{signup.review}").await);
    let moved = browser.play(review).await;
    assert!(!moved.is_long_running());
    assert_ne!(moved.conversation_id(), shown.conversation_id());
    let next = Script::get("/review").conversation(moved.conversation_id().unwrap());
    browser.play(next.render(noted("#{signup.age}"))).await;
    assert_eq!(notes(), ["30"]);
}

#[tokio::test]
async fn a_script_passes_the_guards_and_shares_its_browsers_session() {
    let browser = TestApp::start(club()).await.browser();
    let refused = browser.play(Script::get("/members")).await;
    assert_says(refused.response().header("Location").unwrap(), "/login");

    let login = Script::postback("/login")
        .update(async |page| {
            page.assign("#{credentials.username}", "ada".to_owned()).await?;
            page.assign("#{credentials.password}", "x".to_owned()).await
        })
        .invoke(async |page| page.invoke("#{identity.login}").await);
    browser.play(login).await;

    browser.open("/members").await.assert_path("/members");
}

fn denied() -> Script {
    Script::postback("/form").invoke(async |page| page.invoke("#{signup.deny}").await)
}

#[tokio::test]
async fn an_error_that_is_allowed_is_mapped_as_any_other() {
    let played = TestApp::start(club()).await.browser().play(denied().allow_error()).await;
    assert_eq!((played.response().status(), played.error().unwrap().kind()), (404, ErrorKind::EntityNotFound));
}

#[tokio::test]
#[should_panic(expected = "the hook `invoke` failed")]
async fn any_other_error_in_a_hook_fails_the_test() {
    TestApp::start(club()).await.browser().play(denied()).await;
}

#[tokio::test]
#[should_panic(expected = "not of age")]
async fn a_failed_assertion_in_a_hook_fails_the_test() {
    let script = Script::get("/form").allow_error().render(async |page| {
        assert!(page.value::<bool>("#{signup.age >= 18}").await?, "not of age");
        Ok(())
    });
    TestApp::start(club()).await.browser().play(script).await;
}

#[tokio::test]
#[should_panic(expected = "the hook `render` did not run")]
async fn assertions_that_never_ran_fail_the_test() {
    TestApp::start(club()).await.browser().play(Script::get("/members").render(async |_| Ok(()))).await;
}

#[tokio::test]
async fn a_browser_sends_its_default_headers_unless_a_request_has_its_own() {
    let echo = async |request: seam::ResourceRequest| {
        let (http, accept) = (request.http(), request.http().headers().get("Accept").unwrap().to_str()?);
        Ok(seam::actix_web::HttpResponse::Ok().body(format!("{} {} {accept}", http.method(), http.query_string())))
    };
    let app = TestApp::start(club().resource("echo", echo)).await;
    let client = app.browser().with_header("Accept", "text/csv").with_header("accept", "text/plain");
    let request = Request::get("/seam/resource/echo").form([("a", "b c")]).method("put");

    assert_eq!(client.send(request.clone()).await.text(), "PUT a=b+c text/plain");
    assert_eq!(client.send(request.header("Accept", "image/png")).await.text(), "PUT a=b+c image/png");
    client.open("/seam/resource/echo").await.assert_text("GET text/plain");
}
