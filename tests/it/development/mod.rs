//! The error page, the debug page and the map.

mod debug_page;
mod error_page;
mod map;

use std::collections::BTreeMap;

use seam::prelude::*;
use seam::testing::TestApp;

use crate::kit::note;

#[component(name = "trip", scope = conversation)]
#[derive(Default)]
pub struct Trip {
    pub city: String,
    #[reflect(secret)]
    pub card: String,
    pub stops: Vec<u32>,
    pub extras: BTreeMap<String, String>,
}

#[methods]
impl Trip {
    #[begin]
    pub fn plan(
        &mut self,
        #[outject(scope = session)] api_key: Out<String>,
        #[outject(scope = session)] seat: Out<u32>,
    ) {
        (self.city, self.card, self.stops) = ("<b>Oslo</b>".into(), "classified-1".into(), (0..1000).collect());
        let extras = [
            ("password", "classified-2".into()),
            ("feed", "https://me:classified-3@x/".into()),
            ("diary", "z".repeat(9000)),
        ];
        self.extras = extras.into_iter().map(|(name, text)| (name.to_owned(), text)).collect();
        api_key.set(format!("classified-{}", 4));
        seat.set(14);
    }

    #[end(if_outcome = "paid")]
    pub fn pay(&self) -> &'static str {
        if self.city.is_empty() { "declined" } else { "paid" }
    }

    #[cancel]
    pub fn abandon(&self) {}

    #[post_activate]
    fn wake(&self) {
        note("woken");
    }
}

#[component(name = "pilot", scope = event)]
#[derive(Default)]
pub struct Pilot {
    pub mood: String,
}

#[methods]
impl Pilot {
    pub fn take_off(&self, excuse: Out<String>) -> Result<String> {
        excuse.set("fog".into());
        Err(Error::msg("the <runway> is closed").context("cannot take off"))
    }

    pub fn land(&self, excuse: In<String>) -> String {
        excuse.to_uppercase()
    }

    pub fn panic(&self) {
        assert!(!self.mood.is_empty(), "no mood");
    }
}

const HOME: &str = r##"<s:link action="#{trip.plan}">Plan</s:link>
<s:form><s:submit action="#{pilot.takeOff}">Fly</s:submit><s:submit action="#{pilot.panic}">Panic</s:submit></s:form>"##;

fn app() -> App {
    crate::kit::app(module_path!()).file("templates/home.html", HOME)
}

async fn develop(app: App) -> TestApp {
    crate::kit::start(app.set("stage", "dev")).await
}

#[tokio::test]
async fn none_of_it_exists_in_production_even_with_debug_on_or_in_development_with_it_off() {
    for (stage, debug) in [("prod", true), ("prod", false), ("dev", false)] {
        let app = TestApp::builder(app()).set("stage", stage).set("debug", debug).start().await;
        for path in ["/seam/debug", "/debug.seam", "/debug.xhtml", "/static/seam/debug.css", "/_seam/debug"] {
            assert_eq!(app.open(path).await.status(), 404, "{path} in {stage}");
        }
        let mut tab = app.open("/").await;
        tab.follow("Plan").await.press("Fly").await;
        assert_eq!(tab.status(), 500);
        tab.assert_no_text("take_off").assert_no_text("s:submit").assert_no_text("Oslo").assert_no_text("mod.rs");
    }
}
