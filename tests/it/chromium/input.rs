//! What the user has typed, through updates that did not take it.

use super::{assert_holds, desk};

#[test]
#[ignore = "needs Chromium and chromedriver"]
fn input_that_was_only_shown_again_stays_with_its_message() {
    let (_server, browser) = desk("Order");
    browser.type_in("Email", "nobody");
    browser.type_in("Price", "1.5");
    browser.press("Look");
    browser.find("//*[@id='model'][.='//0/1']");
    browser.click("//*[@id='gift']");
    browser.find("//label[.='Greeting']");
    assert_holds(&browser, "email.value === 'nobody' && price.value === '1.5'");

    browser.press("Save");
    browser.find("//*[@id='email-error']");
    assert_holds(&browser, "document.activeElement === email");
    browser.click("//a[.='Refresh']");
    browser.find("//*[@id='model'][.='//0/2']");
    assert_holds(&browser, "email.value === 'nobody' && price.value === '1.5' && email.ariaInvalid === 'true'");
    browser.find("//*[@id='email-error'][contains(., 'email address')]");
}

#[test]
#[ignore = "needs Chromium and chromedriver"]
fn a_number_is_not_carried_into_a_language_that_reads_it_otherwise() {
    let (_server, browser) = desk("Order");
    browser.type_in("Email", "ann@example.org");
    browser.type_in("Price", "1,234");
    let before = browser.evaluate("price.dataset.seamState");
    browser.click("//a[.='Français']");
    browser.wait_until(&format!("price.dataset.seamState !== {before}"));
    assert_holds(&browser, "email.value === 'ann@example.org' && price.value === ''");
}

#[test]
#[ignore = "needs Chromium and chromedriver"]
fn a_chosen_file_and_a_widget_outlast_a_new_field_before_them() {
    let ((_server, browser), folder) = (desk("Order"), tempfile::tempdir().unwrap());
    let file = folder.path().join("note.txt");
    let large = folder.path().join("large.txt");
    std::fs::write(&file, "Hello").unwrap();
    std::fs::write(&large, [b'x'; 2000]).unwrap();
    browser.type_in("Email", "ann@example.org");
    browser.type_in("Note", large.to_str().unwrap());
    assert_holds(&browser, "note.validationMessage.includes('kB')");
    browser.type_in("Note", file.to_str().unwrap());
    browser.evaluate("document.querySelector('.widget').textContent = 'drawn'");
    browser.click("//*[@id='gift']");
    browser.find("//label[.='Greeting']");
    browser.press("Save");
    browser.find("//*[@id='model'][.='ann@example.org/note.txt/1/0']");
    browser.find("//*[@class='widget'][.='drawn']");
}

#[test]
#[ignore = "needs Chromium and chromedriver"]
fn a_form_that_is_sent_again_while_it_is_under_way_runs_once() {
    let (server, browser) = desk("Order");
    server.hold(true);
    browser.type_in("Email", "ann@example.org\n\n\n");
    // With other input it is no repeat, but it has the token that the first post spends.
    browser.type_in("Price", "2\n");
    server.hold(false);
    browser.find("//li[contains(., 'sent already')]");
    browser.find("//*[@id='model'][.='ann@example.org//1/0']");
}
