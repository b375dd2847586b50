//! Fields and filters in the user's locale and zone.

use seam::testing::Tab;

use super::{shown, site, visit};
use crate::kit::{assert_says, start};

/// A form with the field "It", and the property as code writes it.
fn page(property: &str, attributes: &str) -> String {
    format!(
        r##"<p>{{{{ order.{property} }}}}</p>
        <s:form><s:field id="it" label="It" bind="#{{order.{property}}}" {attributes}/><s:submit>Save</s:submit></s:form>
        <s:form><s:submit action="#{{localeSelector.selectLanguage('de')}}">German</s:submit>
        <s:submit action="#{{timeZoneSelector.selectTimeZone('Asia/Tokyo')}}">Tokyo</s:submit></s:form>"##
    )
}

/// The page, with the property set to `value` through a page parameter.
async fn holding(language: &str, property: &str, attributes: &str, value: &str) -> Tab {
    let pages =
        format!(r##"<pages><page view-id="/set"><param name="to" value="#{{order.{property}}}"/></page></pages>"##);
    let app = site(&page(property, attributes)).file("pages.xml", pages).file("templates/set.html", "");
    let mut tab = visit(app, language, &format!("/set?to={value}")).await;
    tab.open("/home").await;
    tab
}

async fn form(language: &str, property: &str, attributes: &str) -> Tab {
    holding(language, property, attributes, "").await
}

/// Gives the property and the field's new text.
async fn save(tab: &mut Tab, typed: &str) -> [String; 2] {
    tab.fill("It", typed).press("Save").await;
    assert_eq!(tab.error("It"), None, "for `{typed}`");
    [shown(tab), tab.value("It")]
}

async fn refusal(tab: &mut Tab, typed: &str) -> String {
    tab.fill("It", typed).press("Save").await;
    assert_eq!(tab.value("It"), typed);
    tab.error("It").unwrap_or_else(|| panic!("`{typed}` gave {}", shown(tab)))
}

fn attribute(tab: &Tab, name: &str) -> String {
    tab.find("#it").unwrap().attribute(name).unwrap_or_default().to_owned()
}

#[tokio::test]
async fn a_decimal_is_text_in_the_user_s_own_form() {
    for (language, typed, value, again, wrong, example) in [
        ("en", "1,234.50", "1234.50", "1234.50", "1,5", "1234.5"),
        ("de", "1.234,50", "1234.50", "1234,50", "1.5", "1234,5"),
        ("fr", "1 234,50", "1234.50", "1234,50", "1.234", "1234,5"),
        ("ar-EG", "١٢٫٥", "12.5", "١٢٫٥", "1,5", "١٢٣٤٫٥"),
    ] {
        let mut tab = form(language, "price", "").await;
        assert_eq!([attribute(&tab, "type"), attribute(&tab, "inputmode")], ["text", ""]);
        assert_eq!(save(&mut tab, typed).await, [value, again]);
        assert_says(refusal(&mut tab, wrong).await, example);
        assert_eq!(save(&mut tab, "\u{200f}\u{a0}").await, ["", ""]);
    }
    assert_eq!(save(&mut form("de", "weight", "").await, "0,1").await, ["0.1", "0,1"]);
    assert_eq!(attribute(&form("en", "tip", "").await, "inputmode"), "decimal");
}

#[tokio::test]
async fn number_inputs_hidden_fields_and_options_post_the_fixed_form() {
    let mut tab = form("de", "price", r#"type="number""#).await;
    assert_eq!(save(&mut tab, "1.234").await, ["1.234", "1.234"]);
    assert_eq!(attribute(&tab, "step"), "any");

    let mut tab = holding("de", "price", r#"type="hidden""#, "1.234").await;
    assert_eq!(attribute(&tab, "value"), "1.234");
    assert_eq!(shown(tab.press("Save").await), "1.234");

    let menu = r##"<p>{{ order.price }}</p><s:form><s:field label="It" bind="#{order.price}">
        <s:option value="1.234" label="Dear"/></s:field><s:submit>Save</s:submit></s:form>"##;
    let mut tab = visit(site(menu), "de", "/home").await;
    assert_eq!(shown(tab.select("It", "Dear").press("Save").await), "1.234");
}

#[tokio::test]
async fn a_whole_number_is_a_number_input_unless_it_is_asked_to_be_text() {
    let mut tab = form("de", "count", "").await;
    assert_eq!(attribute(&tab, "type"), "number");
    assert_eq!(save(&mut tab, " 42 ").await, ["42", "42"]);
    assert_says(refusal(&mut tab, "1.000").await, "whole number");

    let mut tab = form("de", "count", r#"type="text""#).await;
    assert_eq!(save(&mut tab, "1.000").await, ["1000", "1000"]);
    assert_says(refusal(&mut tab, "9.999.999.999").await, "between");
}

#[tokio::test]
async fn convert_number_shows_every_digit_and_reads_it_back() {
    let mut tab = form("de", "price", r#"convertNumber={ {"type": "currency", "currencyCode": "EUR"} }"#).await;
    assert_eq!(save(&mut tab, "1234,5").await, ["1234.5", "1.234,50\u{a0}€"]);
    assert_eq!(save(&mut tab, "0,125 €").await, ["0.125", "0,125\u{a0}€"]);
    assert_says(refusal(&mut tab, "5 $").await, "1.234,50");

    let mut tab = form("en", "weight", r#"convertNumber={ {"type": "percent"} }"#).await;
    assert_eq!(save(&mut tab, "7").await, ["0.07", "7%"]);
    assert_eq!(save(&mut form("en", "count", "convertNumber").await, "12345").await, ["12345", "12,345"]);
    assert_eq!(save(&mut form("fr", "price", r#"convertNumber="0.00 kg""#).await, "2").await, ["2", "2,00 kg"]);
}

#[tokio::test]
async fn a_date_needs_no_converter() {
    for (language, value, again, example) in
        [("en", "2024-03-04", "3/4/2024", "12/31/2030"), ("fr", "2024-04-03", "03/04/2024", "31/12/2030")]
    {
        let mut tab = form(language, "day", r#"type="text""#).await;
        assert_eq!(save(&mut tab, "3/4/2024").await, [value, again]);
        assert_eq!(save(&mut tab, value).await, [value, again]);
        for wrong in ["3/4/24", "2024-02-31"] {
            assert_says(refusal(&mut tab, wrong).await, example);
        }

        let mut tab = form(language, "day", "").await;
        assert_eq!(attribute(&tab, "type"), "date");
        assert_eq!(save(&mut tab, "3/4/2024").await, [value, value]);
        assert_says(refusal(&mut tab, "soon").await, example);
        assert_eq!(attribute(&tab, "type"), "text");
    }
}

#[tokio::test]
async fn an_instant_is_in_the_session_s_zone_and_a_local_time_is_not_moved() {
    let mut tab = holding("en", "due", "", "2024-07-01T12:00:00Z").await;
    assert_eq!([attribute(&tab, "type"), tab.value("It")], ["datetime-local", "2024-07-01T14:00"]);
    assert_eq!(save(&mut tab, "2024-10-27T02:30").await, ["2024-10-27T00:30:00Z", "2024-10-27T02:30"]);
    assert_eq!(refusal(&mut tab, "2024-03-31T02:30").await, "It is a time that the clocks skip in Europe/Paris.");
    assert_eq!(tab.press("Tokyo").await.value("It"), "2024-10-27T09:30");

    let mut tab = form("de", "due", r#"type="text""#).await;
    assert_eq!(save(&mut tab, "1.7.2024 14:00").await, ["2024-07-01T12:00:00Z", "01.07.2024, 14:00"]);
    assert_eq!(save(&mut tab, "1.7.2024 14:00:30").await, ["2024-07-01T12:00:30Z", "01.07.2024, 14:00:30"]);

    let mut tab = form("en", "due", r#"type="datetime-local" convertDateTime={ {"timeZone": "UTC"} }"#).await;
    assert_eq!(save(&mut tab, "2024-07-01T14:00").await[0], "2024-07-01T14:00:00Z");
    assert_eq!(save(&mut form("en", "pickup", "").await, "2024-03-31T02:30").await[0], "2024-03-31T02:30:00");
    assert_eq!(save(&mut form("en", "hour", r#"type="text""#).await, "14:30").await, ["14:30:00", "2:30 PM"]);
}

#[tokio::test]
async fn a_field_that_is_left_alone_keeps_what_it_does_not_show() {
    // The second time that the clocks show half past two that night.
    let exact = "2024-10-27T01:30:15.250Z";
    for attributes in ["", r#"type="text""#, r#"type="date""#, "convertDateTime", r#"convertDateTime="HH:mm""#] {
        let mut tab = holding("en", "due", attributes, exact).await;
        tab.press("Save").await;
        assert_eq!((tab.error("It"), shown(&tab)), (None, exact.to_owned()), "with {attributes}");
    }
    let mut tab = holding("en", "due", r#"type="time""#, exact).await;
    assert_eq!(save(&mut tab, "18:00").await[0], "2024-10-27T17:00:00Z");
    let mut tab = holding("en", "day", r#"convertDateTime="d MMMM""#, "1984-02-29").await;
    assert_eq!(save(&mut tab, "29 February").await[0], "1984-02-29");
    assert_eq!(save(&mut tab, "3 March").await[0], "1984-03-03");
}

#[tokio::test]
async fn a_form_is_read_in_the_locale_and_zone_that_it_was_shown_in() {
    for (property, change, typed, value) in
        [("price", "German", "1.234", "1.234"), ("due", "Tokyo", "2024-07-01T14:00", "2024-07-01T12:00:00Z")]
    {
        let mut tab = form("en", property, "").await;
        tab.duplicate().press(change).await;
        assert_eq!(save(&mut tab, typed).await[0], value);
    }
}

#[tokio::test]
async fn the_filters_follow_the_user_and_keep_every_digit() {
    let home = r##"<p>{{ order.price | convertNumber(maxFractionDigits=9) }}
        {% for price in order.prices %}{{ price | convert_number(type="currency", currencyCode="EUR") }}{% endfor %}
        {{ 0.256 | convertNumber(type="percent", locale="en") }} [{{ order.count | convertNumber(locale=none) }}]
        {{ "2024-07-01T12:00:00Z" | convertDateTime(type="both", timeStyle="short") }}</p>"##;
    let pages = r##"<pages><page view-id="/home"><param name="price" value="#{order.price}"/></page></pages>"##;
    let tab = visit(site(home).file("pages.xml", pages), "de", "/home?price=12345678901234567.891").await;
    let words: Vec<String> = shown(&tab).split_whitespace().map(str::to_owned).collect();
    let exact = ["12.345.678.901.234.567,891", "12.345.678.901.234.567,89"];
    assert_eq!(words, [exact[0], exact[1], "€", "26%", "[]", "01.07.2024,", "14:00"]);
}

#[tokio::test]
async fn a_field_without_a_binding_is_compared_as_the_number_that_it_reads() {
    let home = r##"<s:form><s:field id="price" label="Price" bind="#{order.price}"/>
        <s:field label="It" convertNumber><s:validateEquality for="price"/></s:field><s:submit>Save</s:submit></s:form>"##;
    let mut tab = visit(site(home), "de", "/home").await;
    for (again, is_same) in [("1234,50", true), ("1234,6", false)] {
        tab.fill("Price", "1.234,5").fill("It", again).press("Save").await;
        assert_eq!(tab.error("It").is_none(), is_same, "{again}");
    }
}

#[tokio::test]
async fn a_format_that_its_input_cannot_follow_is_a_mistake() {
    for (property, attributes, part) in [
        ("price", r#"type={"number"} convertNumber="0%""#, "cannot have `convertNumber`"),
        ("day", r#"type="date" convertDateTime="d/M/yyyy""#, "cannot have `convertDateTime`"),
        ("day", "convertNumber", "has `convertNumber`, but binds"),
        ("day", "convertNumber convertDateTime", "cannot have both"),
        ("price", r#"convertNumber={ {"locale": "no " ~ "where"} }"#, "is not a locale"),
    ] {
        let app = start(site(&page(property, attributes))).await;
        assert_eq!(app.open("/home").await.status(), 500, "{attributes}");
        assert_says(app.log(), part);
        assert_says(app.log(), "home.html:2:");
    }
}
