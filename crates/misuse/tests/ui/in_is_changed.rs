use seam::prelude::*;

#[component(name = "booking")]
#[derive(Default)]
pub struct Booking;

#[derive(Clone, Reflect)]
pub struct Hotel {
    pub name: String,
}

#[methods]
impl Booking {
    pub fn rename(&self, hotel: In<Hotel>) {
        hotel.name = String::new();
    }
}

fn main() {}
