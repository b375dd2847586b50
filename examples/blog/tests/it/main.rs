//! The application, tested through its pages.

mod chromium;
mod comments;
mod reading;
mod steps;
mod themes;
mod writing;

#[test]
fn the_check_is_silent() {
    seam::testing::check(blog::app());
}
