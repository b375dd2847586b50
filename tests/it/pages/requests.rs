//! What a request can and cannot make the application do.

use std::collections::BTreeMap;

use seam::prelude::*;
use seam::testing::Request;

use super::site::{Site, site};
use crate::kit::{note, notes};

const HERE: &str = module_path!();

#[component(name = "rack", scope = session)]
#[derive(Default)]
struct Rack {
    #[data_model]
    wines: Option<Vec<String>>,
    #[selection]
    chosen: Option<String>,
    #[selection_index]
    position: Option<usize>,
}

#[methods]
impl Rack {
    #[factory("wines")]
    fn stock(&mut self) {
        self.wines = Some(vec!["red".into(), "white".into()]);
    }

    pub fn pick(&mut self, row: &str) {
        note(format!("{row} {:?} {:?}", self.chosen, self.position));
    }

    pub fn drink(&mut self) {
        self.wines.get_or_insert_default().pop();
    }
}

#[tokio::test]
async fn a_link_in_a_row_selects_it_unless_the_row_is_gone() {
    let rows = r##"{% for wine in wines %}<s:link action="#{rack.pick(wine)}">{{ wine }}</s:link>{% endfor %}
        <s:link action="#{rack.drink}">Drink</s:link>"##;
    let mut tab = site(HERE, "").view("a", rows).launch().await.open("/a").await;

    tab.follow("white").await;
    assert_eq!(notes(), [r#"white Some("white") Some(1)"#]);

    tab.follow("Drink").await.back().follow("white").await.assert_message("That item is no longer there.");
    assert_eq!(notes(), [""; 0]);
}

#[component(name = "menu", scope = session)]
#[derive(Default)]
struct Menu {
    #[data_model]
    prices: Option<BTreeMap<String, u32>>,
    #[selection]
    price: u32,
    #[selection_index]
    dish: String,
}

#[methods]
impl Menu {
    #[factory("prices")]
    fn print(&mut self) {
        self.prices = Some([("pie".into(), 7), ("soup".into(), 4)].into());
    }

    pub fn pick(&mut self) {
        note(format!("{} {}", self.dish, self.price));
    }
}

#[tokio::test]
async fn a_row_of_a_map_is_selected_by_its_key() {
    let rows = r##"{% for dish, price in prices %}<s:link action="#{menu.pick}">{{ dish }}</s:link>{% endfor %}"##;
    site(HERE, "").view("a", rows).launch().await.open("/a").await.follow("soup").await;
    assert_eq!(notes(), ["soup 4"]);
}

#[tokio::test]
async fn a_post_needs_a_token_unless_its_page_opts_out() {
    let pages = r##"<page view-id="/hooks/*" token-required="false" action="#{probe.note(event)}"><param name="event"/></page>
        <page view-id="/hooks/strict" token-required="true"/>"##;
    let browser = site(HERE, pages).view("hooks/paid", "").view("hooks/strict", "").launch().await.browser();

    for (path, status) in [("/a", 403), ("/hooks/strict", 403), ("/hooks/paid", 200)] {
        assert_eq!(browser.send(Request::post(path).form([("event", path)])).await.status(), status, "{path}");
    }
    assert_eq!(notes(), ["/hooks/paid"]);
}
