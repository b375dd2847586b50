use seam::prelude::*;

#[component(name = "booking")]
#[derive(Default)]
pub struct Booking;

pub enum Outcome {
    Confirmed,
}

#[methods]
impl Booking {
    pub async fn confirm(&self) -> Result<Outcome> {
        Ok(Outcome::Confirmed)
    }

    pub fn check(&self) -> Result<(), String> {
        Ok(())
    }
}

fn main() {}
