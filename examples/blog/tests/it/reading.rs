//! Finding an entry, and coming back to it.

use crate::steps::{TOUR, start, texts};

#[tokio::test]
async fn an_entry_has_an_address_that_works_in_any_browser() {
    let app = start().await;
    let mut tab = app.open("/").await;
    assert_eq!(tab.follow("Darning a heel").await.url(), "/entry/darning-a-heel");

    for address in [tab.url(), "/entry?slug=darning-a-heel"] {
        assert_eq!(texts(&app.open(address).await, "h1"), ["Darning a heel"]);
    }
}

#[tokio::test]
async fn an_entry_is_formatted_with_the_blogs_own_headings_and_links() {
    let app = start().await;
    let mut tab = app.open(TOUR).await;

    assert_eq!(texts(&tab, ".prose h2"), ["Lists and links", "Quotations", "Code and tables"]);
    assert_eq!(texts(&tab, ".prose i"), ["stressed", "3.5 mm"]);
    tab.follow("how to darn a heel").await.assert_path("/entry/darning-a-heel");
}

#[tokio::test]
async fn the_entries_come_newest_first_a_page_at_a_time() {
    let app = start().await;
    let mut tab = app.open("/").await;
    assert_eq!(texts(&tab, ".teaser h2")[..2], ["A tour of Seam Text", "Darning a heel"]);
    tab.assert_text("Page 1 of 3").assert_no_text("Newer");

    assert_eq!(tab.follow("Older").await.url(), "/page/2");
    assert_eq!((texts(&tab, ".teaser").len(), tab.href("Newer"), tab.href("Selvedge")), (4, "/".into(), "/".into()));

    tab.follow("Older").await.assert_text("Page 3 of 3").assert_no_text("Older");
    assert_eq!(texts(&tab, ".teaser h2"), ["Scissors are not for paper", "Casting on"]);
    assert_eq!(tab.href("Newer"), "/page/2");
}

#[tokio::test]
async fn an_unknown_entry_or_page_is_not_found() {
    let app = start().await;
    for (address, said) in [
        ("/entry/nothing-here", "There is no such entry."),
        ("/entry/", "There is no such entry."),
        ("/entry", "There is no such entry."),
        ("/page/4", "There is no such page."),
        ("/page/0", "There is no such page."),
        ("/page/two", "There is no such page."),
        ("/page/99999999999999999999", "There is no such page."),
        ("/elsewhere", "Not found"),
    ] {
        let mut tab = app.open(address).await;
        assert_eq!(tab.assert_text(said).status(), 404, "at {address}");
        assert_eq!(tab.follow("See the latest entries").await.status(), 200);
    }
}
