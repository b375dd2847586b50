//! Random guests, in any number of tabs, get the rooms they were promised. `EXPLORER_SEEDS=500` looks harder.

use std::collections::BTreeSet;

use sea_orm::{ConnectionTrait, DbBackend, Statement};
use seam::EntityManager;
use seam::testing::explorer::History;
use seam::testing::{Explorer, TestApp};

#[actix_web::test]
async fn random_guests_get_each_room_once_and_as_promised() {
    let seeds = std::env::var("EXPLORER_SEEDS").map_or(2, |seeds| seeds.parse().expect("EXPLORER_SEEDS is a number"));
    let explorer = Explorer::new(nestedbooking::app())
        .seeds(0..seeds)
        .steps(150)
        .log_in("/home", async |tab, _user| {
            tab.fill("Username", "demo").fill("Password", "demo").press("Log in").await;
        })
        .field("Check in", ["2090-05-01", "2090-05-02", "2090-05-03"])
        .field("Check out", ["2090-05-03", "2090-05-04", "2090-05-05"])
        .field_with("Credit card number", |number| format!("{number:016}"))
        .invariant(the_bookings_are_those_that_guests_were_told_of)
        .invariant(async |app, _| {
            let sql = "SELECT a.description FROM booking a JOIN booking b ON a.id < b.id
                       WHERE a.card_ending = b.card_ending
                       OR a.room_id = b.room_id AND a.checkin_date < b.checkout_date AND b.checkin_date < a.checkout_date";
            let doubled = texts(app, sql).await;
            assert!(doubled.is_empty(), "another booking has the same card, or the same room and night: {doubled:?}");
        });

    let report = explorer.run().await;

    println!("{report}");
    report.assert_reached("/payment").assert_told("Your confirmation number");
}

async fn the_bookings_are_those_that_guests_were_told_of(app: &TestApp, history: &History) {
    let sql = "SELECT 'Thank you. Your confirmation number for ' || name || ' is ' || booking.id || '.'
               FROM booking JOIN room ON room.id = room_id";
    let stored = texts(app, sql).await;
    let told = history.messages().filter(|text| text.starts_with("Thank you")).map(str::to_owned).collect();

    assert!(stored.is_superset(&told), "these are gone: {:?}", &told - &stored);
    assert!(stored.len() <= told.len() + history.unanswered("Confirm"), "nobody was told of {:?}", &stored - &told);
}

async fn texts(app: &TestApp, sql: &str) -> BTreeSet<String> {
    let query = Statement::from_string(DbBackend::Sqlite, sql);
    let rows = app.run(async |contexts| Ok(contexts.component::<EntityManager>()?.query_all_raw(query).await?)).await;
    rows.unwrap().iter().map(|row| row.try_get_by_index(0).unwrap()).collect()
}
