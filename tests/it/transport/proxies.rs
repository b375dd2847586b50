//! What is believed of a request's address, scheme and host.

use seam::actix_web::http::Version;
use seam::actix_web::test::{TestRequest, call_and_read_body, call_service, init_service};
use seam::testing::{Request, TestApp};

use super::{API, site};
use crate::kit::{assert_refused, assert_says};

const PROXIES: &str = "10.0.0.0/8, 192.0.2.1, 2001:db8:1::/48";

fn from(peer: &str, path: &str, headers: &[(&str, &str)]) -> Request {
    headers.iter().fold(Request::get(path).at_address(peer), |request, (name, value)| request.header(name, *value))
}

#[tokio::test]
async fn with_no_proxy_listed_forwarded_headers_change_nothing_and_the_log_says_so_once() {
    let app = TestApp::start(site("").set("server.names", "shop.test, www.shop.test")).await;
    let headers = [
        ("Host", "shop.test"),
        ("X-Forwarded-For", "203.0.113.7"),
        ("X-Forwarded-Proto", "https"),
        ("X-Forwarded-Host", "www.shop.test"),
        ("Forwarded", "for=203.0.113.7;proto=https;host=www.shop.test"),
    ];

    let home = app.browser().send(from("10.0.0.1", "/", &headers)).await;
    let vault = app.browser().send(from("10.0.0.1", "/private/vault", &headers)).await;

    assert_eq!((&*home.text(), home.header("Strict-Transport-Security")), ("10.0.0.1 http", None));
    assert!(!home.header("Set-Cookie").unwrap().contains("Secure"));
    assert_eq!(vault.header("Location"), Some("https://shop.test/private/vault"));
    assert_eq!(app.log().matches("list it in `server.proxies`").count(), 1);
}

#[tokio::test]
async fn the_client_is_the_rightmost_hop_that_is_no_listed_proxy() {
    let app = TestApp::start(site("").set("server.proxies", PROXIES)).await;
    for (peer, hops, schemes, expected) in [
        ("198.51.100.1", "203.0.113.7", "https", "198.51.100.1 http"),
        ("192.0.2.2", "203.0.113.7, 10.0.0.1", "https", "192.0.2.2 http"),
        ("192.0.2.1", "203.0.113.7", "HTTPS", "203.0.113.7 https"),
        ("::ffff:10.0.0.1", "::ffff:203.0.113.7", "http", "203.0.113.7 http"),
        ("10.0.0.1", "127.0.0.1, 203.0.113.7", "https, http", "203.0.113.7 http"),
        ("10.0.0.1", "10.9.9.9, 203.0.113.7:4711, 10.0.0.2", "https", "203.0.113.7 https"),
        ("10.0.0.1", "203.0.113.7, 10.0.0.2", "https, http", "203.0.113.7 https"),
        ("2001:db8:1::5", "\"é, [2001:db8:2::7]:4711", "https", "2001:db8:2::7 https"),
        ("10.0.0.1", "10.0.0.3, 10.0.0.2", "http", "10.0.0.3 http"),
        ("10.0.0.1", "203.0.113.7, unknown, 10.0.0.2", "ftp", "10.0.0.2 http"),
        ("10.0.0.1", "", "https", "10.0.0.1 https"),
    ] {
        let headers =
            [("X-Forwarded-For", hops), ("X-Forwarded-Proto", schemes), ("Forwarded", "for=1.1.1.1;proto=https")];
        let page = app.browser().send(from(peer, "/", &headers)).await;
        assert_eq!(page.text(), expected, "{hops}");
        assert_eq!(page.header("Set-Cookie").unwrap().contains("; Secure"), expected.ends_with("https"), "{hops}");
        assert!(app.browser().send(from(peer, API, &headers)).await.text().ends_with(expected), "{hops}");
    }
}

#[tokio::test]
async fn the_standard_header_is_read_when_it_is_chosen_and_then_no_other() {
    let site = site("").set("server.proxies", PROXIES).set("server.proxy-headers", "forwarded");
    let app = TestApp::start(site.set("server.names", "shop.test, www.shop.test")).await;
    let send = async |path, forwarded: &str| {
        let headers = [("Forwarded", forwarded), ("X-Forwarded-For", "1.1.1.1"), ("X-Forwarded-Proto", "https")];
        app.browser().send(from("10.0.0.1", path, &headers)).await
    };
    for (forwarded, expected) in [
        ("for=203.0.113.7", "203.0.113.7 http"),
        (r#"For="[2001:db8:2::7]:4711"; Proto=https"#, "2001:db8:2::7 https"),
        (r#"for="1.1.1.1;proto=https, for=203.0.113.7;proto=http"#, "203.0.113.7 http"),
        ("for=203.0.113.7;proto=https, for=10.0.0.2;proto=http", "203.0.113.7 https"),
        ("for=_hidden;proto=https", "10.0.0.1 https"),
        (r#"proto=https;host="a;for=1.1.1.1;";for=203.0.113.7"#, "203.0.113.7 https"),
        (r#"for=203.0.113.7;host="a\",for=1.1.1.1;proto=https;""#, "203.0.113.7 http"),
        ("host=a;for=1.1.1.1;for=203.0.113.7", "10.0.0.1 http"),
    ] {
        assert_eq!(send("/", forwarded).await.text(), expected, "{forwarded}");
    }
    for (host, expected) in [("www.shop.test", "www.shop.test"), ("other.test", "shop.test")] {
        let response = send("/private/vault", &format!("for=203.0.113.7;host={host}")).await;
        assert_eq!(response.header("Location").unwrap(), format!("https://{expected}/private/vault"));
    }

    let pieces = ["for=", "1.1.1.1", "10.0.0.2", "proto=https", ";", ",", "\"", "\\", " ", "[", "é", "="];
    let mut random = fastrand::Rng::with_seed(6);
    for _ in 0..200 {
        let own: String = (0..random.usize(..9)).map(|_| pieces[random.usize(..pieces.len())]).collect();
        assert_eq!(send("/", &format!("{own}, for=203.0.113.7")).await.text(), "203.0.113.7 http", "{own}");
    }
}

#[actix_web::test]
async fn a_request_as_http_2_frames_it_has_its_host_in_the_address_and_a_line_for_each_cookie() {
    let folder = tempfile::tempdir().unwrap();
    let app = site("").set("data.dir", folder.path().display()).set("server.names", "shop.test, www.shop.test");
    // The ordinal keeps the machine's environment, which may name a real database, out of the test.
    let app = app.set("config_ordinal", 500).set("database.url", "sqlite::memory:");
    let application = app.set("server.proxies", "unix").start().await.unwrap();
    let host = init_service(seam::actix_web::App::new().service(application.service())).await;
    let get = |path: &str| TestRequest::with_uri(&format!("http://www.shop.test{path}")).version(Version::HTTP_2);

    let vault = call_service(&host, get("/private/vault").to_request()).await;
    assert_eq!(vault.headers().get("Location").unwrap(), "https://www.shop.test/private/vault");
    let first = call_service(&host, get("/count").to_request()).await;
    let session = first.headers().get("Set-Cookie").unwrap().to_str().unwrap().split(';').next().unwrap();
    let second = get("/count").append_header(("Cookie", "a=1")).append_header(("Cookie", session));
    assert_says(str::from_utf8(&call_and_read_body(&host, second.to_request()).await).unwrap(), "Visit 2.");
    let lines =
        get("/").append_header(("X-Forwarded-For", "1.1.1.1")).append_header(("X-Forwarded-For", "203.0.113.7"));
    assert_eq!(call_and_read_body(&host, lines.to_request()).await, "203.0.113.7 http");
    application.stop().await;
}

#[tokio::test]
async fn a_proxy_that_is_no_address_or_range_stops_start_up() {
    for wrong in ["proxy.test", "10.0.0.0/33", "*"] {
        assert_refused(site("").set("server.proxies", wrong), &["server.proxies", "10.0.0.0/8"]).await;
    }
}
