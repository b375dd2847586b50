//! From an error to what the user sees.

use seam::prelude::*;
use seam::testing::{Request, Tab, TestApp};

use super::site::{Site, buttons, error, form, graded, shown, site};
use crate::kit::{assert_says, xml};

const HERE: &str = module_path!();

#[exception(family = "Shortage")]
#[derive(Debug)]
struct SoldOut;
error!(SoldOut, "sold out");

#[exception]
#[derive(Debug)]
struct OrderFailed;
error!(OrderFailed, "the order failed", caused by SoldOut);

#[exception(redirect(view_id = "/b", message = "Closed for #{1 + 1} days."))]
#[derive(Debug)]
struct Closed;
error!(Closed, "closed", caused by Gone);

#[exception(http_error(code = 410))]
#[derive(Debug)]
struct Gone;
error!(Gone, "gone for good");

#[component(name = "shop")]
#[derive(Default)]
struct Shop {
    pub name: String,
}

#[methods]
impl Shop {
    pub fn order(&self) -> Result<()> {
        Err(OrderFailed.into())
    }

    pub fn close(&self) -> Result<()> {
        Err(Closed.into())
    }

    pub fn leave(&self) -> Result<()> {
        Err(Gone.into())
    }

    pub fn crash(&self) {
        panic!("the shelf fell");
    }
}

fn shop(handlers: &str, action: &str) -> App {
    let caught = shown(&["handledException.message", "caughtException.message", "conversation.longRunning"]);
    let home = form(r##"<s:field label="Name" bind="#{shop.name}"/>"##, &[action, "conversation.begin"]);
    site(HERE, handlers).view("home", home).view("a", caught)
}

async fn press(app: &TestApp, action: &str) -> Tab {
    let mut tab = app.open("/home").await;
    tab.fill("Name", "Ada").press(action).await;
    tab
}

async fn outcome(handlers: &str, action: &str) -> Tab {
    press(&shop(handlers, action).launch().await, action).await
}

fn to(view: &str, class: &str) -> String {
    format!(r#"<exception class="{class}"><redirect view-id="{view}"/></exception>"#)
}

const LAST: &str = r#"<exception><redirect view-id="/a"/></exception>"#;

#[tokio::test]
async fn the_first_handler_that_matches_any_cause_wins() {
    let (inner, outer) = (to("/a", "com.example.ShortageException"), to("/b", "OrderFailed"));
    outcome(&format!("{inner}{outer}"), "shop.order").await.assert_path("/a").assert_message("sold out");
    outcome(&format!("{outer}{inner}"), "shop.order").await.assert_path("/b").assert_message("the order failed");
    outcome(&format!("{}{outer}", to("/a", "java.lang.Exception")), "shop.order").await.assert_message("sold out");
}

#[tokio::test]
async fn entries_come_before_an_errors_own_answer_and_the_one_without_a_class_comes_last() {
    outcome(&format!("{LAST}{}", to("/home", "Gone")), "shop.close").await.assert_path("/home");
    outcome(LAST, "shop.close").await.assert_path("/b").assert_message("Closed for 2 days.");
    assert_eq!(outcome(LAST, "shop.leave").await.assert_text("gone for good").status(), 410);
    outcome(LAST, "shop.order").await.assert_path("/a");
}

#[tokio::test]
async fn only_debug_mode_shows_an_unhandled_error() {
    assert_eq!(outcome("", "shop.order").await.assert_no_text("sold out").status(), 500);

    let app = shop(LAST, "shop.order").file("components.xml", xml(r#"<core:init debug="true"/>"#)).launch().await;
    assert_eq!(press(&app, "shop.order").await.assert_text("sold out").status(), 500);
}

#[tokio::test]
async fn a_handler_with_an_unknown_class_or_no_answer_is_skipped() {
    let handlers = format!(r#"{}<exception class="SoldOut"/>{}"#, to("/a", "SoldOot"), to("/b", "SoldOut"));
    let app = shop(&handlers, "shop.order").launch().await;
    assert_says(app.warnings(), "there is no error `SoldOot`");
    press(&app, "shop.order").await.assert_path("/b");
}

#[tokio::test]
async fn a_handlers_redirect_keeps_the_conversation_and_the_error() {
    let handler = r##"<exception class="SoldOut"><redirect view-id="/#{'a'}">
          <message severity="warn">Sorry: #{org.jboss.seam.handledException.message}.</message>
        </redirect></exception>"##;
    let mut tab = shop(handler, "shop.order").launch().await.open("/home").await;

    tab.press("conversation.begin").await.press("shop.order").await;

    assert_eq!(graded(tab.assert_text("[sold out][the order failed][true]")), ["warn: Sorry: sold out."]);
    let tab = outcome(r#"<exception class="SoldOut"><redirect/></exception>"#, "shop.order").await;
    assert_eq!(graded(tab.assert_path("/home")), ["info: sold out"]);
}

#[tokio::test]
async fn an_http_error_has_the_given_status_and_text_or_the_defaults() {
    let given = r#"<exception class="SoldOut"><http-error error-code="409"><message>No more.</message></http-error></exception>"#;
    assert_eq!(outcome(given, "shop.order").await.assert_text("No more.").status(), 409);
    let bare = r#"<exception class="SoldOut"><http-error/></exception>"#;
    assert_eq!(outcome(bare, "shop.order").await.assert_text("sold out").status(), 500);
}

#[tokio::test]
async fn the_frameworks_errors_are_mapped_by_their_own_or_their_java_names() {
    let cases = [
        ("EntityNotFound", "org.jboss.seam.framework.EntityNotFoundException"),
        ("OptimisticLock", "javax.persistence.OptimisticLockException"),
        ("EntityExists", "javax.persistence.PersistenceException"),
        ("Persistence", "Persistence"),
        ("Authorization", "org.jboss.seam.security.AuthorizationException"),
        ("NotLoggedIn", "org.jboss.seam.security.NotLoggedInException"),
        ("ViewExpired", "javax.faces.application.ViewExpiredException"),
        ("ConcurrentRequestTimeout", "org.jboss.seam.ConcurrentRequestTimeoutException"),
        ("NoConversation", "org.jboss.seam.NoConversationException"),
        ("Validation", "Validation"),
        ("StaleForm", "StaleForm"),
    ];
    for (kind, class) in cases {
        outcome(&to("/b", class), &format!("probe.fail('{kind}')")).await.assert_path("/b");
    }
}

#[tokio::test]
async fn an_error_that_the_user_can_mend_shows_the_form_again_in_spite_of_a_catch_all() {
    let cases = [
        ("Validation", "it broke"),
        ("StaleForm", "The details changed"),
        ("OptimisticLock", "Someone else changed this"),
        ("EntityExists", "That exists already"),
    ];
    for (kind, text) in cases {
        let tab = outcome(&to("/b", "Exception"), &format!("probe.fail('{kind}')")).await;
        assert_eq!((tab.assert_text(text).view_id(), &*tab.value("Name")), (Some("/home"), "Ada"));
    }
}

#[tokio::test]
async fn a_catch_all_leaves_refusals_alone() {
    let refusals = ["probe.fail('NotLoggedIn')", "probe.fail('Authorization')", "probe.fail('EntityNotFound')"];
    for handler in [LAST.to_owned(), to("/a", "java.lang.Throwable")] {
        let browser = site(HERE, &handler).view("home", buttons(&refusals)).launch().await.browser();
        let tab = browser.open("/home").await;
        let mut statuses = Vec::new();
        let bad = [Request::get("/a?conversationPropagation=x"), Request::post("/a"), Request::get("/nothing")];
        for request in bad.into_iter().chain(refusals.map(|action| tab.request_for(action))) {
            statuses.push(browser.send(request).await.status());
        }
        assert_eq!(statuses, [400, 403, 404, 401, 403, 404], "with {handler}");
    }
}

#[tokio::test]
async fn an_error_while_rendering_is_mapped_and_none_of_the_page_is_sent() {
    let broken = format!("Half {}", shown(&["shop.order()"]));
    let app = site(HERE, &to("/a", "SoldOut")).view("b", broken).launch().await;
    app.open("/b").await.assert_path("/a").assert_no_text("Half");
}

#[tokio::test]
async fn an_error_page_that_fails_itself_ends_in_500_rather_than_a_loop() {
    let app = site(HERE, &format!(r##"<page view-id="/a" action="#{{shop.order}}"/>{LAST}"##)).launch().await;
    assert_eq!(app.open("/a").await.status(), 500);
}

#[tokio::test]
async fn a_panic_fails_one_request_and_leaves_its_conversation_usable() {
    let view =
        shown(&["conversation.longRunning"]) + &buttons(&["conversation.begin", "shop.crash", "probe.doNothing"]);
    let app = site(HERE, "").view("home", view).view("b", shown(&["shop.crash()"])).launch().await;
    let mut tab = app.open("/home").await;

    tab.press("conversation.begin").await.press("shop.crash").await;

    assert_eq!(tab.assert_no_text("shelf").status(), 500);
    assert_says(app.log(), "the shelf fell");
    assert_eq!(app.open("/b").await.status(), 500);
    tab.back().press("probe.doNothing").await.assert_text("[true]");
}
