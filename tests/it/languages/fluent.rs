//! Bundles in Fluent.

use seam::Decimal;
use seam::prelude::*;

use super::{LOCALES, assert_renders, site, text_of};
use crate::kit::{assert_refused, assert_says, start};

const ROOMS: &str = "rooms = { $count ->\n    [0] brak\n    [one] { $count } pokój\n    [few] { $count } pokoje\n    [many] { $count } pokoi\n   *[other] { $count } pokoju\n}";

#[actix_web::test]
async fn plurals_follow_the_language_of_the_file() {
    let english = "nights = { $count ->\n [one] night\n*[other] nights\n}
place = { NUMBER($count, type: \"ordinal\") ->\n [one] st\n [two] nd\n*[other] th\n}";
    let app = start(site("", &[("messages/messages_pl.ftl", ROOMS), ("messages/messages.ftl", english)])).await;
    let cases: [(&str, &str, seam::Value, &str); 12] = [
        ("rooms", "pl", 0.into(), "brak"),
        ("rooms", "pl", 1.into(), "1 pokój"),
        ("rooms", "pl", 2.into(), "2 pokoje"),
        ("rooms", "pl", 5.into(), "5 pokoi"),
        ("rooms", "pl", 22.into(), "22 pokoje"),
        ("rooms", "pl", Decimal::new(150, 2).into(), "1,50 pokoju"),
        ("rooms", "pl", 9_007_199_254_740_993_i64.into(), "9\u{a0}007\u{a0}199\u{a0}254\u{a0}740\u{a0}993 pokoje"),
        ("nights", "fr", 0.into(), "nights"),
        ("nights", "en", f64::NAN.into(), "nights"),
        ("nights", "en", 1e300.into(), "nights"),
        ("place", "en", 22.into(), "nd"),
        ("place", "en", 12.into(), "th"),
    ];
    for (key, locale, count, expected) in cases {
        let message = Message::key(key).named("count", count).in_locale(locale.parse().unwrap());
        assert_eq!(text_of(&app, message).await, expected);
    }
}

#[actix_web::test]
async fn a_text_has_terms_attributes_functions_and_arguments() {
    let texts = r#"
-hotel = { $case ->
    [of] du Ritz
   *[plain] le Ritz
}
    .gender = male
both = Fluent
hotel-greeting = { -hotel } { -hotel.gender ->
    [male] ouvert
   *[other] ouverte
}, bar { -hotel(case: "of") }
    .title = { hotel-greeting }{"!"}
numbered = { $arg1 } { $arg0 }
context = Bonjour { EL("guest.name") }, le { DATETIME(EL("guest.arrival"), dateStyle: "long") }
amount = { NUMBER($sum, minimumFractionDigits: 2) } { NUMBER($sum, style: "currency", currency: "EUR") }
lines = un
    deux
"#;
    let files = [("messages/messages_fr.ftl", texts), ("messages/messages_fr.properties", "both=-\nonly=properties")];
    let cases = [
        ("{{ messages.both }} {{ messages.only }}", "Fluent properties"),
        ("{{ messages['hotel.greeting'] }}", "le Ritz ouvert, bar du Ritz"),
        ("{{ messages.hotel_greeting }}", "le Ritz ouvert, bar du Ritz"),
        ("{{ messages['hotel.greeting.title'] }}", "le Ritz ouvert, bar du Ritz!"),
        ("{{ message(key='numbered', args=['a', 'b']) }}", "b a"),
        ("{{ messages.context }}", "Bonjour Zoë, le 4 mars 2024"),
        ("{{ message(key='amount', sum=2.5) }}", "2,50 2,50\u{a0}€"),
        ("{{ messages.lines }}", "un\ndeux"),
        ("{{ messages.numbered }}", "{$arg1} {$arg0}"),
    ];
    let app = assert_renders(site(LOCALES, &files), "fr", &cases).await;
    assert_says(app.log(), "the message `numbered` is not given its argument `$arg1`");
}

#[actix_web::test]
async fn isolation_marks_are_there_only_if_they_are_asked_for() {
    let files = [("messages/messages.ftl", "hello = Hi { $name }")];
    for (components, expected) in
        [("", "Hi Ann"), (r#"<core:resource-loader isolate-arguments="true"/>"#, "Hi \u{2068}Ann\u{2069}")]
    {
        let app = start(site(components, &files)).await;
        assert_eq!(text_of(&app, Message::key("hello").named("name", "Ann")).await, expected);
    }
}

#[actix_web::test]
async fn a_mistake_stops_start_up_with_its_line() {
    let (braces, brackets) = ("{".repeat(50_000), "NUMBER(".repeat(50_000));
    for (text, part) in [
        ("b = { $x\nc = fine", "bad Fluent syntax"),
        ("b.c = dots", "bad Fluent syntax"),
        ("b = { NUMBRE($x) }", "did you mean `NUMBER`?"),
        ("b = { NUMBER($x, useGruoping: \"false\") }", "did you mean `useGrouping`?"),
        ("b = { DATETIME($x, dateStyle: \"huge\") }", "`huge`"),
        ("b = { EL($x) }", "one expression in quotes"),
        ("b = { EL(\"1 +\") }", "bad expression"),
        ("b = { EL(\"guest.nmae\") }", "did you mean `name`?"),
        ("b = { -brnad }", "did you mean `-brand`?"),
        (&format!("b = {braces}"), "nested more than"),
        (&format!("b = {{ {brackets}"), "nested more than"),
    ] {
        let file = format!("-brand = fine\n{text}");
        assert_refused(site("", &[("messages/messages.ftl", &file)]), &[part, "messages/messages.ftl:2:"]).await;
    }
}
