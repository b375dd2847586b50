use seam::prelude::*;
use seam::testing::{Request, TestApp};

use super::{components, site};

const FOR_EVER: Option<&str> = Some("max-age=31536000, immutable");
/// Of `0123456789`.
const HASH: &str = "84d89877f0d4041e";

fn naming(name: &str) -> App {
    site().file("templates/url.html", format!("{{{{ asset(path='{name}') | safe }}}}"))
}

#[tokio::test]
async fn a_files_address_has_its_hash_and_is_kept_for_ever() {
    for (name, expected) in [
        ("app.css", "app.#.css"),
        ("/app.css", "app.#.css"),
        ("lib/a b.min.js", "lib/a%20b.min.#.js"),
        ("v1.2/LICENSE", "v1.2/LICENSE.#"),
        ("a.0123456789abcdef", "a.#.0123456789abcdef"),
        ("a.0123456789abcdef.js", "a.0123456789abcdef.#.js"),
    ] {
        let file = format!("static/{}", name.trim_start_matches('/'));
        let app = TestApp::start(naming(name).file(&file, "0123456789").set("server.context-path", "/shop")).await;
        let url = app.open("/shop/url").await.html().into_owned();
        assert_eq!(url, format!("/shop/static/{}", expected.replace('#', HASH)));
        for (url, caching) in [(url, FOR_EVER), (format!("/shop/{}", file.replace(' ', "%20")), Some("no-cache"))] {
            let response = app.browser().send(Request::get(url)).await;
            assert_eq!((response.bytes(), response.header("Cache-Control")), (&b"0123456789"[..], caching), "{name}");
        }
    }
}

#[tokio::test]
async fn an_outdated_hash_leads_to_the_plain_address_and_is_not_kept() {
    let browser = TestApp::start(site().file("static/app.css", "new")).await.browser();
    let old = browser.send(Request::get(format!("/static/app.{HASH}.css"))).await;
    assert_eq!((old.status(), old.header("Location")), (307, Some("/static/app.css")));
    assert_eq!(old.header("Cache-Control"), Some("no-store"));
    for missing in [format!("/static/gone.{HASH}.css"), "/static/app.min.css".to_owned()] {
        let response = browser.send(Request::get(missing)).await;
        assert_eq!((response.status(), response.header("Cache-Control")), (404, Some("no-cache, private")));
    }
}

#[tokio::test]
async fn a_filter_for_a_file_covers_its_hashed_address() {
    let filter = r#"<web:cache-control-filter url-pattern="/static/app.css" value="no-store"/>"#;
    let browser = TestApp::start(site().file("components.xml", components(filter))).await.browser();
    let response = browser.send(Request::get(format!("/static/app.{HASH}.css"))).await;
    assert_eq!((response.status(), response.header("Cache-Control")), (200, Some("no-store")));
}

#[tokio::test]
async fn in_development_an_edit_gives_a_new_address() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("static/a.css");
    std::fs::create_dir(file.parent().unwrap()).unwrap();
    std::fs::write(&file, "first").unwrap();
    let app = App::new(Module::project(module_path!(), folder.path().to_str().unwrap(), &[]));
    let app = app.file("templates/url.html", "{{ asset(path='a.css') | safe }}");
    let app = TestApp::builder(app).set("stage", "dev").start().await;
    let first = app.open("/url").await.html().into_owned();

    std::fs::write(&file, "0123456789").unwrap();
    assert_eq!(app.open("/url").await.html(), format!("/static/a.{HASH}.css"));
    assert_eq!(app.open(&first).await.html(), "0123456789");
}

#[tokio::test]
async fn the_error_page_finds_its_stylesheet_under_a_context_path() {
    let browser = TestApp::start(site().set("server.context-path", "/shop")).await.browser();
    // The second is refused before there is a request to render a view in.
    for path in ["/shop/a/b/missing", "/shop/static/missing.css"] {
        let page = browser.send(Request::get(path)).await.text().into_owned();
        assert!(!page.contains("<style"), "{page}");
        let url = page.split("href=\"").nth(1).unwrap().split('"').next().unwrap();
        let sheet = browser.send(Request::get(url)).await;
        assert_eq!(sheet.header("Cache-Control"), FOR_EVER, "{url}");
        assert!(sheet.text().contains(".seam-error-page"));
    }
}
