//! Themes: their entries, their layouts and their selector.

use seam::prelude::*;
use seam::testing::Request;

use super::{LOCALES, assert_renders, button, open, records, site};
use crate::kit::{Evaluate, assert_refused, assert_says, notes, start};

const THEMES: &str = r#"<theme:theme-selector cookie-enabled="true"><theme:available-themes>
    <value>plain</value><value>dark</value></theme:available-themes></theme:theme-selector>"#;

fn themed(files: &[(&str, &str)]) -> App {
    let usual = [
        ("messages/plain.properties", "css plain.css\ntemplate /_plain.xhtml\nlogo=#{guest.name}.png"),
        ("messages/plain_fr.properties", "css=uni.css"),
        ("messages/dark.ftl", "css = dark.css\ntemplate = _dark.html"),
        ("templates/_plain.html", "Plain {% block content %}{% endblock %}"),
        ("templates/_dark.html", "{% extends '_plain.html' %}{% block content %}{% endblock %}"),
    ];
    site(&format!("{LOCALES}{THEMES}"), &[&usual[..], files].concat())
}

#[actix_web::test]
async fn the_first_theme_gives_its_entries_in_the_users_locale() {
    let menu = "{% for it in themeSelector.themes %}{{ it.value }}={{ it.label }};{% endfor %}";
    let cases = [
        ("{{ theme.css }} {{ theme['logo'] }} {{ themeSelector.theme }}", "uni.css Zoë.png plain"),
        (r##"<s:out value="#{theme.css} #{theme[guest.name]} #{messages[guest.language]}"/>"##, "uni.css Zoë de"),
        ("{% set key = 'css' %}{{ messages[key] }}", "css"),
        (menu, "plain=plain;dark=Sombre;"),
    ];
    let app = assert_renders(
        themed(&[("messages/messages_fr.properties", "org.jboss.seam.theme.dark=Sombre")]),
        "fr",
        &cases,
    )
    .await;
    assert_eq!(records(&app).await, []);
}

#[actix_web::test]
async fn a_selected_theme_brings_its_layout_to_the_same_response() {
    let buttons =
        button("Dark", "themeSelector.selectTheme('dark')") + &button("Up", "themeSelector.selectTheme('../x')");
    let form = r##"<s:form><s:field label="Theme" bind="#{themeSelector.theme}"/>
        <s:submit action="#{themeSelector.select}">Save</s:submit></s:form>"##;
    let home = format!(
        "{{% extends \"_theme.html\" %}}{{% block content %}}{{{{ theme.css }}}} {{{{ locale }}}} {buttons}{form}{{% endblock %}}"
    );
    let dark = ("templates/_dark.html", "Dark {% block content %}{% endblock %}");
    let app = start(themed(&[("templates/home.html", &home), dark])).await;
    let mut tab = open(&app, "fr", "/home").await;
    tab.assert_text("Plain uni.css fr");
    tab.press("Dark").await.assert_text("Dark dark.css fr");
    tab.press("Up").await.assert_text("Dark dark.css fr");
    assert_eq!(tab.browser().cookie("seam.core.Theme").as_deref(), Some("dark"));
    tab.browser().remove_cookie("seam.session");
    tab.open("/home").await.assert_text("Dark dark.css fr");
    tab.fill("Theme", "plain").press("Save").await.assert_text("Plain uni.css fr");
    assert_eq!(notes(), ["theme dark", "theme plain"]);
    let junk = Request::get("/home").header("Cookie", "seam.core.Theme=../messages");
    assert_says(app.browser().send(junk).await.text(), "Plain plain.css en");
}

#[actix_web::test]
async fn a_layout_that_is_missing_or_does_not_fit_stops_start_up() {
    let home = ("templates/home.html", "{% extends '_theme.html' %}{% block content %}{% endblock %}");
    for (file, parts) in [
        (("messages/dark.ftl", "template = _drak.html"), ["did you mean `_dark.html`?", "dark.ftl:1:"]),
        (("messages/dark.ftl", "css = a"), ["the theme `dark` names no layout", "components.xml:3:"]),
        (("messages/plain.properties", "template=#{guest.name}"), ["cannot be computed", "plain.properties:1:"]),
        (("templates/_dark.html", "No block"), ["do not fit the layout `_dark.html`", "content"]),
    ] {
        assert_refused(themed(&[home, file]), &parts).await;
    }
    assert_refused(site("", &[home]), &["the application lists none", "home.html:1:"]).await;
}

#[actix_web::test]
async fn themes_must_be_listed_before_they_are_used() {
    let used = [("templates/home.html", "{{ theme.css }}")];
    assert_refused(site("", &used), &["the application lists none", "home.html:1:10"]).await;
    let app = start(site("", &[])).await;
    let error = app.run(async |contexts| contexts.eval("#{themeSelector.theme}").await).await.unwrap_err();
    assert_says(error, "available-themes");
    let preset = |name| format!(r#"<theme:theme-selector available-themes="plain dark" theme="{name}"/>"#);
    assert_refused(site(&preset("drak"), &[]), &["did you mean `dark`?"]).await;
    assert_renders(site(&preset("dark"), &[]), "", &[("{{ themeSelector.theme }} {{ theme.css }}", "dark css")]).await;
}
