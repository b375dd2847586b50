//! What the check says of a format's options.

use super::site;
use crate::kit::{assert_refused, assert_says};

#[tokio::test]
async fn a_wrong_literal_option_is_reported_where_it_stands() {
    let date = |options: &str| format!("{{{{ order.day | convertDateTime({options}) }}}}");
    let number = |options: &str| format!("{{% if false %}}{{{{ 1 | convert_number({options}) }}}}{{% endif %}}");
    let input = |attribute: &str| format!("<s:form><s:field label='It' {attribute}/></s:form>");
    for (template, spot, advice) in [
        (date("dateStile='long'"), "dateStile", "did you mean `dateStyle`?"),
        (date("dateStile=order.post"), "dateStile", "did you mean `dateStyle`?"),
        (date("type=order.post, date_style='shrot'"), "'shrot'", "did you mean `short`?"),
        (date("timeZone='Europe/Pariss'"), "'Europe", "did you mean `Europe/Paris`?"),
        (date("locale='no where'"), "'no where'", "is not a locale"),
        (date("pattern='YYYY'"), "'YYYY'", "did you mean `y`?"),
        (date("pattern=\"d 'of\""), "\"d 'of", "never closed"),
        (number("type='curency'"), "'curency'", "did you mean `currency`?"),
        (number("type='currency'"), "convert_number", "`currencyCode`"),
        (number("type='percent', currencyCode='EUR'"), "convert_number", "only the type `currency`"),
        (number("currencyCode='EURO'"), "'EURO'", "three letters"),
        (number("maxFractionDigits=-1"), "-1", "from 0 to 100"),
        (number("minFractionDigits=3, maxFractionDigits=2"), "convert_number", "is greater than"),
        (number("groupingUsed='no'"), "'no'", "`groupingUsed`"),
        (number("pattern='#.##0,00'"), "'#.", "as in English"),
        (number("pattern='0.0E0'"), "'0.0E0'", "exponent"),
        (input("convertNumber='kg'"), "kg", "no digit"),
        (input("convertDateTime='qq'"), "qq", "`q`"),
        (input("convertNumber={ {'type': 'precent'} }"), "'precent'", "did you mean `percent`?"),
        (input("convertDateTime={ {'type': 'both', 'timezone_id': 'UTC'} }"), "timezone_id", "date format option"),
    ] {
        let problems = site(&format!("\n{template}")).check().await;
        let [problem] = problems.iter().collect::<Vec<_>>()[..] else { panic!("for {template}:\n{problems}") };
        assert!(!problem.is_warning());
        let place = format!("templates/home.html:2:{}", template.find(spot).unwrap() + 1);
        assert_eq!(problem.place().unwrap().to_string(), place, "{template}");
        assert_says(format!("{} {}", problem.what(), problem.hint().unwrap_or_default()), advice);
    }
}

#[tokio::test]
async fn sound_and_computed_options_raise_no_alarm() {
    let home = r##"{{ order.price | convertNumber(type="currency", currencyCode=order.post ~ "", groupingUsed=false) }}
        {{ order.price | convertNumber(pattern="0" ~ ".0", minFractionDigits=[1, 2] | first) }}
        {{ order.price | convertNumber(type="currency") }} {{ order.day | convertDateTime() | upper }}
        <s:form><s:field bind="#{order.price}" convertNumber="#,##0.00"/></s:form>"##;
    let problems = site(home).set("currency", "chf").check().await;
    assert!(problems.is_empty(), "{problems}");
    assert_refused(site("").set("currency", "francs"), &["currency", "three letters"]).await;
}
