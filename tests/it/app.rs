//! Starting and stopping an application, putting it together from modules, and its command line.

mod commands;
mod modules;
mod reassembly;
mod reloading;
mod start_up;

use sea_orm::ConnectionTrait;
use sea_orm_migration::prelude::*;
use seam::App;
use seam::testing::TestApp;

/// What stops the application from starting.
async fn problems(app: App) -> String {
    TestApp::builder(app).try_start().await.unwrap_err().to_string()
}

/// One migration, which fails if `BROKEN`.
pub struct Schema<const BROKEN: bool>;

impl<const BROKEN: bool> MigratorTrait for Schema<BROKEN> {
    fn migrations() -> Vec<Box<dyn MigrationTrait>> {
        vec![Box::new(Self)]
    }
}

impl<const BROKEN: bool> MigrationName for Schema<BROKEN> {
    fn name(&self) -> &str {
        "m0001_notes"
    }
}

#[async_trait::async_trait]
impl<const BROKEN: bool> MigrationTrait for Schema<BROKEN> {
    async fn up(&self, manager: &SchemaManager) -> Result<(), DbErr> {
        let sql = if BROKEN {
            "DROP TABLE nowhere"
        } else {
            "CREATE TABLE note (id INTEGER PRIMARY KEY, text TEXT NOT NULL)"
        };
        manager.get_connection().execute_unprepared(sql).await.map(drop)
    }
}

pub mod note {
    use sea_orm::entity::prelude::*;

    #[derive(Clone, Debug, PartialEq, DeriveEntityModel, seam::Reflect)]
    #[sea_orm(table_name = "note")]
    pub struct Model {
        #[sea_orm(primary_key)]
        pub id: i64,
        pub text: String,
    }

    #[derive(Clone, Copy, Debug, EnumIter, DeriveRelation)]
    pub enum Relation {}

    impl ActiveModelBehavior for ActiveModel {}

    /// Adds a row.
    pub async fn write(db: &seam::EntityManager, text: &str) -> seam::Result<()> {
        db.persist(&mut Model { id: 0, text: text.to_owned() }).await
    }

    /// The text of each row.
    pub async fn read(contexts: seam::Contexts) -> seam::Result<Vec<String>> {
        let notes = contexts.component::<seam::EntityManager>()?.list(Entity::find()).await?;
        Ok(notes.into_iter().map(|note| note.text).collect())
    }
}
