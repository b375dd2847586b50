//! The application, driven by the `pages.xml` and `components.xml` of Seam's own booking example.

use std::env;
use std::path::Path;

use seam::testing::TestApp;

use crate::flow::book_in_two_tabs;
use crate::steps::*;

/// One of those files, under `SEAM_CORPUS` or else `../shared/corpus`, from the workspace's root.
pub fn seam_file(name: &str) -> String {
    let corpus = env::var("SEAM_CORPUS").unwrap_or_else(|_| "../shared/corpus".into());
    let file =
        Path::new(env!("CARGO_MANIFEST_DIR")).join("../..").join(corpus).join("seam-examples/booking").join(name);
    assert!(file.is_file(), "{} is missing; set SEAM_CORPUS", file.display());
    file.display().to_string()
}

async fn start_with_seams_files() -> TestApp {
    let builder = TestApp::builder(booking::app());
    builder.set("pages.file", seam_file("pages.xml")).set("components.file", seam_file("components.xml")).start().await
}

#[actix_web::test]
#[ignore = "needs Seam's example files"]
async fn two_tabs_each_confirm_their_own_hotel() {
    book_in_two_tabs(&start_with_seams_files().await).await;
}

#[actix_web::test]
#[ignore = "needs Seam's example files"]
async fn the_other_pages_follow_seams_rules_too() {
    let app = start_with_seams_files().await;
    let browser = second_guest(&app).await;

    let mut tab = view(&browser, HERON).await;
    let last_step = tab.url().replace("/hotel", "/confirm");
    tab.follow("Hotels").await.follow("View hotel: Blue Heron Lodge").await;
    tab.open(&last_step).await.press("Confirm").await.assert_message("Please enter your card first.");
    book(&browser, AMBER, 1, 3).await.press("Cancel booking").await.assert_text("You have none yet.");
    tab.follow("Account").await.fill("Current password", PASSWORD);
    tab.fill("New password", "another horse").fill("Repeat password", "another horse");
    tab.press("Change password").await.assert_path("/main");
    tab.press("Log out").await.assert_path("/home");

    assert!(stored(&app).await.is_empty());
}
