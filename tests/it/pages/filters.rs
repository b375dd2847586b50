//! The filters that choose which requests get rewriting, error handlers and the conversation's id.

use seam::prelude::*;
use seam::testing::Request;

use super::site::{Site, buttons, cid, shown, site};
use crate::kit::xml;

const HERE: &str = module_path!();

fn filtered(pages: &str, filter: &str, attributes: &str) -> App {
    site(HERE, pages).file("components.xml", xml(&format!(r#"<{filter} xmlns="urn:seam:web" {attributes}/>"#)))
}

/// Attributes, with whether they cover `/a`.
const COVERAGES: [(&str, bool); 6] = [
    ("", true),
    (r#"disabled="true""#, false),
    (r#"url-pattern="*.seam""#, true),
    (r#"url-pattern="/admin/*""#, false),
    (r#"regex-url-pattern="/[ab]""#, true),
    (r#"regex-url-pattern="/""#, false),
];

#[tokio::test]
async fn the_applications_handlers_take_the_errors_of_the_requests_that_the_filter_covers() {
    let pages = r##"<page view-id="/a"><action execute="#{probe.write('x')}"/><action execute="#{probe.fail('Persistence')}"/></page>
        <exception class="Persistence"><http-error error-code="502"/></exception>
        <exception><http-error error-code="501"/></exception>"##;
    for (attributes, is_covered) in COVERAGES {
        let app = filtered(pages, "exception-filter", attributes).launch().await;

        assert_eq!(app.open("/a").await.status(), if is_covered { 502 } else { 500 }, "{attributes}");
        assert_eq!(app.open("/nothing").await.status(), 404);
        assert!(super::site::entries(&app).await.is_empty());
    }
}

#[tokio::test]
async fn redirects_carry_the_conversation_from_the_requests_that_the_filter_covers() {
    for (attributes, is_covered) in COVERAGES {
        let app = filtered("", "redirect-filter", attributes).view("b", shown(&["conversation.longRunning"]));
        let mut tab =
            app.view("a", buttons(&["conversation.begin", "probe.give('/b')"])).launch().await.open("/a").await;

        tab.press("conversation.begin").await.press("probe.give('/b')").await;

        assert_eq!(cid(tab.assert_text(&format!("[{is_covered}]")).url()).is_some(), is_covered, "{attributes}");
    }
}

#[tokio::test]
async fn a_url_gets_the_id_once_before_its_fragment_and_only_within_the_application() {
    for (url, expected) in [
        ("/shop/b?q=1#top", "/shop/b?q=1&cid=ID#top"),
        ("/shop/b?cid=#{conversation.id}", "/shop/b?cid=ID"),
        ("/shop/b?conversationId=#{conversation.id}", "/shop/b?conversationId=ID"),
        ("/b", "/b"),
        ("/shop/static/b", "/shop/static/b"),
        ("//other.test/shop/b", "//other.test/shop/b"),
        ("https://other.test/shop/b", "https://other.test/shop/b"),
    ] {
        let pages = format!(
            r##"<page view-id="/a" action="#{{probe.note(conversation.id)}}"><begin-conversation/>
              <navigation><redirect url="{url}"/></navigation></page>"##
        );
        let app = site(HERE, &pages).set("server.context-path", "/shop").launch().await;
        let response = app.browser().send(Request::get("/shop/a")).await;
        assert_eq!(response.header("Location").unwrap(), expected.replace("ID", &crate::kit::notes()[0]));
    }
}

#[tokio::test]
async fn patterns_apply_in_both_directions_to_what_the_filter_covers() {
    for (attributes, is_covered) in COVERAGES {
        let app = filtered(r#"<page view-id="/a"><rewrite pattern="/nice"/></page>"#, "rewrite-filter", attributes);
        let app = app.view("b", r#"<s:link view="/a">Go</s:link>"#).launch().await;

        let expected = if is_covered { (200, "/nice") } else { (404, "/a") };
        assert_eq!((app.open("/nice").await.status(), &*app.open("/b").await.href("Go")), expected, "{attributes}");
    }
}
