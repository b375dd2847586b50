use seam::prelude::*;

#[component(name = "booking")]
#[derive(Default)]
pub struct Booking;

impl Booking {
    #[begin]
    pub fn start(&self, #[inject(name = "user")] _name: In<String>) {}
}

fn main() {}
