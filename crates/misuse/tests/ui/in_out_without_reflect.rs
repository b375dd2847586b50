use seam::prelude::*;

#[component(name = "booking")]
#[derive(Default)]
pub struct Booking;

#[derive(Clone)]
pub struct Hotel;

#[methods]
impl Booking {
    pub fn rename(&self, _hotel: InOut<Hotel>) {}
}

fn main() {}
