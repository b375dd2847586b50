//! Text that is shown again, comparisons, and values that fit no field.

use seam::prelude::*;
use seam::testing::Tab;

use super::{shown, site, visit};
use crate::kit::assert_says;

#[component(name = "parcel", scope = session)]
#[derive(Default)]
pub struct Parcel {
    pub mass: Option<f32>,
    pub fragile: Option<bool>,
    pub note: Option<String>,
    pub marks: Vec<String>,
}

#[methods]
impl Parcel {
    pub fn as_object(&self, text: String) -> Option<String> {
        (text != "-").then_some(text)
    }

    pub fn as_string(&self, text: String) -> String {
        text
    }

    pub fn refuse(&self, _marks: Vec<String>) -> bool {
        false
    }
}

async fn form(language: &str, printed: &str, fields: &str) -> Tab {
    let home = format!(
        r##"<p>{{{{ {printed} }}}}</p><s:form>{fields}<s:submit>Save</s:submit>
        <s:submit immediate action="#{{localeSelector.selectLanguage('de')}}">German</s:submit>
        <s:submit immediate action="#{{timeZoneSelector.selectTimeZone('America/Denver')}}">Denver</s:submit></s:form>"##
    );
    visit(site(&home), language, "/home").await
}

#[tokio::test]
async fn typed_text_keeps_its_meaning_when_the_locale_or_zone_changes() {
    for (property, attributes, change, typed, again, value) in [
        ("price", "", "German", "1.234", "1,234", "1.234"),
        ("count", "convertNumber", "German", "1,234", "1.234", "1234"),
        ("day", r#"type="text""#, "German", "3/4/2027", "04.03.2027", "2027-03-04"),
        ("due", "", "Denver", "2024-07-01T14:00", "2024-07-01T06:00", "2024-07-01T12:00:00Z"),
        // No day in Denver starts at that instant.
        ("due", r#"type="date""#, "Denver", "2024-07-01", "2024-07-01", "2024-06-30T22:00:00Z"),
        // It meant nothing in English.
        ("price", "", "German", "1,5", "1,5", "1.5"),
    ] {
        let field = format!(r##"<s:field label="It" bind="#{{order.{property}}}" {attributes}/>"##);
        let mut tab = form("en", &format!("order.{property}"), &field).await;
        assert_eq!(tab.fill("It", typed).press(change).await.value("It"), again);
        assert_eq!(shown(tab.press("Save").await), value, "{typed}");
    }
}

#[tokio::test]
async fn what_converts_to_nothing_is_empty_and_an_empty_list_is_not_validated() {
    let fields = r##"<s:field label="It" bind="#{parcel.note}" converter="#{parcel}" required/>
        <s:field label="Marks" bind="#{parcel.marks}" validator="#{parcel.refuse}"><s:option value="a" label="A"/></s:field>"##;
    let mut tab = form("en", "parcel.note", fields).await;
    tab.fill("It", "-").press("Save").await;
    assert_eq!([tab.error("It"), tab.error("Marks")], [Some("It is required.".to_owned()), None]);
    tab.select("Marks", "A").press("Save").await;
    assert_eq!(tab.error("Marks").as_deref(), Some("Marks is not valid."));
}

#[tokio::test]
async fn an_unbound_field_is_read_and_shown_as_the_one_that_it_is_compared_with() {
    for (property, typed, other, said) in [
        ("price", "9,5", "9,6", "9,6 9,6 9,5 9,5"),
        ("day", "3/4/2027", "2027-04-05", "05/04/2027 05/04/2027 03/04/2027 03/04/2027"),
    ] {
        let fields = format!(
            r##"<s:field id="first" label="First" bind="#{{order.{property}}}"/>
            <s:field label="It"><s:validateEquality for="first" message="#1 {{1}} #2 {{2}}"/></s:field>"##
        );
        let mut tab = form("fr", "1", &fields).await;
        assert_eq!(tab.fill("First", typed).fill("It", other).press("Save").await.error("It").unwrap(), said);
        assert_eq!(tab.fill("It", typed).press("Save").await.error("It"), None);
    }
}

#[tokio::test]
async fn an_optional_end_needs_no_start() {
    let fields = r##"<s:field id="start" label="Start" bind="#{order.pickup}"/><s:field label="End" bind="#{order.due}">
        <s:validateEquality for="start" operator="greater" required={false}/></s:field>"##;
    let mut tab = form("en", "order.due", fields).await;
    assert_eq!(shown(tab.fill("End", "2027-01-04T10:00").press("Save").await), "2027-01-04T09:00:00Z");
    assert_says(tab.fill("Start", "2028-01-04T10:00").press("Save").await.error("End").unwrap(), "greater than");
}

#[tokio::test]
async fn a_number_that_its_type_cannot_hold_gets_an_ordinary_message() {
    let mut tab = form("fr", "parcel.mass", r##"<s:field label="It" bind="#{parcel.mass}"/>"##).await;
    assert_says(tab.fill("It", "1e39").press("Save").await.error("It").unwrap(), "n’est pas valide.");

    let pages = r##"<pages><page view-id="/home"><param name="note" value="#{parcel.note}"/>
        <param name="mass" value="#{parcel.mass}"/></page></pages>"##;
    let app = site("<p>[{{ parcel.note }}]</p><s:messages/>").file("pages.xml", pages);
    let tab = visit(app, "fr", "/home?note=a&mass=1e39").await;
    assert_eq!(shown(&tab), "[]");
    assert_eq!(tab.messages().len(), 1);
    assert_says(&tab.messages()[0], "ce paramètre n’est pas valide.");
}

#[tokio::test]
async fn true_and_false_are_read_in_the_user_s_words_too() {
    let field = r##"<s:field label="It" type="text" bind="#{parcel.fragile}"/>"##;
    let mut tab = form("fr", "parcel.fragile", field).await;
    for (typed, value) in [("Vrai", "true"), ("faux", "false"), ("true", "true")] {
        assert_eq!(shown(tab.fill("It", typed).press("Save").await), value);
    }
    assert_says(tab.fill("It", "bof").press("Save").await.error("It").unwrap(), "vrai ou faux");
}

#[tokio::test]
async fn a_year_of_another_calendar_gets_a_message() {
    let field = r##"<s:field label="It" bind="#{order.day}" convertDateTime={ {"locale": "th"} }/>"##;
    let mut tab = form("en", "order.day", field).await;
    assert_says(tab.fill("It", "3/4/2570").press("Save").await.error("It").unwrap(), "Gregorian calendar");
    assert_eq!(shown(tab.fill("It", "3/4/2027").press("Save").await), "2027-04-03");
}

#[tokio::test]
async fn the_type_of_a_date_format_follows_the_value_and_the_styles() {
    let at = "'2024-03-05T14:07:09' | convertDateTime";
    for (printed, text) in [
        ("'14:07:09' | convertDateTime".to_owned(), "14:07:09"),
        (format!("{at}(timeStyle='short')"), "14:07"),
        (format!("{at}(dateStyle='medium', timeStyle='short')"), "05.03.2024, 14:07"),
        (at.to_owned(), "05.03.2024"),
    ] {
        assert_eq!(shown(&form("de", &printed, "").await), text);
    }
    let mut tab = form("de", "order.hour", r##"<s:field label="It" bind="#{order.hour}" convertDateTime/>"##).await;
    assert_eq!(tab.fill("It", "9:05").press("Save").await.value("It"), "09:05:00");
}

#[tokio::test]
async fn a_decimal_reaches_a_message_with_all_its_digits() {
    let home = r##"<p>{{ message(key="sum", args=[1, order.price], total=order.price) }}
        {%- for price in order.prices %} {{ message(key="sum", args=[order.price * 0, price], total=price) }}{% endfor %}</p>"##;
    let pages = r##"<pages><page view-id="/home"><param name="price" value="#{order.price}"/></page></pages>"##;
    let app = site(home).file("pages.xml", pages).file("messages/messages.properties", "sum={1}/{total}");
    let both = "12345678901234567,890/12345678901234567,890";
    assert_eq!(shown(&visit(app, "de", "/home?price=12345678901234567.890").await), format!("{both} {both}"));
}
