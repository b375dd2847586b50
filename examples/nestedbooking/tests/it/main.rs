//! The application, tested through its pages.

mod explorer;
mod rooms;
mod seam_files;

#[test]
fn the_application_has_no_mistakes() {
    seam::testing::check(nestedbooking::app());
}
