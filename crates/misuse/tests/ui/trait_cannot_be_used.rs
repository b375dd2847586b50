use seam::prelude::*;

#[methods]
pub trait Rates {
    #[transactional]
    fn per_night(&self) -> u32;

    fn per_week(&self) -> u32 {
        7 * self.per_night()
    }
}

fn main() {}
