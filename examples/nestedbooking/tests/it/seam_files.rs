//! The application, driven by the `pages.xml` and `components.xml` of Seam's own example.

use std::path::Path;

use seam::testing::TestApp;

use crate::rooms::{compare_two_rooms_and_book_one, give_up_a_room_and_keep_the_stay};

/// The files are under `SEAM_CORPUS`, or else `../shared/corpus`, from the workspace's root.
async fn start() -> TestApp {
    let corpus = std::env::var("SEAM_CORPUS").unwrap_or_else(|_| "../shared/corpus".into());
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..").join(corpus).join("seam-examples/nestedbooking");
    assert!(folder.is_dir(), "{} is missing; set SEAM_CORPUS", folder.display());
    TestApp::builder(nestedbooking::app())
        .set("pages.file", folder.join("pages.xml").display())
        .set("components.file", folder.join("components.xml").display())
        .start()
        .await
}

#[actix_web::test]
#[ignore = "needs Seam's example files"]
async fn each_tab_has_its_own_room() {
    compare_two_rooms_and_book_one(&start().await).await;
}

#[actix_web::test]
#[ignore = "needs Seam's example files"]
async fn giving_up_a_room_keeps_the_stay() {
    give_up_a_room_and_keep_the_stay(&start().await).await;
}
