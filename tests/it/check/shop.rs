//! The components that these tests check files against.

use std::collections::BTreeMap;

use seam::prelude::*;

pub const MODULE: &str = module_path!();

#[derive(Clone, Default, Reflect)]
pub struct Product {
    pub name: String,
    pub unit_price: i32,
    pub state: State,
    pub maker: Option<Maker>,
    pub tags: Vec<String>,
    #[reflect(secret)]
    pub margin: i32,
}

#[derive(Clone, Default, Reflect)]
pub struct Maker {
    pub country: String,
}

#[derive(Clone, Default, Reflect)]
pub enum State {
    #[default]
    InStock,
    SoldOut,
}

#[component(name = "catalogue")]
pub struct Catalogue {
    pub first: Product,
    pub by_code: BTreeMap<String, Product>,
    #[data_model]
    products: Vec<Product>,
}

impl Default for Catalogue {
    fn default() -> Self {
        let first = Product { maker: Some(Maker::default()), tags: vec!["new".into()], ..Product::default() };
        Self { by_code: [("a".to_owned(), first.clone())].into(), products: vec![first.clone()], first }
    }
}

#[methods]
impl Catalogue {
    pub fn choose(&self, chosen: Product, product: Out<Product>) {
        product.set(chosen);
    }

    pub fn is_open(&self) -> bool {
        true
    }

    pub fn order(&self) -> State {
        State::SoldOut
    }

    pub fn mark(&self, _state: State) {}

    pub fn next(&self) -> Result<Option<&'static str>> {
        if self.products.is_empty() {
            return Ok(None);
        }
        Ok(if self.first.unit_price > 0 { Some("payment") } else { Some("finished") })
    }

    pub fn computed(&self) -> String {
        self.first.name.clone()
    }

    pub fn set_query(&mut self, _text: String) {}

    #[raise_event("emptied")]
    pub fn clear(&mut self) {}

    #[factory]
    fn makers(&self) -> Vec<Maker> {
        vec![Maker::default()]
    }
}

#[component(name = "shop.stock.level")]
#[derive(Default)]
pub struct Level {
    pub count: i32,
}
