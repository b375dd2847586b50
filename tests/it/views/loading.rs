//! What is found wrong with a template before the first request.

use seam::testing::TestApp;

use super::{site, visit};
use crate::kit::{assert_refused, assert_says};

#[tokio::test]
async fn a_mistake_stops_start_up_with_its_file_and_line() {
    let deep = format!(r##"<s:out value="#{{{}1{}}}"/>"##, "(".repeat(70), ")".repeat(70));
    let nested = "<s:div>".repeat(40);
    for (mistake, said) in [
        ("<s:lnk/>", "did you mean"),
        (r##"<s:out value="#{1 +}"/>"##, "home.html:4:"),
        (r##"<s:link action="#{clerk.save"/>"##, "home.html:4:"),
        (&deep, "64"),
        (&nested, "32 levels"),
        ("<s:div>", "`<s:div>` is never closed"),
        ("<s:div>{% if a %}</s:div>{% endif %}", "`{% if %}` is never closed"),
        ("</s:div>", "closes nothing"),
        ("<s:div id=a/>", "no quotes"),
        ("<s:div id='a' id='b'/>", "twice"),
        (r#"<s:submit type="reset"/>"#, "cannot have `type`"),
        ("{% for a in b %}<s:div>{% continue %}</s:div>{% endfor %}", "continue"),
        ("{{ a", "never closed"),
        ("{{ 1 + }}", ""),
        ("{% nonsense %}", "nonsense"),
        ("{{ a | nonsense }}", "nonsense"),
        ("{{ nonsense() }}", "nonsense"),
        ("{{ cart.reverse() }}", "<s:out"),
        (r#"{% include "_missing.html" %}"#, "_missing.html"),
        (r#"<s:decorate template="_missing.html"/>"#, "_missing.html"),
        (r#"<s:link propagation="jion"/>"#, "join"),
        (r#"<s:link action="{{ a }}"/>"#, "must be known when the template loads"),
        (r##"<s:input bind="#{1 + 1}"/>"##, "must name a variable or a property"),
        (r#"<s:input converter="nobody"/>"#, "nobody"),
        (r#"<s:input convertDateTime="qq"/>"#, "q"),
        ("<s:form><s:form/></s:form>", "inside another"),
        ("<s:form><s:submit defaultAction/><s:submit defaultAction/></s:form>", "default action already"),
        (r#"<s:input><s:validateEquality for="nobody"/></s:input>"#, "no field `nobody`"),
        (r#"<s:input id="a"><s:validateEquality for="a" operator="same"/></s:input>"#, "`same`"),
    ] {
        let home = format!("<s:link\n  view=\"/other\"\n  title=\"{{{{ a }}}}\"/>\n{mistake}");
        let Err(problems) = TestApp::builder(site(&home)).try_start().await else { panic!("`{mistake}` was accepted") };
        assert_says(&problems, "templates/home.html:4");
        assert_says(&problems, said);
    }
}

#[tokio::test]
async fn every_template_is_checked_in_one_run() {
    let app = site("<s:lnk/>\n<s:frm/>").file("templates/_part.html", "\n\n<s:div>");
    assert_refused(app, &["home.html:1", "home.html:2", "_part.html:3"]).await;
}

#[tokio::test]
async fn a_doubtful_link_or_attribute_is_a_warning() {
    let app = TestApp::start(site("<s:link view=\"/unwritten\"/>\n<s:link veiw=\"/other\"/>")).await;
    for part in ["home.html:1", "no view `/unwritten`", "home.html:2", "did you mean `view`?"] {
        assert_says(app.warnings(), part);
    }
}

#[tokio::test]
async fn a_template_gives_the_same_page_in_any_encoding() {
    let text = "<p>Café</p>\n<s:link\n  view=\"/other\">{{ 'é' }}\n</s:link>\n";
    let utf16 = |bytes: fn(u16) -> [u8; 2]| format!("\u{feff}{text}").encode_utf16().flat_map(bytes).collect();
    let saved: [Vec<u8>; 5] = [
        format!("\u{feff}{text}").into(),
        text.replace('\n', "\r\n").into(),
        text.chars().map(|c| c as u8).collect(),
        utf16(u16::to_le_bytes),
        utf16(u16::to_be_bytes),
    ];
    for bytes in saved {
        let tab = visit(crate::kit::app(module_path!()).file("templates/home.html", bytes)).await;
        assert_eq!(tab.html(), "<p>Café</p>\n<a href=\"/other\">é\n</a>\n");
    }
}

#[tokio::test]
async fn an_entry_in_pages_xml_that_matches_no_view_is_reported() {
    let pages = r#"<pages><page view-id="/help"/><page view-id="/admin/*"/><page view-id="/oth*"/></pages>"#;
    let app = crate::kit::start(super::site("").file("pages.xml", pages)).await;
    let warnings: Vec<_> = app.warnings().iter().map(|warning| (warning.what(), warning.hint())).collect();
    assert_eq!(
        warnings,
        [
            ("`/help` matches no view", Some("its template would be `templates/help.html`")),
            ("`/admin/*` matches no view", None)
        ]
    );
}
