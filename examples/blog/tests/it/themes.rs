//! The theme switcher.

use std::time::Duration;

use seam::testing::Tab;

use crate::steps::{TOUR, start, texts};

fn stylesheet(tab: &Tab) -> String {
    tab.find("link[href*=themes]").unwrap().attribute("href").unwrap().to_owned()
}

#[tokio::test]
async fn each_theme_has_its_stylesheet_and_choosing_one_stays_on_the_page() {
    let app = start().await;
    let mut tab = app.open("/page/2").await;
    assert_eq!(texts(&tab, "[aria-pressed=true]"), ["Paper"]);

    for (label, name) in [("Night", "night"), ("Large print", "large"), ("Paper", "paper")] {
        tab.press(label).await.assert_path("/page/2");
        assert_eq!(texts(&tab, "[aria-pressed=true]"), [label]);
        assert!(stylesheet(&tab).contains(name));
        assert_eq!(app.open(&stylesheet(&tab)).await.status(), 200);
    }
}

#[tokio::test]
async fn a_theme_is_one_readers_and_outlasts_their_session() {
    let app = start().await;
    let mut tab = app.open(TOUR).await;
    tab.press("Night").await.assert_path(TOUR);

    app.advance(Duration::from_secs(24 * 60 * 60));

    assert!(stylesheet(tab.open("/").await).contains("night"));
    assert!(stylesheet(&app.open("/").await).contains("paper"));
}
