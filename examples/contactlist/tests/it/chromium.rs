//! The real binary, in a real browser.

use std::path::Path;

use seam_chromium::{Chromium, Process};

/// Judges the page at a phone's width and a desktop's. `SCREENSHOTS` names a folder for pictures of both.
fn inspect(browser: &Chromium, name: &str) {
    for (device, width, height) in [("phone", 375, 1000), ("desktop", 1280, 900)] {
        browser.resize(width, height, false);
        if let Some(folder) = std::env::var_os("SCREENSHOTS") {
            browser.screenshot(&Path::new(&folder).join(format!("contactlist-{name}-{device}.png")));
        }
        assert_eq!(browser.accessibility_violations(), [""; 0], "on {name}, on a {device}");
        let fits = browser.evaluate("document.documentElement.scrollWidth <= document.documentElement.clientWidth");
        assert_eq!(fits, true, "{name} is too wide for a {device}");
    }
}

#[test]
#[ignore = "needs Chromium and chromedriver"]
fn every_page_is_accessible_and_fits_a_phone() {
    let data = tempfile::tempdir().unwrap();
    let server = Process::application(env!("CARGO_BIN_EXE_contactlist"), data.path(), &[]);
    let browser = Chromium::start();
    let go = |path: &str| browser.go(&format!("http://127.0.0.1:{}{path}", server.port));

    go("/search?firstResult=5");
    inspect(&browser, "search");
    go("/editContact?contactId=1");
    inspect(&browser, "edit");
    browser.press("Save");
    browser.fill("New comment", "Has a spare key to the boathouse.");
    browser.press("Post comment");
    browser.find("//*[@class='comment']");
    inspect(&browser, "view");
    assert_eq!(browser.console_errors(), [""; 0]);
}
