//! What many tests do on the way to the page that they are about.

use sea_orm::{ConnectionTrait, DbBackend, Statement};
use seam::EntityManager;
use seam::testing::{Browser, Tab, TestApp};

/// It has five rooms.
pub const HERON: &str = "Blue Heron Lodge";
pub const AMBER: &str = "Amber Quay Hotel";
pub const CARD: &str = "4000123412349876";
pub const PASSWORD: &str = "correct horse";

pub async fn start() -> TestApp {
    TestApp::start(booking::app()).await
}

/// Logs in with a new browser.
pub async fn log_in(app: &TestApp, username: &str, password: &str) -> Tab {
    let mut tab = app.browser().open("/").await;
    tab.fill("Username", username).fill("Password", password).press("Log in").await;
    tab
}

pub async fn demo(app: &TestApp) -> Browser {
    log_in(app, "demo", "demo").await.assert_path("/main").browser()
}

/// The registration form in a new browser, filled in but not sent.
pub async fn registration(app: &TestApp, username: &str) -> Tab {
    let mut tab = app.browser().open("/").await;
    tab.follow("Register").await;
    tab.fill("Full name", "New Guest").fill("Username", username);
    tab.fill("Password", PASSWORD).fill("Repeat password", PASSWORD);
    tab
}

pub async fn second_guest(app: &TestApp) -> Browser {
    registration(app, "guest").await.press("Register").await;
    log_in(app, "guest", PASSWORD).await.assert_path("/main").browser()
}

/// A new tab at `/hotel`.
pub async fn view(browser: &Browser, hotel: &str) -> Tab {
    let mut tab = browser.open("/main").await;
    tab.within("#hotels").within(hotel).follow("View hotel").await;
    tab
}

/// Fills in `/book`, for a stay between two days of May 2090.
pub fn fill_stay(tab: &mut Tab, from: u32, to: u32) -> &mut Tab {
    tab.fill("Check in", format!("2090-05-{from:02}")).fill("Check out", format!("2090-05-{to:02}"));
    tab.fill("Credit card number", CARD).fill("Name on card", "D. User")
}

/// A new tab at `/confirm`.
pub async fn review(browser: &Browser, hotel: &str, from: u32, to: u32) -> Tab {
    let mut tab = view(browser, hotel).await;
    tab.press("Book hotel").await;
    fill_stay(&mut tab, from, to).press("Proceed").await.assert_path("/confirm");
    tab
}

/// A new tab, back at `/main` with the booking made.
pub async fn book(browser: &Browser, hotel: &str, from: u32, to: u32) -> Tab {
    let mut tab = review(browser, hotel, from, to).await;
    tab.press("Confirm").await.assert_message(&format!("confirmation number for {hotel}"));
    tab
}

pub fn texts(tab: &Tab, css: &str) -> Vec<String> {
    tab.find_all(css).iter().map(|element| element.text().to_owned()).collect()
}

/// The rows of a query that selects one text.
pub async fn query(app: &TestApp, sql: &str) -> Vec<String> {
    let statement = Statement::from_string(DbBackend::Sqlite, sql);
    let rows = app.run(async |contexts| Ok(contexts.component::<EntityManager>()?.query_all_raw(statement).await?));
    rows.await.unwrap().iter().map(|row| row.try_get_by_index(0).unwrap()).collect()
}

/// Each row of the table `booking`, as its hotel and its first night.
pub async fn stored(app: &TestApp) -> Vec<String> {
    query(app, "SELECT name || ' ' || checkin_date FROM booking JOIN hotel ON hotel.id = hotel_id ORDER BY 1").await
}
