use seam::prelude::*;

#[component(name = "booking")]
#[derive(Default)]
pub struct Booking;

#[derive(Clone)]
pub struct Hotel;

#[methods]
impl Booking {
    pub fn select(&self, _chosen: Hotel) {}

    pub fn book(&self, _hotel: In<Hotel>) {}
}

fn main() {}
