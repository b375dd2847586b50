use seam::prelude::*;

#[component(name = "booking", scope = conversation)]
#[derive(Default)]
pub struct Booking;

#[derive(Clone, Reflect)]
pub struct Hotel;

#[component(name = "search")]
#[derive(Default)]
pub struct Search;

#[methods]
impl Booking {
    pub fn select(&self, _hotel: Out<Option<Hotel>>) {}

    #[factory]
    fn hotels(&self) -> Result<Vec<Hotel>> {
        Ok(Vec::new())
    }
}

#[methods]
impl Search {
    pub fn remember(&self, #[outject(scope = session)] _favourite: Out<Hotel>) {}
}

fn main() {}
