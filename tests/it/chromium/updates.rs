//! Regions, the queue, and what the user sees of a request.

use seam_chromium::Chromium;
use serde_json::json;

use super::{assert_holds, desk};

const LEFT: &str = "\u{e012}";

fn shows(browser: &Chromium, id: &str, text: &str) {
    browser.find(&format!("//*[@id='{id}'][.='{text}' or p[1]='{text}']"));
}

fn value(browser: &Chromium, name: &str) -> serde_json::Value {
    browser.evaluate(&format!("document.getElementsByName('{name}')[0].value"))
}

#[test]
#[ignore = "needs Chromium and chromedriver"]
fn forms_buttons_and_links_update_their_regions_and_nothing_else() {
    let (_server, browser) = desk("Shop");
    let views = browser.evaluate("views.textContent");
    browser.fill("Remark", "unsent");
    browser.press("Eat fig");
    shows(&browser, "found", "apple apricot pear");
    browser.press("Eat apple");
    shows(&browser, "found", "apricot pear");
    browser.click("//a[.='Save']");
    shows(&browser, "saves", "1");
    assert_eq!(value(&browser, "desk.remark"), "unsent");

    browser.type_in("Remark", "\n");
    shows(&browser, "remarks", "unsent");
    browser.find("//ul[@class='seam-messages'][.='Noted.']");
    assert_eq!(value(&browser, "desk.remark"), "");
    assert_holds(&browser, "document.activeElement.name === 'desk.remark'");

    // The page's variables move on in every form's token.
    for (button, count) in [("One", "1"), ("Another", "2"), ("One", "3")] {
        browser.press(button);
        shows(&browser, "clicks", count);
    }
    assert_holds(&browser, "window.marked && !document.querySelector('.seam-messages')");
    assert_eq!(browser.evaluate("views.textContent"), views);

    // A button outside every region has not become stale, nor been taken for another.
    browser.press("Finish");
    browser.find("//li[.='Finished for  after 1 saves.']");
    assert_eq!(browser.console_errors(), [""; 0]);
}

#[test]
#[ignore = "needs Chromium and chromedriver"]
fn typing_searches_and_keeps_the_caret_and_what_was_typed_meanwhile() {
    let (server, browser) = desk("Shop");
    server.hold(true);
    browser.type_in("Search", "ap");
    browser.find("//progress[@class='seam-busy']");
    browser.type_in("Search", &format!("ri {LEFT}{LEFT}"));
    server.hold(false);
    shows(&browser, "found", "apricot");
    browser.wait_until("!document.querySelector('.seam-busy')");
    let field =
        browser.evaluate("[document.activeElement.value, document.activeElement.selectionStart, window.marked]");
    assert_eq!((field, server.most_at_once()), (json!(["apri ", 3, true]), 1));
}

#[test]
#[ignore = "needs Chromium and chromedriver"]
fn requests_wait_for_each_other_and_each_keeps_its_row() {
    let (server, browser) = desk("Shop");
    server.hold(true);
    for button in ["Eat apple", "Eat fig", "One", "Another"] {
        browser.press(button);
    }
    server.hold(false);
    shows(&browser, "clicks", "2");
    shows(&browser, "found", "apricot pear");

    server.hold(true);
    browser.click("//a[.='Save']");
    browser.evaluate(
        "saves.previousSibling.dispatchEvent(new MouseEvent('click', { bubbles: true, cancelable: true, detail: 2 }))",
    );
    browser.press("Finish");
    server.hold(false);
    browser.find("//li[.='Finished for  after 1 saves.']");
    assert_eq!(server.most_at_once(), 1);
}

#[test]
#[ignore = "needs Chromium and chromedriver"]
fn a_change_from_another_tab_updates_the_whole_page_and_its_end_is_shown() {
    let (_server, browser) = desk("Shop");
    browser.press("One");
    shows(&browser, "clicks", "1");
    browser.fill("Remark", "unsent");
    let (first, address) = (json!({ "handle": browser.get("/window") }), browser.evaluate("location.href"));
    let second = browser.open_tab(address.as_str().unwrap());
    browser.press("Eat fig");
    shows(&browser, "found", "apple apricot pear");

    browser.switch_to(&first);
    browser.press("One");
    shows(&browser, "found", "apple apricot pear");
    assert_eq!(value(&browser, "desk.remark"), "unsent");
    browser.press("Eat pear");
    shows(&browser, "found", "apple apricot");
    browser.press("Finish");
    browser.find("//h1[.='Home']");

    browser.switch_to(&second);
    browser.press("One");
    browser.find("//li[contains(., 'already finished')]");
}

#[test]
#[ignore = "needs Chromium and chromedriver"]
fn a_failed_request_is_shown_and_loses_no_input() {
    let (mut server, browser) = desk("Shop");
    browser.fill("Remark", "kept");
    browser.press("Fail");
    browser.find("//*[@role='alert'][contains(., 'That did not work')]");
    browser.press("One");
    shows(&browser, "clicks", "1");
    assert_holds(&browser, "!document.querySelector('[role=alert]')");

    server.stop();
    browser.press("Add");
    browser.find("//*[@role='alert'][contains(., 'The server did not answer')]");
    browser.press("Close");
    assert_holds(&browser, "!document.querySelector('[role=alert]')");
    assert_eq!(value(&browser, "desk.remark"), "kept");
}

#[test]
#[ignore = "needs Chromium and chromedriver"]
fn back_returns_to_a_page_that_is_up_to_date() {
    let (server, browser) = desk("Shop");
    browser.press("Eat fig");
    shows(&browser, "found", "apple apricot pear");
    browser.go(&format!("{}/home", server.url));
    browser.back();
    shows(&browser, "found", "apple apricot pear");
    browser.press("Eat pear");
    shows(&browser, "found", "apple apricot");
}

#[test]
#[ignore = "needs Chromium and chromedriver"]
fn a_value_that_an_action_sets_replaces_unsent_input() {
    let (_server, browser) = desk("Shop");
    browser.fill("Remark", "unsent");
    browser.click("//a[.='Suggest']");
    browser.find("//input[@value='suggested']");
    assert_eq!(value(&browser, "desk.remark"), "suggested");
}
