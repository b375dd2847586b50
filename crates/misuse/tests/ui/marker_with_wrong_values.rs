use seam::prelude::*;

#[component(name = "booking")]
#[derive(Default)]
pub struct Booking;

#[methods]
impl Booking {
    #[observer]
    fn on_nothing(&self) {}

    #[observer(confirmed)]
    fn on_confirmed(&self) {}

    #[restrict("identity.loggedIn")]
    pub fn edit(&self) {}

    #[factory("my hotels")]
    fn hotels(&self) {}

    #[end(if_outcome = confirmed, root, root)]
    pub fn confirm(&self) {}

    #[intercept]
    pub fn audit(&self) {}
}

fn main() {}
