//! Fields that are checked when they are left, or bound as they change.

use serde_json::json;

use super::{assert_holds, desk};

const TAB: &str = "\u{e004}";

#[test]
#[ignore = "needs Chromium and chromedriver"]
fn leaving_a_field_shows_and_clears_its_message() {
    let (_server, browser) = desk("Account");
    browser.type_in("Email", &format!("nobody{TAB}one"));
    browser.find("//*[contains(@class, 'seam-invalid')][input[@aria-describedby='email-error']]/*[@id='email-error']");
    assert_holds(&browser, "document.activeElement === password && password.value === 'one'");

    browser.type_in("Again", &format!("two{TAB}too long{TAB}"));
    browser.find("//*[@id='again-error']");
    // A field without a decoration gets its message too.
    browser.find("//*[@id='code'][@aria-invalid='true']/following-sibling::*[1][@id='code-error']");

    browser.type_in("Email", "@example.org");
    browser.fill("Password", "two");
    browser.fill("Code", &format!("short{TAB}"));
    browser.wait_until("!document.querySelector('.seam-error, .seam-invalid, [aria-invalid], [aria-describedby]')");
    assert_holds(&browser, "again.value === 'two' && model.textContent === '//0' && window.marked");
    assert_eq!(browser.console_errors(), [""; 0]);
}

#[test]
#[ignore = "needs Chromium and chromedriver"]
fn a_submit_waits_for_the_check_that_its_click_began() {
    let (server, browser) = desk("Account");
    server.hold(true);
    browser.type_in("Email", "ann@example.org");
    browser.press("Finish");
    browser.find("//progress[@class='seam-busy']");
    server.hold(false);
    browser.find("//li[.='Finished for ann@example.org after 0 saves.']");
    assert_eq!((server.most_at_once(), browser.count("//ul[@class='seam-messages']/li")), (1, 1));
}

#[test]
#[ignore = "needs Chromium and chromedriver"]
fn a_verdict_does_not_move_the_button_from_under_the_pointer() {
    let (_server, browser) = desk("Account");
    browser.type_in("Email", &format!("nobody{TAB}"));
    browser.find("//*[@id='email-error']");
    browser.evaluate("document.getElementById('email-error').style.cssText = 'display: block; height: 100px'");
    browser.type_in("Email", "@example.org");
    let place = browser.evaluate("document.querySelector('button').getBoundingClientRect().toJSON()");
    let (x, y) = (place["x"].as_f64().unwrap() + 5.0, place["y"].as_f64().unwrap() + 5.0);
    let mouse = |kind| json!({ "type": kind, "x": x, "y": y, "button": "left", "clickCount": 1 });
    browser.evaluate("(window.answers = 0, window.fetch = ((send) => (...all) => send(...all).finally(() => answers++))(fetch.bind(window)), 0)");
    // The script stops waiting for the release after a second, which a busy machine can take.
    browser.evaluate(
        "(window.setTimeout = ((set) => (run, ms) => ms === 1000 || set(run, ms))(setTimeout.bind(window)), 0)",
    );
    browser.devtools("Input.dispatchMouseEvent", &mouse("mousePressed"));
    browser.wait_until("answers > 0");
    browser.devtools("Input.dispatchMouseEvent", &mouse("mouseReleased"));
    browser.find("//*[@id='model'][.='nobody@example.org//1']");
}

#[test]
#[ignore = "needs Chromium and chromedriver"]
fn a_live_field_changes_its_form_and_leaves_other_input_alone() {
    let (_server, browser) = desk("Account");
    browser.type_in("Email", "ann@example.org");
    browser.type_in("Password", "secret");
    browser.click("//*[@id='gift']");
    browser.type_in("Greeting", "Hello");
    assert_holds(
        &browser,
        "gift.checked && password.value === 'secret' && model.textContent === '//0' && window.marked",
    );
    browser.press("Save");
    browser.find("//*[@id='model'][.='ann@example.org/Hello/1']");
}
