//! Someone who books one night after another, and reloads when a page does not arrive.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};

use chrono::{Days, NaiveDate};
use seam::testing::Tab;

use super::farm::{CUT_OFF, Farm};
use crate::steps::{CARD, HERON};

/// More than there are rooms.
const ATTEMPTS_PER_NIGHT: u64 = 8;
const MOST_RELOADS: usize = 200;

pub struct Guest(Tab);

pub struct Attempt {
    /// The name on the card, which no other attempt has.
    pub name: String,
    pub night: String,
    pub outcome: Outcome,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Outcome {
    Booked,
    /// The kill fell between the commit and the response.
    AlreadyFinished,
    SoldOut,
}

impl Guest {
    pub async fn log_in(farm: &Arc<Farm>) -> Self {
        let mut tab = farm.browser().open("/").await;
        tab.fill("Username", "demo").fill("Password", "demo").press("Log in").await;
        // A shorter list leaves more of the time to the booking itself.
        tab.fill("Search", HERON).press("Find hotels").await.assert_path("/main");
        Self(tab)
    }

    /// `tickets` numbers the attempts of all guests.
    pub async fn book_until(mut self, is_over: &AtomicBool, tickets: &AtomicU64) -> Vec<Attempt> {
        let mut attempts = Vec::new();
        while !is_over.load(Ordering::Relaxed) {
            attempts.push(self.book(tickets.fetch_add(1, Ordering::Relaxed)).await);
        }
        attempts
    }

    async fn book(&mut self, ticket: u64) -> Attempt {
        let name = format!("Guest {ticket}");
        let night = NaiveDate::from_ymd_opt(2090, 1, 1).unwrap() + Days::new(ticket / ATTEMPTS_PER_NIGHT);

        // The link is alone on the page only as long as the session remembers the search.
        self.0.follow("View hotel").await;
        self.arrive().await.assert_path("/hotel").assert_text(HERON);
        self.press("Book hotel").await.assert_path("/book").assert_text(HERON);
        self.0.fill("Check in", night).fill("Check out", night + Days::new(1));
        self.0.fill("Credit card number", CARD).fill("Name on card", &name);
        self.press("Proceed").await.assert_path("/confirm").assert_text(&format!("{name},"));

        let has_arrived = self.0.press("Confirm").await.status() == 200;
        let page = self.arrive().await;
        let says = |words: &str| page.messages().iter().any(|message| message.contains(words));
        // A message is shown once, which may have been on the page that was cut off.
        let has_missed_it = !has_arrived && page.messages().is_empty();
        let outcome = match page.path() {
            "/main" if says("already finished") => Outcome::AlreadyFinished,
            "/main" if says("Your confirmation number") || has_missed_it => Outcome::Booked,
            "/book" if says("is full") || has_missed_it => Outcome::SoldOut,
            path => panic!("confirming for {name} led to {path} with {:?}", page.messages()),
        };
        if outcome == Outcome::SoldOut {
            self.press("Cancel").await.assert_path("/main");
        }
        Attempt { name, night: night.to_string(), outcome }
    }

    async fn press(&mut self, button: &str) -> &Tab {
        self.0.press(button).await;
        self.arrive().await
    }

    /// A reload sends the request again that was cut off or refused as busy, even a `POST`.
    async fn arrive(&mut self) -> &Tab {
        let tab = &mut self.0;
        for _ in 0..MOST_RELOADS {
            if !matches!(tab.status(), CUT_OFF | 503) {
                break;
            }
            tab.reload().await;
        }
        assert_eq!(tab.status(), 200, "at {}: {}", tab.url(), tab.text());
        assert_ne!(tab.path(), "/home", "the guest is no longer logged in");
        tab
    }
}
