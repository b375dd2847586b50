//! A table of books, and ways to look at it.

use std::sync::Arc;

use sea_orm::{ConnectionTrait, EntityTrait, QueryOrder, Schema};
use seam::prelude::*;
use seam::testing::TestApp;

pub use self::book::Model as Book;

pub mod book {
    use sea_orm::entity::prelude::*;

    #[derive(
        Clone, Debug, Default, PartialEq, DeriveEntityModel, seam::Reflect, serde::Serialize, serde::Deserialize,
    )]
    #[sea_orm(table_name = "book")]
    pub struct Model {
        #[sea_orm(primary_key)]
        pub id: i32,
        #[sea_orm(unique)]
        #[constraint(not_null)]
        pub title: String,
        pub copies: i32,
        #[sea_orm(ignore)]
        pub remark: String,
    }

    #[derive(Clone, Copy, Debug, EnumIter, DeriveRelation)]
    pub enum Relation {}

    impl ActiveModelBehavior for ActiveModel {}
}

pub fn titled(title: &str) -> Book {
    Book { title: title.into(), copies: 1, ..Book::default() }
}

pub async fn create_table(db: &EntityManager, entity: impl EntityTrait) -> Result<()> {
    db.execute(&Schema::new(db.get_database_backend()).create_table_from_entity(entity)).await?;
    Ok(())
}

/// With one book, "Emma", whose key is 1.
pub async fn open(app: App) -> Arc<TestApp> {
    let app = Arc::new(TestApp::start(app).await);
    work(&app, async |_, db| {
        create_table(db, book::Entity).await?;
        db.persist(&mut titled("Emma")).await
    })
    .await;
    app
}

/// One transaction, which must give no error.
pub async fn work<T: Send + 'static>(
    app: &TestApp,
    work: impl AsyncFnOnce(&Contexts, &EntityManager) -> Result<T> + Send + 'static,
) -> T {
    app.run(async move |contexts| work(&contexts, &*contexts.component::<EntityManager>()?).await).await.unwrap()
}

/// Each committed row, as `title×copies`.
pub async fn shelf(app: &TestApp) -> Vec<String> {
    let books = work(app, async |_, db| db.list(book::Entity::find().order_by_asc(book::Column::Id)).await).await;
    books.iter().map(|book| format!("{}×{}", book.title, book.copies)).collect()
}
