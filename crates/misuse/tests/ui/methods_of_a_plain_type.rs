use seam::prelude::*;

pub struct Booking;

#[methods]
impl Booking {
    pub fn confirm(&self) {}
}

fn main() {}
