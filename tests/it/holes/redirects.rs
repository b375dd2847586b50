//! A request cannot choose the site that a redirect leads to.

use seam::testing::{Request, Response};

use super::{encoded, log_in, office};
use crate::kit::{assert_says, start};

/// A browser would take each, alone or after some start, for an address at `other.test`.
const ELSEWHERE: [&str; 17] = [
    "https://other.test/",
    "HTTP://other.test",
    "https:other.test",
    "//other.test",
    "///other.test",
    "/other.test",
    "/\\other.test",
    "\\\\other.test",
    "/\t/other.test",
    " //other.test",
    "/home\r\nLocation: https://other.test",
    ".other.test",
    "@other.test",
    "other.test/",
    "https://localhost@other.test",
    "https://pay.test.other.test",
    "javascript:location='//other.test'",
];

const URLS: [&str; 6] =
    ["#{to}", "/#{to}", "#{to}/done", "https://pay.test#{to}", "https://pay.test/#{to}", "https://#{to}.pay.test/"];

fn app() -> seam::App {
    let page = |name: String, redirect: &str| {
        format!(
            r##"<page view-id="/{name}" action="#{{counter.count}}"><param name="to"/><navigation>{redirect}</navigation></page>"##
        )
    };
    let urls =
        URLS.iter().enumerate().map(|(at, url)| page(format!("url{at}"), &format!(r#"<redirect url="{url}"/>"#)));
    let others = r##"<page view-id="/outcome" action="#{memo.asOutcome}"><param name="to" value="#{memo.text}"/></page>
        <page view-id="/value" action="#{memo.asRedirect}"><param name="to" value="#{memo.text}"/></page>
        <page view-id="/staff" login-required="true"><rewrite pattern="/{to}/staff"/><param name="to"/></page>
        <page view-id="/vault" scheme="https"/>"##;
    let pages: String =
        urls.chain([page("view".into(), r##"<redirect view-id="#{to}"/>"##), others.to_owned()]).collect();
    let views = ["outcome", "staff", "vault"].iter();
    views.fold(office(&pages, ""), |app, view| app.file(format!("templates/{view}.html"), ""))
}

/// The host that a browser would go to, unless it is the current one.
fn site_of(response: &Response) -> Option<String> {
    assert!(response.headers("Location").len() <= 1);
    let location =
        response.header("Location")?.trim().replace(['\t', '\r', '\n'], "").replace('\\', "/").to_lowercase();
    let rest = match location.split_once(':').filter(|(scheme, _)| !scheme.contains(['/', '?', '#'])) {
        Some((_, rest)) => rest,
        None => location.strip_prefix("//")?,
    };
    Some(rest.trim_start_matches('/').split(['/', '?', '#']).next()?.rsplit('@').next()?.to_owned())
}

#[tokio::test]
async fn no_outcome_view_id_or_computed_url_leaves_for_a_site_that_the_application_does_not_name() {
    let app = start(app().set("redirect.hosts", "pay.test, *.pay.test")).await;
    let send = async |page: &str, to: &str| app.browser().send(Request::get(page).form([("to", to)])).await;
    let pages = (0..URLS.len()).map(|at| format!("/url{at}")).chain(["/view", "/outcome", "/value"].map(String::from));
    for page in pages {
        for to in ELSEWHERE {
            let site = site_of(&send(&page, to).await);
            assert!(
                site.as_ref().is_none_or(|site| site == "pay.test" || site.ends_with(".pay.test")),
                "{page} {to:?} {site:?}"
            );
        }
    }

    for (page, to, expected) in [
        ("/url0", "/static/a.css?v=1", "/static/a.css?v=1"),
        ("/url0", "http://localhost:8080/x", "http://localhost:8080/x"),
        ("/url0", "https://PAY.test/7", "https://PAY.test/7"),
        ("/url5", "eu", "https://eu.pay.test/"),
    ] {
        assert_eq!(send(page, to).await.header("Location"), Some(expected));
    }
    assert_eq!(send("/url0", "https://otherpay.test/").await.status(), 400);
    assert_says(app.log(), "`otherpay.test`, which is not in `redirect.hosts`");
}

#[tokio::test]
async fn neither_the_return_after_a_login_nor_a_change_of_scheme_can_be_steered() {
    let app = start(app().set("server.names", "localhost").set("server.proxies", "127.0.0.1")).await;
    for to in ELSEWHERE.map(encoded) {
        for entry in
            [format!("/staff?to={to}"), format!("/login?_return={to}&next={to}"), format!("/staff?_return={to}")]
        {
            let mut tab = app.open(&entry).await;
            assert_eq!(log_in(&mut tab, "ada").await.status(), 200, "{entry}");
            assert!(
                tab.redirects().iter().all(|step| step.location.starts_with('/') && !step.location.starts_with("//"))
            );
        }
    }
    for header in ["Host", "X-Forwarded-Host"] {
        let response = app.browser().send(Request::get("/vault").header(header, "other.test")).await;
        assert_eq!(response.header("Location"), Some("https://localhost/vault"));
    }
    let response = app.browser().send(Request::get("/url4?to=7")).await;
    assert_eq!(response.header("Location"), Some("https://pay.test/7"));
}
