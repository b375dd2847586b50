//! Generates an application from a database, and uses all of it over HTTP with nothing to go by but its HTML.

pub mod page;
mod reading;
mod stored;
mod writing;

use seam::testing::Browser;

use self::page::{admin, hrefs, links, total, visitor};
use self::stored::Stored;
use crate::awkward::{self, Database};
use crate::kit::project::Generated;

struct Crawler<'a> {
    db: &'a Database,
    browser: Browser,
    /// What the database held after the last step that was meant to change it.
    stored: Stored,
    tally: Tally,
}

/// What a crawl did, so that a test can tell that it did not pass by doing nothing.
#[derive(Debug, Default)]
struct Tally {
    lists: usize,
    sorted: usize,
    searched: usize,
    viewed: usize,
    saved_unchanged: usize,
    created: usize,
    picked: usize,
    downloaded: usize,
    edited: usize,
    deleted: usize,
    duplicates_refused: usize,
    deletes_refused: usize,
}

/// `rows` is how many of a page's rows are opened and saved.
async fn crawl(name: &str, db: &Database, rows: usize) -> Tally {
    let project = Generated::new(name, &["--database-url", &db.url]);
    project.run(&["generate-entities"]);
    let (built, stored) = (project.verify(), Stored::tables(db));
    let server = built.serve(&[]);
    let mut crawler = Crawler { db, browser: admin(server.url()).await, stored, tally: Tally::default() };

    let mut lists = hrefs(&crawler.browser.open("/").await, "#menu a");
    lists.retain(|view| view.ends_with("List"));
    for url in &lists {
        let list = crawler.browser.open(url).await;
        crawler.save_unchanged(&list, rows).await;
        if !links(&list, "Create").is_empty() {
            crawler.live_one_row(&list).await;
        }
    }

    let visited = reading::follow_links(&crawler.browser).await;
    for url in &lists {
        let list = crawler.browser.open(url).await;
        let may_be_view = links(&list, "Create").is_empty();
        assert!(may_be_view || crawler.stored.has_table_of(total(&list)), "no table has as many rows as {url}");
        reading::page(&list).await;
        crawler.tally.sorted += reading::sort(&list).await;
        crawler.tally.lists += 1;
    }
    assert_eq!(Stored::tables(db).since(&crawler.stored), [], "reading changed the database");

    let production = built.serve(&[("stage", "Production"), ("database.url", &db.url)]);
    for (url, is_edit) in visited.iter().filter(|(url, _)| !matches!(url.as_str(), "/" | "/home")) {
        assert_eq!(visitor(production.url()).open(url).await.path(), "/login", "{url} is open in production");
        assert_eq!(visitor(server.url()).open(url).await.path() == "/login", *is_edit, "{url} in development");
    }
    assert_eq!(admin(production.url()).await.open(&lists[0]).await.path(), lists[0]);

    for url in &lists {
        crawler.delete_referenced(url).await;
    }
    println!("{name}: {:?}", crawler.tally);
    crawler.tally
}

async fn chinook(name: &str, db: &Database) {
    let did = crawl(name, db, 3).await;
    // The table that joins playlists and tracks has nothing but its key to edit.
    assert_eq!((did.lists, did.created, did.edited, did.deleted), (11, 11, 10, 11), "{did:?}");
    assert!(did.sorted > 40 && did.searched == 9 && did.saved_unchanged > 40 && did.picked > 4, "{did:?}");
    assert!(did.duplicates_refused > 0 && did.deletes_refused > 5, "{did:?}");
}

async fn awkward(name: &str, db: &Database) {
    let did = crawl(name, db, 25).await;
    assert!(did.created > 10 && did.deleted == did.created && did.lists > did.created, "{did:?}");
    assert!(did.viewed >= did.saved_unchanged && did.saved_unchanged > did.created, "{did:?}");
    assert!(did.searched > 5 && did.edited > 5 && did.picked > 0 && did.downloaded > 0, "{did:?}");
    assert!(did.duplicates_refused > 0 && did.deletes_refused > 0, "{did:?}");
}

#[tokio::test]
#[ignore = "needs the corpus and a cargo build"]
async fn every_table_of_chinook_works_on_sqlite() {
    chinook("chinook_on_sqlite", &awkward::chinook_sqlite()).await;
}

#[tokio::test]
#[ignore = "needs the corpus, PostgreSQL and a cargo build"]
async fn every_table_of_chinook_works_on_postgres() {
    chinook("chinook_on_postgres", &awkward::chinook_postgres()).await;
}

#[tokio::test]
#[ignore = "needs a cargo build"]
async fn every_table_of_an_awkward_schema_works_on_sqlite() {
    awkward("awkward_on_sqlite", &awkward::sqlite()).await;
}

#[tokio::test]
#[ignore = "needs PostgreSQL and a cargo build"]
async fn every_table_of_an_awkward_schema_works_on_postgres() {
    awkward("awkward_on_postgres", &awkward::postgres()).await;
}

#[tokio::test]
#[ignore = "needs MariaDB and a cargo build"]
async fn every_table_of_an_awkward_schema_works_on_mariadb() {
    awkward("awkward_on_mariadb", &awkward::mariadb()).await;
}
