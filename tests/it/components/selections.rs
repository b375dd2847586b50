//! Several data models in one component, each with a selection of its own.

use std::collections::BTreeMap;

use seam::prelude::*;

use crate::kit::{app, note, notes, start};

#[component(name = "buffet", scope = session)]
#[derive(Default)]
struct Buffet {
    #[data_model]
    wines: Option<Vec<String>>,
    #[data_model]
    cheeses: Option<BTreeMap<String, u8>>,
    #[selection(model = "wines")]
    wine: Option<String>,
    #[selection_index(model = "wines")]
    position: Option<usize>,
    #[selection(model = "cheeses")]
    price: Option<u8>,
    #[selection_index(model = "cheeses")]
    cheese: Option<String>,
}

#[methods]
impl Buffet {
    #[factory("wines")]
    fn lay(&mut self) {
        self.wines = Some(vec!["red".into(), "white".into()]);
        self.cheeses = Some(BTreeMap::from([("brie".into(), 4), ("feta".into(), 3)]));
    }

    pub fn taste(&mut self) {
        let wine = self.wine.take().zip(self.position.take()).map(|(wine, at)| format!("{at}={wine}"));
        let cheese = self.cheese.take().zip(self.price.take()).map(|(cheese, price)| format!("{cheese}={price}"));
        note(format!("{}/{}", wine.unwrap_or_default(), cheese.unwrap_or_default()));
    }

    pub fn uncork(&mut self) {
        (self.wine, self.position) = (None, None);
        self.wines.get_or_insert_default().push("port".into());
    }
}

const HOME: &str = r##"<s:form>
  {% for wine in wines %}<s:submit action="#{buffet.taste}">Sip {{ wine }}</s:submit>{% endfor %}
  {% for cheese, price in cheeses %}<s:submit action="#{buffet.taste}">Try {{ cheese }}</s:submit>{% endfor %}
  <s:submit action="#{buffet.taste}">Again</s:submit>
  <s:submit action="#{buffet.uncork}">Uncork</s:submit>
</s:form>"##;

async fn tasted(buttons: &[&str]) -> Vec<String> {
    let app = start(app(module_path!()).file("templates/home.html", HOME)).await;
    let mut tab = app.open("/").await;
    for button in buttons {
        tab.press(button).await;
    }
    notes()
}

#[actix_web::test]
async fn a_click_selects_in_its_own_model_only() {
    assert_eq!(tasted(&["Sip white", "Try brie", "Sip red"]).await, ["1=white/", "1=white/brie=4", "0=red/brie=4"]);
    assert_eq!(tasted(&["Try feta"]).await, ["/feta=3"]);
}

#[actix_web::test]
async fn new_rows_in_one_model_leave_the_others_selection() {
    let notes = tasted(&["Sip red", "Try feta", "Uncork", "Again", "Sip port"]).await;
    assert_eq!(notes, ["0=red/", "0=red/feta=3", "/feta=3", "2=port/feta=3"]);
}
