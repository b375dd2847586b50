//! The application, driven by the `pages.xml` and `components.xml` of Seam's own contact list.

use std::env;
use std::path::Path;

use seam::testing::TestApp;

use crate::steps::{add_edit_comment_and_delete, search_and_page};

/// One of those files, under `SEAM_CORPUS` or else `../shared/corpus`, from the workspace's root.
fn seam_file(name: &str) -> String {
    let corpus = env::var("SEAM_CORPUS").unwrap_or_else(|_| "../shared/corpus".into());
    let file =
        Path::new(env!("CARGO_MANIFEST_DIR")).join("../..").join(corpus).join("seam-examples/contactlist").join(name);
    assert!(file.is_file(), "{} is missing; set SEAM_CORPUS", file.display());
    file.display().to_string()
}

#[tokio::test]
#[ignore = "needs Seam's example files"]
async fn seams_files_drive_every_page() {
    let builder = TestApp::builder(contactlist::app()).set("pages.file", seam_file("pages.xml"));
    let app = builder.set("components.file", seam_file("components.xml")).start().await;

    search_and_page(&app).await;
    add_edit_comment_and_delete(&app).await;
}
