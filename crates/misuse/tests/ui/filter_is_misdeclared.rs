use seam::prelude::*;

#[component(name = "audit", scope = application, filter)]
#[derive(Default)]
pub struct Audit;

#[component(name = "guard", scope = application, filter(inside = "audit"))]
#[derive(Default)]
pub struct Guard;

fn main() {}
