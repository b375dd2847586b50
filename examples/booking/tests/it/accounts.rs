//! Registering, logging in and out, and changing the password.

use seam::testing::{Browser, Tab};

use crate::steps::*;

#[actix_web::test]
async fn the_application_starts_without_a_warning() {
    assert_eq!(start().await.warnings().to_string(), "");
}

#[actix_web::test]
async fn a_new_user_registers_and_logs_in() {
    let app = start().await;
    let mut tab = registration(&app, "guest").await;

    tab.press("Register").await.assert_path("/home").assert_message("You are registered as guest");

    log_in(&app, "guest", PASSWORD).await.assert_path("/main").assert_text("New Guest");
    let hashes = query(&app, "SELECT password_hash FROM account WHERE username = 'guest'").await;
    assert!(hashes[0].starts_with("$argon2id$"));
}

#[actix_web::test]
async fn a_bad_registration_is_explained_and_keeps_all_but_the_passwords() {
    let app = start().await;
    for (label, typed, error) in [
        ("Username", "demo", "That username is taken."),
        ("Username", "me", "Username must have 3 to 30 characters."),
        ("Username", "<b>Me</b>", "Use small letters, digits, dots, dashes and underscores."),
        ("Full name", "", "Full name is required."),
        ("Password", "short", "Password must have 8 to 200 characters."),
        ("Repeat password", "another horse", "Repeat password must be the same as Password."),
        ("Repeat password", "", "Repeat password is required."),
    ] {
        let mut tab = registration(&app, "guest").await;
        tab.fill(label, typed);
        let names = |tab: &Tab| [tab.value("Full name"), tab.value("Username")];
        let before = names(&tab);

        tab.press("Register").await.assert_path("/register");

        assert_eq!(tab.error(label).as_deref(), Some(error));
        assert_eq!(names(&tab), before);
        assert!(!tab.html().contains("horse"));
    }
    assert_eq!(query(&app, "SELECT username FROM account").await, ["demo"]);
}

#[actix_web::test]
async fn the_home_page_leads_on_once_logged_in() {
    let app = start().await;

    let mut tab = log_in(&app, "demo", "demo").await;

    tab.assert_path("/main").assert_message("Welcome, demo.");
    tab.open("/home").await.assert_path("/main");
}

#[actix_web::test]
async fn a_failed_login_does_not_say_which_part_was_wrong() {
    let app = start().await;
    for username in ["demo", "nobody"] {
        let mut tab = log_in(&app, username, "guess").await;

        assert_eq!(tab.messages(), ["The username or password is wrong."]);
        assert_eq!([tab.value("Username"), tab.value("Password")], [username, ""]);
        tab.open("/main").await.assert_path("/home");
    }
}

#[actix_web::test]
async fn a_login_returns_to_the_page_that_asked_for_it() {
    let app = start().await;
    let mut tab = app.open("/password").await;
    tab.assert_path("/home").assert_message("Please log in first.");

    tab.fill("Username", "demo").fill("Password", "guess").press("Log in").await;
    tab.fill("Password", "demo").press("Log in").await;

    tab.assert_path("/password");
}

#[actix_web::test]
async fn logging_out_closes_every_tab_and_its_conversation() {
    let app = start().await;
    let browser = demo(&app).await;
    let (mut tab, mut other) = (view(&browser, AMBER).await, review(&browser, HERON, 1, 3).await);

    tab.press("Log out").await.assert_path("/home").assert_no_text("Demo User");

    other.press("Confirm").await.assert_path("/home");
    tab.fill("Username", "demo").fill("Password", "demo").press("Log in").await;
    tab.assert_path("/main").assert_no_text("In progress");
    assert!(stored(&app).await.is_empty());
}

async fn change_password(browser: &Browser, current: &str, new: &str) -> Tab {
    let mut tab = browser.open("/main").await;
    tab.follow("Account").await;
    tab.fill("Current password", current).fill("New password", new).fill("Repeat password", new);
    tab.press("Change password").await;
    tab
}

#[actix_web::test]
async fn a_changed_password_replaces_the_old_one() {
    let app = start().await;

    let tab = change_password(&demo(&app).await, "demo", PASSWORD).await;

    tab.assert_path("/main").assert_message("Your password is changed.");
    log_in(&app, "demo", "demo").await.assert_path("/home");
    log_in(&app, "demo", PASSWORD).await.assert_path("/main");
}

#[actix_web::test]
async fn changing_the_password_logs_the_other_sessions_out() {
    let app = start().await;
    let (first, second) = (demo(&app).await, demo(&app).await);

    change_password(&first, "demo", PASSWORD).await.assert_path("/main");

    second.open("/main").await.assert_path("/home");
}

#[actix_web::test]
async fn changing_the_password_needs_the_current_one_and_allows_five_guesses() {
    let app = start().await;
    let browser = demo(&app).await;
    for _ in 0..5 {
        let tab = change_password(&browser, "guess", PASSWORD).await;
        assert_eq!(tab.error("Current password").as_deref(), Some("That is not your current password."));
    }

    let tab = change_password(&browser, "demo", PASSWORD).await;

    tab.assert_message("There were too many failed attempts. Please try again later.");
}
