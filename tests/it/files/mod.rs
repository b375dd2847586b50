//! Uploads, downloads and images.

pub mod claim;
mod downloads;
mod flows;
pub mod images;
mod inputs;
mod limits;
mod mistakes;
mod previews;
mod requests;
mod saving;
mod scopes;
mod stores;

use sea_orm::{ConnectionTrait, Statement};
use seam::prelude::*;
use seam::testing::{Tab, TestApp};

use crate::kit::start;

pub const PDF: &[u8] = b"%PDF-1.4\n\0\xff the receipt";
const PNG: &[u8] = b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR";

/// The claim's components, with `home` as the first page.
fn site(home: &str) -> App {
    crate::kit::app(module_path!()).file("templates/home.html", home)
}

/// A page with the messages, and a form of these fields with a button "Save".
fn form(fields: &str) -> App {
    site(&format!(r##"<s:messages/><s:form>{fields}<s:submit action="#{{desk.save}}">Save</s:submit></s:form>"##))
}

async fn visit(app: App) -> (TestApp, Tab) {
    let app = start(app).await;
    let tab = app.open("/home").await;
    assert_eq!(tab.status(), 200, "{}", app.log());
    (app, tab)
}

/// The revision and data of each stored record whose name starts so.
async fn records(app: &TestApp, prefix: &'static str) -> Vec<(i64, Vec<u8>)> {
    let read = async move |contexts: Contexts| {
        let db = contexts.component::<EntityManager>()?;
        let sql = format!("SELECT revision, data FROM seam_record WHERE name LIKE '{prefix}%' ORDER BY name");
        let rows = db.query_all_raw(Statement::from_string(db.get_database_backend(), sql)).await?;
        Ok(rows.iter().map(|row| (row.try_get_by_index(0).unwrap(), row.try_get_by_index(1).unwrap())).collect())
    };
    app.run(read).await.unwrap()
}

/// How many pieces of files are stored.
async fn stored(app: &TestApp) -> usize {
    records(app, "f/").await.len()
}

/// The names of the files that the page's inputs hold.
fn held(tab: &Tab) -> Vec<String> {
    tab.find_all(".seam-file-name").iter().map(|name| name.text().to_owned()).collect()
}
