//! No reader of XML resolves an entity or fetches a DTD. `crates/rules` tests its spreadsheets.

use std::fs;
use std::path::Path;

use seam::testing::{Dataset, Request};

use super::office;
use crate::kit::{assert_says, start};

const CONTENT: &str = "classified-file";

/// Declarations of `&e;`: as a file, through a DTD in a file, and as text that grows a billionfold.
fn doctypes(folder: &Path) -> [String; 4] {
    fs::write(folder.join("text"), CONTENT).unwrap();
    fs::write(folder.join("dtd"), format!("<!ENTITY e '{CONTENT}'>")).unwrap();
    let url = format!("file://{}", folder.display());
    let levels: String =
        (0..9).map(|at| format!("<!ENTITY e{} '{}'>", at + 1, format!("&e{at};").repeat(10))).collect();
    [
        format!("<!DOCTYPE a [<!ENTITY e SYSTEM '{url}/text'>]>"),
        format!("<!DOCTYPE a SYSTEM '{url}/dtd'>"),
        format!("<!DOCTYPE a [<!ENTITY % outer SYSTEM '{url}/dtd'> %outer;]>"),
        format!("<!DOCTYPE a [<!ENTITY e0 'ha'>{levels}<!ENTITY e '&e9;'>]>"),
    ]
}

#[track_caller]
fn assert_refuses_entity(report: impl ToString, file: &str) {
    let report = report.to_string();
    assert!(report.contains(&format!("{file}:2")) && !report.contains(CONTENT), "{report}");
    assert_says(report, "the entity `&e;` cannot be used");
}

#[tokio::test]
async fn an_entity_is_refused_in_every_kind_of_file() {
    let folder = tempfile::tempdir().unwrap();
    let files = [
        ("components.xml", r#"<components><factory name="a" value="&e;"/></components>"#),
        ("components/Memo.component.xml", r#"<component><property name="text">&e;</property></component>"#),
        ("pages.xml", r#"<pages><page view-id="/home">&e;</page></pages>"#),
        ("pages/more.xml", r#"<pages><page view-id="/&e;"/></pages>"#),
        ("templates/home.page.xml", "<page><description>&e;</description></page>"),
    ];
    for doctype in doctypes(folder.path()) {
        let app = files.iter().fold(office("", ""), |app, (name, body)| app.file(*name, format!("{doctype}\n{body}")));
        let report = app.check().await;
        files.iter().for_each(|(name, _)| assert_refuses_entity(&report, name));

        let linted = folder.path().join("pages.xml");
        fs::write(&linted, format!("{doctype}\n{}", files[2].1)).unwrap();
        assert_refuses_entity(seam::check::lint([linted]).problems, "pages.xml");

        let rows = Dataset::parse("rows.xml", format!("{doctype}\n<dataset><a b='&e;'/></dataset>"));
        assert_refuses_entity(rows.unwrap_err(), "rows.xml");
    }
}

#[tokio::test]
async fn templates_rich_text_and_request_bodies_are_not_read_as_xml() {
    let folder = tempfile::tempdir().unwrap();
    let doctypes = doctypes(folder.path());
    let view = format!(r##"{}<p>&e;</p><s:formattedText value="#{{text}}"/>"##, doctypes[0]);
    let pages = r#"<page view-id="/hook" token-required="false"><param name="text"/></page>"#;
    let browser = start(office(pages, "").file("templates/hook.html", view)).await;
    for body in doctypes.map(|doctype| format!("{doctype}<p>&e;</p>")) {
        let as_body = Request::post("/hook").header("Content-Type", "application/xml").body(body.clone());
        assert_eq!(browser.browser().send(as_body).await.status(), 415);

        let page = browser.browser().send(Request::post("/hook").form([("text", body)])).await;
        assert!(page.status() == 200 && !page.text().contains(CONTENT) && !page.text().contains("haha"), "{page:?}");
    }
}
