use seam::prelude::*;

#[component(name = "booking")]
#[derive(Default)]
pub struct Booking;

#[derive(Clone, Reflect)]
pub struct Hotel;

#[methods]
impl Booking {
    pub fn book(&self, _hotel: Use<Hotel>) {}
}

fn main() {}
