use seam::prelude::*;

#[derive(Clone, Reflect)]
pub struct Nights(pub u32);

#[derive(Clone, Reflect)]
pub struct Page<T> {
    pub rows: Vec<T>,
}

fn main() {}
