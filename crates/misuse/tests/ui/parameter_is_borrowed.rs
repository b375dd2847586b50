use seam::prelude::*;

#[component(name = "booking")]
#[derive(Default)]
pub struct Booking;

#[methods]
impl Booking {
    pub fn rename(&self, name: &mut String) {
        name.clear();
    }

    pub fn greet(&self, _name: &In<String>) {}

    pub fn search(&self, _city: Option<&str>) {}
}

fn main() {}
