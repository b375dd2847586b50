//! Attributes of `pages.xml` that show in a header, the log or a warning.

use seam::testing::TestApp;

use super::site::{Site, site, site_with};
use crate::kit::assert_says;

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
async fn ports_and_schemes_are_ignored_with_a_warning() {
    let pages = site_with(HERE, r#"http-port="80" https-port="443""#, r#"<page view-id="/a" scheme="https"/>"#);
    let app = pages.launch().await;

    for name in ["http-port", "https-port", "scheme"] {
        assert_says(app.warnings(), &format!("`{name}` is not supported yet and is ignored"));
    }
    assert_says(app.warnings(), "pages.xml:2:");
    assert_eq!(app.open("/a").await.assert_path("/a").status(), 200);
}
