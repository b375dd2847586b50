//! Another site can make a user's browser send a request, but never one that runs an action.

use seam::testing::Request;

use super::{PASSWORD, basic, log_in, office};
use crate::kit::{notes, start};

/// What another site can make of a form or link that it has fetched for itself.
fn imitations(genuine: &Request, path: &str) -> Vec<Request> {
    let bare = genuine.clone().without_field("_token");
    let all = [
        genuine.clone(),
        bare.clone(),
        genuine.clone().with_field("_token", ""),
        Request::get(path).form(genuine.fields()),
        Request::get(path).form(bare.fields()),
        Request::post(path).form(genuine.fields()),
        genuine.clone().header("Content-Type", "text/plain"),
        genuine.clone().method("PUT"),
    ];
    all.map(|request| request.header("Origin", "https://other.test")).into()
}

#[tokio::test]
async fn a_form_or_link_from_another_site_changes_nothing_even_with_the_users_cookie_or_password() {
    let filter = r#"<web:authentication-filter url-pattern="/locked"/>"#;
    let app = start(office("", filter).file("templates/locked.html", super::HOME)).await;
    let mut user = app.open("/login").await;
    log_in(&mut user, "ada").await;
    let password = basic("ada", PASSWORD);
    let (with_cookie, cookieless) = (user.browser().with_header("Authorization", &password), app.browser());

    for path in ["/home", "/locked"] {
        let mut other = app.browser().with_header("Authorization", basic("eve", PASSWORD)).open(path).await;
        let (form, link) = (other.fill("Memo", "forged").request_for("Save"), Request::get(other.href("Log out")));
        for request in [imitations(&form, path), imitations(&link, path)].concat() {
            with_cookie.send(request.clone()).await;
            cookieless.send(request.header("Authorization", &password).header("Cookie", "")).await;
        }
        assert_eq!(with_cookie.send(form).await.status(), 403);
    }

    assert_eq!(notes(), [""; 0]);
    user.open("/home").await.assert_text("[ada][]");
}

#[tokio::test]
async fn another_site_cannot_log_a_visitor_in_to_an_account_of_its_own() {
    let app = start(office("", "")).await;
    let mut other = app.open("/login").await;
    let login = other.fill("Name", "eve").fill("Password", PASSWORD).request_for("Log in");

    for request in imitations(&login, "/login") {
        for visitor in [app.browser(), app.open("/login").await.browser()] {
            visitor.send(request.clone()).await;
            visitor.open("/home").await.assert_text("[][]");
        }
    }

    other.send(login).await.open("/home").await.assert_text("[eve][]");
}
