//! The schema.

use sea_orm_migration::prelude::*;
use sea_orm_migration::schema::{big_integer, big_pk_auto, date, integer, string, string_uniq};

pub struct Migrator;

impl MigratorTrait for Migrator {
    fn migrations() -> Vec<Box<dyn MigrationTrait>> {
        vec![Box::new(FirstTables)]
    }
}

struct FirstTables;

impl MigrationName for FirstTables {
    fn name(&self) -> &str {
        "m0001_first_tables"
    }
}

#[async_trait::async_trait]
impl MigrationTrait for FirstTables {
    async fn up(&self, manager: &SchemaManager) -> Result<(), DbErr> {
        let tables = [
            ("guest", vec![], vec![string_uniq("username"), string("password_hash")]),
            ("hotel", vec![], vec![string("name"), string("place"), string("about")]),
            ("room", vec!["hotel"], vec![string("name"), string("about"), integer("price")]),
            (
                "booking",
                vec!["guest", "room"],
                vec![date("checkin_date"), date("checkout_date"), string("description"), string("card_ending")],
            ),
        ];
        for (name, parents, columns) in tables {
            let mut table = Table::create().table(name).col(big_pk_auto("id")).take();
            for parent in parents {
                let key = format!("{parent}_id");
                table.col(big_integer(key.clone())).foreign_key(ForeignKey::create().from(name, key).to(parent, "id"));
            }
            for column in columns {
                table.col(column);
            }
            manager.create_table(table).await?;
        }
        Ok(())
    }
}
