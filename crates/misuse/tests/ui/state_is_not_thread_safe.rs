use seam::prelude::*;

#[component(name = "counter", scope = session)]
#[derive(Default)]
pub struct Counter {
    count: std::cell::Cell<u32>,
}

#[methods]
impl Counter {
    pub fn count(&self) -> u32 {
        self.count.get()
    }
}

fn main() {}
