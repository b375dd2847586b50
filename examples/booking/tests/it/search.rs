//! Finding hotels.

use seam::testing::Tab;

use crate::steps::*;

fn hotels(tab: &Tab) -> Vec<String> {
    texts(tab, "#hotels h2")
}

#[actix_web::test]
async fn an_empty_search_lists_every_hotel_ten_a_page() {
    let app = start().await;
    let mut tab = demo(&app).await.open("/main").await;

    let mut pages = vec![hotels(tab.press("Find hotels").await)];
    while tab.find(".pager button:last-of-type:not([disabled])").is_some() && pages.len() < 10 {
        pages.push(hotels(tab.press("Next").await));
    }

    assert_eq!(pages.iter().map(Vec::len).collect::<Vec<_>>(), [10, 10, 10, 2]);
    assert_eq!(pages.concat(), query(&app, "SELECT name FROM hotel WHERE rooms >= 5 ORDER BY name").await);
    assert_eq!(hotels(tab.press("Previous").await), pages[2]);
    tab.reload().await.assert_text("Page 3 of 4");
}

#[actix_web::test]
async fn a_search_matches_names_and_places_from_the_first_page() {
    let app = start().await;
    let mut tab = demo(&app).await.open("/main").await;
    tab.press("Next").await;

    tab.fill("Search", "e").press_enter().await.assert_text("Page 1 of");

    assert_eq!(hotels(tab.fill("Search", "HERON").press("Find hotels").await), [HERON]);
    tab.fill("Search", " lisbon ").press("Find hotels").await;
    assert_eq!(hotels(&tab), ["Cartographer House", "Night Tram Hotel", "Tilemaker Lofts"]);
}

#[actix_web::test]
async fn what_is_searched_for_is_only_text() {
    let app = start().await;
    let mut tab = demo(&app).await.open("/main").await;
    for text in ["%", "_", "!a", "' OR ''='", "#{user.name}", "{{ 7 }}", "\"><b>"] {
        tab.fill("Search", text).press("Find hotels").await;

        tab.assert_text("No hotel matches that.");
        assert_eq!(tab.value("Search"), text);
    }
}

#[actix_web::test]
async fn a_link_opens_its_hotel_after_another_tab_has_searched() {
    let app = start().await;
    let mut tab = demo(&app).await.open("/main").await;
    tab.duplicate().fill("Search", "Lisbon").press("Find hotels").await;

    tab.within(HERON).follow("View hotel").await;

    assert_eq!(texts(&tab, "h1"), [HERON]);
}
