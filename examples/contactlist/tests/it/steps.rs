//! Stories that hold with our XML and with Seam's.

use seam::testing::{Tab, TestApp};

pub fn names(tab: &Tab) -> Vec<String> {
    tab.find_all("tbody th").iter().map(|cell| cell.text().to_owned()).collect()
}

pub async fn search_and_page(app: &TestApp) {
    let mut tab = app.open("/").await;
    tab.assert_text("12 found").assert_no_text("Previous");
    tab.follow("Next").await.follow("Next").await.assert_no_text("Next");
    assert_eq!(names(&tab), ["Priya Thistlewaite", "Dario Wrenshaw"]);

    tab.fill("Last name", "mar").press("Search").await;
    assert_eq!(names(&tab), ["Matteo Marchbanke", "Yuna Marlowick"]);
    tab.fill("First name", "Y").press("Search").await;
    assert_eq!(names(&app.open(tab.url()).await), ["Yuna Marlowick"]);
    tab.fill("First name", "%").press("Search").await.assert_text("Nobody matches.");
}

pub async fn add_edit_comment_and_delete(app: &TestApp) {
    let mut tab = app.open("/").await;
    tab.follow("Add a contact").await.fill("First name", "Ada").fill("Last name", "Abend").press("Add").await;
    tab.assert_path("/viewContact").assert_message("Ada Abend was added.");
    let address = tab.href("Edit");

    tab.follow("Edit").await.fill("City", "Otterwick").press("Save").await;
    tab.assert_message("Ada Abend was saved.").assert_text("Otterwick");
    for text in ["Met at the fair.", "Owes me a ladder."] {
        tab.fill("New comment", text).press("Post comment").await.assert_message("Your comment was posted.");
    }
    assert_eq!(tab.find_all(".comment").len(), 2);
    app.open("/viewContact?contactId=1").await.assert_text("There are none yet.");

    assert!(tab.find("details:not([open]) button").is_some_and(|button| button.text() == "Delete"));
    tab.press("Delete").await.assert_path("/search").assert_message("Ada Abend was deleted.").assert_text("12 found");
    assert_eq!(app.open(&address).await.status(), 404);
}
