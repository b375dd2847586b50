//! The schema, and some invented people to start with. To change either, add a migration to the list.

use sea_orm::{ActiveModelTrait, NotSet, Set};
use sea_orm_migration::prelude::*;
use sea_orm_migration::schema::{big_integer, big_pk_auto, string, string_null, text, timestamp_with_time_zone};

use crate::entities::contact;

pub struct Migrator;

impl MigratorTrait for Migrator {
    fn migrations() -> Vec<Box<dyn MigrationTrait>> {
        vec![Box::new(CreateTables), Box::new(AddPeople)]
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
        let contact = Table::create()
            .table("contact")
            .col(big_pk_auto("id"))
            .col(string("first_name"))
            .col(string("last_name"))
            .col(string_null("email").unique_key())
            .col(string_null("phone"))
            .col(string_null("address"))
            .col(string_null("city"))
            .take();
        let comment = Table::create()
            .table("comment")
            .col(big_pk_auto("id"))
            .col(big_integer("contact_id"))
            .col(text("text"))
            .col(timestamp_with_time_zone("created"))
            .foreign_key(
                ForeignKey::create()
                    .from("comment", "contact_id")
                    .to("contact", "id")
                    .on_delete(ForeignKeyAction::Cascade),
            )
            .take();
        for table in [contact, comment] {
            manager.create_table(table).await?;
        }
        manager.create_index(Index::create().name("comment_contact").table("comment").col("contact_id").take()).await
    }
}

struct AddPeople;

impl MigrationName for AddPeople {
    fn name(&self) -> &str {
        "m0002_add_people"
    }
}

#[async_trait::async_trait]
impl MigrationTrait for AddPeople {
    async fn up(&self, manager: &SchemaManager) -> Result<(), DbErr> {
        for (number, (first_name, last_name, address, city)) in (10..).zip(PEOPLE) {
            let person = contact::ActiveModel {
                id: NotSet,
                first_name: Set(first_name.into()),
                last_name: Set(last_name.into()),
                email: Set(Some(format!("{}@example.org", first_name.to_lowercase()))),
                phone: Set(Some(format!("555 01{number}"))),
                address: Set(Some(address.into())),
                city: Set(Some(city.into())),
            };
            person.insert(manager.get_connection()).await?;
        }
        Ok(())
    }
}

const PEOPLE: [(&str, &str, &str, &str); 12] = [
    ("Imke", "Aldervoort", "4 Ferry Steps", "Marrowby"),
    ("Tobias", "Brennagh", "18 Kiln Lane", "Otterwick"),
    ("Suniva", "Castellane", "2 Orchard Rise", "Marrowby"),
    ("Kwame", "Dunmarrow", "71 Rope Walk", "Port Ansel"),
    ("Liesel", "Eskildsby", "9 Heron Court", "Otterwick"),
    ("Rafiq", "Fennimoor", "30 Lantern Street", "Vellacombe"),
    ("Noor", "Galbrandt", "12 Tanners Yard", "Port Ansel"),
    ("Matteo", "Marchbanke", "5 Signal Hill", "Vellacombe"),
    ("Yuna", "Marlowick", "44 Weir Road", "Marrowby"),
    ("Oskar", "Quillfeather", "1 Bellfounders Row", "Otterwick"),
    ("Priya", "Thistlewaite", "27 Saltmarsh Way", "Port Ansel"),
    ("Dario", "Wrenshaw", "63 Millrace", "Vellacombe"),
];
