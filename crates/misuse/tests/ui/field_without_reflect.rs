use seam::prelude::*;

#[derive(Clone)]
pub struct Address;

#[derive(Clone, Reflect)]
pub struct Hotel {
    pub address: Address,
}

fn main() {}
