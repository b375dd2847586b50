//! What many tests do on the way to the page that they are about.

use seam::testing::{Tab, TestApp};

/// The newest entry, which has two comments.
pub const TOUR: &str = "/entry/a-tour-of-seam-text";

pub async fn start() -> TestApp {
    TestApp::start(blog::app()).await
}

/// The front page, in a new browser that has logged in.
pub async fn author(app: &TestApp) -> Tab {
    let mut tab = app.open("/login").await;
    tab.fill("Username", "demo").fill("Password", "demo").press("Log in").await.assert_text("Log out");
    tab
}

pub fn texts(tab: &Tab, css: &str) -> Vec<String> {
    tab.find_all(css).iter().map(|element| element.text().to_owned()).collect()
}
