use super::{of_home, shop};
use crate::kit::assert_refused;

#[actix_web::test]
async fn problems_are_shown_in_the_manner_of_rustc() {
    let problems = of_home("<h1>\n\t{{ product.nam }}").await;
    let expected = "error: `Product` has no property `nam`
 --> templates/home.html:2:13
  |
2 |  {{ product.nam }}
  |             ^^^
  = hint: did you mean `name`?";
    assert_eq!(problems.to_string(), expected);
    assert_eq!(problems.summary(), "1 error");
}

#[actix_web::test]
async fn a_long_line_is_cut_down_to_the_mistake() {
    let report = of_home(&format!("{}{{{{ product.nam }}}}{}", "é".repeat(5000), "x".repeat(5000))).await.to_string();
    let lines: Vec<Vec<char>> = report.lines().map(|line| line.chars().collect()).collect();
    let marked = lines[4].iter().position(|c| *c == '^').unwrap();
    assert!(report.len() < 600 && lines[3][marked..].starts_with(&['n', 'a', 'm']), "{report}");
}

#[actix_web::test]
async fn json_gives_each_problem_s_parts() {
    let json: serde_json::Value = serde_json::from_str(&of_home("{{ prodct }}").await.to_json()).unwrap();
    let expected = serde_json::json!([{
        "severity": "error", "message": "there is no component or variable `prodct`", "hint": "did you mean `product`?",
        "file": "templates/home.html", "line": 1, "column": 4, "end_column": 10,
    }]);
    assert_eq!(json, expected);
}

#[actix_web::test]
async fn an_error_stops_start_up_and_a_syntax_error_hides_no_other() {
    let files =
        [("templates/home.html", "{{ prodct }}"), ("templates/basket.html", "{% if %}"), ("pages.xml", "<pages>")];
    assert_refused(shop(&files), &["home.html:1:4", "basket.html:1", "pages.xml:1"]).await;
}

#[test]
#[should_panic(expected = "there is no component or variable `weather`")]
fn the_one_line_test_fails_on_a_warning() {
    seam::testing::check(shop(&[]));
    seam::testing::check(shop(&[("templates/home.html", "{{ weather }}")]));
}
