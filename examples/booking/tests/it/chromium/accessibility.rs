//! Every page passes axe-core, and fits a phone. With `SCREENSHOTS=folder`, pictures are saved there.

use std::path::PathBuf;

use super::*;

/// Looks at the page on a phone in the dark, and on a desktop in the light.
fn inspect(browser: &Chromium, name: &str) {
    for (device, width, height, is_dark) in [("phone", 360, 640, true), ("desktop", 1180, 640, false)] {
        browser.resize(width, height, is_dark);
        if let Some(folder) = std::env::var_os("SCREENSHOTS") {
            browser.screenshot(&PathBuf::from(folder).join(format!("booking-{name}-{device}.png")));
        }
        assert_eq!(browser.accessibility_violations(), [""; 0], "{name} on a {device}");
        let overflow = "document.documentElement.scrollWidth - document.documentElement.clientWidth";
        assert_eq!(browser.evaluate(overflow), 0, "{name} is too wide for a {device}");
    }
}

#[test]
#[ignore = "needs Chromium, chromedriver and axe-core"]
fn no_page_has_a_serious_violation() {
    let (server, browser) = (Server::start(&[("SEAM_DEBUG", "false".into())]), Chromium::start());
    browser.devtools("Emulation.setScrollbarsHidden", &serde_json::json!({ "hidden": true }));
    let has_error = "//*[@class='seam-error']";
    browser.go(&server.home);
    inspect(&browser, "home");
    browser.fill("Username", "demo");
    browser.fill("Password", "wrong\n");
    browser.find("//*[@class='seam-messages']");
    inspect(&browser, "home-refused");

    browser.click("//a[.='Register']");
    browser.find("//h1[.='Open an account']");
    inspect(&browser, "register");
    for (label, keys) in
        [("Full name", "A"), ("Username", "demo"), ("Password", "long enough"), ("Repeat password", "other\n")]
    {
        browser.fill(label, keys);
    }
    browser.find("//li[@class='warn']");
    inspect(&browser, "register-errors");

    server.log_in(&browser);
    inspect(&browser, "main-empty");
    view(&browser, "Cartographer House");
    inspect(&browser, "hotel");
    browser.press("Book hotel");
    browser.find("//select");
    inspect(&browser, "book");
    browser.fill("Credit card number", "1234\t");
    browser.find(has_error);
    inspect(&browser, "book-errors");

    browser.go(&server.home);
    view(&browser, HERON);
    browser.press("Book hotel");
    enter_stay(&browser, "03122090", "03152090");
    inspect(&browser, "confirm");
    browser.press("Français");
    browser.find("//html[@lang='fr']");
    inspect(&browser, "confirm-french");
    browser.press("Confirmer");
    browser.find(BOOKING_ROWS);
    inspect(&browser, "main-french");
    browser.press("English");
    browser.find("//html[@lang='en']");
    inspect(&browser, "main");

    browser.click("//a[.='Account']");
    browser.fill("Current password", "wrong");
    inspect(&browser, "password");
    browser.fill("New password", "long enough");
    browser.fill("Repeat password", "long enough\n");
    browser.find(has_error);
    inspect(&browser, "password-errors");
    assert_eq!(browser.console_errors(), [""; 0]);

    browser.go(&format!("{}missing", server.home));
    inspect(&browser, "not-found");
    // The check itself can fail.
    browser.evaluate("document.body.append(document.createElement('input'))");
    assert!(browser.accessibility_violations().iter().any(|found| found.starts_with("label (critical)")));
}
