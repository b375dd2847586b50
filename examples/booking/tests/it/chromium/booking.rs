//! One booking from start to end, under different circumstances.

use serde_json::json;

use super::*;

#[test]
#[ignore = "needs Chromium and chromedriver"]
fn everything_works_without_scripts() {
    let (server, browser) = (Server::start(&[]), Chromium::without_scripts());
    server.log_in(&browser);
    // The script would have added this.
    assert_eq!(browser.evaluate("document.querySelector('.seam-status')"), json!(null));

    browser.press("Next");
    browser.find("//span[.='Page 2 of 4']");
    browser.fill("Search", "heron\n");
    browser.find("//*[@role='status'][.='1 hotel found']");
    view(&browser, HERON);
    browser.press("Book hotel");
    browser.fill("Credit card number", "1234");
    browser.fill("Name on card", "D. User\n");
    browser.find("//*[@class='seam-error'][.='A card number has 16 digits.']");
    enter_stay(&browser, "05012090", "05032090");
    browser.press("Confirm");
    browser.find(&format!("{BOOKING_ROWS}[.//h3='{HERON}'][contains(., 'May 1, 2090')]"));
    browser.press("Cancel booking");
    browser.find("//li[.='You have none yet.']");
    browser.press("Log out");
    browser.find("//button[.='Log in']");
}

#[test]
#[ignore = "needs Chromium and chromedriver"]
fn back_revises_a_stay_and_never_books_it_twice() {
    let (server, browser) = (Server::start(&[]), Chromium::start());
    server.log_in(&browser);
    view(&browser, HERON);
    browser.press("Book hotel");
    enter_stay(&browser, "05012090", "05032090");

    browser.back();
    browser.find(&format!("//h1[.='Book {HERON}']"));
    assert_eq!(browser.evaluate("document.querySelector('[type=date]').value"), "2090-05-01");
    browser.fill("Check out", "05052090");
    browser.press("Proceed");
    browser.find("//dd[contains(., '4 nights')]");
    browser.press("Confirm");
    browser.find(BOOKING_ROWS);

    browser.back();
    // The browser shows its copy of the last step, or asks for it and is sent on at once.
    if browser.evaluate("location.pathname") == "/confirm" {
        browser.press("Confirm");
    }
    browser.find("//li[contains(., 'already finished')]");
    assert_eq!(browser.count(BOOKING_ROWS), 1);
    browser.find(&format!("{BOOKING_ROWS}[contains(., 'May 1, 2090 to May 5, 2090')]"));
    assert_eq!(browser.console_errors(), [""; 0]);
}

#[test]
#[ignore = "needs Chromium and chromedriver"]
fn a_french_browser_gets_french_until_the_guest_chooses_english() {
    let (server, browser) =
        (Server::start(&[]), Chromium::with_preferences(&json!({ "intl.accept_languages": "fr-FR" })));
    browser.go(&server.home);
    browser.fill("Identifiant", "demo");
    browser.fill("Mot de passe", "demo\n");
    browser.type_in("Recherche", "heron");
    browser.find("//*[@role='status'][.='1 hôtel trouvé']");
    view(&browser, HERON);
    browser.press("Réserver");
    browser.fill("Numéro de carte", "1234\t");
    browser.find("//*[@class='seam-error'][.='Un numéro de carte a 16 chiffres.']");
    browser.fill("Numéro de carte", CARD);
    browser.fill("Nom sur la carte", "D. Hôte\n");
    browser.find("//html[@lang='fr']//dd[.='135,00\u{a0}€ pour 1 nuit']");

    browser.press("English");
    browser.find("//html[@lang='en']//dd[.='€135.00 for 1 night']");
    browser.press("Confirm");
    browser.find(&format!("{BOOKING_ROWS}[.//h3='{HERON}']"));
    assert_eq!(browser.console_errors(), [""; 0]);
}
