//! The author's pages.

use seam::testing::Tab;

use crate::steps::{TOUR, author, start, texts};

async fn draft(tab: &mut Tab, title: &str, text: &str) {
    tab.follow("Write").await.fill("Title", title).fill("Summary", "In short.").fill("Text", text);
}

#[tokio::test]
async fn writing_needs_a_login_which_then_leads_back() {
    let app = start().await;
    app.open(TOUR).await.assert_no_text("Edit");
    app.open("/write").await.assert_path("/login");

    let mut tab = app.open("/entry/casting-on/edit").await;
    tab.fill("Username", "demo").fill("Password", "wrong").press("Log in").await.assert_message("is wrong");
    tab.fill("Password", "demo").press("Log in").await.assert_path("/entry/casting-on/edit");
    assert_eq!(tab.value("Title"), "Casting on");

    tab.press("Log out").await.assert_path("/").assert_no_text("Write");
}

#[tokio::test]
async fn a_draft_is_previewed_in_private_and_then_published_once() {
    let app = start().await;
    let mut tab = author(&app).await;
    draft(&mut tab, "Why? It's crêpe!", "+Drape\nIt *hangs*.").await;

    tab.press("Preview").await;
    assert_eq!(texts(&tab, "#preview :is(h2, i)"), ["Why? It's crêpe!", "Drape", "hangs"]);
    app.open("/").await.assert_no_text("crêpe");

    tab.press("Publish").await.assert_path("/entry/why-its-cr%C3%AApe").assert_message("Your entry is published.");
    tab.back().press("Publish").await.assert_message("already finished");
    assert_eq!(texts(&app.open("/").await, ".teaser h2")[..2], ["Why? It's crêpe!", "A tour of Seam Text"]);
}

#[tokio::test]
async fn two_tabs_write_two_entries_and_one_title_gives_two_addresses() {
    let app = start().await;
    let mut first = author(&app).await;
    let mut second = first.duplicate();
    draft(&mut first, "Hems", "Deep.").await;
    draft(&mut second, "Hems", "Narrow.").await;
    first.press("Preview").await;

    second.press("Publish").await.assert_path("/entry/hems").assert_text("Narrow.");
    first.press("Publish").await.assert_path("/entry/hems-2").assert_text("Deep.");
}

#[tokio::test]
async fn a_faulty_text_comes_back_as_typed() {
    let app = start().await;
    let mut tab = author(&app).await;
    draft(&mut tab, "", "Fine.\n<script>go()</script>").await;

    tab.press("Publish").await;

    assert_eq!(tab.error("Title").unwrap(), "Title is required.");
    assert!(tab.error("Text").unwrap().contains("cannot hold the element script, in line 2"));
    assert!(tab.value("Text").ends_with("<script>go()</script>"));
}

#[tokio::test]
async fn an_edit_keeps_the_address_and_a_cancelled_one_changes_nothing() {
    let app = start().await;
    let mut tab = author(&app).await;

    tab.open(TOUR).await.follow("Edit").await.fill("Title", "Never").press("Preview").await;
    tab.press("Cancel").await.assert_path(TOUR).assert_no_text("Never");

    tab.follow("Edit").await.fill("Title", "The grand tour").press("Publish").await;
    assert_eq!(texts(tab.assert_path(TOUR), "h1"), ["The grand tour"]);
    assert_eq!(tab.follow("Write").await.value("Title"), "");
    tab.press("Cancel").await.assert_path("/");
    assert_eq!(tab.open("/entry/nothing-here/edit").await.status(), 404);
}

#[tokio::test]
async fn an_edit_does_not_overwrite_a_later_one() {
    let app = start().await;
    let browser = author(&app).await.browser();
    let address = "/entry/casting-on/edit";
    let (mut first, mut second) = (browser.open(address).await, browser.open(address).await);

    second.fill("Text", "Second thoughts.").press("Publish").await;
    first.fill("Text", "First thoughts.").press("Publish").await.assert_message("Someone else changed this");

    assert_eq!(first.value("Text"), "First thoughts.");
    app.open("/entry/casting-on").await.assert_text("Second thoughts.");
}

#[tokio::test]
async fn every_entry_of_a_new_blog_is_sound() {
    let app = start().await;
    let mut tab = author(&app).await;
    for page in 1..=3 {
        for title in texts(tab.open(&format!("/page/{page}")).await, ".teaser h2") {
            let mut editing = tab.duplicate();
            editing.follow(&title).await.follow("Edit").await.press("Publish").await.assert_message("are published");
        }
    }
}
