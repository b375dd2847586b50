//! What commits, and what an error undoes.

use futures_util::future::join_all;
use seam::prelude::*;

use super::library::{Book, open, shelf, titled, work};
use crate::kit::{Evaluate, app, configured};

#[exception(rollback = false)]
#[derive(Debug)]
struct Overdue;

impl std::fmt::Display for Overdue {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str("overdue")
    }
}

impl std::error::Error for Overdue {}

#[component(name = "librarian")]
#[derive(Default)]
struct Librarian;

#[methods]
impl Librarian {
    /// Shelves a book, and then fails as its title says.
    #[transactional]
    pub async fn shelve(&self, title: &str, db: Use<EntityManager>) -> Result<()> {
        db.persist(&mut titled(title)).await?;
        match title {
            "system" => Err(Error::msg("the shelf fell")),
            "undeclared" => Err(std::fmt::Error.into()),
            "declared" => Err(Overdue.into()),
            "conversion" => seam::Value::from("x").to::<u8>().map(drop),
            "validation" => db.persist(&mut titled("")).await,
            "panic" => panic!("the ladder slipped"),
            _ => Ok(()),
        }
    }

    pub async fn add_copy(&self, db: Use<EntityManager>) -> Result<()> {
        let book: Book = db.find(1).await?.unwrap();
        let mut book = db.lock(&book).await?;
        book.copies += 1;
        db.save(&mut book).await
    }

    #[transactional(mandatory)]
    pub fn stamp(&self) {}

    #[transactional(never)]
    pub fn nap(&self) {}
}

const SURVIVORS: [&str; 4] = ["Emma×1", "declared×1", "conversion×1", "validation×1"];

fn unmanaged() -> App {
    configured(module_path!(), r#"<core:init transaction-management-enabled="false"/>"#)
}

#[actix_web::test]
async fn a_caught_error_still_spoils_the_transaction_unless_it_is_an_expected_one() {
    let app = open(app(module_path!())).await;
    for (title, spoils) in
        [("system", true), ("undeclared", true), ("declared", false), ("conversion", false), ("validation", false)]
    {
        work(&app, async move |contexts, _| {
            contexts.component::<Librarian>()?.shelve(title).await.unwrap_err();
            assert_eq!(contexts.component::<Transaction>()?.is_rollback_only(), spoils, "{title}");
            Ok(())
        })
        .await;
    }
    assert_eq!(shelf(&app).await, SURVIVORS);
}

#[actix_web::test]
async fn any_error_that_escapes_the_work_undoes_it() {
    let app = open(app(module_path!())).await;
    for title in ["system", "declared", "validation", "panic"] {
        app.run(async move |contexts| contexts.component::<Librarian>()?.shelve(title).await).await.unwrap_err();
    }
    assert_eq!(shelf(&app).await, ["Emma×1"]);
}

#[actix_web::test]
async fn without_managed_transactions_a_marked_method_is_its_own() {
    let app = open(unmanaged()).await;
    for title in ["system", "panic", "declared", "conversion", "validation"] {
        app.run(async move |contexts| contexts.component::<Librarian>()?.shelve(title).await).await.unwrap_err();
    }
    assert_eq!(shelf(&app).await, SURVIVORS);
}

#[actix_web::test]
async fn a_method_can_insist_on_a_transaction_or_on_none() {
    for (app, works, fails) in [
        (app(module_path!()), "#{librarian.stamp}", "#{librarian.nap}"),
        (unmanaged(), "#{librarian.nap}", "#{librarian.stamp}"),
    ] {
        work(&*open(app).await, async move |contexts, _| {
            assert_eq!(contexts.fails(fails, "inside a transaction").await.kind(), ErrorKind::IllegalState);
            contexts.invoke(works).await
        })
        .await;
    }
}

#[actix_web::test]
async fn writers_that_lock_a_row_queue_and_lose_nothing() {
    let app = open(app(module_path!())).await;
    join_all((0..20).map(|_| work(&app, async |contexts, _| contexts.invoke("#{librarian.addCopy}").await))).await;
    assert_eq!(shelf(&app).await, ["Emma×21"]);
}
