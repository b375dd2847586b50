//! Sessions that change their scheme.

use super::site;
use crate::kit::{notes, start};

#[tokio::test]
async fn a_session_outlasts_a_change_of_scheme_by_default() {
    let plain = start(site("")).await.browser();
    plain.open("/count").await;
    plain.over_https().open("/count").await.assert_text("Visit 2.");
}

#[tokio::test]
async fn if_asked_a_change_of_scheme_destroys_the_session_and_its_cookie_leads_nowhere() {
    let app = start(site(r#"<web:session invalidate-on-scheme-change="true"/>"#)).await;
    let (plain, overheard) = (app.browser(), app.browser());
    let secure = plain.over_https();
    plain.open("/count").await.reload().await.assert_text("Visit 2.");
    overheard.set_cookie("seam.session", &plain.cookie("seam.session").unwrap());

    secure.open("/count").await.assert_text("Visit 1.");

    assert_eq!(notes(), ["ended after 2"]);
    overheard.open("/count").await.assert_text("Visit 1.");
    secure.open("/count").await.press("Add").await.assert_text("Visit 4.");
    plain.open("/count").await.assert_text("Visit 1.");
    assert_eq!(notes(), ["ended after 4"]);
}
