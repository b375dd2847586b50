//! Names of tables, columns and values that Rust, the framework or each other would not allow.

use super::{assert_has, entities, modelled};
use crate::awkward::Database;

pub const CLASHES: &str = include_str!("clashes.sql");

#[test]
fn a_table_with_a_name_that_is_taken_gets_another() {
    let (shop, _) = modelled(&Database::sqlite(CLASHES));
    let expected = "ColumnRecord ConversationRecord EntityRecord ErrorRecord Foo FooEditRecord FooListView FooRecord HomeRecord \
        LoginRecord LoopRecord ModelRecord ResultRecord Sale2024 SelfRecord StringRecord Table Thing Tovary TypeRecord";
    assert_eq!(entities(&shop).join(" "), expected);
    assert_has(&shop, "foo", &["table_name = \"foo\""]);
    assert_has(&shop, "foo_record", &["table_name = \"FOOS\""]);
}

#[test]
fn a_column_or_value_with_a_name_that_is_taken_gets_another() {
    let (shop, _) = modelled(&Database::sqlite(CLASHES));
    assert_has(
        &shop,
        "thing",
        &[
            "column_name = \"fn\")] #[reflect(label = \"Fn\")] pub fn_value:",
            "column_name = \"and\")] #[reflect(label = \"And\")] pub and_value:",
            "column_name = \"Line1\")] #[reflect(label = \"Line1\")] pub line1_2:",
            "pub line_1:",
            "pub column_1:",
            "pub async fn clone_foo(",
            "pub async fn label_foo(",
            "pub value: Option<ThingValueKind>,",
            "#[constraint(pattern = \"a|A|1\\\\+1\")] pub cased: Option<String>,",
            "APlus,",
            "AMinus,",
            r#"column_name = "x\")] fn evil() {} //\nend""#,
        ],
    );
}

#[test]
fn an_everyday_word_stays_the_name_of_its_table_although_a_variable_has_it() {
    let database = Database::sqlite("CREATE TABLE actor (actor_id INTEGER PRIMARY KEY, name TEXT)");
    let shop = super::project(&database);
    shop.run(&["generate-entities"]);
    assert_eq!(entities(&shop), ["Actor"]);
    assert!(shop.read("templates/ActorEdit.html").contains("{% set row = actorHome.instance %}"));
}

#[test]
fn a_default_that_resembles_a_constant_is_no_literal_for_clippy_to_refuse() {
    let table = "CREATE TABLE dial (id INTEGER PRIMARY KEY, a REAL DEFAULT 3.14, b REAL NOT NULL DEFAULT -0.7071,
        c REAL NOT NULL DEFAULT 1.05)";
    let (shop, _) = modelled(&Database::sqlite(table));
    assert_has(&shop, "dial", &[r#"a: Some("3.14".parse()"#, r#"b: "-0.7071".parse()"#, "c: 1.05"]);
}

#[test]
fn a_report_is_listed_under_its_own_words() {
    let database = Database::sqlite(
        "CREATE TABLE film (id INTEGER PRIMARY KEY); CREATE VIEW film_list AS SELECT id FROM film;
        CREATE VIEW sales_by_store AS SELECT id FROM film",
    );
    let shop = super::project(&database);
    shop.run(&["generate-entities"]);
    super::assert_mentions(&shop.read("templates/_menu.html"), &[">Films<", ">Film list<", ">Sales by store<"]);
}
