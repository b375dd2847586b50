//! Whoever knew a session's cookie before a login gains nothing by it.

use seam::testing::Request;

use super::{COOKIE, PASSWORD, basic, log_in, office};
use crate::kit::{notes, start};

#[tokio::test]
async fn a_planted_cookie_is_worthless_after_every_kind_of_login() {
    let filter = r#"<web:authentication-filter url-pattern="/locked"/>"#;
    let app = start(office("", filter).file("templates/locked.html", "")).await;
    for (way, has_state) in ["form", "code", "basic"].into_iter().flat_map(|way| [(way, false), (way, true)]) {
        let mut planter = app.open("/home").await;
        if has_state {
            planter.fill("Memo", "bait").press("Save").await;
        }
        let (planted, form) = (planter.browser().cookie(COOKIE).unwrap(), planter.request_for("Save"));
        let user = app.browser();
        user.set_cookie(COOKIE, &planted);

        let mut tab = user.open("/login").await;
        match way {
            "form" => log_in(&mut tab, "ada").await,
            "code" => tab.press("Register").await,
            _ => tab.send(Request::get("/locked").header("Authorization", basic("ada", PASSWORD))).await,
        };
        tab.open("/home").await.fill("Memo", "private").press("Save").await.assert_text("[ada][private]");
        notes();

        assert_ne!(user.cookie(COOKIE).unwrap(), planted, "{way}");
        planter.open("/home").await.assert_text("[][]");
        // Nor is a form that was made with it any good in the user's browser.
        user.send(form).await;
        assert_eq!(notes(), [""; 0], "{way}");
        tab.open("/home").await.assert_text("[ada][private]");
    }
}

#[tokio::test]
async fn a_session_is_never_taken_from_an_address_or_from_a_cookie_that_the_application_did_not_seal() {
    let app = start(office("", "")).await;
    let mut tab = app.open("/login").await;
    let cookie = log_in(&mut tab, "ada").await.browser().cookie(COOKIE).unwrap();
    let in_query = ["jsessionid", "JSESSIONID", COOKIE].map(|name| Request::get(format!("/home?{name}={cookie}")));
    let chosen = Request::get("/home").header("Cookie", format!("{COOKIE}=a.b.c"));
    for request in in_query.into_iter().chain([chosen]) {
        let response = app.browser().send(request).await;
        let issued = response.header("Set-Cookie").unwrap();
        assert!(
            response.text().contains("[][]") && !issued.contains(&cookie) && !issued.contains("a.b.c"),
            "{response:?}"
        );
    }
    assert!(!tab.open("/home").await.html().contains(&cookie));
}
