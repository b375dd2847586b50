//! Random guests, whatever they do, neither lose nor double a booking. `EXPLORER_SEEDS=500` looks harder.

use std::collections::BTreeSet;

use sea_orm::ConnectionTrait;
use seam::EntityManager;
use seam::testing::explorer::History;
use seam::testing::{Explorer, TestApp};

use crate::steps::{CARD, query};

#[tokio::test]
async fn random_guests_neither_lose_nor_double_a_booking() {
    let seeds = std::env::var("EXPLORER_SEEDS").map_or(2, |seeds| seeds.parse().expect("EXPLORER_SEEDS is a number"));
    let explorer = Explorer::new(booking::app())
        .seeds(0..seeds)
        .set_up(leave_one_room_in_each_hotel)
        .log_in("/home", async |tab, _user| {
            tab.fill("Username", "demo").fill("Password", "demo").press("Log in").await;
        })
        .avoid("Français")
        .field("Search", ["", "Lisbon", "Italy"])
        .field("Check in", ["2090-05-01", "2090-05-02", "2090-05-03"])
        .field("Check out", ["2090-05-03", "2090-05-04", "2090-05-05"])
        .field("Credit card number", [CARD, CARD, CARD, CARD, CARD, "12"])
        .field_with("Name on card", |number| format!("Guest {number}"))
        .invariant(the_bookings_are_those_that_guests_were_told_of)
        .invariant(async |app, _| {
            let twins = query(app, "SELECT card_name FROM booking GROUP BY card_name HAVING COUNT(*) > 1").await;
            assert!(twins.is_empty(), "one form made several bookings for {twins:?}");
        })
        .invariant(async |app, _| {
            let sql = "SELECT a.card_name FROM booking a JOIN booking b ON a.hotel_id = b.hotel_id AND a.id < b.id
                       WHERE a.checkin_date < b.checkout_date AND b.checkin_date < a.checkout_date";
            let crowded = query(app, sql).await;
            assert!(crowded.is_empty(), "{crowded:?} must share a room");
        });

    let report = explorer.run().await;

    println!("{report}");
    report.assert_reached("/confirm").assert_told("Your confirmation number");
}

async fn leave_one_room_in_each_hotel(app: &TestApp) {
    let sql = "UPDATE hotel SET rooms = 1";
    app.run(async |contexts| Ok(contexts.component::<EntityManager>()?.execute_unprepared(sql).await?)).await.unwrap();
}

async fn the_bookings_are_those_that_guests_were_told_of(app: &TestApp, history: &History) {
    let sql = "SELECT name || ' is ' || booking.id || '.' FROM booking JOIN hotel ON hotel.id = hotel_id";
    let stored = BTreeSet::from_iter(query(app, sql).await);
    let numbers = history.messages().filter_map(|text| text.strip_prefix("Thank you. Your confirmation number for "));
    let told: BTreeSet<_> = numbers.map(str::to_owned).collect();
    let cancelled = history.messages().filter(|text| text.ends_with(" is cancelled.")).count();

    let (lost, unknown) = (&told - &stored, &stored - &told);
    assert!(lost.len() <= cancelled + history.unanswered("Cancel booking"), "these are gone: {lost:?}");
    assert!(unknown.len() <= history.unanswered("Confirm"), "nobody was told of {unknown:?}");
}
