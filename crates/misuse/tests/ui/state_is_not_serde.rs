use seam::prelude::*;

#[derive(Clone, Reflect)]
pub struct Hotel;

#[component(name = "booking", scope = conversation)]
#[derive(Default)]
pub struct Booking {
    pub hotel: Option<Hotel>,
    started: Option<std::time::Instant>,
}

fn main() {}
