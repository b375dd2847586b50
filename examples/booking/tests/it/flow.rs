//! The conversation, from choosing a hotel to confirming.

use std::time::Duration;

use seam::testing::TestApp;

use crate::steps::*;

#[actix_web::test]
async fn a_guest_books_a_hotel() {
    let app = start().await;
    let mut tab = view(&demo(&app).await, HERON).await;
    assert_eq!(texts(tab.assert_path("/hotel"), "h1"), [HERON]);

    tab.press("Book hotel").await.assert_path("/book");
    fill_stay(&mut tab, 1, 4).press_enter().await.assert_path("/confirm");
    tab.assert_text("€405.00 for 3 nights").assert_text("ending in 9876").assert_no_text(CARD);
    assert!(stored(&app).await.is_empty());
    tab.press("Confirm").await;

    tab.assert_path("/main").assert_message("Your confirmation number for Blue Heron Lodge is 1.");
    tab.assert_no_text("In progress");
    assert_eq!(texts(&tab, "#bookings h3"), [HERON]);
    assert_eq!(stored(&app).await, ["Blue Heron Lodge 2090-05-01"]);
}

#[actix_web::test]
async fn only_the_last_four_digits_of_the_card_are_stored() {
    let app = start().await;

    book(&demo(&app).await, HERON, 1, 3).await;

    let columns = query(&app, "SELECT name FROM pragma_table_info('booking')").await;
    let row = query(&app, &format!("SELECT {} FROM booking", columns.join(" || '|' || "))).await;
    assert!(row[0].contains("|9876|") && !row[0].contains(&CARD[..12]), "{row:?}");
}

pub async fn book_in_two_tabs(app: &TestApp) {
    let browser = demo(app).await;
    let (mut first, mut second) = (view(&browser, HERON).await, view(&browser, AMBER).await);

    first.press("Book hotel").await;
    second.press("Book hotel").await;
    fill_stay(&mut second, 10, 12).press("Proceed").await;
    fill_stay(&mut first, 1, 3).press("Proceed").await;
    second.assert_text(AMBER).assert_no_text(HERON);
    first.assert_text(HERON).assert_no_text(AMBER);
    second.press("Confirm").await.assert_message(&format!("confirmation number for {AMBER}"));
    first.press("Confirm").await.assert_message(&format!("confirmation number for {HERON}"));

    assert_eq!(stored(app).await, ["Amber Quay Hotel 2090-05-10", "Blue Heron Lodge 2090-05-01"]);
}

#[actix_web::test]
async fn two_tabs_each_confirm_their_own_hotel() {
    book_in_two_tabs(&start().await).await;
}

#[actix_web::test]
async fn revise_shows_the_form_filled_in() {
    let app = start().await;
    let mut tab = review(&demo(&app).await, HERON, 1, 3).await;

    tab.follow("Revise").await.assert_path("/book");

    let values = ["Check in", "Check out", "Credit card number", "Name on card"].map(|label| tab.value(label));
    assert_eq!(values, ["2090-05-01", "2090-05-03", CARD, "D. User"]);
    tab.fill("Check in", "2090-05-02").select("Beds", "Two single beds").press("Proceed").await;
    tab.assert_text("€135.00 for 1 night");
    tab.press("Confirm").await;
    assert_eq!(query(&app, "SELECT checkin_date || ' ' || beds FROM booking").await, ["2090-05-02 2"]);
}

#[actix_web::test]
async fn a_bad_field_is_explained_and_the_input_is_kept() {
    let app = start().await;
    let mut tab = view(&demo(&app).await, HERON).await;
    tab.press("Book hotel").await;
    for (label, typed, error) in [
        ("Check in", "", "Check in is required."),
        ("Check in", "2090-02-30", "Check in must be a date"),
        ("Check in", "2001-05-01", "Check in must not be in the past."),
        ("Check out", "2090-05-01", "Check out must be later than check in."),
        ("Check out", "2091-05-02", "A stay can have at most 365 nights."),
        ("Credit card number", "", "Credit card number is required."),
        ("Credit card number", "400012341234987", "A card number has 16 digits."),
        ("Credit card number", "400012341234987x", "A card number has 16 digits."),
        ("Name on card", " ", "Name on card is required."),
        ("Name on card", &"n".repeat(101), "Name on card must have at most 100 characters."),
    ] {
        fill_stay(&mut tab, 1, 3).fill(label, typed);
        let labels = ["Check in", "Check out", "Credit card number", "Name on card"];
        let before = labels.map(|label| tab.value(label));

        tab.press("Proceed").await.assert_path("/book");

        assert!(tab.error(label).is_some_and(|shown| shown.starts_with(error)), "{error}: {tab:?}");
        assert_eq!(tab.find_all(".seam-invalid").len(), 1);
        assert_eq!(labels.map(|label| tab.value(label)), before);
    }
}

#[actix_web::test]
async fn cancel_ends_the_conversation_at_any_step() {
    let app = start().await;
    let browser = demo(&app).await;
    let mut unfilled = view(&browser, HERON).await;
    unfilled.press("Book hotel").await.fill("Check in", "soon");

    for mut tab in [view(&browser, HERON).await, unfilled, review(&browser, HERON, 1, 3).await] {
        tab.press("Cancel").await.assert_path("/main");
    }

    browser.open("/main").await.assert_no_text("In progress");
    assert!(stored(&app).await.is_empty());
}

#[actix_web::test]
async fn a_double_click_or_going_back_books_only_once() {
    let app = start().await;
    let mut tab = review(&demo(&app).await, HERON, 1, 3).await;
    let mut again = tab.duplicate();

    tokio::join!(tab.press("Confirm"), again.press("Confirm"));
    again.assert_path("/main").assert_text("confirmation number");
    tab.back().press("Confirm").await.assert_path("/main").assert_message("already finished");

    assert_eq!(stored(&app).await.len(), 1);
}

#[actix_web::test]
async fn a_review_page_confirms_only_what_it_showed() {
    let app = start().await;
    let mut tab = review(&demo(&app).await, HERON, 1, 3).await;
    tab.duplicate().follow("Revise").await.fill("Check out", "2090-05-11").press("Proceed").await;

    tab.press("Confirm").await;

    tab.assert_path("/confirm").assert_message("nothing was saved").assert_text("10 nights");
    assert!(stored(&app).await.is_empty());
}

#[actix_web::test]
async fn no_step_can_be_skipped_by_its_address() {
    let app = start().await;
    let mut tab = view(&demo(&app).await, HERON).await;
    let last_step = tab.url().replace("/hotel", "/confirm");

    tab.open(&last_step).await.assert_path("/book");
    fill_stay(&mut tab, 3, 1).press("Proceed").await;
    tab.open(&last_step).await.assert_path("/book");
    tab.open("/confirm").await.assert_path("/main").assert_message("not in progress");
}

#[actix_web::test]
async fn a_stay_whose_first_night_has_passed_cannot_be_confirmed() {
    let app = TestApp::builder(booking::app()).at("2090-05-01T23:59:00Z".parse().unwrap()).start().await;
    let mut tab = review(&demo(&app).await, HERON, 1, 3).await;

    app.advance(Duration::from_mins(2));
    tab.press("Confirm").await.assert_path("/book");

    assert_eq!(tab.error("Check in").as_deref(), Some("Check in must not be in the past."));
    assert!(stored(&app).await.is_empty());
}

#[actix_web::test]
async fn the_main_page_switches_between_open_conversations() {
    let app = start().await;
    let browser = demo(&app).await;
    view(&browser, AMBER).await;
    let mut tab = review(&browser, HERON, 1, 3).await;
    let reviewing = "Reviewing Blue Heron Lodge, from May 1, 2090";

    tab.follow("Hotels").await.follow("Looking at Amber Quay Hotel").await.assert_path("/hotel").assert_text(AMBER);
    tab.follow("Hotels").await.within("#conversations").within(AMBER).press("Discard").await;

    assert_eq!(texts(&tab, "#conversations a"), [reviewing]);
    tab.follow(reviewing).await.press("Confirm").await;
    assert_eq!(stored(&app).await, ["Blue Heron Lodge 2090-05-01"]);
}

#[actix_web::test]
async fn an_abandoned_conversation_expires() {
    let app = start().await;
    let browser = demo(&app).await;
    let mut tab = review(&browser, HERON, 1, 3).await;

    app.advance(Duration::from_mins(21));
    browser.open("/main").await.assert_no_text("In progress");

    tab.press("Confirm").await.assert_path("/main").assert_message("expired");
    assert!(stored(&app).await.is_empty());
}
