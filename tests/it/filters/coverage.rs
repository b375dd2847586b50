use seam::actix_web::HttpResponse;
use seam::prelude::*;
use seam::testing::{Request, TestApp, TestAppBuilder};

use crate::kit::assert_refused;

#[component(name = "gate", scope = application, filter)]
#[derive(Default)]
struct Gate;

impl Filter for Gate {
    async fn filter(&self, _: FilterRequest) -> Result<HttpResponse> {
        Ok(HttpResponse::ImATeapot().finish())
    }
}

fn gate(attributes: &str) -> App {
    super::site(module_path!(), &format!(r#"<component name="gate" {attributes}/>"#))
}

async fn assert_covers(app: impl Into<TestAppBuilder>, covered: &[&str], others: &[&str]) {
    let browser = app.into().start().await.browser();
    for path in covered.iter().chain(others) {
        let status = browser.send(Request::get(*path)).await.status();
        assert_eq!(status == 418, covered.contains(path), "{path} gave {status}");
    }
}

#[tokio::test]
async fn a_filter_with_no_pattern_covers_all_but_the_health_checks() {
    let all = ["/", "/missing", "/static/app.css", "/seam/resource/ping"];
    assert_covers(gate(""), &all, &["/seam/health/live", "/seam/health/ready"]).await;
}

#[tokio::test]
async fn a_url_pattern_names_a_folder_an_extension_a_prefix_or_one_path() {
    let folder = ["/admin", "/admin/", "/admin/users", "/%61dmin/users"];
    assert_covers(gate(r#"url-pattern="/admin/*""#), &folder, &["/administer", "/"]).await;
    assert_covers(gate(r#"url-pattern="*.css""#), &["/static/app.css", "/static/app%2Ecss?v=1"], &["/?a=.css"]).await;
    assert_covers(gate(r#"url-pattern="/admin*""#), &["/administer", "/admin/users"], &["/home"]).await;
    assert_covers(gate(r#"url-pattern="/administer""#), &["/administer"], &["/administer/x"]).await;
}

#[tokio::test]
async fn a_regular_expression_must_match_the_whole_decoded_path() {
    let app = gate(r#"regex-url-pattern="/admin/.*|/caf\w|/x""#);
    assert_covers(app, &["/admin/users", "/admin/a%0Ab", "/caf%C3%A9"], &["/a/admin/users", "/xy", "/a/x"]).await;
    let both = gate(r#"regex-url-pattern="/x" url-pattern="/y""#);
    assert_covers(both, &["/x", "/y"], &["/z"]).await;
}

#[tokio::test]
async fn another_address_of_the_same_thing_does_not_get_round_a_filter() {
    let spellings = ["/home", "/", "/home.seam", "/home.xhtml", "/home.html", "/home.jsf", "/home.seam.html"];
    for pattern in ["/home", "/", "/home.seam", "/home.jsf"] {
        let app = gate(&format!(r#"url-pattern="{pattern}""#)).set("view.suffix", ".jsf");
        assert_covers(app, &spellings, &["/administer"]).await;
    }
    assert_covers(gate(r#"url-pattern="*.seam""#), &["/", "/administer"], &["/static/app.css"]).await;
    assert_covers(gate(r#"url-pattern="/static/*""#), &["/robots.txt"], &["/"]).await;
    assert_covers(gate(r#"url-pattern="/robots.txt""#), &["/static/robots.txt"], &["/static/app.css"]).await;
    assert_covers(gate(r#"url-pattern="/seam/resource/ping""#), &["/seam/resource/ping/"], &["/seam/resource/ping/x"])
        .await;
}

#[tokio::test]
async fn a_rewritten_address_is_covered_as_its_view_is() {
    let app = super::site(module_path!(), r#"<component name="gate" url-pattern="/admin/*"/><web:rewrite-filter/>"#)
        .file("pages.xml", r#"<pages><page view-id="/admin/users"><rewrite pattern="/people"/></page></pages>"#);
    assert_covers(app, &["/people"], &["/home"]).await;
}

#[tokio::test]
async fn patterns_leave_the_context_path_out() {
    let app = gate(r#"url-pattern="/admin/*""#).set("server.context-path", "/admin");
    assert_covers(app, &["/admin/admin/users"], &["/admin/home"]).await;
}

#[tokio::test]
async fn a_filter_is_disabled_in_the_xml_or_by_a_setting() {
    assert_covers(gate(r#"disabled="TRUE""#), &[], &["/"]).await;
    assert_covers(TestApp::builder(gate("")).set("gate.disabled", true), &[], &["/"]).await;
    let set = TestApp::builder(gate(r#"disabled="true""#)).set("gate.disabled", false).set("gate.url-pattern", "/x");
    assert_covers(set, &["/x"], &["/"]).await;
}

#[tokio::test]
async fn a_bad_pattern_stops_start_up_at_its_place() {
    for pattern in ["admin/*", "/a/*/b", "*.", "/admin/*.css", ""] {
        let app = gate(&format!(r#"url-pattern="{pattern}""#));
        assert_refused(app, &["components.xml:2:37", "`url-pattern` of `gate`", "`/admin/*`"]).await;
    }
    for regex in ["/a(", "a)|(b", "(?!x)", "(a{1000}){1000}{1000}"] {
        let app = gate(&format!(r#"regex-url-pattern="{regex}""#));
        assert_refused(app, &["components.xml:2:43", "is not a regular expression"]).await;
    }
    assert_refused(gate(r#"disabled="maybe""#), &["components.xml:2:34", "`disabled` of `gate`"]).await;
    assert_refused(gate(r#"url-patern="/x""#), &["components.xml:2:24", "did you mean `url-pattern`?"]).await;
    let logging = super::site(module_path!(), r#"<web:logging-filter url-pattern="x"/>"#);
    assert_refused(logging, &["components.xml:2:34", "seam.web.loggingFilter"]).await;
}
