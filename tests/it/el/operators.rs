//! Text, literals and operators.

use seam::Value;
use seam::prelude::*;

use super::firm::app;
use crate::kit::{Evaluate, notes, within};

#[actix_web::test]
async fn a_lone_expression_keeps_its_type_and_anything_else_is_text() {
    within(app(), async |contexts| {
        assert_eq!(contexts.eval("#{firm.boss.age}").await?, Value::Int(50));
        assert_eq!(contexts.eval("#{nothing}").await?, Value::Null);
        assert_eq!(contexts.eval("#{1}#{2}").await?, "12".into());
        assert_eq!(contexts.eval(" #{1}").await?, " 1".into());
        let cases = [
            ("a#{nothing}b", "ab"),
            (r"\#{1} is #{1}", "#{1} is 1"),
            ("#{'}'}!", "}!"),
            ("#{firm.departments.{d|d.name}}!", "[Sales, Law]!"),
        ];
        contexts.shows(&cases).await;
        Ok(())
    })
    .await;
}

#[actix_web::test]
async fn a_result_is_never_evaluated_again() {
    within(app(), async |contexts| {
        contexts.set(Scope::Event, "typed", "#{firm.probe}".to_owned()).await?;
        contexts.shows(&[("#{typed}", "#{firm.probe}"), ("a #{firm.greet(typed)}", "a Hello, #{firm.probe}")]).await;
        assert!(notes().is_empty());
        Ok(())
    })
    .await;
}

#[actix_web::test]
async fn literals_have_their_values() {
    within(app(), async |contexts| {
        for (text, expected) in [
            ("#{true}", Value::Bool(true)),
            ("#{false}", Value::Bool(false)),
            ("#{null}", Value::Null),
            ("#{42}", Value::Int(42)),
            ("#{1.5}", Value::Float(1.5)),
            ("#{2e3}", Value::Float(2000.0)),
            ("#{2.5E-1}", Value::Float(0.25)),
            (r"#{'it\'s'}", "it's".into()),
            (r#"#{"\"a\\b\""}"#, r#""a\b""#.into()),
        ] {
            assert_eq!(contexts.eval(text).await?, expected, "in `{text}`");
        }
        Ok(())
    })
    .await;
}

#[actix_web::test]
async fn operators_bind_by_precedence_and_have_words() {
    within(app(), async |contexts| {
        let cases = [
            "1 + 2 * 3 == 7",
            "(1 + 2) * 3 == 9",
            "10 - 4 - 3 == 3",
            "-firm.boss.age + 1 == -49",
            "7 div 2 eq 3.5 and 7 mod 4 eq 3 and 7 % 4 ne 2",
            "1 < 2 == 2 > 1",
            "1 lt 2 && 2 le 2 && 3 gt 2 && 3 ge 3 && 2 <= 2 && 2 >= 2 && 1 != 2",
            "true || false && false",
            "not (!true or false)",
            "not empty firm.cities",
            "(false or true ? 1 : 2) == 1",
            "(false ? 1 : true ? 2 : 3) == 2",
        ];
        contexts.holds(&cases).await;
        Ok(())
    })
    .await;
}

#[actix_web::test]
async fn logic_evaluates_only_what_it_needs() {
    within(app(), async |contexts| {
        let cases =
            ["true or firm.probe", "!(false and firm.probe)", "true ? true : firm.probe", "false ? firm.probe : true"];
        contexts.holds(&cases).await;
        assert!(notes().is_empty());
        contexts.holds(&["false or firm.probe"]).await;
        assert_eq!(notes(), ["probe"]);
        Ok(())
    })
    .await;
}

#[actix_web::test]
async fn arithmetic_reads_null_and_numeric_text_and_keeps_decimals_exact() {
    within(app(), async |contexts| {
        assert_eq!(contexts.eval("#{'1' + '2'}").await?, Value::Int(3));
        let cases = [
            ("#{null + 1}", "1"),
            ("#{'1.5' * 2}", "3"),
            ("#{7 / 2}", "3.5"),
            ("#{firm.price + 0.2}", "0.30"),
            ("#{firm.price * 3}", "0.30"),
            ("#{-firm.price}", "-0.10"),
        ];
        contexts.shows(&cases).await;
        Ok(())
    })
    .await;
}

#[actix_web::test]
async fn overflow_and_division_by_zero_are_errors() {
    within(app(), async |contexts| {
        for (text, part) in [
            ("#{9223372036854775807 + 1}", "too large"),
            ("#{-(-9223372036854775807 - 1)}", "too large"),
            ("#{1e308 * 10}", "too large"),
            ("#{firm.price * 1e28 * 1e28}", "too large"),
            ("#{1 / 0}", "division by zero"),
            ("#{1 % null}", "division by zero"),
            ("#{firm.price / 0.0}", "division by zero"),
            ("#{'a' + 'b'}", "not a number"),
            ("#{'NaN' + 1}", "not a number"),
            ("#{true + 1}", "not a number"),
        ] {
            assert_eq!(contexts.fails(text, part).await.kind(), ErrorKind::Expression);
        }
        Ok(())
    })
    .await;
}

#[actix_web::test]
async fn values_compare_across_types() {
    within(app(), async |contexts| {
        let cases = [
            "1 == 1.0 and '1' == 1 and firm.price == 0.1 and '10' > 9",
            "9007199254740993 != 9007199254740992",
            "'abc' < 'abd' and '10' < '9' and 'a' != 'A' and 'a' != 1",
            "firm.founded < firm.listed and firm.founded == '1999-12-31' and '2000-01-01' > firm.founded",
            "firm.boss.grade == 'TeamLead' and 'TEAM_LEAD' == firm.boss.grade and firm.boss.grade != 'Junior'",
            "firm.boss.grade == firm.boss.grade and firm.boss.grade != firm.hire('a').grade",
            "null == null and null != 0 and '' != null and null != false",
            "!(null < 1) and !(null > 1) and !(1 < null) and !(1 > null)",
        ];
        contexts.holds(&cases).await;
        contexts.fails("#{firm.boss < firm.founded}", "cannot be compared").await;
        Ok(())
    })
    .await;
}

#[actix_web::test]
async fn emptiness_and_truth_follow_fixed_rules() {
    within(app(), async |contexts| {
        contexts.holds(&["empty null", "empty ''", "empty firm.debts", "empty firm.deputy"]).await;
        contexts.holds(&["!empty 0", "!empty false", "!empty ' '", "!empty firm.stock", "!empty firm.boss"]).await;
        contexts.holds(&["!null", "'TRUE' and 'true'", "!'yes'", "!''"]).await;
        contexts.fails("#{1 ? 2 : 3}", "neither true nor false").await;
        let condition = contexts.component::<seam::Expressions>()?.condition(&el!("#{firm.cities}")).await;
        assert_eq!(condition.unwrap_err().kind(), ErrorKind::Expression);
        Ok(())
    })
    .await;
}
