//! The application, tested through its pages.

mod chromium;
mod pages;
mod seam_files;
mod steps;

#[test]
fn the_check_is_silent() {
    seam::testing::check(contactlist::app());
}
