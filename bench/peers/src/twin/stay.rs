//! The details of a booking: as typed, and once they are valid.

use chrono::{Days, NaiveDate};
use serde::{Deserialize, Serialize};

#[derive(Serialize, Deserialize)]
pub struct Stay {
    pub checkin: NaiveDate,
    pub checkout: NaiveDate,
    pub beds: i32,
    /// Empty until the form has been accepted.
    pub card: String,
    pub name: String,
}

impl Stay {
    pub fn one_night(checkin: NaiveDate) -> Self {
        Self { checkin, checkout: checkin + Days::new(1), beds: 1, card: String::new(), name: String::new() }
    }

    pub fn nights(&self) -> i64 {
        (self.checkout - self.checkin).num_days()
    }

    pub fn card_ending(&self) -> &str {
        self.card.get(12..).unwrap_or("")
    }

    pub fn is_complete(&self, today: NaiveDate) -> bool {
        !self.card.is_empty() && self.checkin >= today
    }
}

/// The form of `/book`. It is read by its HTML names, and shown to the template by its Rust ones.
#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Details {
    #[serde(rename = "_token", skip_serializing)]
    pub token: String,
    #[serde(rename = "_action", skip_serializing)]
    pub button: String,
    #[serde(rename(deserialize = "booking.checkinDate"))]
    checkin: String,
    #[serde(rename(deserialize = "booking.checkoutDate"))]
    checkout: String,
    #[serde(rename(deserialize = "booking.beds"))]
    beds: String,
    #[serde(rename(deserialize = "booking.creditCard"))]
    card: String,
    #[serde(rename(deserialize = "booking.cardName"))]
    name: String,
    #[serde(skip_deserializing)]
    checkin_error: Option<&'static str>,
    #[serde(skip_deserializing)]
    checkout_error: Option<&'static str>,
    #[serde(skip_deserializing)]
    beds_error: Option<&'static str>,
    #[serde(skip_deserializing)]
    card_error: Option<&'static str>,
    #[serde(skip_deserializing)]
    name_error: Option<&'static str>,
}

impl Details {
    pub fn of(stay: &Stay) -> Self {
        Self {
            checkin: stay.checkin.to_string(),
            checkout: stay.checkout.to_string(),
            beds: stay.beds.to_string(),
            card: stay.card.clone(),
            name: stay.name.clone(),
            ..Self::default()
        }
    }

    /// Gives the stay, or notes what is wrong beside each field.
    pub fn validate(&mut self, today: NaiveDate) -> Option<Stay> {
        let (checkin, checkout) = (self.checkin.parse::<NaiveDate>().ok(), self.checkout.parse::<NaiveDate>().ok());
        let beds = self.beds.parse().ok().filter(|beds| (1..=3).contains(beds));
        self.checkin_error = match checkin {
            None => Some("Check in must be a date."),
            Some(date) => (date < today).then_some("Check in must not be in the past."),
        };
        self.checkout_error = match checkin.zip(checkout).map(|(from, to)| (to - from).num_days()) {
            Some(..1) => Some("Check out must be later than check in."),
            Some(366..) => Some("A stay can have at most 365 nights."),
            _ => checkout.is_none().then_some("Check out must be a date."),
        };
        self.beds_error = beds.is_none().then_some("Beds must be from 1 to 3.");
        let is_card = self.card.len() == 16 && self.card.bytes().all(|byte| byte.is_ascii_digit());
        self.card_error = (!is_card).then_some("A card number has 16 digits.");
        let is_name = (1..=100).contains(&self.name.trim().chars().count());
        self.name_error = (!is_name).then_some("Name on card must have from 1 to 100 characters.");
        if self.checkin_error.or(self.checkout_error).or(self.card_error).or(self.name_error).is_some() {
            return None;
        }
        let (card, name) = (self.card.clone(), self.name.trim().to_owned());
        Some(Stay { checkin: checkin?, checkout: checkout?, beds: beds?, card, name })
    }
}
