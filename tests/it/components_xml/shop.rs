//! The components that the files configure.

use std::collections::{BTreeMap, BTreeSet};

use indexmap::IndexMap;
use seam::Namespace;
use seam::prelude::*;

use crate::kit;

pub fn app() -> App {
    kit::app(module_path!())
        .namespace(Namespace::new("urn:shop"))
        .namespace(Namespace::new("urn:acme").prefix("com.acme"))
}

pub fn configured(body: &str) -> App {
    app().file("components.xml", kit::xml(body))
}

#[derive(Clone, Default, Reflect)]
pub enum Currency {
    #[default]
    Euro,
    SwissFranc,
}

#[component(name = "till")]
#[derive(Default)]
pub struct Till {
    pub shop_name: String,
    pub float: u32,
    pub rate: f64,
    pub open: bool,
    pub currency: Currency,
    pub coins: Vec<u32>,
    pub staff: BTreeSet<String>,
    pub prices: IndexMap<String, u32>,
    pub shelves: BTreeMap<u8, String>,
    pub greeting: Option<Expression>,
}

#[component(name = "kiosk")]
pub struct Kiosk {
    pub sign: String,
    pub hatches: u8,
    pub open: bool,
    pub owner: Option<String>,
    pub papers: Vec<String>,
    pub slots: Vec<Option<u8>>,
    pub accepted: Vec<Currency>,
    pub change: BTreeMap<String, Currency>,
    pub calls: Vec<Expression>,
}

impl Default for Kiosk {
    fn default() -> Self {
        Self {
            sign: "News".to_owned(),
            hatches: 2,
            open: true,
            owner: Some("Al".to_owned()),
            papers: vec!["Post".to_owned()],
            slots: Vec::new(),
            accepted: Vec::new(),
            change: BTreeMap::new(),
            calls: Vec::new(),
        }
    }
}

#[component(installed = false)]
#[derive(Default)]
pub struct CardReader {
    pub port: u16,
}

#[component(name = "reader", installed = false, precedence = mock)]
#[derive(Default)]
pub struct FakeReader;

#[component(name = "scales", installed = false)]
#[derive(Default)]
pub struct KitchenScales {
    pub unit: String,
}

#[component(name = "com.acme.frontDoor")]
#[derive(Default)]
pub struct Entrance {
    pub width: u8,
}
