//! What the check says of keys and translations, and what it must leave alone.

use seam::prelude::*;
use seam::{Place, Problems};

use super::site;

const TEXTS: (&str, &str) = ("messages/messages.properties", "welcome=Welcome\nhotel.name=Name");
const TWO: &str = r#"<international:locale-config default-locale="en" supported-locales="en fr"/>"#;

/// Each problem with its severity, its place and its hint.
fn said(problems: &Problems) -> Vec<String> {
    let line = |problem: &seam::Problem| {
        let severity = if problem.is_warning() { "warning" } else { "error" };
        let place = problem.place().map(ToString::to_string).unwrap_or_default();
        format!("{severity} {place}: {}; {}", problem.what(), problem.hint().unwrap_or_default())
    };
    problems.iter().map(line).collect()
}

#[track_caller]
fn assert_only(problems: &Problems, start: &str, part: &str) {
    assert!(
        matches!(&said(problems)[..], [only] if only.starts_with(start) && only.contains(part)),
        "{start} {part}:\n{problems}"
    );
}

#[actix_web::test]
async fn a_misspelt_key_gets_its_place_and_a_suggestion() {
    let page = r##"<pages><page view-id="/home"><description>#{messages.welcom}</description></page></pages>"##;
    for (name, text, meant) in [
        ("templates/home.html", "{{ messages.welcom }}", "welcome"),
        ("templates/home.html", "{% if true %}{{ messages['hotel.nmae'] | upper }}{% endif %}", "hotel.name"),
        ("templates/home.html", "{{ message(key='welcom', args=[1]) }}", "welcome"),
        ("templates/home.html", "{{ message_html(a=1, key=\"welcom\") }}", "welcome"),
        ("templates/home.html", r##"<s:out value="#{messages['hotel.nmae']}"/>"##, "hotel.name"),
        ("templates/home.html", r##"<s:out value="#{s:message('welcom', 1)}"/>"##, "welcome"),
        ("templates/home.html", r##"<s:link action="#{facesMessages.addFromResourceBundle('welcom')}"/>"##, "welcome"),
        ("pages.xml", page, "welcome"),
        ("messages/home.properties", "a=#{messages.welcom}", "welcome"),
    ] {
        let column = text.find("welcom").or(text.find("hotel.")).unwrap() + 1;
        let problems = site("", &[TEXTS, (name, text)]).check().await;
        assert_only(&problems, &format!("error {name}:1:{column}:"), &format!("did you mean `{meant}`?"));
    }
    let far = site("", &[TEXTS, ("templates/home.html", "{{ messages.farewell }}")]).check().await;
    assert_only(&far, "warning templates/home.html:1:13", "no bundle has the key `farewell`");
    let themes = r#"<theme:theme-selector available-themes="plain"/>"#;
    let files = [("messages/plain.properties", "sheet=a"), ("templates/home.html", "{{ theme.shet }}")];
    assert_only(&site(themes, &files).check().await, "error templates/home.html:1:10", "did you mean `sheet`?");
}

#[actix_web::test]
async fn a_key_in_rust_is_checked_too() {
    let keys = vec![("welcom", Place::code("src/lib.rs", 3, 9)), ("welcome", Place::code("src/lib.rs", 4, 9))].leak();
    let mentions = seam::__private::Mentions {
        variables: &[],
        events: &[],
        views: &[],
        keys,
        optional_keys: &[],
        roles: &[],
        asked_roles: &[],
        messages: &[],
    };
    let library = Module::new("library").mentioning(Box::leak(Box::new(mentions)));
    assert_only(&site("", &[TEXTS]).with(library).check().await, "warning src/lib.rs:3:9", "did you mean `welcome`?");
}

#[actix_web::test]
async fn what_may_be_right_is_left_alone() {
    let fluent = ("messages/home.ftl", "a-b = { -term }\n    .title = { welcome }\n-term = T");
    for template in [
        "{{ messages.welcome }}{{ messages['a.b'] }}{{ messages['a.b.title'] }}{{ messages['org.jboss.seam.RowGone'] }}",
        "{{ messages['hotel.' ~ guest.name] }}{{ messages[guest.name] }}{{ message(key='hotel.' ~ guest.name) }}",
        "{{ message(key='welcom', fallback='Hi') }}{# messages.welcom #} messages.welcom",
        "{% set messages = {'welcom': 1} %}{{ messages.welcom }}",
        "{% for theme in [guest] %}{{ theme.name }}{% endfor %}",
        "{% set box = {'messages': guest} %}{{ box.messages.name }}",
        r##"<s:out value="#{messages.containsKey('welcom') ? messages.welcom : ''} #{messages.welcome.length}"/>"##,
        r##"<s:link action="#{facesMessages.addFromResourceBundleOrDefault('welcom', 'Hi')}"/>"##,
    ] {
        let problems = site("", &[TEXTS, fluent, ("templates/home.html", template)]).check().await;
        assert!(problems.is_empty(), "a false alarm in {template}:\n{problems}");
    }
    let own = |template| site(r##"<factory name="theme" value="#{guest}"/>"##, &[("templates/home.html", template)]);
    assert_eq!(said(&own("{{ theme.name }}").check().await), [""; 0]);
    assert_only(&own("{{ theme.nmae }}").check().await, "error templates/home.html:1:10", "did you mean `name`?");
}

#[actix_web::test]
async fn each_supported_locale_is_told_what_it_lacks() {
    let check = async |files: &[(&str, &str)]| site(TWO, files).check().await;
    let french = ("messages/messages_fr.ftl", "welcome = Bienvenue");
    assert_only(
        &check(&[TEXTS, french]).await,
        "warning messages/messages.properties:2:",
        "in `fr`, the bundle `messages` lacks `hotel.name`",
    );
    let more = ("messages/messages_fr.properties", "hotel.name=Nom\nextra=En plus\nvalidator.email=Non");
    assert_only(
        &check(&[TEXTS, french, more]).await,
        "warning messages/messages_fr.properties:2:",
        "in `en`, the bundle `messages` lacks `extra`;",
    );
    assert_only(&check(&[TEXTS]).await, "warning components.xml:2:", "the locale `fr` is supported, but has no bundle");
    for files in [
        &[][..],
        &[("messages/messages_fr.ftl", "validator-email = Non\nlabel-name = Nom")],
        &[french, ("templates/home.html", "{{ message(key='welcome', fallback='Welcome') }}")],
        &[TEXTS, ("messages/messages_fr.ftl", "welcome = Bienvenue\nhotel-name = Nom")],
        &[("messages/messages.properties", "brand=Ritz"), ("messages/messages_en.ftl", "welcome = Hi"), french],
    ] {
        assert_eq!(said(&check(files).await), [""; 0]);
    }
    let default_is_translated =
        TWO.replace(r#"default-locale="en""#, r#"default-locale="fr""#).replace("en fr", "en fr fr_CA");
    let files = [("messages/messages.properties", "welcome=Welcome"), french];
    assert_eq!(said(&site(&default_is_translated, &files).check().await), [""; 0]);
}

#[actix_web::test]
async fn a_file_that_nobody_can_get_is_a_warning() {
    for (name, part) in [
        ("messages/mesages_fr.properties", "did you mean the bundle `messages`?"),
        ("messages/messages.txt", "ends in `.properties` or `.ftl`"),
        ("messages/messages_de.ftl", "list `de` in"),
    ] {
        assert_only(&site("", &[(name, "")]).check().await, "warning", part);
    }
}

#[actix_web::test]
async fn slips_in_calls_and_in_bundles_are_reported() {
    let (home, own) = ("templates/home.html", "messages/home.properties");
    for (name, text, start, part) in [
        (home, "{{ message(ky='welcome') }}", "error templates/home.html:1:12", "did you mean `key`?"),
        (home, "{{ message(key='welcome', locale='no where') }}", "error templates/home.html:1:35", "is not a locale"),
        (home, r#"<s:form><s:field label="It" convertDateTime="hh:mm"/></s:form>"#, "warning", "write `HH`"),
        (own, "validator.notnull=No", "warning messages/home.properties:1:", "did you mean `validator.notNull`?"),
        (own, "a={0,numbr}", "error messages/home.properties:1:3", "did you mean `number`?"),
        (own, "a=1\nb=2\na=3", "warning messages/home.properties:3:", "`a` is set twice"),
    ] {
        assert_only(&site("", &[TEXTS, (name, text)]).check().await, start, part);
    }
    for template in ["{{ messages.hotel.name }}", r##"<s:out value="#{messages.hotel.name}"/>"##] {
        crate::kit::assert_says(
            site("", &[TEXTS, (home, template)]).check().await,
            "did you mean `messages['hotel.name']`?",
        );
    }
    let sound = r#"{{ messages['converter.rate'] }} {{ message(key='welcome', locale='fr_CA') }}
        {{ guest.call | convertDateTime(pattern='h:mm') }}
        <s:form><s:field label="It" convertDateTime="h:mm a"/></s:form>"#;
    let texts = "converter.rate={a, data}\nvalidator.ean=a\nvalidator.zip=a\nvalidator.notEmpty=a\nvalidator.max=a";
    assert_eq!(said(&site("", &[TEXTS, (home, sound), (own, texts)]).check().await), [""; 0]);
    let reworded = [("messages/messages_en.properties", "a=a\nseam.RowGone=a"), ("messages/messages_fr.ftl", "a = a")];
    assert_eq!(said(&site(TWO, &reworded).check().await), [""; 0]);
}
