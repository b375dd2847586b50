//! What a guest does on the booking example, with a check of each page that it leads to.
//!
//! The accounts are `guest0`, `guest1` and so on, with one password.

use anyhow::{Result, ensure};
use chrono::{Days, NaiveDate};
use serde::Serialize;

use super::browser::{Browser, Profile};

const PASSWORD: &str = "a quiet room";
/// The rows of one page of results.
pub const PAGE: usize = 10;

/// What a guest was told about a booking, which its row must agree with.
#[derive(Debug, Serialize)]
pub struct Confirmation {
    /// The confirmation number.
    pub number: u64,
    /// Whose it is.
    pub username: String,
    /// The hotel's name.
    pub hotel: String,
    /// The first night.
    pub checkin: NaiveDate,
    /// The morning after the last.
    pub checkout: NaiveDate,
    /// The name on the card.
    pub card_name: String,
}

impl Browser {
    /// Forgets any earlier user, and ends at the main page.
    pub async fn log_in(&mut self, account: usize) -> Result<()> {
        self.profile = Profile::default();
        let username = format!("guest{account}");
        self.open("/home").await?.press("Log in", &[("Username", &username), ("Password", PASSWORD)]).await?;
        self.expect(&format!("Welcome, {username}."))?;
        Ok(())
    }

    /// Gives the ids of the ten hotels that it shows.
    pub async fn search(&mut self, term: &str) -> Result<Vec<String>> {
        self.press("Find hotels", &[("Search", term)]).await?.expect(&format!(" value=\"{term}\""))?;
        let rows = self.between("<div id=\"results\">", "</ul>")?.split("<h2 id=\"hotel-").skip(1);
        let ids: Vec<_> = rows.map(|row| row.chars().take_while(char::is_ascii_digit).collect()).collect();
        ensure!(ids.len() == PAGE, "a search for `{term}` shows {} hotels", ids.len());
        Ok(ids)
    }

    pub async fn open_directory(&mut self, rows: usize) -> Result<()> {
        let links = self.open("/directory").await?.profile.page.matches("<td><a href=\"/directory?_action=").count();
        ensure!(links == rows, "the directory has {links} links, and should have {rows}");
        Ok(())
    }

    /// From the main page to the first step. It gives the hotel's name.
    pub async fn view_hotel(&mut self, row: usize) -> Result<String> {
        let listed = self.profile.page.split("<h2 id=\"hotel-").nth(row % PAGE + 1).unwrap_or("");
        let hotel = super::page::between(listed, ">", "</h2>").unwrap_or("").to_owned();
        self.follow("View hotel", row % PAGE).await?.expect(&format!("<h1>{hotel}</h1>"))?;
        Ok(hotel)
    }

    /// From the first step to the second.
    pub async fn choose(&mut self, hotel: &str) -> Result<()> {
        self.press("Book hotel", &[]).await?.expect(&format!("<h1>Book {hotel}</h1>"))?;
        Ok(())
    }

    /// From the second step to the third.
    pub async fn enter_details(&mut self, serial: usize) -> Result<()> {
        let [checkin, checkout] = [0, 2].map(|nights| (first_night(serial) + Days::new(nights)).to_string());
        let name = card_name(serial);
        let details = [
            ("Check in", checkin.as_str()),
            ("Check out", &checkout),
            ("Credit card number", "4000123412349876"),
            ("Name on card", &name),
        ];
        self.press("Proceed", &details).await?.expect(&format!("{name}, ending in 9876"))?.expect("for 2 nights")?;
        Ok(())
    }

    /// From the third step to the main page.
    pub async fn confirm(&mut self, account: usize, serial: usize, hotel: String) -> Result<Confirmation> {
        self.press("Confirm", &[]).await?;
        let number = self.between(&format!("Your confirmation number for {hotel} is "), ".")?.parse()?;
        self.expect(&format!("<h3 id=\"booking-{number}\">{hotel}</h3>"))?;
        let (username, checkin, card_name) = (format!("guest{account}"), first_night(serial), card_name(serial));
        Ok(Confirmation { number, username, hotel, checkin, checkout: checkin + Days::new(2), card_name })
    }

    /// From the main page to the third step. It gives the hotel's name.
    pub async fn review(&mut self, serial: usize) -> Result<String> {
        let hotel = self.view_hotel(serial).await?;
        self.choose(&hotel).await?;
        self.enter_details(serial).await?;
        Ok(hotel)
    }

    /// A whole booking, in eight requests. No two bookings of a run may have the same `serial`.
    pub async fn book(&mut self, account: usize, serial: usize) -> Result<Confirmation> {
        let hotel = self.review(serial).await?;
        self.confirm(account, serial, hotel).await
    }
}

fn card_name(serial: usize) -> String {
    format!("Guest {serial}")
}

/// Two stays of two nights begin each day, so at most four share a night, and the smallest hotel has five rooms.
fn first_night(serial: usize) -> NaiveDate {
    NaiveDate::from_ymd_opt(2090, 1, 1).expect("it is a date") + Days::new(serial as u64 / 2)
}
