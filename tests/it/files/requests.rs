//! Multipart bodies, whole and broken.

use std::path::PathBuf;

use seam::prelude::*;
use seam::testing::{Request, TestApp};

use super::{PDF, form, held, stored, visit};
use crate::kit::{assert_says, notes};

const FIELDS: &str = r##"<s:field bind="#{desk.papers}"/><s:field bind="#{desk.count}" type="text"/>"##;

fn filtered(attributes: &str) -> App {
    let xml = format!(
        r#"<components xmlns:web="http://jboss.org/schema/seam/web"><web:multipart-filter {attributes}/></components>"#
    );
    form(FIELDS).file("components.xml", xml)
}

async fn spool(app: &TestApp) -> PathBuf {
    let folder = app.run(async |contexts| Ok(contexts.component::<Config>()?.get::<PathBuf>("data.dir")?)).await;
    folder.unwrap().unwrap().join("uploads")
}

#[tokio::test]
async fn a_request_over_a_limit_gets_413_and_stores_nothing() {
    let cases = [
        (form(FIELDS).set("limits.upload", "2kB"), "What you sent is larger than 2 kB.", "limits.upload"),
        (filtered(r#"max-request-size="1500""#), "larger than 1 kB.", "max-request-size"),
        (filtered(r#"max-request-size="9000""#).set("limits.upload", "2kB"), "2 kB", "limits.upload"),
        (form(FIELDS).set("limits.upload-files", "1"), "more than 1 files", "limits.upload-files"),
        (form(FIELDS).set("limits.fields", "3"), "more than 3 fields", "limits.fields"),
        (form(FIELDS).set("limits.body", "100"), "100 bytes", "limits.body"),
    ];
    for (app, what, setting) in cases {
        let (app, mut tab) = visit(app).await;
        tab.attach("Papers", "a.txt", "a".repeat(3000)).attach("Papers", "b.txt", "b").fill("Count", "x");
        assert_eq!(tab.press("Save").await.assert_text(what).status(), 413);
        assert_says(app.log(), setting);
        assert_eq!(stored(&app).await, 0);
    }
}

#[tokio::test]
async fn the_script_is_told_why_and_only_debug_mode_names_the_setting() {
    for (debug, end) in [("false", "2%20kB."), ("true", "limits.upload%29")] {
        let (_app, mut tab) = visit(form(FIELDS).set("limits.upload", "2kB").set("debug", debug)).await;
        let request = tab.attach("Papers", "a.txt", "a".repeat(3000)).request_for("Save");
        assert_eq!(tab.browser().send(request.clone()).await.header("Seam-Error"), None);
        let response = tab.browser().send(request.header("Seam-Partial", "true")).await;
        let text = response.header("Seam-Error").unwrap();
        assert!(text.starts_with("What%20you") && text.ends_with(end), "{text}");
    }
}

#[tokio::test]
async fn an_input_carries_the_least_limit_that_applies_to_it() {
    let small = || form(r##"<s:field bind="#{desk.papers}" maxSize="3kB"/>"##);
    for (app, limit, words) in [
        (form(FIELDS), "10485760", "10.4 MB"),
        (small(), "3000", "3 kB"),
        (small().set("limits.upload", "2kB"), "2000", "2 kB"),
        (filtered(r#"max-request-size="50000000""#), "50000000", "50 MB"),
    ] {
        let (_app, tab) = visit(app).await;
        let input = tab.find("[type=file]").unwrap();
        assert_eq!(input.attribute("data-seam-max-size"), Some(limit));
        assert_eq!(
            input.attribute("data-seam-too-large").unwrap(),
            format!("Papers: the file is larger than {words}.")
        );
    }
}

#[tokio::test]
async fn the_bytes_that_arrive_count_whatever_length_the_request_claims() {
    let (_app, mut tab) = visit(form(FIELDS).set("limits.upload", "2kB")).await;
    let request = tab.attach("Papers", "a.txt", "a".repeat(3000)).request_for("Save");
    assert_eq!(tab.send(request.header("Content-Length", "10")).await.status(), 413);
}

#[tokio::test]
async fn files_do_not_count_against_the_limit_of_other_bodies() {
    let (_app, mut tab) = visit(filtered(r#"max-request-size="0""#).set("limits.body", "2kB")).await;
    tab.attach("Papers", "a.txt", "a".repeat(3000)).press("Save").await;
    assert_eq!(notes(), ["a.txt text/plain 3000 bytes, sum 291000"]);
}

#[tokio::test]
async fn a_spooled_upload_is_read_like_any_other_and_leaves_nothing_on_disk() {
    let (app, mut tab) = visit(filtered(r#"create-temp-files="true" url-pattern="*.seam""#)).await;
    tab.attach("Papers", "a", PDF).attach("Papers", "b.txt", "b".repeat(70_000)).fill("Count", "x").press("Save").await;
    assert_eq!(held(&tab), ["a", "b.txt"]);
    tab.fill("Count", "1").press("Save").await;
    assert_eq!(
        notes(),
        [r"a application/pdf %PDF-1.4\n\x00\xff the receipt", "b.txt text/plain 70000 bytes, sum 6860000"]
    );
    assert_eq!(std::fs::read_dir(spool(&app).await).unwrap().count(), 0);
}

#[tokio::test]
async fn an_upload_without_a_genuine_token_is_not_stored() {
    let (app, mut tab) = visit(filtered(r#"create-temp-files="true""#)).await;
    let request = tab.attach("Papers", "a.txt", "a").fill("Count", "x").request_for("Save");
    assert_eq!(app.browser().send(request.clone()).await.status(), 403);
    assert!(!spool(&app).await.exists(), "without a cookie it is not even spooled");
    assert_eq!(app.open("/home").await.send(request).await.status(), 403);
    assert_eq!(stored(&app).await, 0);
}

#[tokio::test]
async fn a_malformed_body_gets_400() {
    let (_app, tab) = visit(form(FIELDS)).await;
    for (media_type, body) in [
        ("multipart/form-data", "--b--\r\n"),
        ("multipart/form-data; boundary=b", ""),
        ("multipart/form-data; boundary=b", "--b\r\nContent-Type: text/plain\r\n\r\nx\r\n--b--\r\n"),
        ("Multipart/Form-Data; boundary=b", "--b\r\nContent-Disposition: form-data; name=\"a\"\r\n\r\ncut"),
    ] {
        let response = tab.browser().send(Request::post("/home").header("Content-Type", media_type).body(body)).await;
        assert_eq!(response.status(), 400, "{body:?}");
        assert_says(response.text(), "not well-formed");
    }
}

#[tokio::test]
async fn a_damaged_body_is_answered_and_never_binds_half_a_file() {
    let (_app, mut tab) = visit(form(FIELDS)).await;
    let request = tab.attach("Papers", "a.txt", "whole\r\n--text").request_for("Save");
    let (body, mut random) = (request.clone().into_parts().3, fastrand::Rng::with_seed(6));
    for round in 0..300 {
        let (mut damaged, at) = (body.clone(), random.usize(..body.len()));
        match round % 2 {
            0 => damaged.truncate(at),
            _ => damaged[at] = b"\r\n-\":; \0\xff"[random.usize(..9)],
        }
        let status = tab.browser().send(request.clone().body(damaged)).await.status();
        assert!([200, 400, 403].contains(&status), "{status} in round {round}");
        let saved = notes();
        assert!(round % 2 == 1 || saved.iter().all(|note| note.ends_with(r"whole\r\n--text")), "{saved:?}");
    }
}
