use seam::prelude::*;

#[component(name = "booking")]
#[derive(Default)]
pub struct Booking;

#[methods]
impl Booking {
    #[begin]
    #[end]
    pub fn all_at_once(&self) {}

    #[create]
    fn prepare(&self) {}

    #[create]
    fn prepare_more(&self) {}

    #[factory]
    fn greeting(&self, name: &str) -> String {
        name.to_owned()
    }
}

fn main() {}
