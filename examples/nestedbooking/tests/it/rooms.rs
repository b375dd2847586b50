//! One stay, with a room chosen in each tab.

use seam::testing::{Tab, TestApp};

/// A new browser at `/rooms`, for two nights at Gannet Light.
async fn at_rooms(app: &TestApp) -> Tab {
    let mut tab = app.open("/").await;
    tab.fill("Username", "demo").fill("Password", "demo").press("Log in").await;
    tab.within("#hotels").within("Gannet Light").follow("View hotel").await.press("Book hotel").await;
    tab.fill("Check in", "2090-05-01").fill("Check out", "2090-05-03").press("Select room").await;
    tab.assert_path("/rooms");
    tab
}

/// Another tab, at `/payment`.
async fn choose(rooms: &Tab, room: &str) -> Tab {
    let mut tab = rooms.duplicate();
    tab.within("#rooms").within(room).follow("Select").await.assert_path("/payment");
    tab
}

/// Another tab, at `/confirm`.
async fn review(rooms: &Tab, room: &str) -> Tab {
    let mut tab = choose(rooms, room).await;
    tab.fill("Credit card number", "4000123412349876").press("Proceed").await.assert_path("/confirm");
    tab
}

fn texts(tab: &Tab, css: &str) -> Vec<String> {
    tab.find_all(css).iter().map(|element| element.text().to_owned()).collect()
}

pub async fn compare_two_rooms_and_book_one(app: &TestApp) {
    let rooms = at_rooms(app).await;
    let (mut shed, mut lamp) = (review(&rooms, "Boat Shed").await, review(&rooms, "Lamp Room").await);
    shed.reload().await.assert_text("Boat Shed, Gannet Light").assert_text("€140");
    lamp.reload().await.assert_text("Lamp Room, Gannet Light").assert_text("€420");

    shed.press("Confirm").await.assert_message("confirmation number for Boat Shed is 1.");
    lamp.press("Confirm").await.assert_path("/main").assert_message("already finished");

    assert_eq!(texts(&lamp, "#bookings b"), ["Boat Shed, Gannet Light"]);
    lamp.assert_no_text("In progress");
}

pub async fn give_up_a_room_and_keep_the_stay(app: &TestApp) {
    let mut tab = choose(&at_rooms(app).await, "Boat Shed").await;

    tab.press("Revise room").await.assert_path("/rooms").assert_text("May 1, 2090 to May 3, 2090");

    review(&tab, "Lamp Room").await.press("Confirm").await.assert_message("for Lamp Room");
}

async fn start() -> TestApp {
    TestApp::start(nestedbooking::app()).await
}

#[actix_web::test]
async fn each_tab_has_its_own_room_and_confirming_one_ends_them_all() {
    let app = start().await;
    assert!(app.warnings().is_empty(), "{}", app.warnings());
    compare_two_rooms_and_book_one(&app).await;
}

#[actix_web::test]
async fn giving_up_a_room_keeps_the_stay() {
    give_up_a_room_and_keep_the_stay(&start().await).await;
}

#[actix_web::test]
async fn a_breadcrumb_leads_back_to_the_stay_and_leaves_the_room_open() {
    let app = start().await;
    let mut tab = choose(&at_rooms(&app).await, "Boat Shed").await;
    assert_eq!(texts(&tab, "nav > *"), ["Houses", "Rooms at Gannet Light", "Paying for Boat Shed"]);

    tab.follow("Rooms at Gannet Light").await.assert_path("/rooms");

    assert_eq!(texts(&tab, "nav > *"), ["Houses", "Rooms at Gannet Light"]);
    tab.follow("Houses").await.follow("Paying for Boat Shed").await.assert_path("/payment");
}

#[actix_web::test]
async fn new_dates_reach_every_room_and_must_be_seen_before_confirming() {
    let app = start().await;
    let mut rooms = at_rooms(&app).await;
    let mut shed = review(&rooms, "Boat Shed").await;

    rooms.follow("Revise dates").await.fill("Check out", "2090-05-04").press("Select room").await;

    shed.press("Confirm").await.assert_message("nothing was saved").assert_text("€210");
    shed.press("Confirm").await.assert_text("May 1, 2090 to May 4, 2090").assert_message("for Boat Shed");
}

#[actix_web::test]
async fn a_room_is_booked_once() {
    let app = start().await;
    let mut late = review(&at_rooms(&app).await, "Boat Shed").await;
    review(&at_rooms(&app).await, "Boat Shed").await.press("Confirm").await;

    late.press("Confirm").await.assert_message("Boat Shed has just been taken.");

    assert_eq!(texts(late.follow("Rooms at Gannet Light").await, "#rooms h2"), ["Keeper's Room", "Lamp Room"]);
}

#[actix_web::test]
async fn a_later_step_that_is_opened_by_its_address_leads_to_what_is_missing() {
    let app = start().await;
    let mut tab = at_rooms(&app).await;
    let last_step = tab.url().replace("/rooms", "/confirm");
    tab.open(&last_step).await.assert_path("/rooms");

    tab.follow("Revise dates").await.fill("Check out", "2090-04-01").press("Select room").await;

    assert_eq!(tab.error("Check out").as_deref(), Some("A stay has 1 to 28 nights."));
    tab.open(&last_step).await.assert_path("/book");
}
