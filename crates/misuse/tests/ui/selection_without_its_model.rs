use seam::prelude::*;

#[component(name = "search")]
#[derive(Default)]
pub struct Search {
    #[selection]
    pub city: String,
}

#[component(name = "trip")]
#[derive(Default)]
pub struct Trip {
    #[data_model]
    pub cities: Vec<String>,
    #[data_model(scope = session)]
    pub hotels: Vec<String>,
    #[selection]
    pub city: String,
    #[selection_index(model = "hotel")]
    pub position: usize,
}

fn main() {}
