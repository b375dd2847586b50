//! Pages that ask for HTTP or HTTPS, and the hosts that their addresses may have.

use seam::prelude::*;
use seam::testing::{Request, Response, TestApp};

use super::site::{Site, buttons, site_with};
use crate::kit::{assert_refused, assert_says, notes, xml};

const HERE: &str = module_path!();

/// All of it is for HTTPS, except `/b`.
fn shop(ports: &str) -> App {
    let pages = r##"<page view-id="*" scheme="https"/>
        <page view-id="/a" action="#{probe.note('a')}"><rewrite pattern="/pay/{id}"/></page>
        <page view-id="/b" scheme="HTTP">
          <navigation from-action="#{probe.doNothing}"><render view-id="/a"/></navigation>
        </page>"##;
    let plain = buttons(&["probe.give('/a')", "probe.doNothing"]) + r#"<s:link view="/a?id=7">Pay</s:link>"#;
    site_with(HERE, ports, pages).view("b", plain)
}

async fn get(app: &TestApp, path: &str, headers: &[(&str, &str)]) -> Response {
    let request = headers.iter().fold(Request::get(path), |request, (name, value)| request.header(name, *value));
    app.browser().send(request).await
}

async fn location(app: &TestApp, host: &str) -> String {
    get(app, "/a", &[("Host", host)]).await.header("Location").unwrap_or_default().to_owned()
}

const OVER_HTTPS: &[(&str, &str)] = &[("X-Forwarded-Proto", "https")];

#[tokio::test]
async fn a_request_with_the_wrong_scheme_is_sent_on_before_anything_runs() {
    let app = shop("").set("server.context-path", "/shop").launch().await;

    let response = get(&app, "/shop/pay/a%20b?cid=1", &[]).await;
    assert_eq!((response.status(), response.header("Set-Cookie")), (302, None));
    assert_eq!(response.header("Location"), Some("https://localhost/shop/pay/a%20b?cid=1"));
    assert_eq!(app.browser().send(Request::post("/shop/a")).await.status(), 307);
    assert!(notes().is_empty());
    assert_eq!(get(&app, "/shop/b", &[]).await.status(), 200);
}

#[tokio::test]
async fn links_redirects_and_rendered_views_change_to_their_targets_scheme() {
    let app = shop(r#"https-port="8443""#).launch().await;
    let mut tab = app.open("/b").await;

    assert_eq!(tab.find("a").unwrap().attribute("href"), Some("https://localhost:8443/pay/7"));
    for button in ["probe.give('/a')", "probe.doNothing"] {
        let response = tab.browser().send(tab.request_for(button)).await;
        assert_eq!(response.header("Location"), Some("https://localhost:8443/a"));
    }
    assert!(notes().is_empty());
    assert_eq!((tab.follow("Pay").await.status(), notes()), (200, vec!["a".to_owned()]));
}

#[tokio::test]
async fn the_port_is_that_of_components_xml_or_pages_xml_or_the_request() {
    assert_eq!(location(&shop("").launch().await, "localhost:8080").await, "https://localhost:8080/a");
    assert_eq!(location(&shop(r#"https-port="443""#).launch().await, "[::1]:8080").await, "https://[::1]/a");

    let ports = r#"<pages xmlns="urn:seam:navigation" http-port="81" https-port="444"/>"#;
    let app = shop(r#"http-port="8080" https-port="8443""#).file("components.xml", xml(ports));
    let app = app.set("server.proxies", "127.0.0.1").launch().await;
    assert_eq!(location(&app, "localhost").await, "https://localhost:444/a");
    assert_eq!(get(&app, "/b", OVER_HTTPS).await.header("Location"), Some("http://localhost:81/b"));
}

#[tokio::test]
async fn an_address_never_has_a_host_that_only_the_request_names() {
    let strangers = ["other.test", "localhost@other.test", "localhost:1@other.test", "other.test/localhost", ""];
    let app = shop("").launch().await;
    for host in strangers {
        assert_eq!(get(&app, "/a", &[("Host", host)]).await.status(), 400, "{host}");
        assert!(!get(&app, "/b", &[("Host", host)]).await.text().contains("other.test"), "{host}");
    }
    assert_says(app.log(), "server.names");

    let app =
        shop("").set("server.names", "shop.test, www.shop.test").set("server.proxies", "127.0.0.1").launch().await;
    for host in strangers.into_iter().chain(["shop.test:666", "localhost"]) {
        assert_eq!(location(&app, host).await, "https://shop.test/a", "{host}");
    }
    assert_eq!(location(&app, "WWW.shop.test").await, "https://www.shop.test/a");
    let forwarded = get(&app, "/a", &[("X-Forwarded-Host", "other.test")]).await;
    assert_eq!(forwarded.header("Location"), Some("https://shop.test/a"));
}

#[tokio::test]
async fn behind_a_proxy_that_takes_only_https_nothing_is_redirected() {
    let app = shop("").set("server.scheme", "https").launch().await;

    for path in ["/a", "/b"] {
        let response = get(&app, path, &[]).await;
        assert_eq!(response.status(), 200);
        assert_says(response.header("Set-Cookie").unwrap(), "; Secure");
    }
    assert_says(app.warnings(), "`scheme=\"http\"` is ignored");
}

#[tokio::test]
async fn a_setting_that_is_no_host_or_no_source_of_schemes_stops_start_up() {
    assert_refused(shop("").set("server.names", "https://shop.test/"), &["server.names", "host names"]).await;
    assert_refused(shop("").set("server.scheme", "proxy"), &["server.scheme", "connection"]).await;
}
