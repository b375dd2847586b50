//! Readers' comments.

use crate::steps::{TOUR, author, start, texts};

#[tokio::test]
async fn a_comment_is_formatted_and_added_once() {
    let app = start().await;
    let mut tab = app.open(TOUR).await;

    tab.fill("Name", "<Ada>").fill("Comment", "+1\n*Lovely*, see [this=>https://a.example].");
    tab.press("Post comment").await.assert_path(TOUR).assert_message("Thank you, <Ada>.");
    assert_eq!(tab.value("Comment"), "");

    tab.reload().await.assert_text("3 comments");
    assert_eq!(texts(&tab, ".comment h3"), ["Ines", "Tomas", "<Ada>"]);
    assert_eq!(texts(&tab, ".comment:last-of-type p"), ["+1", "Lovely, see this."]);
    assert_eq!(tab.find(".comment p a").unwrap().attribute("rel"), Some("nofollow ugc noopener"));
    app.open("/entry/casting-on").await.assert_text("No comments yet");
}

#[tokio::test]
async fn a_comment_needs_a_name_and_a_sound_text_without_html() {
    let app = start().await;
    let mut tab = app.open(TOUR).await;

    tab.press("Post comment").await;
    assert_eq!(tab.error("Name").unwrap(), "Name is required.");
    assert!(tab.error("Comment").unwrap().starts_with("Comment is required."));

    for (text, said) in [
        ("2 * 3", "has a * that is never closed"),
        ("<b>Bold</b>", "cannot hold the element b"),
        ("[a=>javascript:go()]", "cannot hold the address"),
        (&"a".repeat(2001), "at most 2"),
    ] {
        let error = tab.fill("Name", "Ada").fill("Comment", text).press("Post comment").await.error("Comment").unwrap();
        assert!(error.contains(said), "{error}");
        assert_eq!(tab.assert_path(TOUR).assert_text("2 comments").value("Comment"), text);
    }
}

#[tokio::test]
async fn only_the_author_can_remove_a_comment() {
    let app = start().await;
    let mut tab = author(&app).await;
    tab.open(TOUR).await;

    let reader = app.open(TOUR).await;
    assert_eq!(
        reader.assert_no_text("Remove").browser().send(tab.within("Ines").request_for("Remove")).await.status(),
        403
    );

    tab.within("Ines").press("Remove").await.assert_path(TOUR).assert_message("The comment by Ines is removed.");
    assert_eq!(texts(&tab, ".comment h3"), ["Tomas"]);
}
