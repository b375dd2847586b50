//! Attributes of `pages.xml` that show in a header, a variable or the log.

use seam::testing::TestApp;

use super::site::{Site, shown, site};

const HERE: &str = module_path!();

#[tokio::test]
async fn expires_is_a_header_that_many_seconds_ahead() {
    let pages = site(HERE, r#"<page view-id="/a" expires="90"/>"#);
    let app = TestApp::builder(pages).at("2030-01-01T12:00:00Z".parse().unwrap()).start().await;

    assert_eq!(app.open("/a").await.header("Expires"), Some("Tue, 01 Jan 2030 12:01:30 GMT"));
    assert_eq!(app.open("/b").await.header("Expires"), None);
}

#[tokio::test]
async fn a_handler_logs_its_error_at_its_level_or_not_at_all() {
    for (attributes, levels) in [
        ("", &["ERROR"][..]),
        (r#"log-level="fatal""#, &["ERROR"]),
        (r#"log-level="warn""#, &["WARN"]),
        (r#"log-level="info""#, &["INFO"]),
        (r#"log-level="debug""#, &[]),
        (r#"log="false""#, &[]),
        (r#"log="false" log-level="warn""#, &[]),
    ] {
        let pages = format!(
            r##"<page view-id="/a" action="#{{probe.fail('Persistence')}}"/>
            <exception class="Persistence" {attributes}><http-error error-code="502"/></exception>"##
        );
        let app = site(HERE, &pages).set("log.level", "info").launch().await;
        assert_eq!(app.open("/a").await.status(), 502);

        let log = app.log();
        let records = log.lines().filter(|line| line.contains("it broke"));
        let level = |line: &str| ["ERROR", "WARN", "INFO", "DEBUG"].into_iter().find(|level| line.contains(level));
        assert_eq!(records.filter_map(level).collect::<Vec<_>>(), levels, "{attributes}: {log}");
    }
}

#[tokio::test]
async fn a_header_has_its_value_or_its_text_on_one_line_and_null_is_empty() {
    let pages = r##"<page view-id="/a"><param name="q"/>
        <header name="X-Value" value="n=#{1 + 1}"/><header name="X-Text">#{q}</header>
        <header name="X-Null" value="#{null}"/></page>"##;
    let tab = site(HERE, pages).launch().await.open("/a?q=a%0D%0Ab").await;

    assert_eq!(["X-Value", "X-Text", "X-Null"].map(|name| tab.header(name)), [Some("n=2"), Some("a  b"), Some("")]);
}

#[tokio::test]
async fn in_takes_a_variable_from_its_scope_or_else_from_the_first_that_has_it() {
    let pages = r##"<page view-id="*">
          <action execute="#{probe.put('event', 'name', 'near')}"/>
          <action execute="#{probe.put('session', 'name', 'far')}"/>
        </page>
        <page view-id="/a"><in name="name" value="#{first}"/><in name="name" scope="session" value="#{second}"/></page>"##;
    site(HERE, pages).view("a", shown(&["first", "second"])).launch().await.open("/a").await.assert_text("[near][far]");
}
