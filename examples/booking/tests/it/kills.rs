//! The real binary is killed at random moments while guests book and retry.
//!
//! The seed picks the moments, but the system's scheduling differs from run to run.
//! Set `SEAM_KILL_SEED` to try another.

mod farm;
mod guest;

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::thread::{self, JoinHandle};

use actix_web::rt::System;
use sea_orm::{ConnectionTrait, Database, Statement};
use seam::config::Config;
use seam::testing::TestApp;

use self::farm::Farm;
use self::guest::{Attempt, Guest, Outcome};

const GUESTS: usize = 4;
/// Those of the Blue Heron Lodge.
const ROOMS: usize = 5;

#[test]
#[ignore = "kills the binary 200 times, which is slow"]
fn a_process_that_is_killed_loses_no_booking_and_doubles_none() {
    on_sqlite("database", 200);
}

#[test]
#[ignore = "needs PostgreSQL"]
fn two_processes_on_postgresql_lose_no_booking_and_double_none() {
    on_server("SEAM_TEST_POSTGRES", 200);
}

#[test]
#[ignore = "needs MariaDB"]
fn two_processes_on_mariadb_lose_no_booking_and_double_none() {
    on_server("SEAM_TEST_MYSQL", 100);
}

/// Shows that the other tests can fail.
#[test]
#[should_panic(expected = "is no longer logged in")]
fn state_in_memory_does_not_survive() {
    on_sqlite("memory", 2);
}

fn on_sqlite(store: &str, kills: usize) {
    let folder = tempfile::tempdir().unwrap();
    let url = format!("sqlite:{}/app.db", folder.path().display());
    let settings = vec![("SEAM_DATABASE_URL", url.clone()), ("SEAM_STATE_STORE", store.to_owned())];
    play(Farm::start(1, settings), kills, &url);
}

fn on_server(variable: &str, kills: usize) {
    let server = std::env::var(variable).unwrap_or_else(|_| panic!("{variable} is not set; see scripts/services"));
    // It serves nothing here, and only keeps a database of its own until it is dropped.
    let (_keeper, url) = System::new().block_on(async {
        let app = TestApp::builder(booking::app()).database_server(server).start().await;
        let url = app.run(async |contexts| Ok(contexts.component::<Config>()?.get::<String>("database.url")?));
        let url = url.await.unwrap().unwrap();
        app.stop().await;
        (app, url)
    });
    let settings = [
        ("SEAM_DATABASE_URL", url.as_str()),
        ("SEAM_DISTRIBUTABLE", "true"),
        ("SEAM_SECRET_KEY", "a key that only this test's processes share"),
        ("SEAM_STATE_LEASE", "300ms"),
    ];
    play(Farm::start(2, settings.map(|(name, value)| (name, value.to_owned())).into()), kills, &url);
}

/// Guests' threads share the farm, so after a failure nothing else would end its processes.
struct Closing<'a>(&'a Farm);

impl Drop for Closing<'_> {
    fn drop(&mut self) {
        self.0.close();
    }
}

fn play(farm: Arc<Farm>, kills: usize, url: &str) {
    let _closing = Closing(&farm);
    let seed = std::env::var("SEAM_KILL_SEED").map_or(1, |seed| seed.parse().expect("the seed is a number"));
    println!("seed {seed}");
    let mut random = fastrand::Rng::with_seed(seed);
    let (is_over, tickets) = (Arc::new(AtomicBool::new(false)), Arc::new(AtomicU64::new(0)));
    let guests = [(); GUESTS].map(|()| System::new().block_on(Guest::log_in(&farm))).map(|guest| {
        let (is_over, tickets) = (is_over.clone(), tickets.clone());
        thread::spawn(move || System::new().block_on(guest.book_until(&is_over, &tickets)))
    });

    let has_failed = || guests.iter().any(JoinHandle::is_finished);
    for _ in (0..kills).take_while(|_| !has_failed()) {
        farm.kill_one(&mut random, has_failed);
    }
    // Kills in quick succession leave the guests little time, and a night must have been sold out.
    while tickets.load(Ordering::Relaxed) < 24 && !has_failed() {
        thread::yield_now();
    }
    is_over.store(true, Ordering::Relaxed);
    let joined = guests.map(JoinHandle::join).into_iter();
    let attempts: Vec<_> =
        joined.flat_map(|end| end.unwrap_or_else(|panic| std::panic::resume_unwind(panic))).collect();

    let (hits, confirmation_hits) = farm.hits();
    let count = |outcome| attempts.iter().filter(|attempt| attempt.outcome == outcome).count();
    let [booked, repeated, sold_out] = [Outcome::Booked, Outcome::AlreadyFinished, Outcome::SoldOut].map(count);
    println!("{kills} kills, of which {hits} cut off a request and {confirmation_hits} a confirmation");
    println!("{booked} booked, {repeated} told on a retry that it was already finished, {sold_out} sold out");
    check(&attempts, System::new().block_on(stored(url)));
    assert!(hits >= kills / 2 && confirmation_hits >= kills / 10, "too few kills fell inside requests");
    assert!(booked > 0 && sold_out > 0, "the rooms must be booked and run out");
}

/// The name on the card and the night of each booking.
async fn stored(url: &str) -> Vec<(String, String)> {
    let db = Database::connect(url).await.unwrap();
    let sql = Statement::from_string(db.get_database_backend(), "SELECT card_name, checkin_date FROM booking");
    let rows = db.query_all_raw(sql).await.unwrap();
    db.close().await.unwrap();
    let night = |row: &sea_orm::QueryResult| row.try_get_by_index::<chrono::NaiveDate>(1).unwrap().to_string();
    rows.iter().map(|row| (row.try_get_by_index(0).unwrap(), night(row))).collect()
}

fn check(attempts: &[Attempt], mut rows: Vec<(String, String)>) {
    let (refused, accepted): (Vec<_>, Vec<_>) =
        attempts.iter().partition(|attempt| attempt.outcome == Outcome::SoldOut);
    let acknowledged: BTreeSet<_> =
        accepted.iter().map(|attempt| (attempt.name.clone(), attempt.night.clone())).collect();
    rows.sort();
    assert_eq!(rows, Vec::from_iter(acknowledged), "the rows are the acknowledged bookings, each once");

    let mut taken = BTreeMap::<&str, usize>::new();
    rows.iter().for_each(|(_, night)| *taken.entry(night).or_default() += 1);
    assert!(taken.values().all(|rooms| *rooms <= ROOMS), "the hotel is overbooked: {taken:?}");
    for Attempt { name, night, .. } in refused {
        assert_eq!(taken.get(night.as_str()), Some(&ROOMS), "{name} was refused a free room on {night}");
    }
}
