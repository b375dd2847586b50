use seam::prelude::*;
use seam::testing::{Response, TestApp};

use crate::kit::assert_refused;

#[component(name = "card")]
#[derive(Default)]
struct Card {
    pub city: String,
}

const FORM: &str = r##"<s:form><s:field label="City" bind="#{card.city}"/><s:submit>Send</s:submit></s:form>
    [{{ card.city }}]"##;

/// Posts the form with a value that is percent-encoded already.
async fn post(filter: &str, charset: &str, encoded: &str) -> Response {
    let app = TestApp::start(super::site(module_path!(), filter).file("templates/card.html", FORM)).await;
    assert!(app.warnings().is_empty(), "{}", app.warnings());
    let mut tab = app.open("/card").await;
    let request = tab.fill("City", "THE-CITY").request_for("Send");
    let body = String::from_utf8(request.clone().into_parts().3).unwrap().replace("THE-CITY", encoded);
    let content_type = format!("application/x-www-form-urlencoded{charset}");
    tab.browser().send(request.body(body).header("Content-Type", content_type)).await
}

async fn assert_reads(filter: &str, charset: &str, encoded: &str, expected: &str) {
    let response = post(filter, charset, encoded).await;
    assert!(response.text().contains(&format!("[{expected}]")), "{filter} {charset}: {response:?}");
}

const LATIN_2: &str = r#"<web:character-encoding-filter encoding="ISO-8859-2"/>"#;

#[tokio::test]
async fn a_form_that_names_no_charset_is_read_in_the_filters_encoding() {
    assert_reads(LATIN_2, "", "Plze%F2+1", "Plzeň 1").await;
    assert_reads(&LATIN_2.replace("ISO-8859-2", "ISO8859_2"), "", "Plze%F2", "Plzeň").await;
    assert_reads(r#"<web:character-encoding-filter encoding="shift_jis"/>"#, "", "%93%FA%96%7B", "日本").await;
}

#[tokio::test]
async fn the_clients_charset_wins_unless_it_is_overridden() {
    assert_reads(LATIN_2, "; Charset=\"utf-8\"", "Plze%C5%88", "Plzeň").await;
    assert_reads("", "; charset=ISO-8859-1", "Li%E8ge", "Liège").await;
    let overriding = LATIN_2.replace("/>", r#" override-client="true"/>"#);
    assert_reads(&overriding, "; charset=utf-8", "Plze%F2", "Plzeň").await;
    assert_reads(&overriding, "; charset=klingon", "Plze%F2", "Plzeň").await;
}

#[tokio::test]
async fn any_other_form_is_utf_8() {
    assert_reads("", "", "Plze%C5%88%F2", "Plzeň\u{fffd}").await;
    assert_reads(&LATIN_2.replace("/>", r#" url-pattern="/old/*"/>"#), "", "Plze%C5%88", "Plzeň").await;
    assert_reads(&LATIN_2.replace("/>", r#" disabled="true"/>"#), "", "Plze%C5%88", "Plzeň").await;
}

#[tokio::test]
async fn an_encoding_that_no_form_has_is_refused() {
    for label in ["klingon", "UTF-16"] {
        assert_eq!(post("", &format!("; charset={label}"), "x").await.status(), 415);
        let app = super::site(module_path!(), &LATIN_2.replace("ISO-8859-2", label));
        assert_refused(app, &["components.xml:2:1", &format!("`{label}` is not an encoding")]).await;
    }
}
