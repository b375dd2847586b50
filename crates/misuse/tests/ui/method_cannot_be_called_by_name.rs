use seam::prelude::*;

#[component(name = "booking")]
#[derive(Default)]
pub struct Booking;

#[methods]
impl Booking {
    #[begin]
    pub fn start() {}

    pub fn greet(_name: In<String>) {}

    pub fn finish(self) {}

    pub fn note<T: ToString>(&self, _text: T) {}

    pub fn nights(&self) -> impl Iterator<Item = u32> {
        1..3
    }
}

fn main() {}
