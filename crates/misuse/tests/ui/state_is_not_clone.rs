use seam::prelude::*;

#[component(name = "report", scope = session)]
#[derive(Default)]
pub struct Report {
    file: Option<std::fs::File>,
}

fn main() {}
