//! The schema. To change it, add a migration to the list; the next start applies it.

use sea_orm_migration::prelude::*;
use sea_orm_migration::schema::{big_integer, big_pk_auto, date, decimal_len, integer, string, string_uniq};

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
        let account = Table::create()
            .table("account")
            .col(big_pk_auto("id"))
            .col(string_uniq("username"))
            .col(string("name"))
            .col(string("password_hash"))
            .take();
        let hotel = Table::create()
            .table("hotel")
            .col(big_pk_auto("id"))
            .col(string("name"))
            .col(string("address"))
            .col(string("city"))
            .col(string("country"))
            .col(decimal_len("price", 10, 2))
            .col(integer("rooms"))
            .take();
        let booking = Table::create()
            .table("booking")
            .col(big_pk_auto("id"))
            .col(big_integer("account_id"))
            .col(big_integer("hotel_id"))
            .col(date("checkin_date"))
            .col(date("checkout_date"))
            .col(integer("beds"))
            .col(decimal_len("price", 10, 2))
            .col(string("card_ending"))
            .col(string("card_name"))
            .foreign_key(ForeignKey::create().from("booking", "account_id").to("account", "id"))
            .foreign_key(ForeignKey::create().from("booking", "hotel_id").to("hotel", "id"))
            .take();
        for table in [account, hotel, booking] {
            manager.create_table(table).await?;
        }
        for column in ["account_id", "hotel_id"] {
            let index = Index::create().name(format!("booking_{column}")).table("booking").col(column).take();
            manager.create_index(index).await?;
        }
        Ok(())
    }
}
