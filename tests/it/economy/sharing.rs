//! Stored values that several requests read.

use std::sync::atomic::{AtomicUsize, Ordering};

use seam::prelude::*;
use serde::{Deserialize, Serialize};

use crate::kit::{app, start};

static READS: AtomicUsize = AtomicUsize::new(0);

fn counted<'de, D: serde::Deserializer<'de>>(from: D) -> Result<u32, D::Error> {
    READS.fetch_add(1, Ordering::Relaxed);
    u32::deserialize(from)
}

#[derive(Clone, Default, Reflect, Serialize, Deserialize)]
struct Count {
    #[serde(deserialize_with = "counted")]
    pub stored: u32,
    #[serde(skip)]
    pub passing: u32,
}

#[component(name = "tally", scope = session)]
#[derive(Default)]
struct Tally {
    pub count: Count,
}

#[methods]
impl Tally {
    pub fn add(&mut self) {
        self.count = Count { stored: self.count.stored + 1, passing: self.count.passing + 1 };
    }

    pub fn fail(&mut self) -> Result<()> {
        self.add();
        Err(Error::msg("no"))
    }
}

#[tokio::test]
async fn a_revision_is_read_once_and_no_request_changes_it_for_another() {
    let page = r##"<p>{{ tally.count.stored }} {{ tally.count.passing }}</p>
        <s:form><s:submit action="#{tally.add}">Add</s:submit><s:submit action="#{tally.fail}">Fail</s:submit></s:form>"##;
    let app = start(app(module_path!()).file("templates/home.html", page)).await;
    let browser = app.browser();
    browser.open("/home").await.press("Add").await.assert_text("1 1");

    for _ in 0..3 {
        let mut tab = browser.open("/home").await;
        tab.assert_text("1 0");
        assert_eq!(tab.press("Fail").await.status(), 500);
    }
    assert_eq!(READS.load(Ordering::Relaxed), 1);

    browser.open("/home").await.press("Add").await;
    browser.open("/home").await.assert_text("2 0");
    assert_eq!(READS.load(Ordering::Relaxed), 2);
}
