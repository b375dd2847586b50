//! The real binary, in a real browser.

mod accessibility;
mod booking;
mod scripts;

use seam_chromium::Chromium;
use tempfile::TempDir;

use crate::process::{self, Process};
use crate::seam_files::seam_file;
use crate::steps::{AMBER, CARD, HERON};

const HOTEL_ROWS: &str = "//*[@id='results']//li";
const BOOKING_ROWS: &str = "//*[@id='bookings']//li[.//h3]";

/// The application with an empty database.
struct Server {
    home: String,
    _process: Process,
    _data: TempDir,
}

impl Server {
    fn start(settings: &[(&str, String)]) -> Self {
        let data = tempfile::tempdir().unwrap();
        let process = process::booking(data.path(), settings);
        Self { home: format!("http://127.0.0.1:{}/", process.port), _process: process, _data: data }
    }

    fn log_in(&self, browser: &Chromium) {
        browser.go(&self.home);
        browser.fill("Username", "demo");
        browser.fill("Password", "demo");
        browser.press("Log in");
        browser.find("//*[@id='hotels']");
    }
}

/// From `/main` to `/hotel`.
fn view(browser: &Chromium, hotel: &str) {
    browser.click(&format!("//li[.//h2='{hotel}']/a"));
    browser.find(&format!("//h1[.='{hotel}']"));
}

/// From `/book` to `/confirm`. A date field takes the month, day and year as they are typed in the United States.
fn enter_stay(browser: &Chromium, check_in: &str, check_out: &str) {
    browser.fill("Check in", check_in);
    browser.fill("Check out", check_out);
    browser.fill("Credit card number", CARD);
    browser.fill("Name on card", "D. User\n");
    browser.find("//h1[starts-with(., 'Review your stay')]");
}

#[test]
#[ignore = "needs Chromium and chromedriver"]
fn two_tabs_each_confirm_their_own_hotel() {
    book_in_two_tabs(&[]);
}

#[test]
#[ignore = "needs Chromium, chromedriver and Seam's example files"]
fn two_tabs_each_confirm_their_own_hotel_with_seams_files() {
    book_in_two_tabs(&[
        ("SEAM_PAGES_FILE", seam_file("pages.xml")),
        ("SEAM_COMPONENTS_FILE", seam_file("components.xml")),
    ]);
}

fn book_in_two_tabs(settings: &[(&str, String)]) {
    let (server, browser) = (Server::start(settings), Chromium::start());
    server.log_in(&browser);

    let stays = [(HERON, "05012090", "05032090", "May 1, 2090"), (AMBER, "05102090", "05122090", "May 10, 2090")];
    let tabs = stays.map(|stay| (browser.open_tab(&server.home), stay));
    let in_each_tab = || {
        tabs.iter().map(|(tab, stay)| {
            browser.switch_to(tab);
            *stay
        })
    };
    for (hotel, ..) in in_each_tab() {
        view(&browser, hotel);
    }
    for (hotel, ..) in in_each_tab() {
        browser.press("Book hotel");
        browser.find(&format!("//h1[.='Book {hotel}']"));
    }
    for (hotel, check_in, check_out, _) in in_each_tab() {
        enter_stay(&browser, check_in, check_out);
        browser.find(&format!("//h1[.='Review your stay at {hotel}']"));
    }
    for (hotel, .., first_night) in in_each_tab() {
        browser.press("Confirm");
        browser.find(&format!("//li[contains(., 'Your confirmation number for {hotel}')]"));
        browser.find(&format!("//*[@id='bookings']//li[.//h3='{hotel}'][contains(., '{first_night}')]"));
    }

    assert_eq!(browser.count(BOOKING_ROWS), 2);
    assert_eq!(browser.console_errors(), [""; 0]);
}
