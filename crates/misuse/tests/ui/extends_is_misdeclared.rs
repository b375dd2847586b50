use seam::prelude::*;

#[component(name = "both")]
#[derive(Default)]
pub struct Both {
    #[extends]
    open: Query,
    #[extends]
    closed: Query,
}

#[component(name = "sloppy")]
#[derive(Default)]
pub struct Sloppy {
    #[extends("from Album", order = title, sortable(title))]
    query: Query,
}

#[component(name = "plain")]
#[derive(Default)]
pub struct Plain {
    #[extends]
    name: String,
}

fn main() {}
