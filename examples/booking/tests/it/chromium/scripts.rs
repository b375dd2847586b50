//! What the page's script adds: searching as you type, and checking a field as you leave it.

use super::*;

/// A variable that lasts only as long as the document does.
fn mark_document(browser: &Chromium) {
    browser.evaluate("window.marked = true");
}

#[test]
#[ignore = "needs Chromium and chromedriver"]
fn the_hotels_follow_what_is_typed_and_page_in_place() {
    let (server, browser) = (Server::start(&[]), Chromium::start());
    server.log_in(&browser);
    mark_document(&browser);

    browser.press("Next");
    browser.find("//span[.='Page 2 of 4']");
    browser.press("Next");
    browser.find("//span[.='Page 3 of 4']");
    browser.type_in("Search", "lisb");
    browser.find("//*[@role='status'][.='3 hotels found']");
    assert_eq!(browser.count(HOTEL_ROWS), 3);
    assert_eq!(
        browser.evaluate("[document.activeElement.value, document.activeElement.selectionStart].join()"),
        "lisb,4"
    );
    browser.type_in("Search", "x");
    browser.find("//li[.='No hotel matches that.']");
    browser.fill("Search", "driftw");
    browser.find("//*[@role='status'][.='1 hotel found']");

    assert_eq!(browser.evaluate("window.marked"), true);
    view(&browser, "Driftwood Terrace");
    assert_eq!(browser.console_errors(), [""; 0]);
}

#[test]
#[ignore = "needs Chromium and chromedriver"]
fn a_field_is_checked_when_it_is_left() {
    let (server, browser) = (Server::start(&[]), Chromium::start());
    server.log_in(&browser);
    view(&browser, HERON);
    browser.press("Book hotel");
    browser.fill("Credit card number", "1234");
    mark_document(&browser);

    browser.type_in("Name on card", "D. Us");
    browser.find("//*[@class='seam-error'][.='A card number has 16 digits.']");
    assert_eq!(browser.count("//input[@aria-invalid='true']"), 1);
    browser.type_in("Credit card number", "123412341234\t");
    browser.wait_until("!document.querySelector('.seam-error, [aria-invalid=true]')");

    assert_eq!(browser.evaluate("[window.marked, document.activeElement.value].join()"), "true,D. Us");
    browser.press("Proceed");
    browser.find("//dd[.='D. Us, ending in 1234']");
    assert_eq!(browser.console_errors(), [""; 0]);
}
