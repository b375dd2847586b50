//! Locales, bundles, time zones and themes.

mod bundles;
mod check;
mod constraints;
mod desk;
mod files;
mod fluent;
mod locales;
mod markers;
mod themes;
mod zones;

use seam::prelude::*;
use seam::sea_orm::{ConnectionTrait, Statement};
use seam::testing::{Tab, TestApp};

use crate::kit::start;

const LOCALES: &str = r#"<international:locale-config default-locale="en" supported-locales="en fr fr_CA de_CH ar"/>"#;

/// The desk, with this `components.xml` and these files.
fn site(components: &str, files: &[(&str, &str)]) -> App {
    let prefixes = ["core", "international", "theme"].map(|short| format!(r#"xmlns:{short}="urn:seam:{short}""#));
    let xml = format!("<components xmlns=\"urn:seam:components\" {}>\n{components}\n</components>", prefixes.join(" "));
    let app = crate::kit::app(desk::MODULE).file("components.xml", xml).file("templates/home.html", "");
    files.iter().fold(app, |app, (name, text)| app.file(*name, text))
}

/// A page, as a new browser that asks for these languages gets it.
async fn open(app: &TestApp, languages: &str, path: &str) -> Tab {
    app.browser().with_header("Accept-Language", languages).open(path).await
}

/// A button that runs an action.
fn button(label: &str, action: &str) -> String {
    format!(r##"<s:form><s:submit action="#{{{action}}}">{label}</s:submit></s:form>"##)
}

/// Asserts the HTML that each piece of template gives a user with these languages.
async fn assert_renders(app: App, languages: &str, cases: &[(&str, &str)]) -> TestApp {
    let pieces: Vec<&str> = cases.iter().map(|(template, _)| *template).collect();
    let app = start(app.file("templates/home.html", pieces.join("¦"))).await;
    let tab = open(&app, languages, "/home").await;
    assert_eq!(tab.status(), 200, "{}", app.log());
    assert_eq!(pieces.into_iter().zip(tab.html().split('¦')).collect::<Vec<_>>(), cases);
    app
}

/// A message's text outside any request.
async fn text_of(app: &TestApp, message: Message) -> String {
    app.run(async move |contexts| Ok(contexts.component::<seam::Interpolator>()?.interpolate(message).await))
        .await
        .unwrap()
}

/// The name and revision of each stored record.
async fn records(app: &TestApp) -> Vec<(String, i64)> {
    let read = async |contexts: Contexts| {
        let db = contexts.component::<EntityManager>()?;
        let query =
            Statement::from_string(db.get_database_backend(), "SELECT name, revision FROM seam_record ORDER BY 1");
        let rows = db.query_all_raw(query).await?;
        rows.iter().map(|row| Ok((row.try_get_by_index(0)?, row.try_get_by_index(1)?))).collect()
    };
    app.run(read).await.unwrap()
}
