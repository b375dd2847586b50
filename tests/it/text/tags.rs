//! `<s:formattedText>` and `<s:validateFormattedText>`.

use seam::prelude::*;
use seam::testing::{Tab, TestApp};
use seam::text::{ErrorKind, Formatter};

use super::brief;
use super::extending::{Stricter, Wiki};
use crate::kit::{app, assert_refused, start};

#[component(name = "note", scope = session)]
#[derive(Default)]
pub struct Note {
    pub text: Option<String>,
}

/// A form that checks the note, and shows it. Both tags get `attributes`.
fn notes(attributes: &str) -> App {
    let page = format!(
        r##"<s:form>
              <s:field label="Note" type="textarea" bind="#{{note.text}}"><s:validateFormattedText {attributes}/></s:field>
              <s:submit>Save</s:submit>
            </s:form>
            <main><s:formattedText value="#{{note.text}}" {attributes}/></main>"##
    );
    app(module_path!()).file("templates/home.html", page)
}

async fn save(app: &TestApp, text: &str) -> Tab {
    let mut tab = app.open("/").await;
    tab.fill("Note", text).press("Save").await;
    tab
}

fn shown(tab: &Tab) -> String {
    brief(tab.html().split_once("<main>").unwrap().1.split_once("</main>").unwrap().0)
}

#[tokio::test]
async fn a_sound_text_is_saved_and_shown_and_an_empty_one_gives_nothing() {
    let app = start(notes("")).await;

    let tab = save(&app, "+Hi\r\n*a* & #{1+1} {{ 2 }}").await;
    assert_eq!(shown(&tab), "<h1>Hi</h1><p><i>a</i> &amp; #{1+1} {{ 2 }}</p>");

    let tab = save(&app, "").await;
    assert_eq!((tab.error("Note"), shown(&tab)), (None, String::new()));
}

#[tokio::test]
async fn a_value_can_come_from_tera_and_a_faulty_one_still_renders() {
    let page = r#"<main>{% for text in ["<b>_a_", "c & d"] %}<s:formattedText value={text}/>{% endfor %}<s:formattedText value="&lt;b>e&lt;/b>"/><s:formattedText value={nothing | default(value=none)}/></main>"#;
    let app = start(app(module_path!()).file("templates/home.html", page)).await;

    assert_eq!(shown(&app.open("/").await), "<p>&lt;b&gt;<u>a</u></p><p>c &amp; d</p><b>e</b>");
}

#[tokio::test]
async fn a_fault_is_a_field_error_that_quotes_its_surroundings_as_plain_text() {
    let app = start(notes("")).await;

    let tab = save(&app, "fine\r\nfar before {0}#{1+1}<script>{1}go()").await;

    let expected = "Note cannot hold the element script, in line 2: “ {0}#{1+1}<script>{1”.";
    assert_eq!(tab.error("Note").unwrap(), expected);
    assert_eq!((shown(&tab).as_str(), tab.find("script").is_none()), ("", true));
    assert!(tab.value("Note").ends_with("go()"));
}

#[tokio::test]
async fn every_kind_of_fault_has_its_own_message_in_each_language() {
    let deep = format!("{}a{}", "<b>".repeat(65), "</b>".repeat(65));
    let faulty = [
        "*a",
        "**",
        "\\a",
        "[a",
        "<",
        "<b>",
        "</b>",
        "<li/>",
        "<table>a</table>",
        &deep,
        "<svg/>",
        "<b id=\"a\"/>",
        "<b style=\"a\"/>",
        "[=>a]",
    ];
    let locales = r#"<components xmlns:i="http://jboss.org/schema/seam/international">
        <i:locale-config default-locale="en" supported-locales="en fr"/></components>"#;
    let app = start(notes("").file("components.xml", locales).file("messages/messages_fr.properties", "")).await;

    let mut wordings = std::collections::HashSet::new();
    for (language, place) in [("en", ", in line 1: “"), ("fr", ", à la ligne 1")] {
        let mut tab = app.browser().with_header("Accept-Language", language).open("/").await;
        for text in faulty {
            let message = tab.fill("Note", text).press("Save").await.error("Note").unwrap();
            let (wording, _) = message.split_once(place).unwrap_or_else(|| panic!("for {text:?}: {message}"));
            assert!(wording.contains("Note") && wordings.insert(wording.to_owned()), "{message}");
        }
    }
}

#[tokio::test]
async fn the_default_formatter_of_an_application_beats_a_librarys() {
    let library = Module::new("library").text_formatter("default", Formatter::new());
    let app = start(notes("").with(library).text_formatter("default", Formatter::new().hooks(Wiki))).await;

    assert_eq!(shown(&save(&app, "[=>Home]").await), r#"<p><a href="/wiki/Home">Home</a></p>"#);
}

#[tokio::test]
async fn both_tags_can_name_another_formatter() {
    let local = Formatter::new().hooks(Wiki).sanitizer(Stricter(ErrorKind::RefusedUrl));
    let app = start(notes(r#"formatter="local""#).text_formatter("local", local)).await;

    assert!(save(&app, "[=>/other]").await.error("Note").unwrap().contains("/other"));
    assert_eq!(shown(&save(&app, "[<=a]\n\n[=>/local]").await), r#"<p><a href="/local">/local</a></p>"#);
}

#[tokio::test]
async fn a_mistake_in_either_tag_stops_start_up() {
    let named = |attributes: &str| notes(attributes).text_formatter("comment", Formatter::new());
    assert_refused(
        named(r#"formatter="coment""#),
        &["home.html:2", "no formatter `coment`", "did you mean `comment`?"],
    )
    .await;
    assert_refused(named(r#"formatter="{{ note.text }}""#), &["must be known when the template loads"]).await;

    let page = |page: &str| app(module_path!()).file("templates/home.html", page);
    assert_refused(page("<s:formattedText/>"), &["needs `value`"]).await;
    assert_refused(page(r##"<s:formattedText value="#{note.txet}"/>"##), &["did you mean `text`?"]).await;
}
