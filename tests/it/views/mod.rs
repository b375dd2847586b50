//! Templates, tags and forms, through the simulated browser.

mod choices;
mod conversion;
mod current;
mod entities;
mod forms;
mod hostile;
mod labels;
mod links;
mod loading;
mod markup;
mod paged;
mod rows;
mod shop;
mod tables;
mod tokens;
mod variables;

use seam::prelude::*;
use seam::testing::Tab;

use crate::kit::{assert_says, start};

/// The shop, with `home` as its first page.
fn site(home: &str) -> App {
    crate::kit::app(module_path!())
        .file("templates/home.html", home)
        .file("templates/other.html", "Other <s:messages/>")
}

async fn visit(app: App) -> Tab {
    let tab = start(app.set("stage", "dev")).await.open("/home").await;
    assert_eq!(tab.status(), 200, "{}", tab.text());
    tab
}

async fn page(home: &str) -> Tab {
    visit(site(home)).await
}

/// A page with the messages, and a form of these fields with a button "Save".
async fn form(fields: &str) -> Tab {
    page(&format!(r##"<s:messages/><s:form>{fields}<s:submit action="#{{clerk.save}}">Save</s:submit></s:form>"##))
        .await
}

/// Asserts the HTML that each piece of template gives.
async fn assert_renders(cases: &[(&str, &str)]) {
    let pieces: Vec<&str> = cases.iter().map(|(template, _)| *template).collect();
    let tab = page(&pieces.join("¦")).await;
    let html = tab.html();
    assert_eq!(pieces.into_iter().zip(html.split('¦')).collect::<Vec<_>>(), cases);
}

/// Asserts that the page starts but does not render, and that the error has each of `parts`.
async fn assert_fails(home: &str, parts: &[&str]) {
    // Given any type, these are hidden from the check, which would stop start-up.
    let untyped = ["guest", "cart", "offer", "clerk"].into_iter().fold(site(home), App::variable::<seam::Value>);
    let app = start(untyped).await;
    assert_eq!(app.open("/home").await.status(), 500, "{home}");
    parts.iter().for_each(|part| assert_says(app.log(), part));
}

#[track_caller]
fn attribute(tab: &Tab, css: &str, name: &str) -> Option<String> {
    let element = tab.find(css).unwrap_or_else(|| panic!("no `{css}` in {}", tab.html()));
    element.attribute(name).map(str::to_owned)
}

fn texts(tab: &Tab, css: &str) -> Vec<String> {
    tab.find_all(css).iter().map(|element| element.text().to_owned()).collect()
}
