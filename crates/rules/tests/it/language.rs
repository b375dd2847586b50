//! What rule files may say, and what they may not.

use seam::testing::TestApp;

use crate::kit::*;

#[tokio::test]
async fn a_rule_fires_once_for_each_combination_of_facts_that_meets_its_patterns() {
    let cases = [
        ("o : Order()", "1 2 3"),
        ("o : Order(totalAmount > 100, customer == 1)", "2"),
        ("o : Order(total_amount > 10L && < 300.0d)", "1 2"),
        ("o : Order(id == 1 || == 3)", "1 3"),
        ("o : Order(!(id in (1, 2)))", "3"),
        ("o : Order(id not in (1, 3), note == '')", "2"),
        ("o : Order(id == '2')", "2"),
        ("o : Order(totalAmount == 200.0)", "2"),
        ("o : Order(this.totalAmount * 2 == (id + 97) * 10)", "3"),
        ("o : Order(t : totalAmount, t > 100)", "2 3"),
        ("o : Order($t : totalAmount < 500) eval($t > 100)", "2"),
        ("o : Order(t : totalAmount -> (t > 300))", "3"),
        ("o : Order(eval(id == 2))", "2"),
        ("o : Customer(level == Level.GOLD)", "1"),
        ("o : Customer(level != \"gold\", name.startsWith(\"\\u0042\"))", "2"),
        ("o : Customer(tags contains \"new\")", "2"),
        ("o : Customer(tags not contains \"new\", tags excludes \"x\", not empty tags)", "1"),
        ("o : Customer(name memberOf [\"Bob\", \"Cy\"])", "2"),
        ("o : Customer(tags.{tag|tag.length} contains 3, getName() == \"Ann\")", "1"),
        ("c : Customer(name == \"Ann\") and o : Order(customer == c.id)", "1 2"),
        ("c : Customer(name == \"Bob\") o : Order(c.id == customer)", "3"),
        ("Customer(name == \"Bob\", customer : id) o : Order(customer == customer)", "3"),
        ("o : Customer() Order()", "1 1 1 2 2 2"),
        ("o : Customer() exists Order(customer == o.id)", "1 2"),
        ("o : Customer() not (Order(customer == o.id, totalAmount < 100))", "2"),
        ("o : Order() not Order(totalAmount > o.totalAmount)", "3"),
        ("o : com.shop.Order(id == 1) not Invoice()", "1"),
        ("o : Order() exists Invoice()", ""),
    ];
    assert_writes(&cases.map(|(when, ids)| (format!("rule R when {when} then diary.note(o.id); end"), ids))).await;
}

#[tokio::test]
async fn a_consequence_calls_assigns_and_changes_the_memory() {
    let cases = [
        ("o.setDiscount(5); diary.note(o.discount)", "5"),
        ("o.discount = 5\n o.discount += 2\n o.discount++\n diary.note(o.getDiscount())", "8"),
        ("o.halve(); o.halve(); diary.note(o.totalAmount); diary.note(total)", "50 200"),
        ("modify(o) { setTotalAmount(7), note = \"a;b\" }\n diary.note(o.note)", "a;b small"),
        ("o.totalAmount = 7;", ""),
        ("o.totalAmount = 7; update(o);", "small"),
        ("insert(o.invoice());", "invoice"),
        ("insert([o.invoice(), o.invoice()]);", "invoice invoice"),
        ("retract(o); diary.note(o.id);", "2 gone"),
        ("diary.note(new String[] {\"a\", \"b\"});", "[a, b]"),
        ("diary.note(\"#{o.id} ' \\\" \\\\ } end\");", "#{o.id} ' \" \\ } end"),
    ];
    let others = "rule Small when Order(totalAmount < 10) then diary.note('small') end
        rule Billed when Invoice() then diary.note('invoice') end
        rule Gone when not Order(id == 2) then diary.note('gone') end";
    let text = |then| format!("rule R when o : Order(total : totalAmount == 200) then {then}\nend {others}");
    assert_writes(&cases.map(|(then, written)| (text(then), written))).await;
}

#[tokio::test]
async fn a_file_reads_the_same_however_it_was_saved() {
    let text = "package com.shop;\nimport com.shop.Order;\nimport java.util.*\ndialect \"mvel\"\n\
        global com.shop.Diary diary;\nglobal java.util.List<String> spare\n# one\n// two\n/* three\nend */\n\
        rule \"Caf\u{e9} // rule\"\n  dialect \"java\" salience -1, no-loop true\nwhen\n  Order(id == 1) // four\n\
        then\n  diary.note(\"th\u{e9}\")\nend;\nrule Bare then diary.note(1) end";
    let files = encodings(text).into_iter().enumerate().map(|(at, bytes)| (format!("{at}.drl"), bytes));
    let app = TestApp::start(with_files(files)).await;
    for at in 0..encodings(text).len() {
        assert_eq!(fired(&app, at, stock()).await.unwrap(), "1 th\u{e9}");
    }
}

#[tokio::test]
async fn what_is_not_understood_stops_start_up_with_its_name_and_line() {
    let when = |when: &str| format!("rule R when\n{when}\nthen end");
    let then = |then: &str| format!("rule R when o : Order() then\n{then}\nend");
    let cases = [
        (when("Order() or Customer()"), "cannot use `or` between patterns"),
        (when("(Order() || Customer())"), "cannot use `||` between patterns"),
        (when("c : Customer() Order() from c.tags"), "cannot use `from`"),
        (when("accumulate(Order(), count(1))"), "cannot use `accumulate`"),
        (when("forall(Order())"), "cannot use `forall`"),
        (when("not (Order() and Customer())"), "`not` of several patterns"),
        (when("Order(note matches \"a.*\")"), "the operator `matches`"),
        (when("Order(this instanceof Order)"), "`instanceof`"),
        (when("Order(note == Order.class)"), "`Order.class`"),
        (when("Order(id = 1)"), "compare with `==`"),
        (when("Order(id ==)"), "expected a value"),
        (when("Order(note == \"a\" || \"b\")"), "a text alone is not a condition"),
        (when("Order(id == 1,, id == 2)"), "separates nothing"),
        (when("Order(id == 1"), "`(` is never closed"),
        (when("Order(id == #{x})"), "has no `#{…}`"),
        (when("Order(note == \"a)"), "string is never closed"),
        (when("Order(id == $other)"), "`$other` is neither a binding nor a global"),
        (when("o : Order() o : Order()"), "`o` is a binding or a global already"),
        (when("not Order(t : id) eval(t > 1)"), "`t` is neither"),
        (when(&format!("Order({}1{})", "(".repeat(5000), ")".repeat(5000))), "nested more than 32"),
        (when(&format!("Order({}true)", "!".repeat(5000))), "nested more than 64"),
        (when(&"Order() ".repeat(65)), "at most 64 conditions"),
        (then("System.out.println(\"x\");"), "the static method `System.out.println`"),
        (then("insert(new Invoice(1));"), "`new Invoice`"),
        (then("if (o.id > 1) { o.halve(); }"), "Java's `if`"),
        (then("for (int i = 0; i < 3; i++) o.halve();"), "Java's `for`"),
        (then("int x = o.id;"), "a local variable"),
        (then("diary.note((String) o.note);"), "the cast to `String`"),
        (then("diary.note(\"n\" + o.id);"), "`+` to join text"),
        (then("drools.halt();"), "`drools`"),
        (then("insertLogical(o);"), "`insertLogical`"),
        (then("update(diary);"), "takes the binding of a pattern"),
        (then("o.id == 1;"), "does nothing"),
        (then("dairy.note(1);"), "did you mean `diary`?"),
        ("\nfunction int two() { return 2; }".into(), "cannot use `function`"),
        ("\nquery all Order() end".into(), "cannot use `query`"),
        ("\ndeclare Thing end".into(), "cannot use `declare`"),
        ("\nimport function a.B.c".into(), "`import function`"),
        ("rule R\nagenda-group \"a\" then end".into(), "cannot use `agenda-group`"),
        ("rule R\nsalience (1 + 1) then end".into(), "a computed `salience`"),
        ("rule R\nsaliense 1 then end".into(), "did you mean `salience`?"),
        ("\nrule R when Order() then\nrule S then end".into(), "`R` has no `end`"),
        ("rule R then end\nrule \"R\" then end".into(), "there is a rule `R` already"),
        ("rule R when ? then end\nrule S when ? then end".into(), "expected a pattern"),
        ("\n/* open".into(), "comment is never closed"),
    ];
    let problems = with_rules(cases.iter().map(|(text, _)| text)).check().await;
    for (at, (_, words)) in cases.iter().enumerate() {
        assert_found(&problems, &format!("resources/{at}.drl"), 2, words);
    }
    assert!(problems.iter().all(|problem| !problem.is_warning()));
    assert_found(&with_rules([" ".repeat(4 << 20)]).check().await, "0.drl", 1, "at most 4 MiB");
}

const PHRASES: &str = "# Orders\n[when]An order of at least {total}=o : Order(totalAmount >= {total})\n\
    [when]An order of at least {total} and no more=o : Order(totalAmount == {total})\n\
    [condition][]- from customer {id}=customer == {id}\n[then]Write \"{what}\" (caf\u{e9})=diary.note(\"{what}\");\n";

#[tokio::test]
async fn phrases_stand_for_rule_text_and_keep_its_lines() {
    let text = "expander shop.dsl\nglobal Diary diary\nrule A\nwhen\n  An  order of at least 100\n  // which\n  \
        - from customer 1\nthen\n  Write \"a  {total}\" (caf\u{e9})\n  > diary.note(o.id)\nend\n\
        rule B when\n  An order of at least 50 and no more\nthen\n  diary.note(o.id)\nend";
    let body = "<drools:rule-base name='r' rule-files='a.dslr' dsl-file='shop.dsl'/>\
        <drools:managed-working-memory name='m0' rule-base='#{r}'/>";
    let with = |text: &str, phrases: &[u8]| {
        app("it::kit", body).file("resources/a.dslr", text).file("resources/shop.dsl", phrases)
    };
    let app = TestApp::start(with(text, &encodings(PHRASES)[4])).await;
    assert_eq!(fired(&app, 0, stock()).await.unwrap(), "a  {total} 2 1");

    let unknown = with(&text.replace("and no more", "").replace("An order", "One order"), PHRASES.as_bytes());
    assert_found(&unknown.check().await, "a.dslr", 13, "has none like it");
    assert_found(&with(text, b"\n[when]Over {n:\\d+}=x").check().await, "shop.dsl", 2, "regular expression");
    assert_found(&with(text, b"\nOver=x").check().await, "shop.dsl", 2, "not a phrase");
}
