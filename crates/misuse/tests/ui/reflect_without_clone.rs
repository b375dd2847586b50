use seam::prelude::*;

#[derive(Reflect)]
pub struct Hotel {
    pub name: String,
}

fn main() {}
