//! From text to a checked value, and back.

use seam::prelude::*;

use super::{assert_renders, attribute, form, site, texts, visit};

/// Types each text into the form's field "It", and asserts its error, or else what the page's `<p>` shows.
async fn assert_gives(fields: &str, cases: &[(&str, &str)]) {
    let mut tab = form(fields).await;
    for (typed, expected) in cases {
        tab.fill("It", typed).press("Save").await;
        assert_eq!(tab.error("It").unwrap_or_else(|| texts(&tab, "p").concat()), *expected, "`{typed}` in {fields}");
    }
}

async fn assert_binds(property: &str, attributes: &str, cases: &[(&str, &str)]) {
    let field = format!(r##"<s:field label="It" type="text" bind="#{{guest.{property}}}" {attributes}/>"##);
    assert_gives(&format!("{field}<p>{{{{ guest.{property} }}}}</p>"), cases).await;
}

#[tokio::test]
async fn text_converts_by_the_bound_type() {
    let range = "It must be between 0 and 255.";
    let huge = "9".repeat(60);
    assert_binds(
        "age",
        "",
        &[(" 42 ", "42"), ("256", range), ("-1", range), (&huge, range), ("1.5", "It must be a whole number.")],
    )
    .await;
    assert_binds("remark", "", &[("a\0b", "It is not valid.")]).await;
    let number = "It must be a number, such as 1234.5.";
    assert_binds("height", "", &[("1.75", "1.75"), ("tall", number), ("NaN", number), ("1e999", number)]).await;
    assert_binds("budget", "", &[("0.10", "0.10"), ("1,5", number), (&huge, number)]).await;
    assert_binds("smokes", "", &[("true", "true"), ("maybe", "It must be true or false.")]).await;
    let id = "67e55044-10b1-426f-9247-bb680e5fe0c8";
    assert_binds("voucher", "", &[(id, id), ("67e5", "It must be a UUID.")]).await;
    assert_binds(
        "arrival",
        "",
        &[("2031-02-28", "2031-02-28"), ("2031-02-30", "It must be a date, such as 12/31/2030.")],
    )
    .await;
    assert_binds("alarm", "", &[("07:30", "07:30:00"), ("25:00", "It must be a time, such as 3:45 PM.")]).await;
    assert_binds("dinner", "", &[("2031-02-28T19:00", "2031-02-28T19:00:00")]).await;
    assert_binds("size", "", &[("ExtraLarge", "ExtraLarge"), ("Huge", "It must be one of the choices.")]).await;
}

#[tokio::test]
async fn a_date_is_written_by_style_or_pattern() {
    assert_renders(&[
        ("{{ '2031-02-03' | convertDateTime }}", "Feb 3, 2031"),
        ("{{ '2031-02-03' | convertDateTime(dateStyle='full', locale='en_GB') }}", "Monday, 3 February 2031"),
        ("{{ '2031-02-03T15:04:00Z' | convertDateTime(type='time', timeStyle='short') }}", "3:04 PM"),
        (
            "{{ '2031-02-03T23:30:00Z' | convertDateTime(pattern='dd.MM. HH:mm', timeZone='Europe/Paris') }}",
            "04.02. 00:30",
        ),
        ("{{ guest.arrival | convertDateTime }}", ""),
    ])
    .await;
}

#[tokio::test]
async fn a_date_is_read_by_pattern_or_options() {
    let cases = [("03/02/2031", "2031-02-03"), ("30/02/2031", "It must be a date, such as 31/12/2030.")];
    assert_binds("arrival", r#"convertDateTime="dd/MM/yyyy""#, &cases).await;
    assert_binds("dinner", r#"convertDateTime="dd/MM/yyyy""#, &[("03/02/2031", "2031-02-03T00:00:00")]).await;
    assert_binds("alarm", r#"convertDateTime="h:mm a""#, &[("7:30 PM", "19:30:00")]).await;

    let mut tab = form(
        r##"<s:field bind="#{guest.call}" convertDateTime={ {"pattern": "d.M.yyyy HH:mm", "timeZone": "Europe/Paris"} }/>
        <p>{{ guest.call | convertDateTime(pattern="HH:mm") }}</p>"##,
    )
    .await;
    tab.fill("Call", "03.02.2031 10:00").press("Save").await;
    assert_eq!((tab.value("Call"), texts(&tab, "p").concat()), ("3.2.2031 10:00".into(), "09:00".into()));
}

#[tokio::test]
async fn constraints_are_checked_unless_the_input_opts_out() {
    assert_binds("beds", "", &[("5", "It must be between 1 and 4."), ("4", "4")]).await;
    assert_binds("code", "", &[("Ab", "It must match [A-Z]+.")]).await;
    assert_binds("email", "", &[("ada", "It must be an email address.")]).await;
    assert_binds("beds", "validate={false}", &[("5", "5"), ("x", "It must be a whole number.")]).await;
    let explicit =
        r##"<s:validateAll><s:field label="It" bind="#{guest.beds}"><s:validate/></s:field></s:validateAll>"##;
    assert_gives(explicit, &[("0", "It must be between 1 and 4.")]).await;
}

#[tokio::test]
async fn the_bundle_words_a_constraints_message() {
    let app = site(r##"<s:form><s:field bind="#{guest.beds}"/><s:submit>Save</s:submit></s:form>"##)
        .file("messages/messages.properties", "validator.range={0}: {min}..{max}");
    assert_eq!(visit(app).await.fill("Beds", 9).press("Save").await.error("Beds").unwrap(), "Beds: 1..4");
}

#[tokio::test]
async fn a_component_converts_and_validates() {
    assert_binds("remark", r#"converter="shouting" validator="shouting""#, &[("HEY", "hey"), ("HEY!", "Too loud.")])
        .await;
}

#[tokio::test]
async fn a_field_is_compared_with_another_before_or_after_it() {
    let again = r#"<s:field label="It"><s:validateEquality for="password"/></s:field>"#;
    let password = r##"<s:field bind="#{guest.password}"/>"##;
    for fields in [format!("{again}{password}"), format!("{password}{again}")] {
        let mut tab = form(&fields).await;
        for (typed, is_same) in [("b", false), ("", false), ("a", true)] {
            tab.fill("Password", "a").fill("It", typed).press("Save").await;
            assert_eq!(tab.error("It").as_deref(), (!is_same).then_some("It must be the same as Password."));
        }
    }
}

#[tokio::test]
async fn each_operator_compares_converted_values() {
    for (operator, accepted) in [
        ("equal", [false, true, false]),
        ("not_equal", [true, false, true]),
        ("greater", [false, false, true]),
        ("greater_or_equal", [false, true, true]),
        ("less", [true, false, false]),
        ("less_or_equal", [true, true, false]),
    ] {
        let mut tab = form(&format!(
            r##"<s:field id="age" bind="#{{guest.age}}"/><s:field label="It">
            <s:validateEquality for="age" operator="{operator}" required={{false}} message="No: {{1}}, {{2}}"/></s:field>"##
        ))
        .await;
        for (typed, is_accepted) in ["8", "09", "10", ""].into_iter().zip(accepted.into_iter().chain([true])) {
            tab.fill("Age", 9).fill("It", typed).press("Save").await;
            let refusal = format!("No: {}, 9", typed.trim_start_matches('0'));
            assert_eq!(tab.error("It"), (!is_accepted).then_some(refusal), "{typed} {operator} 9");
        }
    }
}

#[tokio::test]
async fn a_field_takes_its_label_type_and_limits_from_its_property() {
    let properties = ["firstName", "email", "beds", "budget", "arrival", "smokes", "size", "password"];
    let tab =
        form(&properties.map(|name| format!(r##"<s:field id="{name}" bind="#{{guest.{name}}}"/>"##)).concat()).await;
    assert_eq!(
        texts(&tab, "label"),
        ["First name", "E-mail", "Beds", "Budget", "Arrival", "Smokes", "Size", "Password"]
    );
    let types = properties.map(|id| attribute(&tab, &format!("#{id}"), "type").unwrap_or_default());
    assert_eq!(types, ["text", "email", "number", "text", "date", "checkbox", "", "password"]);
    assert_eq!(texts(&tab, "select#size option"), ["Small", "Extra large"]);
    for css in ["#firstName[required][minlength='2'][maxlength='8']", "#beds[min='1'][max='4']:not([required])"] {
        assert!(tab.find(css).is_some(), "no `{css}` in {}", tab.html());
    }
}

#[tokio::test]
async fn a_read_only_field_is_compared_by_its_property_and_an_absent_one_not_at_all() {
    let fields = |other: &str| {
        format!(
            r##"{other}<s:field label="It" bind="#{{guest.beds}}"><s:validateEquality for="qty" operator="greater"/></s:field>
            <p>{{{{ guest.beds }}}}</p>"##
        )
    };
    for (attribute, of_one) in [
        ("readonly", "It must be greater than Qty."),
        ("disabled", "It must be greater than Qty."),
        ("rendered={false}", "1"),
    ] {
        let other =
            format!(r##"{{% for item in cart.items[:1] %}}<s:field bind="#{{item.qty}}" {attribute}/>{{% endfor %}}"##);
        assert_gives(&fields(&other), &[("1", of_one), ("2", "2")]).await;
    }
    crate::kit::assert_refused(site(&format!("<s:form>{}</s:form>", fields(""))), &["no field `qty`"]).await;
}

#[tokio::test]
async fn a_comparisons_own_message_wins_over_the_default_key() {
    let home = r##"<s:form><s:field bind="#{guest.age}"/><s:field label="A"><s:validateEquality for="age" message="Own"/></s:field>
        <s:field label="B"><s:validateEquality for="age"/></s:field><s:submit>Save</s:submit></s:form>"##;
    let bundle = "seam.ui.validator.NOT_EQUAL={label} or {other}?";
    let mut tab = visit(site(home).file("messages/messages.properties", bundle)).await;
    tab.press("Save").await;
    assert_eq!((tab.error("A").unwrap(), tab.error("B").unwrap()), ("Own".into(), "B or Age?".into()));
}

#[component(name = "commas")]
#[derive(Default)]
pub struct Commas;

#[methods]
impl Commas {
    pub fn as_object(&self, text: &str) -> Vec<String> {
        text.split(',').map(str::trim).filter(|word| !word.is_empty()).map(str::to_owned).collect()
    }

    pub fn as_string(&self, words: Vec<String>) -> String {
        words.join(", ")
    }
}

#[tokio::test]
async fn a_converter_makes_one_text_of_a_list() {
    let field = |more| {
        format!(
            r##"<s:field label="It" bind="#{{cart.tags}}" converter="commas" {more}/><p>{{{{ cart.tags | join(sep="+") }}}}</p>"##
        )
    };
    assert_eq!(form(&field("")).await.value("It"), "ripe, cheap");
    assert_gives(&field(""), &[("a,b , c", "a+b+c"), ("", "")]).await;
    assert_gives(
        &field(r#"type="textarea" required"#),
        &[("a", "a"), ("", "It is required."), (",", "It is required.")],
    )
    .await;
}
