use seam::prelude::*;

#[component(name = "booking")]
#[derive(Default)]
pub struct Booking;

#[methods]
impl Booking {
    #[begn]
    pub fn start(&self) {}

    #[Begin]
    pub fn restart(&self) {}

    #[begin(jion)]
    pub fn resume(&self) {}

    #[transactional(requierd)]
    pub fn save(&self, #[injct(create)] _name: In<String>) {}
}

fn main() {}
