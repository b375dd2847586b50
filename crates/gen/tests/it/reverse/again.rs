//! Choosing tables, and running again after the schema has changed.

use super::{assert_has, assert_mentions, entities, modelled, project};
use crate::awkward::{self, Database};

const LIBRARY: &str = "CREATE TABLE authors (id INTEGER PRIMARY KEY, name TEXT NOT NULL);
    CREATE TABLE books (id INTEGER PRIMARY KEY, author_id INT REFERENCES authors);
    CREATE TABLE tmp_one (id INTEGER PRIMARY KEY);";

#[test]
fn a_dry_run_and_a_second_run_change_nothing() {
    let database = awkward::sqlite();
    let shop = project(&database);
    let before = shop.snapshot();
    assert_mentions(
        &shop.run(&["generate", "--dry-run"]),
        &["src/entities/employee.rs", "templates/EmployeeList.html"],
    );
    assert!(shop.snapshot() == before);

    shop.run(&["generate-entities"]);
    let written = shop.snapshot();
    assert_mentions(&shop.run(&["generate-entities"]), &["Everything is up to date."]);
    assert!(shop.snapshot() == written);
}

#[test]
fn a_changed_schema_updates_the_entities_and_a_dropped_table_is_reported() {
    let database = Database::sqlite(LIBRARY);
    let (shop, _) = modelled(&database);
    database.execute("ALTER TABLE books ADD COLUMN title TEXT; DROP TABLE tmp_one");

    let said = shop.run(&["generate-model"]);

    assert_mentions(
        &said,
        &["update  src/entities/book.rs", "the table `tmp_one` is gone; delete `src/entities/tmp_one.rs`"],
    );
    assert_has(&shop, "book", &["pub title: Option<String>,"]);
}

#[test]
fn a_new_table_never_takes_the_name_of_an_entity() {
    let database = Database::sqlite(LIBRARY);
    let (shop, _) = modelled(&database);
    database.execute("CREATE TABLE book (id INTEGER PRIMARY KEY); CREATE TABLE tmp (id INTEGER PRIMARY KEY)");

    shop.run(&["generate-model"]);

    assert_eq!(entities(&shop), ["Author", "Book", "BookRecord", "Tmp", "TmpOne"]);
    assert_has(&shop, "book", &["table_name = \"books\""]);
}

#[test]
fn an_edited_entity_is_overwritten_only_by_force() {
    let database = Database::sqlite(LIBRARY);
    let (shop, _) = modelled(&database);
    let edited = shop.read("src/entities/book.rs") + "\n// Mine.\n";
    shop.write("src/entities/book.rs", &edited);
    database.execute("ALTER TABLE books ADD COLUMN title TEXT; ALTER TABLE authors ADD COLUMN born DATE");

    assert_mentions(
        &shop.refused(&["generate-model"]),
        &["`src/entities/book.rs` has been edited", "--force", "--exclude"],
    );
    shop.run(&["generate-model", "--exclude", "books"]);
    assert_eq!(shop.read("src/entities/book.rs"), edited);
    assert_has(&shop, "author", &["pub born:", "has_many = \"book::Entity\""]);

    shop.run(&["generate-model", "--force"]);
    assert_has(&shop, "book", &["pub title:"]);
}

#[test]
fn flags_choose_the_tables_and_later_ones_join_the_earlier() {
    let database = Database::sqlite(LIBRARY);
    let shop = project(&database);
    assert_mentions(&shop.refused(&["generate-model", "--table", "bokks"]), &["no table `bokks`", "`books`"]);
    assert_mentions(&shop.refused(&["generate-model", "--exclude", "*"]), &["no table is left"]);

    assert_mentions(&shop.run(&["generate-model", "--table", "BOOKS"]), &["to `authors`: that table has no entity"]);
    assert_eq!(entities(&shop), ["Book"]);

    shop.run(&["generate-model", "--exclude", "tmp_*"]);
    assert_eq!(entities(&shop), ["Author", "Book"]);
    assert_has(&shop, "book", &["belongs_to = \"author::Entity\""]);
}

#[test]
fn an_entity_that_was_written_by_hand_stays_and_is_referred_to() {
    let database = Database::sqlite(LIBRARY);
    let shop = project(&database);
    let writer = "use sea_orm::entity::prelude::*;
        #[derive(Clone, Debug, DeriveEntityModel, seam::Reflect)]
        #[sea_orm(table_name = \"authors\")]
        pub struct Model { #[sea_orm(primary_key, column_name = \"id\")] pub number: i32, pub name: String }";
    shop.write("src/entities/writer.rs", writer);

    shop.run(&["generate-model"]);

    assert_eq!(shop.read("src/entities/writer.rs"), writer);
    assert_has(&shop, "book", &["pub author_id: Option<i32>,", "to = \"writer::Column::Number\""]);
    assert_mentions(&shop.read("profiles/schema-test.sql"), &["CREATE TABLE \"authors\""]);

    shop.write("src/entities/writer.rs", "pub struct Model {");
    assert_mentions(&shop.refused(&["generate-model"]), &["`src/entities/writer.rs` is not valid Rust"]);
    shop.write("src/entities/writer.rs", "(".repeat(100_000));
    assert_mentions(&shop.refused(&["generate-model"]), &["nested more than"]);
}

#[test]
fn pages_are_made_from_an_entity_in_sea_orms_other_notation_too() {
    let shop = crate::kit::project::Generated::new("shop", &[]);
    let start = "use sea_orm::entity::prelude::*;\n#[sea_orm::model]\n#[derive(Clone, Default, DeriveEntityModel, seam::Reflect)]";
    let owner = "#[sea_orm(table_name = \"account\")]
        pub struct Model {
            #[sea_orm(primary_key)] pub id: i64,
            #[reflect(label = \"Known as\")] pub name: std::string::String,
            #[reflect(secret)] pub pin: String,
            private: String,
            #[sea_orm(has_many)] pub pets: HasMany<super::pet::Entity>,
        }";
    let pet = "#[sea_orm(table_name = \"pet\")]
        pub struct Model {
            #[sea_orm(primary_key)] pub id: i64,
            pub keeper_id: i64,
            #[sea_orm(belongs_to, from = \"keeper_id\", to = \"id\")] pub owner: BelongsTo<super::owner::Entity>,
        }";
    shop.write("src/entities/owner.rs", format!("\u{feff}{start}\n{owner}").replace('\n', "\r\n"));
    shop.write("src/entities/pet.rs", format!("{start}\n{pet}"));
    shop.write("src/entities/mod.rs", "pub mod owner;\npub mod pet;\npub use self::owner::{Model as Keeper};\n");

    shop.run(&["generate-ui"]);

    let page = shop.read("templates/Keeper.html");
    assert_mentions(&page, &["Known as", "Pets"]);
    assert!(!page.contains(".pin") && !page.contains(".private"), "{page}");
}
