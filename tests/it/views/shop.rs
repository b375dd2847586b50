//! The components that the pages in these tests show and change.

use std::collections::BTreeMap;

use seam::Decimal;
use seam::chrono::{DateTime, NaiveDate, NaiveDateTime, NaiveTime, Utc};
use seam::prelude::*;
use serde::{Deserialize, Serialize};

use crate::kit::note;

#[derive(Clone, Copy, Default, Reflect, Serialize, Deserialize)]
pub enum Size {
    #[default]
    Small,
    ExtraLarge,
}

#[component(name = "guest", scope = session)]
#[derive(Default)]
pub struct Guest {
    #[constraint(not_null, length(min = 2, max = 8))]
    pub first_name: String,
    pub remark: String,
    pub nickname: Option<String>,
    #[constraint(email)]
    #[reflect(label = "E-mail")]
    pub email: String,
    #[constraint(pattern = "[A-Z]+")]
    pub code: String,
    #[constraint(range(min = 1, max = 4))]
    pub beds: Option<u8>,
    pub age: u8,
    pub height: Option<f64>,
    pub budget: Option<Decimal>,
    pub voucher: Option<uuid::Uuid>,
    pub arrival: Option<NaiveDate>,
    pub departure: Option<NaiveDate>,
    pub alarm: Option<NaiveTime>,
    pub dinner: Option<NaiveDateTime>,
    pub call: Option<DateTime<Utc>>,
    pub smokes: bool,
    pub size: Size,
    pub extras: Vec<String>,
    #[reflect(secret)]
    pub password: String,
    #[reflect(read_only)]
    pub rank: u8,
}

#[methods]
impl Guest {
    pub fn has_password(&self, password: &str) -> bool {
        self.password == password
    }
}

#[derive(Clone, Reflect, Serialize, Deserialize)]
pub struct Item {
    #[reflect(key)]
    pub name: String,
    #[constraint(max = 9)]
    pub qty: u32,
    pub price: Decimal,
    #[reflect(secret)]
    pub supplier: String,
}

fn item(name: &str, qty: u32) -> Item {
    Item { name: name.into(), qty, price: Decimal::new(250, 2), supplier: "hush-hush".into() }
}

#[methods]
impl Item {
    pub fn total(&self) -> Decimal {
        self.price * Decimal::from(self.qty)
    }

    pub async fn stock(&self) -> u32 {
        note(format!("stock {}", self.name));
        tokio::task::yield_now().await;
        self.qty * 10
    }

    pub async fn is_scarce(&self) -> bool {
        tokio::task::yield_now().await;
        self.qty < 2
    }

    pub fn double(&mut self) {
        self.qty *= 2;
    }
}

#[component(name = "cart", scope = session)]
pub struct Cart {
    pub items: Vec<Item>,
    pub tags: Vec<String>,
    pub prices: Vec<Decimal>,
    pub limits: BTreeMap<String, u32>,
}

impl Default for Cart {
    fn default() -> Self {
        Self {
            items: vec![item("pear", 1), item("apple", 2), item("fig", 3)],
            tags: vec!["ripe".into(), "cheap".into()],
            prices: vec![Decimal::new(110, 2), Decimal::new(2000, 2)],
            limits: [("day".into(), 5), ("week".into(), 20)].into(),
        }
    }
}

#[methods]
impl Cart {
    pub fn remove(&mut self, item: Item) {
        note(format!("remove {} {}", item.name, item.qty));
        self.items.retain(|other| other.name != item.name);
    }

    pub fn reverse(&mut self) {
        self.items.reverse();
    }
}

#[component(name = "menu", scope = session)]
#[derive(Default)]
pub struct Menu {
    #[data_model]
    pub dishes: Option<Vec<Item>>,
    #[selection]
    dish: Option<Item>,
}

#[methods]
impl Menu {
    #[factory("dishes")]
    fn load(&mut self) {
        self.dishes = Some(vec![item("soup", 1), item("pie", 1)]);
    }

    pub fn count(&mut self) {
        note(self.dishes.iter().flatten().map(|dish| dish.qty).sum::<u32>());
    }

    pub fn order(&self) {
        note(format!("order {}", self.dish.as_ref().map_or("nothing", |dish| &dish.name)));
    }
}

#[component(name = "clerk")]
#[derive(Default)]
pub struct Clerk;

#[methods]
impl Clerk {
    pub fn save(&self) {
        note("save");
    }

    pub fn say(&self, text: String) -> String {
        note(&text);
        text
    }

    pub fn mutter(&self, text: Option<String>) {
        note(format!("{text:?}"));
    }

    pub fn announce(&self, messages: Use<Messages>) {
        messages.warn("<b>Two</b>");
        messages.info("One");
        messages.error("Three");
        messages.add(Severity::Fatal, "Four");
    }

    pub fn object(&self, messages: Use<Messages>) {
        messages.info("Sorry.");
        messages.field_error("remark", "Too rude.");
    }

    #[begin]
    pub fn begin(&self) {}

    #[begin(nested)]
    pub fn nest(&self) {}

    #[end]
    pub fn end(&self) {}

    pub fn quick(&self) -> u8 {
        note("quick");
        1
    }

    pub async fn slow(&self) -> u8 {
        note("slow");
        tokio::task::yield_now().await;
        2
    }

    pub fn broken(&self) -> Result<u8> {
        Err(Error::new(ErrorKind::EntityNotFound, "no such thing"))
    }

    #[factory(scope = event)]
    async fn offer(&self) -> Item {
        note("offer");
        tokio::task::yield_now().await;
        item("plum", 4)
    }

    #[factory(scope = event)]
    fn crates(&self) -> Vec<Item> {
        (0..300).map(|number| item(&format!("c{number}"), number % 3)).collect()
    }

    #[observer("seam.validationFailed")]
    fn sigh(&self) {
        note("failed");
    }
}

#[component(name = "shouting")]
#[derive(Default)]
pub struct Shouting;

#[methods]
impl Shouting {
    pub fn as_object(&self, text: &str) -> String {
        text.to_lowercase()
    }

    pub fn as_string(&self, value: &str) -> String {
        value.to_uppercase()
    }

    pub fn validate(&self, value: &str) -> Result<()> {
        if value.contains('!') { Err(Error::new(ErrorKind::Validation, "Too loud.")) } else { Ok(()) }
    }
}
