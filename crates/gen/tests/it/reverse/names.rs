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
