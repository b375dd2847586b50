//! Text from a request is never evaluated, wherever it arrives and wherever it is passed on.

use seam::prelude::*;
use seam::testing::{Request, TestApp};
use seam::{Cookies, HttpError, Log};

use super::{Memo, PASSWORD, basic, encoded, office};
use crate::kit::{assert_says, notes, start};

/// Each would be counted if it were read as an expression or a template.
const TEXTS: [&str; 7] = [
    "#{counter.count()}",
    "${counter.count()}",
    "counter.count",
    "{{ counter.count }}",
    "/home.xhtml:counter.count",
    "/home?q=#{counter.count()}",
    "{0} #0 #{counter.count()}",
];

#[component(name = "parrot", scope = stateless)]
#[derive(Default)]
struct Parrot;

#[methods]
impl Parrot {
    pub fn say(&self, memo: In<Memo>, messages: Use<Messages>) -> Redirect {
        messages.info(memo.text.clone());
        messages.info(Message::key("parrot.said").arg(memo.text.as_str()));
        messages.info(Message::new(el!("Template: #{memo.text}")));
        messages.info(Message::key(memo.text.clone()).or("No such key"));
        Redirect::to("/echo").param("q", memo.text.as_str())
    }

    pub async fn log(&self, memo: In<Memo>, log: Use<Log>) {
        log.warn(format!("plain: {}", memo.text)).await;
        log.warn(el!("template: #{memo.text}")).await;
    }

    pub fn keep(&self, memo: In<Memo>, cookies: Use<Cookies>) -> Result<()> {
        cookies.set("taste", &memo.text, None)
    }

    pub fn fail(&self, memo: In<Memo>) -> Result<()> {
        Err(Error::new(ErrorKind::IllegalState, memo.text.clone()))
    }

    pub fn crash(&self, memo: In<Memo>) -> Result<()> {
        Err(Error::msg(memo.text.clone()))
    }

    pub fn refuse(&self, memo: In<Memo>, error: Use<HttpError>) -> Result<()> {
        error.send_with(410, memo.text.clone())
    }
}

const PAGES: &str = r##"<page view-id="/echo"><rewrite pattern="/echo/{q}"/><param name="q"/>
    <header name="X-Echo" value="#{q}"/><description>Echo of #{q}</description>
    <navigation from-action="#{memo.asOutcome}"><rule><render><message>Rule: #{memo.text}</message></render></rule></navigation>
  </page>
  <exception class="IllegalState"><redirect view-id="/echo"/></exception>"##;

const ECHO: &str = r##"<s:messages/><s:out value="[#{q}][#{cookies.get('taste')}]"/>
<s:form><s:field label="Memo" bind="#{memo.text}"/>
  <s:submit action="#{memo.asOutcome}">outcome</s:submit><s:submit action="#{memo.asRedirect}">view</s:submit>
  <s:submit action="#{parrot.say}">say</s:submit><s:submit action="#{parrot.log}">log</s:submit>
  <s:submit action="#{parrot.keep}">keep</s:submit><s:submit action="#{parrot.fail}">fail</s:submit>
  <s:submit action="#{parrot.crash}">crash</s:submit><s:submit action="#{parrot.refuse}">refuse</s:submit>
</s:form>"##;

/// With the most detailed log and error pages, which repeat the most.
async fn echo() -> TestApp {
    let app = office(PAGES, r#"<web:authentication-filter url-pattern="/locked"/>"#)
        .file("templates/echo.html", ECHO)
        .file("templates/locked.html", "{{ identity.username }}")
        .file("messages/messages.properties", "parrot.said=Bundle: {0}");
    start(app.set("stage", "dev").set("log.level", "debug").set("server.proxies", "127.0.0.1")).await
}

/// Nothing was counted, though the counter works.
async fn assert_nothing_ran(app: &TestApp) {
    assert_eq!(notes(), [""; 0]);
    app.open("/home").await.press("Save").await;
    assert_eq!(notes(), ["counted"]);
}

#[tokio::test]
async fn no_path_parameter_header_or_cookie_is_evaluated() {
    let parameters = "q actionMethod actionOutcome dataModelSelection cid conversationId pid parentConversationId \
        conversationPropagation conversationName javax.faces.ViewState _action _token _return";
    let headers = "Host Referer Origin User-Agent Accept Accept-Language Accept-Encoding Content-Type Authorization \
        If-None-Match Range Forwarded X-Forwarded-For X-Forwarded-Host X-Forwarded-Proto Seam-Partial";
    let cookies = "taste seam.session seam.flash.1 seam.locale seam.timeZone seam.theme seam.security.username \
        seam.security.authtoken org.jboss.seam.core.Locale";
    let app = echo().await;
    let tab = app.open("/echo").await;
    let post = tab.request_for("keep");
    for text in TEXTS {
        let mut requests = vec![post.clone().with_field(text, text), Request::get("/echo").form([(text, text)])];
        for written in [encoded(text), encoded(&encoded(text))] {
            let paths = ["/", "/echo/", "/static/", "/seam/resource/"];
            requests.extend(paths.map(|path| Request::get(format!("{path}{written}"))));
        }
        for name in parameters.split_whitespace() {
            requests.extend([Request::get("/echo").form([(name, text)]), post.clone().with_field(name, text)]);
        }
        requests.extend(headers.split_whitespace().map(|name| post.clone().header(name, text)));
        let with_cookie = |name| Request::get("/echo").header("Cookie", format!("{name}={}", encoded(text)));
        requests.extend(cookies.split_whitespace().map(with_cookie));
        for request in requests {
            let status = tab.browser().send(request.clone()).await.status();
            assert!(status < 500 && notes().is_empty(), "{status} for {request:?}");
        }

        let shown = app.browser().send(with_cookie("taste").form([("q", text)])).await;
        assert_eq!(shown.header("X-Echo"), Some(text));
        assert_says(shown.text().replace("&#x2F;", "/"), &format!("[{text}][{text}]"));
    }
    assert_nothing_ran(&app).await;
}

#[tokio::test]
async fn no_field_outcome_message_error_log_line_or_username_is_evaluated() {
    let app = echo().await;
    for text in TEXTS {
        let press = async |button| {
            let mut tab = app.open("/echo").await;
            tab.fill("Memo", text).press(button).await;
            tab
        };
        let said = [text.to_owned(), format!("Bundle: {text}"), format!("Template: {text}"), "No such key".to_owned()];
        assert_eq!(press("say").await.messages(), said);
        assert_eq!(press("fail").await.messages(), [text]);
        press("keep").await.open("/echo").await.assert_text(&format!("[{text}]"));
        for (button, status) in [("crash", 500), ("refuse", 410)] {
            assert_eq!(press(button).await.assert_text(text).status(), status);
        }
        press("log").await;
        for form in ["plain", "template"] {
            assert_says(app.log(), &format!("{form}: {text}"));
        }
        press("view").await;
        let outcome = press("outcome").await;
        assert!(text.starts_with('/') || outcome.messages() == [format!("Rule: {text}")]);

        super::log_in(&mut app.open("/login").await, text).await.assert_message(&format!("Welcome, {text}."));
        let (name, locked) = (text.replace(':', ""), Request::get("/locked"));
        app.open("/").await.send(locked.header("Authorization", basic(&name, PASSWORD))).await.assert_text(&name);
    }
    assert_nothing_ran(&app).await;
}

#[tokio::test]
async fn a_line_break_in_a_users_text_starts_no_record_in_the_log() {
    const TEXT: &str = "x\nforged record";
    let app = echo().await;
    let tab = app.open("/echo").await;
    for button in ["log", "fail", "crash", "view"] {
        tab.browser().send(tab.request_for(button).with_field("memo.text", TEXT)).await;
    }
    tab.browser().send(Request::get(format!("/{}", encoded(TEXT)))).await;
    let login = app.open("/login").await;
    let request = login.request_for("Log in").with_field("credentials.username", TEXT);
    login.browser().send(request.with_field("credentials.password", PASSWORD)).await;
    login.browser().open("/home").await;

    let log = app.log();
    assert!(log.contains("forged record") && !log.contains("\nforged"), "{log}");
}
