//! Rooms, and the list of one's bookings.

use crate::steps::*;

#[actix_web::test]
async fn of_two_guests_who_race_for_the_last_room_one_gets_it() {
    let app = start().await;
    let (demo, guest) = (demo(&app).await, second_guest(&app).await);
    for _ in 0..4 {
        book(&demo, HERON, 1, 5).await;
    }
    let (mut first, mut second) = (review(&demo, HERON, 2, 4).await, review(&guest, HERON, 2, 4).await);

    tokio::join!(first.press("Confirm"), second.press("Confirm"));

    assert_eq!(stored(&app).await.len(), 5);
    let (winner, mut loser) = if first.path() == "/main" { (first, second) } else { (second, first) };
    winner.assert_message("confirmation number");
    loser.assert_path("/book").assert_message("Blue Heron Lodge is full on those dates.");
    loser.fill("Check in", "2090-05-04").fill("Check out", "2090-05-06").press("Proceed").await;
    loser.press("Confirm").await.assert_message("confirmation number");
}

#[actix_web::test]
async fn stays_that_follow_each_other_share_a_room() {
    let app = start().await;
    let browser = demo(&app).await;
    for night in 1..=5 {
        book(&browser, HERON, night, night + 1).await;
    }

    book(&browser, HERON, 1, 6).await;

    assert_eq!(stored(&app).await.len(), 6);
}

#[actix_web::test]
async fn cancelling_removes_that_booking_and_no_other() {
    let app = start().await;
    let browser = demo(&app).await;
    book(&browser, AMBER, 10, 12).await;
    let mut tab = book(&browser, HERON, 1, 3).await;
    let mut outdated = tab.duplicate();

    tab.within("#bookings").within(HERON).press("Cancel booking").await;
    // Any sooner, it would count as a double click.
    app.advance(std::time::Duration::from_secs(11));
    outdated.within("#bookings").within(HERON).press("Cancel booking").await;

    tab.assert_message("Your booking at Blue Heron Lodge is cancelled.");
    outdated.assert_message("no longer there");
    assert_eq!(texts(&tab, "#bookings h3"), [AMBER]);
    assert_eq!(stored(&app).await, ["Amber Quay Hotel 2090-05-10"]);
}

#[actix_web::test]
async fn a_cancelled_confirmation_number_is_not_given_again() {
    let app = start().await;
    let browser = demo(&app).await;
    book(&browser, HERON, 1, 3).await.press("Cancel booking").await;

    book(&browser, HERON, 1, 3).await.assert_message("is 2.");
}

#[actix_web::test]
async fn an_account_can_neither_see_nor_cancel_the_booking_of_another() {
    let app = start().await;
    let cancellation = book(&demo(&app).await, HERON, 1, 3).await.request_for("Cancel booking");
    let guest = second_guest(&app).await;

    guest.open("/main").await.assert_text("You have none yet.");

    assert_eq!(guest.send(cancellation).await.status(), 403);
    assert_eq!(stored(&app).await.len(), 1);
}

#[actix_web::test]
async fn the_address_of_a_conversation_shows_another_account_nothing() {
    let app = start().await;
    let tab = review(&demo(&app).await, HERON, 1, 3).await;

    second_guest(&app).await.open(tab.url()).await.assert_path("/main").assert_no_text("9876");
}
