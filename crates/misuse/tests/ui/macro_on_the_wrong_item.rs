use seam::prelude::*;

#[component(name = "step")]
pub enum Step {}

#[component(name = "holder")]
pub struct Holder<T>(T);

#[methods]
pub struct Booking;

#[exception]
pub fn fail() {}

fn main() {}
