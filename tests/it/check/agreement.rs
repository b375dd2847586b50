//! The check refuses an expression exactly when evaluating it would fail.

use seam::{Expression, Expressions};

use super::{of_home, shop};
use crate::kit::within;

const OWNERS: [&str; 8] = [
    "catalogue",
    "catalogue.first",
    "catalogue.first.name",
    "catalogue.first.state",
    "catalogue.first.tags",
    "catalogue.first.unitPrice",
    "catalogue.byCode",
    "catalogue.byCode.a.maker",
];
const MEMBERS: &str = "size size() size(1) empty isEmpty() length length() keySet values entrySet get('a') \
    contains('a') containsKey('a') containsValue('a') equals(1) trim() toLowerCase toUpperCase() startsWith('a') \
    endsWith('a') concat('a') concat() name name() getName() getFirst() open isOpen() open() getOpen order margin \
    getMargin() country clear makers mark('sold_out') mark('gone') mark() nothing nothing()";

#[actix_web::test]
async fn for_every_member_of_every_kind_of_value() {
    let members = || MEMBERS.split_whitespace();
    let texts: Vec<String> =
        OWNERS.iter().flat_map(|owner| members().map(move |it| format!("#{{{owner}.{it}}}"))).collect();
    let problems = of_home(&texts.iter().map(|text| format!("<s:out value=\"{text}\"/>\n")).collect::<String>()).await;
    let refused: Vec<usize> = problems.iter().map(|problem| problem.place().unwrap().line() - 1).collect();
    assert!(refused.len() > 100 && refused.len() < texts.len() - 50);

    within(shop(&[]), async move |contexts| {
        for (line, text) in texts.iter().enumerate() {
            let expression = Expression::parse_trusted(text)?;
            let value = contexts.component::<Expressions>()?.value::<seam::Value>(&expression).await;
            assert_eq!(refused.contains(&line), value.is_err(), "`{text}` gave {value:?}");
        }
        Ok(())
    })
    .await;
}
