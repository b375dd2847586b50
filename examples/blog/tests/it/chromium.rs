//! The real binary, in a real browser.

use std::path::Path;

use seam_chromium::{Chromium, Process};

use crate::steps::TOUR;

/// The fields are dropped in this order.
struct Visit {
    browser: Chromium,
    server: Process,
    _data: tempfile::TempDir,
}

impl Visit {
    fn start() -> Self {
        let data = tempfile::tempdir().unwrap();
        let server = Process::application(env!("CARGO_BIN_EXE_blog"), data.path(), &[]);
        Self { browser: Chromium::start(), server, _data: data }
    }

    fn go(&self, path: &str) {
        self.browser.go(&format!("http://127.0.0.1:{}{path}", self.server.port));
    }

    fn log_in_to(&self, path: &str) {
        self.go(path);
        self.browser.fill("Username", "demo");
        self.browser.fill("Password", "demo\n");
        self.browser.find("//*[@id='preview']");
    }

    /// Judges the page at a phone's width and a desktop's. `SCREENSHOTS` names a folder for pictures of both.
    fn inspect(&self, name: &str) {
        for (device, width, height) in [("phone", 375, 1500), ("desktop", 1280, 1100)] {
            self.browser.resize(width, height, false);
            if let Some(folder) = std::env::var_os("SCREENSHOTS") {
                self.browser.screenshot(&Path::new(&folder).join(format!("blog-{name}-{device}.png")));
            }
            assert_eq!(self.browser.accessibility_violations(), [""; 0], "on {name}, on a {device}");
            let fits =
                self.browser.evaluate("document.documentElement.scrollWidth <= document.documentElement.clientWidth");
            assert_eq!(fits, true, "{name} is too wide for a {device}");
        }
    }
}

#[test]
#[ignore = "needs Chromium and chromedriver"]
fn the_preview_follows_the_typing_and_the_entry_then_takes_a_comment() {
    let visit = Visit::start();
    let browser = &visit.browser;
    visit.log_in_to("/write");

    browser.fill("Title", "Hems");
    browser.find("//*[@id='preview']/h2[.='Hems']");
    browser.fill("Summary", "In short.");
    browser.fill("Text", "Keep them *deep");
    browser.find("//*[@class='seam-error'][contains(., 'never closed')]");
    browser.type_in("Text", "*, in <span style=\"color: green\">green</span>.");
    browser.find("//*[@id='preview']//p[i='deep']/span[.='green']");
    browser.wait_until("!document.querySelector('.seam-error')");
    browser.wait_until("getComputedStyle(document.querySelector('#preview span')).color === 'rgb(0, 128, 0)'");

    browser.press("Publish");
    browser.find("//*[@id='entry'][h1='Hems']//i[.='deep']");
    browser.fill("Name", "Ada");
    browser.fill("Comment", "_Quite_ so.");
    browser.press("Post comment");
    browser.find("//*[@class='comment']//u[.='Quite']");
    assert_eq!(browser.console_errors(), [""; 0]);
}

#[test]
#[ignore = "needs Chromium and chromedriver"]
fn every_page_is_accessible_and_fits_a_phone() {
    let visit = Visit::start();
    let browser = &visit.browser;
    for (name, path) in [("home", "/"), ("older", "/page/2"), ("login", "/login"), ("missing", "/entry/none")] {
        visit.go(path);
        visit.inspect(name);
    }
    visit.log_in_to(&format!("{TOUR}/edit"));
    browser.click("//summary");
    visit.inspect("write");

    visit.go("/entry/darning-a-heel");
    browser.fill("Name", "Ada");
    browser.fill("Comment", "2 * 3");
    browser.press("Post comment");
    browser.find("//*[@class='seam-error']");
    visit.inspect("comment");

    visit.go(TOUR);
    for (label, name) in [("Night", "night"), ("Large print", "large"), ("Paper", "paper")] {
        browser.press(label);
        browser.find(&format!("//button[@aria-pressed='true'][.='{label}']"));
        visit.inspect(name);
    }
}
