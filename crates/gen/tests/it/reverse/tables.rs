//! What each kind of table, column and key becomes.

use super::{assert_has, assert_mentions, entities, modelled, source};
use crate::awkward::{self, Database};
use crate::kit::project::Generated;

/// What holds for the awkward schema on every database.
fn awkward_entities(database: &Database) -> Generated {
    let (shop, said) = modelled(database);
    let expected = "Categorie Department Device2fa Employee ExchangeRate IdentityRecord Log1No2B MessageRecord OptionRecord \
        Order OrderDetail OrderListView Product ProductOption Shipment";
    assert_eq!(entities(&shop).join(" "), expected);
    assert_mentions(&said, &["skipped `broken`: it cannot be read", "is read-only: it has no key"]);
    assert_has(
        &shop,
        "employee",
        &[
            "#[sea_orm(primary_key)] pub id:",
            "#[constraint(not_null, length(max = 30))] pub first_name: String,",
            "#[reflect(generated)] pub full_name: Option<String>,",
            "#[reflect(secret)] #[constraint(length(max = 100))] pub password_hash:",
            "#[reflect(blob = \"photo\")] pub photo: Option<File>,",
            "pub notes: Option<String>,",
            "#[reflect(version)] pub version:",
            "hired: \"2020-01-01\".parse().unwrap_or_default(), starts_at: None, active: true,",
            "format!(\"{} {}\", self.first_name, self.last_name)",
            "db.parent(self, Relation::ReportsTo)",
            "#[sea_orm(has_many = \"Entity\", via_rel = \"Relation::ReportsTo\")] EmployeesByReportsTo,",
            "#[sea_orm(has_many = \"department::Entity\", via_rel = \"Relation::Manager\")] Departments,",
            "#[sea_orm(has_one = \"identity_record::Entity\")]",
            "OrdersByTakenBy,",
            "OrdersByApprovedBy,",
        ],
    );
    assert_has(
        &shop,
        "product",
        &[
            "primary_key, auto_increment = false, column_name = \"PRODUCT_ID\"",
            "column_type = \"Decimal(Some((10, 2)))\")] pub price: Decimal,",
            "price: Decimal::new(999, 2), weight: None, stock: -1,",
            "#[sea_orm(string_value = \"2XL\")] #[reflect(label = \"2XL\")] Is2xl,",
        ],
    );
    assert_has(
        &shop,
        "order",
        &[
            "#[default] #[sea_orm(string_value = \"new\")] New,",
            "#[sea_orm(string_value = \"it's done\")]",
            "#[sea_orm(string_value = \"\")]",
            "#[reflect(default",
        ],
    );
    assert_has(&shop, "identity_record", &["#[sea_orm(primary_key, auto_increment = false)] pub employee_id:"]);
    assert_has(
        &shop,
        "shipment",
        &[
            "#[sea_orm(primary_key)] pub id:",
            "from = \"Column::OrderId\", to = \"order::Column::Id\"",
            "from = \"(Column::OrderId, Column::Line)\", to = \"(order_detail::Column::OrderId, order_detail::Column::Line)\"",
        ],
    );
    assert_has(&shop, "product_option", &["\"Product {}, option {}\"", "pub async fn product(", "Relation::Option"]);
    assert_has(
        &shop,
        "categorie",
        &["pub type_value: String,", "type_value: \"it's\".into(),", "self.libelle.clone()"],
    );
    assert_has(&shop, "option_record", &["#[constraint(length(max = 200))] pub description: String,"]);
    assert_has(&shop, "message_record", &["primary_key", r#"column_name = "a \"b\" {{ c }} #{d} <i> */ \\""#]);
    assert_eq!(source(&shop, "exchange_rate").matches("primary_key, auto_increment = false").count(), 2);
    for (module, is_read_only) in [("order_list_view", true), ("log_1_no_2_b", true), ("message_record", false)] {
        assert_eq!(source(&shop, module).contains("#[reflect(read_only)]"), is_read_only, "{module}");
    }
    let for_tests = Database::sqlite(&shop.read("profiles/schema-test.sql"));
    assert_eq!(for_tests.texts("SELECT name FROM sqlite_master WHERE type = 'table'").len(), 15);
    shop
}

#[test]
fn every_usable_table_of_sqlite_becomes_an_entity_and_the_file_is_untouched() {
    let database = awkward::sqlite();
    let before = std::fs::read(database.file()).unwrap();
    let shop = awkward_entities(&database);
    assert_has(&shop, "order", &["pub approved_by_id: Option<i64>,"]);
    assert_has(&shop, "product", &["pub extra: Option<String>,", "pub unit_price_2: Option<String>,"]);
    assert!(before == std::fs::read(database.file()).unwrap());
}

#[test]
#[ignore = "needs PostgreSQL"]
fn every_usable_table_of_postgres_becomes_an_entity() {
    let shop = awkward_entities(&awkward::postgres());
    assert_has(&shop, "employee", &[r"/// Everyone on the payroll. \`\`\` panic!()", "/// The first day at work."]);
    assert_has(&shop, "order", &[r#"save_as = "\"Order Status\"""#, "pub approved_by_id: Option<i32>,"]);
    assert_has(&shop, "product", &["save_as = \"jsonb\"", "save_as = \"text[]\"", "pub category_id: Option<i32>,"]);
    assert_has(&shop, "device_2fa", &["#[reflect(default)] pub id: Uuid,"]);
}

#[test]
#[ignore = "needs MariaDB"]
fn every_usable_table_of_mariadb_becomes_an_entity() {
    let shop = awkward_entities(&awkward::mariadb());
    assert_has(&shop, "employee", &["pub id: u32,", "/// The first day at work."]);
    assert_has(
        &shop,
        "product",
        &["pub category_id: Option<u32>,", "pub harvest: Option<u16>,", "pub farm: Option<File>,"],
    );
    assert_has(&shop, "categorie", &["pub empty_value: Option<bool>,"]);
}

#[test]
fn a_column_of_sqlite_gets_a_type_that_can_read_what_it_holds() {
    let database = Database::sqlite(
        "CREATE TABLE t (id NUMERIC PRIMARY KEY, half INT, words REAL, timed DATE, vague DATE, flag BOOLEAN, level BOOLEAN,
             counted, bytes, wordy BLOB, blank INT NOT NULL, long CHAR(2), hollow TEXT NOT NULL, fine DECIMAL(5, 1), uid UUID);
         INSERT INTO t VALUES (1, 1.5, 'n/a', '2020-01-01 10:00', 'last May', 'true', 3,
             7, x'00ff', 'text', '', 'longer', '', 1.25, randomblob(16));",
    );
    assert_has(
        &modelled(&database).0,
        "t",
        &[
            "auto_increment = false)] pub id: i64, pub half: Option<Decimal>, #[reflect(loose)] pub words: Option<String>,",
            "pub timed: Option<DateTime>,",
            "pub vague: Option<String>, #[reflect(loose)] pub flag: Option<bool>,",
            "pub level: Option<i64>, pub counted: Option<i64>,",
            "pub bytes: Option<File>, pub wordy: Option<String>,",
            "pub blank: Option<i64>, pub long: Option<String>, pub hollow: String, pub fine: Option<Decimal>, pub uid: Option<Uuid>,",
        ],
    );
}

#[test]
#[ignore = "needs MariaDB"]
fn a_column_of_mariadb_gets_a_type_that_can_read_what_it_holds() {
    let database = Database::mariadb(
        "SET sql_mode = '';
         CREATE TABLE t (id BINARY(16) PRIMARY KEY, never DATE NOT NULL, level TINYINT(1), lasts TIME, hollow CHAR(3) NOT NULL,
             size CHAR(1) CHECK (size IN ('S', 'M')));
         INSERT INTO t VALUES (unhex(md5(1)), '0000-00-00', 3, '100:00:00', '', 's');",
    );
    assert_has(
        &modelled(&database).0,
        "t",
        &[
            "pub id: Uuid, pub never: Option<Date>, pub level: Option<i8>,",
            "pub lasts: Option<String>, #[constraint(length(max = 3))] pub hollow: String,",
            "pub size: Option<String>,",
        ],
    );
}

#[test]
fn a_foreign_key_that_cannot_be_followed_is_skipped_with_the_reason() {
    let database = Database::sqlite(
        "CREATE TABLE shelf (id INTEGER PRIMARY KEY, room TEXT);
         CREATE TABLE scan (data BLOB);
         CREATE TABLE book (id INTEGER PRIMARY KEY, a INT REFERENCES nowhere, b TEXT REFERENCES shelf (room),
             c TEXT REFERENCES shelf, d BLOB REFERENCES scan (data), shelf_id TEXT REFERENCES SHELF REFERENCES shelf (ID));
         PRAGMA foreign_keys = off;
         INSERT INTO book (c) VALUES ('the top one');",
    );
    let (shop, said) = modelled(&database);
    assert_mentions(
        &said,
        &[
            "skipped `scan`: it has only binary columns",
            "(a) to `nowhere`: that table has no entity",
            "(b) to `shelf`: it does not refer to a key",
            "(c) to `shelf`: its columns do not match",
            "(d) to `scan`: that table has no entity",
        ],
    );
    assert_has(&shop, "book", &["pub c: Option<String>,", "pub shelf_id: Option<i64>,"]);
    assert_eq!(source(&shop, "book").matches("belongs_to").count(), 1);
}

#[test]
fn a_view_that_never_ends_does_not_hold_up_the_others() {
    let database = Database::sqlite(
        "CREATE TABLE book (id INTEGER PRIMARY KEY);
         CREATE VIEW endless AS WITH RECURSIVE n (i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n) SELECT max(i) AS top FROM n;",
    );
    assert_eq!(entities(&modelled(&database).0), ["Book", "Endless"]);
}

#[test]
fn a_label_is_what_a_person_would_call_the_row() {
    let tables = [
        ("film", "description TEXT, title TEXT NOT NULL", "self.title.clone()"),
        ("city", "note TEXT, city TEXT NOT NULL", "self.city.clone()"),
        ("supplier", "CompanyName TEXT NOT NULL, ContactName TEXT NOT NULL", "self.company_name.clone()"),
        (
            "customer",
            "customerName TEXT NOT NULL, contactLastName TEXT, contactFirstName TEXT",
            "self.customer_name.clone()",
        ),
        ("account", "password TEXT NOT NULL UNIQUE, email TEXT NOT NULL", "self.email.clone()"),
        ("vehicle", "colour TEXT, plate TEXT NOT NULL UNIQUE", "self.plate.clone()"),
        ("invoice", "issued DATE NOT NULL, ShipName TEXT", "format!(\"Invoice {} ({})\", self.id, self.issued)"),
        ("vault", "api_key TEXT NOT NULL UNIQUE", "format!(\"Vault {}\", self.id)"),
    ];
    let create = |(table, columns, _)| format!("CREATE TABLE {table} (id INTEGER PRIMARY KEY, {columns});");
    let (shop, _) = modelled(&Database::sqlite(&tables.map(create).concat()));
    for (table, _, label) in tables {
        assert_has(&shop, table, &[&format!("pub fn label(&self) -> String {{ {label} }}")]);
    }
}

#[test]
#[ignore = "needs PostgreSQL"]
fn the_schemas_of_postgres_are_all_read_unless_some_are_chosen() {
    let database = Database::postgres(
        "CREATE SCHEMA sales; CREATE SCHEMA staff;
         CREATE TABLE staff.person (id serial PRIMARY KEY);
         CREATE TABLE sales.person (id serial PRIMARY KEY, agent_id int REFERENCES staff.person);
         CREATE TABLE sales.person_2020 () INHERITS (sales.person);",
    );
    let (shop, _) = modelled(&database);
    assert_eq!(entities(&shop), ["Person", "StaffPerson"]);
    assert_has(&shop, "person", &["schema_name = \"sales\"", "belongs_to = \"staff_person::Entity\""]);

    let shop = super::project(&database);
    assert_mentions(&shop.refused(&["generate-model", "--schema", "sale"]), &["`sales`, `staff`"]);
    assert_mentions(&shop.run(&["generate-model", "--schema", "sales"]), &["that table has no entity"]);
    assert_eq!(entities(&shop), ["Person"]);
}

#[test]
#[ignore = "needs the corpus of databases; set SEAM_CORPUS"]
fn chinook_gives_an_entity_for_each_table_and_nothing_is_skipped() {
    let (shop, said) = modelled(&awkward::chinook_sqlite());
    assert_eq!((entities(&shop).len(), said.contains("note:")), (11, false), "{said}");
    assert_has(&shop, "customer", &["pub async fn support_rep(", "Invoices,"]);
    assert_has(&shop, "playlist_track", &["\"Playlist {}, track {}\""]);
}
