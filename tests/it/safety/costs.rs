//! What requests cost the store and the container.

use std::collections::BTreeSet;

use seam::prelude::*;
use seam::testing::Request;

use super::setup::{MINUTE, Setup, Shop};
use super::shop::{choose, enter, log_in, note, shop};

/// The name and new size of each record that the work wrote or touched.
async fn written(shop: &Shop, work: impl Future) -> Vec<(String, usize)> {
    let before = shop.records().await;
    work.await;
    let changed = shop.records().await.into_iter().filter(|(key, row)| before.get(key) != Some(row));
    changed.map(|((_, name), (.., size))| (name, size)).collect()
}

pub async fn visitors_stay_within_their_limit_and_evict_no_input(setup: Setup) {
    let shop = setup.start_with(shop("").set("limits.visitors", 10)).await;
    let mut tab = shop.open("/browse").await;
    enter(&mut tab, "tea").await;

    for round in 0..25 {
        let browsers = [0, 1, 2, 3].map(|visitor| shop.node((round + visitor) % setup.nodes).browser());
        let visits =
            browsers.iter().flat_map(|browser| ["/browse", "/home"].map(|path| browser.send(Request::get(path))));
        assert!(futures_util::future::join_all(visits).await.iter().all(|answer| answer.status() == 200));
    }

    let sessions: BTreeSet<String> = shop.records().await.into_keys().map(|(session, _)| session).collect();
    assert_eq!(sessions.len(), 10 * setup.nodes + 1);
    tab.press("Confirm").await.assert_message("Thank you.");
}

pub async fn a_step_writes_as_much_beside_twenty_conversations_as_alone(setup: Setup) {
    let shop = setup.start().await;
    let mut tab = choose(&shop.browser(), "tea").await;
    let alone = written(&shop, enter(tab.back(), "jam")).await;

    for _ in 0..19 {
        tab.browser().open("/browse").await;
    }

    assert_eq!(alone.len(), 1);
    assert_eq!(written(&shop, enter(tab.back(), "ham")).await, alone);
}

pub async fn reading_writes_nothing_but_a_rare_new_expiry(setup: Setup) {
    let shop = setup.start().await;
    let mut tab = choose(&log_in(&shop.browser()).await.browser(), "tea").await;
    let revisions = async || shop.records().await.into_values().map(|(revision, ..)| revision).collect::<Vec<_>>();
    let before = revisions().await;

    shop.advance(MINUTE / 4);
    assert_eq!(written(&shop, tab.reload()).await, []);
    for _ in 0..3 {
        shop.advance(20 * MINUTE);
        assert_eq!(written(&shop, tab.reload()).await.len(), 2, "the session and the conversation");
        assert_eq!(written(&shop, tab.reload()).await, []);
    }

    assert_eq!(revisions().await, before);
    tab.press("Confirm").await.assert_message("Thank you.");
}

#[component(name = "catalogue", scope = event)]
#[derive(Default)]
struct Catalogue;

#[methods]
impl Catalogue {
    pub fn title(&self, #[inject(create)] currency: In<String>) -> String {
        format!("Prices in {}", *currency)
    }

    #[factory(scope = event)]
    fn rows(&self, count: In<u32>) -> Vec<u32> {
        (0..*count).collect()
    }
}

#[component(name = "bank", scope = stateless)]
#[derive(Default)]
struct Bank;

#[methods]
impl Bank {
    #[factory(scope = stateless)]
    async fn currency(&self, contexts: Use<Contexts>) -> Result<String> {
        note(&contexts, "injected").await.map(|()| "EUR".to_owned())
    }
}

#[component(name = "wishes", scope = session)]
#[derive(Default)]
struct Wishes {
    pub is_made: bool,
}

#[methods]
impl Wishes {
    #[create]
    async fn create(&mut self, contexts: Use<Contexts>) -> Result<()> {
        self.is_made = true;
        note(&contexts, "wishes").await
    }
}

pub async fn a_page_pays_only_for_what_it_names(setup: Setup) {
    let app = shop("").with(Module::new(module_path!())).file("templates/wishes.html", "{{ wishes.is_made }}");
    let app = app.file("templates/list.html", "{% for row in rows %}<p>{{ row }} {{ catalogue.title }}{% endfor %}");
    let shop = setup.start_with(app).await;
    let mut tab = log_in(&shop.browser()).await;
    shop.probe.notes("");

    let mut notes = Vec::new();
    for count in [5, 500] {
        assert_eq!(tab.open(&format!("/list?count={count}")).await.find_all("p").len(), count);
        notes.push(shop.probe.notes(""));
    }

    assert_eq!(notes, [["injected"], ["injected"]]);
    tab.open("/wishes").await.assert_text("true");
    assert_eq!(shop.probe.notes(""), ["wishes"]);
    assert!(written(&shop, tab.open("/add")).await.iter().all(|(name, _)| name == "v/tally"));
}
