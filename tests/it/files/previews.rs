//! A download leaves its page on the screen, from which the user may go on to confirm.

use seam::prelude::*;
use seam::testing::{Tab, TestApp};

use super::{site, visit};
use crate::kit::{assert_says, note, notes};

#[component(name = "letter", scope = conversation)]
#[derive(Default)]
struct Letter {
    pub text: String,
    pub enclosure: Option<File>,
    pub number: u32,
}

#[methods]
impl Letter {
    #[begin]
    pub fn start(&self) -> Redirect {
        Redirect::to("/letter")
    }

    pub fn preview(&self) -> File {
        File::new("letter.txt", self.text.as_str())
    }

    pub fn renumber(&mut self) -> File {
        self.number += 1;
        self.preview()
    }

    #[end]
    pub fn send(&self) -> Redirect {
        note(format!("{} {:?}", self.text, self.enclosure.as_ref().map(File::name)));
        Redirect::to("/home")
    }
}

async fn writing() -> (TestApp, Tab) {
    let letter = r##"<s:messages/>No. {{ letter.number }}<s:form>
        <s:field bind="#{letter.text}"/><s:field bind="#{letter.enclosure}"/><s:submit>Keep</s:submit>
        <s:submit action="#{letter.preview}">Preview</s:submit><s:submit action="#{letter.renumber}">Renumber</s:submit>
        <s:submit action="#{letter.send}">Send</s:submit><s:submit action="#{letter.send}" immediate>Rush</s:submit>
        </s:form>"##;
    let app = site(r##"<s:link action="#{letter.start}">Start</s:link>"##).file("templates/letter.html", letter);
    let (app, mut tab) = visit(app).await;
    tab.follow("Start").await;
    (app, tab)
}

/// As in a browser, the tab stays as it is.
async fn download(tab: &Tab, button: &str) -> String {
    tab.browser().send(tab.request_for(button)).await.text().to_string()
}

async fn assert_stale(tab: &mut Tab, button: &str) {
    assert_says(tab.press(button).await.messages().concat(), "The details changed");
    assert!(notes().is_empty());
}

#[tokio::test]
async fn a_form_is_confirmed_after_any_number_of_previews() {
    let (_app, mut tab) = writing().await;
    for text in ["Dear", "Dear Ada"] {
        assert_eq!(download(tab.fill("Text", text).attach("Enclosure", "a.txt", "a"), "Preview").await, text);
    }
    tab.press("Send").await.assert_path("/home");
    assert_eq!(notes(), [r#"Dear Ada Some("a.txt")"#]);
}

#[tokio::test]
async fn a_preview_makes_stale_what_would_not_replace_its_input() {
    let (_app, mut tab) = writing().await;
    let (mut other, mut copy, mut hasty) = (tab.duplicate(), tab.duplicate(), tab.duplicate());
    other.reload().await;
    download(tab.fill("Text", "Dear").attach("Enclosure", "a.txt", "a"), "Preview").await;
    assert_stale(other.attach("Enclosure", "a.txt", "a"), "Send").await;
    assert_stale(&mut copy, "Send").await;
    assert_stale(hasty.attach("Enclosure", "a.txt", "a"), "Rush").await;
}

#[tokio::test]
async fn a_preview_does_not_hide_a_change_by_its_action_or_by_another_tab() {
    let (_app, mut tab) = writing().await;
    download(tab.fill("Text", "Dear"), "Renumber").await;
    assert_stale(&mut tab, "Send").await;

    download(tab.fill("Text", "Dear Ada"), "Preview").await;
    tab.duplicate().reload().await.fill("Text", "Dear Bob").press("Keep").await;
    download(&tab, "Preview").await;
    assert_stale(&mut tab, "Send").await;
}
