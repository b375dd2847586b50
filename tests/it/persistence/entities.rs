//! The persistence context.

use sea_orm::{ColumnTrait, ConnectionTrait, EntityTrait, PaginatorTrait, QueryFilter};
use seam::prelude::*;

use super::library::{Book, book, create_table, open, shelf, titled, work};
use crate::kit::{Evaluate, app, assert_refused, configured};

async fn emma(db: &EntityManager) -> Result<Book> {
    Ok(db.find(1).await?.unwrap())
}

#[actix_web::test]
async fn persist_inserts_at_once_so_that_queries_see_the_row() {
    let app = open(app(module_path!())).await;
    let outsider = app.clone();
    work(&app, async move |_, db| {
        let mut book = Book { remark: "signed".into(), ..titled("Ulysses") };
        assert!(!db.contains(&book));
        db.persist(&mut book).await?;
        assert_eq!((book.id, &*book.remark, db.contains(&book)), (2, "signed", true));

        let query = book::Entity::find().filter(book::Column::Title.eq("Ulysses"));
        assert_eq!(query.clone().count(db).await?, 1);
        assert_eq!(db.one(query).await?.unwrap().id, 2);
        assert_eq!(db.find::<Book>(3).await?, None);
        assert_eq!(shelf(&outsider).await, ["Emma×1"]);
        db.flush().await
    })
    .await;
    assert_eq!(shelf(&app).await, ["Emma×1", "Ulysses×1"]);
}

#[actix_web::test]
async fn a_change_is_written_only_if_it_is_saved() {
    let app = open(app(module_path!())).await;
    work(&app, async |contexts, db| {
        contexts.set(Scope::Conversation, "book", emma(db).await?).await?;
        contexts.assign("#{book.copies}", 9).await?;
        db.flush().await
    })
    .await;
    assert_eq!(shelf(&app).await, ["Emma×1"]);

    work(&app, async |_, db| db.save(&mut Book { id: 1, copies: 2, ..titled("Emma") }).await).await;
    assert_eq!(shelf(&app).await, ["Emma×2"]);
}

#[actix_web::test]
async fn save_writes_only_the_columns_that_changed() {
    let app = open(app(module_path!())).await;
    let rival = app.clone();
    work(&app, async move |_, db| {
        let mut mine = Book { copies: 5, remark: "worn".into(), ..emma(db).await? };
        work(&rival, async |_, other| other.save(&mut Book { title: "Emma II".into(), ..emma(other).await? }).await)
            .await;
        db.save(&mut mine).await?;
        assert_eq!((&*mine.title, &*mine.remark), ("Emma II", "worn"));
        Ok(())
    })
    .await;
    assert_eq!(shelf(&app).await, ["Emma II×5"]);
}

#[actix_web::test]
async fn saving_an_unchanged_entity_sends_no_update() {
    let app = open(app(module_path!())).await;
    work(&app, async |_, db| {
        db.execute_unprepared("CREATE TRIGGER frozen BEFORE UPDATE ON book BEGIN SELECT RAISE(ABORT, 'frozen'); END")
            .await?;
        let mut book = emma(db).await?;
        db.save(&mut book).await?;
        book.copies += 1;
        assert_eq!(db.save(&mut book).await.unwrap_err().kind(), ErrorKind::RowRefused);
        Ok(())
    })
    .await;
}

#[actix_web::test]
async fn a_row_reads_as_it_first_did_until_it_is_refreshed_locked_or_cleared() {
    let app = open(app(module_path!())).await;
    let rival = app.clone();
    work(&app, async move |_, db| {
        let restock = async |copies| {
            work(&rival, async move |_, db| db.save(&mut Book { copies, ..emma(db).await? }).await).await
        };
        let mut book = emma(db).await?;
        restock(2).await;
        assert_eq!(emma(db).await?.copies, 1);
        book.title = "Scribble".into();
        db.refresh(&mut book).await?;
        assert_eq!((&*book.title, book.copies), ("Emma", 2));

        restock(3).await;
        db.clear();
        assert!(!db.contains(&book));
        assert_eq!(emma(db).await?.copies, 3);

        restock(4).await;
        assert_eq!(db.lock(&book).await?.copies, 4);
        db.execute_unprepared("UPDATE book SET copies = 5").await?;
        assert_eq!(emma(db).await?.copies, 5);
        Ok(())
    })
    .await;
}

#[actix_web::test]
async fn a_row_that_is_gone_or_there_already_has_its_own_kind_of_error() {
    let app = open(app(module_path!())).await;
    work(&app, async |_, db| {
        assert_eq!(db.persist(&mut titled("Emma")).await.unwrap_err().kind(), ErrorKind::EntityExists);
        let mut book = Book { copies: 2, ..emma(db).await? };
        db.remove(&book).await?;
        assert!(!db.contains(&book) && db.find::<Book>(1).await?.is_none());
        assert_eq!(db.remove(&book).await.unwrap_err().kind(), ErrorKind::OptimisticLock);
        assert_eq!(db.refresh(&mut book).await.unwrap_err().kind(), ErrorKind::EntityNotFound);
        assert_eq!(db.save(&mut book).await.unwrap_err().kind(), ErrorKind::EntityNotFound);
        Ok(())
    })
    .await;
    assert!(shelf(&app).await.is_empty());
}

#[actix_web::test]
async fn saving_a_row_that_another_removed_is_a_conflict() {
    let app = open(app(module_path!())).await;
    let rival = app.clone();
    work(&app, async move |_, db| {
        let mut book = Book { copies: 2, ..emma(db).await? };
        work(&rival, async |_, other| other.remove(&emma(other).await?).await).await;
        assert_eq!(db.save(&mut book).await.unwrap_err().kind(), ErrorKind::OptimisticLock);
        Ok(())
    })
    .await;
}

#[actix_web::test]
async fn entities_are_equal_by_their_key() {
    let app = open(app(module_path!())).await;
    work(&app, async |contexts, db| {
        let books = vec![emma(db).await?, Book { id: 1, ..titled("Edited") }, Book { id: 2, ..titled("Emma") }];
        contexts.set(Scope::Event, "books", books).await?;
        contexts.set(Scope::Event, "unsaved", vec![titled("A"), titled("B")]).await?;
        contexts.holds(&["books[0] == books[1]", "books[0] != books[2]", "unsaved[0] != unsaved[1]"]).await;
        Ok(())
    })
    .await;
}

#[component(name = "archivist")]
#[derive(Default)]
struct Archivist;

#[methods]
impl Archivist {
    pub fn knows(&self, book: Book, db: Use<EntityManager>) -> bool {
        db.contains(&book)
    }

    pub async fn retire(&self, mut book: Book, db: Use<EntityManager>, archive: Use<EntityManager>) -> Result<()> {
        create_table(&archive, book::Entity).await?;
        db.remove(&book).await?;
        archive.persist(&mut book).await
    }

    pub async fn retired(&self, archive: Use<EntityManager>) -> Result<Vec<Book>> {
        archive.list(book::Entity::find()).await
    }

    pub fn remembers(&self, book: Book, archive: Use<EntityManager>) -> bool {
        archive.contains(&book)
    }
}

#[actix_web::test]
async fn the_components_of_a_conversation_share_one_context_which_ends_with_it() {
    let app = open(app(module_path!())).await;
    let book = work(&app, async |contexts, db| {
        let book = emma(db).await?;
        assert!(contexts.component::<Archivist>()?.knows(book.clone()).await?);
        Ok(book)
    });
    let book = book.await;
    assert!(!work(&app, async move |contexts, _| contexts.component::<Archivist>()?.knows(book).await).await);
}

#[actix_web::test]
async fn a_second_context_has_its_own_database_and_is_injected_by_its_name() {
    let folder = tempfile::tempdir().unwrap();
    let body = r#"<persistence:managed-persistence-context name="archive" auto-create="true" url="@old@"/>"#;
    let url = format!("sqlite:{}", folder.path().join("old.db").display());
    let app = open(configured(module_path!(), body).set("old", &url)).await;
    work(&app, async |contexts, db| contexts.component::<Archivist>()?.retire(emma(db).await?).await).await;

    assert!(shelf(&app).await.is_empty());
    work(&app, async |contexts, _| {
        contexts.holds(&["archivist.retired[0].title == 'Emma'"]).await;
        contexts.set(Scope::Event, "book", contexts.eval("#{archivist.retired[0]}").await?).await?;
        contexts.invoke("#{entityManager.clear}").await?;
        contexts.holds(&["archivist.remembers(book)"]).await;
        contexts.invoke("#{archive.clear}").await?;
        contexts.holds(&["!archivist.remembers(book)"]).await;
        assert!(contexts.is_set(Scope::Conversation, "archive"));
        Ok(())
    })
    .await;
}

#[actix_web::test]
async fn a_context_that_cannot_work_stops_start_up() {
    for (attribute, part) in [
        (r#"scope="session""#, "CONVERSATION or EVENT"),
        (r#"url="nonsense""#, "cannot open the database of `archive`"),
    ] {
        let body = format!(r#"<persistence:managed-persistence-context name="archive" {attribute}/>"#);
        assert_refused(configured(module_path!(), &body), &["components.xml:2:", part]).await;
    }
}
