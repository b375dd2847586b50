//! The schema.

use sea_orm_migration::prelude::*;
use sea_orm_migration::schema::{big_pk_auto, boolean, string, text, timestamp_with_time_zone};

pub struct Migrator;

impl MigratorTrait for Migrator {
    fn migrations() -> Vec<Box<dyn MigrationTrait>> {
        vec![Box::new(MessageTable)]
    }
}

struct MessageTable;

impl MigrationName for MessageTable {
    fn name(&self) -> &str {
        "m0001_message"
    }
}

#[async_trait::async_trait]
impl MigrationTrait for MessageTable {
    async fn up(&self, manager: &SchemaManager) -> Result<(), DbErr> {
        let mut table = Table::create().table("message").col(big_pk_auto("id")).take();
        table.col(string("title")).col(text("text")).col(boolean("read")).col(timestamp_with_time_zone("datetime"));
        manager.create_table(table).await
    }
}
