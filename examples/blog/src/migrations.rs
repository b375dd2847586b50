//! The schema. To change it, add a migration to the list; the next start applies it.

use sea_orm_migration::prelude::*;
use sea_orm_migration::schema::{
    big_integer, big_pk_auto, integer, string, string_uniq, text, timestamp_with_time_zone,
};

pub struct Migrator;

impl MigratorTrait for Migrator {
    fn migrations() -> Vec<Box<dyn MigrationTrait>> {
        vec![Box::new(CreateTables)]
    }
}

struct CreateTables;

impl MigrationName for CreateTables {
    fn name(&self) -> &str {
        "m0001_create_tables"
    }
}

#[async_trait::async_trait]
impl MigrationTrait for CreateTables {
    async fn up(&self, manager: &SchemaManager) -> Result<(), DbErr> {
        let author = Table::create()
            .table("author")
            .col(big_pk_auto("id"))
            .col(string_uniq("username"))
            .col(string("password_hash"))
            .take();
        let entry = Table::create()
            .table("entry")
            .col(big_pk_auto("id"))
            .col(string_uniq("slug"))
            .col(string("title"))
            .col(string("summary"))
            .col(text("body"))
            .col(timestamp_with_time_zone("published"))
            .col(integer("version"))
            .take();
        let comment = Table::create()
            .table("comment")
            .col(big_pk_auto("id"))
            .col(big_integer("entry_id"))
            .col(string("name"))
            .col(text("body"))
            .col(timestamp_with_time_zone("posted"))
            .foreign_key(ForeignKey::create().from("comment", "entry_id").to("entry", "id"))
            .take();
        for table in [author, entry, comment] {
            manager.create_table(table).await?;
        }
        for (table, column) in [("entry", "published"), ("comment", "entry_id")] {
            manager
                .create_index(Index::create().name(format!("{table}_{column}")).table(table).col(column).take())
                .await?;
        }
        Ok(())
    }
}
