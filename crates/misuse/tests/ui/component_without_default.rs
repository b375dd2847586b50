use seam::prelude::*;

#[component(name = "booking", scope = conversation)]
pub struct Booking {
    pub nights: u32,
}

fn main() {}
