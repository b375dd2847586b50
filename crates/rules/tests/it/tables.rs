//! Decision tables in CSV.

use seam::testing::TestApp;

use crate::kit::*;

/// With `|` between its cells.
pub const DISCOUNTS: &str = "RuleSet|shop
Variables|Diary diary
Prices for the caf\u{e9}
|||
RuleTable Discounts
As agreed in May
CONDITION|CONDITION|CONDITION|CONDITION|ACTION|ACTION|PRIORITY
o : Order||c : Customer(id == o.customer)||o||
totalAmount >=|id in ($param)|level|tags contains $param|setDiscount($param)|diary.note(\"$1-$2\")\u{a0}|
From|Orders|Level|Tag|Discount|Note|Priority
100||gold||10|th\u{e9}, a|
|||
|1, 3||||b, c|5
300|||new|2|d, e|-1
End of the list
";
pub const WRITTEN: &str = "b-c b-c th\u{e9}-a d-e";

fn csv(table: &str, delimiter: &str) -> String {
    let cell = |cell: &str| {
        if cell.contains([',', '"', ';']) { format!("\"{}\"", cell.replace('"', "\"\"")) } else { cell.into() }
    };
    table.lines().map(|row| row.split('|').map(cell).collect::<Vec<String>>().join(delimiter) + "\n").collect()
}

#[tokio::test]
async fn each_row_is_a_rule_however_the_file_was_saved() {
    let mut files = encodings(&csv(DISCOUNTS, ","));
    let spaced = csv(DISCOUNTS, ",").replace('\n', "\n\n  \n");
    files.extend([csv(DISCOUNTS, ";"), csv(DISCOUNTS, "\t"), spaced].map(String::into_bytes));
    let app =
        TestApp::start(with_files(files.iter().enumerate().map(|(at, bytes)| (format!("{at}.csv"), bytes)))).await;
    for at in 0..files.len() {
        assert_eq!(fired(&app, at, stock()).await.unwrap(), WRITTEN, "file {at}");
    }
}

fn table(condition: &str, action: &str, row: &str) -> String {
    let head = "Variables|Diary diary\nRuleTable T\nCONDITION|ACTION\no : Order|";
    csv(&format!("{head}\n{condition}|{action}\nIf|Then\n{row}"), ";")
}

#[tokio::test]
async fn a_cell_is_a_value_unless_its_column_says_that_it_is_code() {
    let code = "\"); diary.note(\"x') #{diary.take} $param end";
    let cases = [
        (table("id", "diary.note($param)", &format!("1|{code}")), code.to_owned()),
        (table("id", "diary.note(\"<$param>\")", &format!("1|{code}")), format!("<{code}>")),
        (table("id", "diary.note($param)", "1|o.id\n2|007\n3|-2.5"), "o.id 007 -2.5".into()),
        (table("note == \"$param\"", "diary.note(o.id)", "\" or \"\" == \"|x"), String::new()),
        (table("id", "diary.note(o.id)", "1 or true|x"), String::new()),
        (table("$code", "diary.note($code)", "id > 1 && < 3|o.totalAmount + 1"), "201".into()),
        (table("totalAmount > 300", "diary.note(o.id)", "x|x"), "3".into()),
    ];
    let app =
        TestApp::start(with_files(cases.iter().enumerate().map(|(at, (text, _))| (format!("{at}.csv"), text)))).await;
    for (at, (text, expected)) in cases.iter().enumerate() {
        assert_eq!(fired(&app, at, stock()).await.unwrap(), *expected, "{text}");
    }
}

#[tokio::test]
async fn a_table_that_could_be_misread_is_refused_at_its_row() {
    let cases = [
        (table("id >", "o.halve()", "1|x\n1,5|x"), 8, "`1,5` is a number in a form"),
        (table("id", "o.halve()", "1.500|x"), 7, "`1.500` is a number in a form"),
        (table("id", "o.setDiscount($param)", "1|15%"), 7, "`15%` is a number in a form"),
        (table("id", "o.halve()", "1|no"), 7, "would switch this column on"),
        (table("$param", "o.halve()", "id > 1|x"), 5, "write `$code`"),
        (table("id > $1, id < $2", "o.halve()", "1|x"), 7, "takes 2 values"),
        (table("idd", "o.halve()", "1|x\n2|x"), 5, "has no property `idd`"),
        (table("id", "o.halve()", "1|x").replace("If;Then\n", ""), 6, "looks like a rule"),
        (table("id", "o.halve()", "1|x") + "2;\"x\n3;x", 8, "never closed"),
        (table("id", "", "1|x"), 3, "no snippet"),
        ("name,age\nAnn,3".into(), 1, "no decision table"),
    ];
    let problems =
        with_files(cases.iter().enumerate().map(|(at, (text, ..))| (format!("{at}.csv"), text))).check().await;
    for (at, (_, line, words)) in cases.iter().enumerate() {
        assert_found(&problems, &format!("resources/{at}.csv"), *line, words);
    }
    assert_eq!(problems.iter().count(), cases.len(), "{problems}");
}
