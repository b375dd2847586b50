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

#[actix_web::test]
async fn the_directory_lists_the_hotels_as_they_are_now_and_opens_each() {
    let app = start().await;
    app.browser().open("/directory").await.assert_path("/home");
    let mut tab = demo(&app).await.open("/main").await;
    tab.follow("All hotels").await;

    query(&app, "UPDATE hotel SET name = 'Zinc Roof Inn' WHERE city = 'Ghent' RETURNING name").await;

    assert_eq!(texts(tab.reload().await, "td a"), query(&app, "SELECT name FROM hotel ORDER BY name").await);
    assert_eq!(texts(&tab, "tbody tr:last-child td"), ["Zinc Roof Inn", "Ghent", "Belgium", "€110.00"]);
    tab.follow("Zinc Roof Inn").await.assert_path("/hotel").assert_text("17 Foundry Lane");
}
