use seam::testing::Tab;

use super::{app, develop};
use crate::kit::assert_says;

/// The line that each excerpt marks.
fn marked(tab: &Tab) -> Vec<String> {
    tab.find_all("mark").iter().map(|line| line.text().trim().to_owned()).collect()
}

#[tokio::test]
async fn a_failed_action_shows_its_method_its_button_its_causes_and_the_contexts() {
    let mut tab = develop(app()).await.open("/").await;

    tab.follow("Plan").await.press("Fly").await;

    assert_eq!(tab.status(), 500);
    let lines = marked(&tab);
    assert!(lines[0].starts_with("pub fn take_off(") && lines[1].contains("#{pilot.takeOff}"), "{lines:?}");
    tab.assert_text("excuse.set(").assert_text("templates/home.html:2:");
    let causes: Vec<String> = tab.find_all("#causes li").iter().map(|cause| cause.text().to_string()).collect();
    assert_eq!(causes, ["cannot take off", "the <runway> is closed"]);
    assert_says(tab.find("#conversation").unwrap().text(), "<b>Oslo</b>");
    assert_says(tab.find("#session").unwrap().text(), "14");
    assert_says(tab.find("#event").unwrap().text(), "pilot");
    assert!(!tab.html().contains("classified"));
}

#[tokio::test]
async fn a_panic_shows_the_method_that_it_left() {
    let mut tab = develop(app()).await.open("/").await;
    tab.press("Panic").await.assert_text("panic: no mood");
    assert!(marked(&tab)[0].starts_with("pub fn panic("));
}

#[tokio::test]
async fn a_missing_input_shows_the_method_that_asked_for_it() {
    let tab = develop(app().file("templates/a.html", r##"<s:out value="#{pilot.land()}"/>"##)).await.open("/a").await;
    assert!(marked(&tab)[0].starts_with("pub fn land("));
}

#[tokio::test]
async fn a_failure_while_rendering_shows_the_line_of_the_included_template() {
    for failing in ["{{ 1 / (pilot.mood | length) }}", r##"<s:out value="#{pilot.takeOff()}"/>"##] {
        let part = format!("far\n\n\n\n\nbefore\n{failing}\nafter");
        let app = app().file("templates/a.html", r#"{% include "_part.html" %}"#).file("templates/_part.html", part);
        let tab = develop(app).await.open("/a").await;
        assert_eq!(marked(&tab).last().map(String::as_str), Some(failing));
        tab.assert_text("templates/_part.html:7:").assert_text("before").assert_text("after");
        assert!(tab.find_all("code").iter().all(|line| line.text() != "far"));
    }
}

#[tokio::test]
async fn a_failed_page_action_shows_its_line_of_xml() {
    let page = r##"<page view-id="/home" action="#{pilot.takeOff}"/>"##;
    let tab = develop(app().file("pages.xml", format!("<pages>\n{page}\n</pages>"))).await.open("/").await;
    assert_eq!(marked(&tab)[1], page);
}

#[tokio::test]
async fn it_comes_after_a_handler_with_a_class_and_before_one_without() {
    let teapot = r#"<http-error error-code="418"/>"#;
    for (handler, status) in [
        (format!(r#"<exception class="java.lang.Exception">{teapot}</exception>"#), 418),
        (format!("<exception>{teapot}</exception>"), 500),
        (r#"<exception class="java.lang.Exception"><redirect view-id="/debug.xhtml"/></exception>"#.to_owned(), 500),
    ] {
        let mut tab = develop(app().file("pages.xml", format!("<pages>{handler}</pages>"))).await.open("/").await;
        tab.press("Fly").await;
        assert_eq!((tab.status(), marked(&tab).is_empty()), (status, status == 418), "{handler}");
    }
}
