//! Which locale a user gets, and how they choose another.

use seam::testing::{Request, TestApp};

use super::{LOCALES, assert_renders, button, open, records, site};
use crate::kit::{assert_refused, assert_says, notes, start};

const SHOWN: &str = "[{{ locale }}] {{ messages['seam.RowGone'] }}";
const WITH_COOKIE: &str = r#"<international:locale-selector cookie-enabled="true"/>"#;

async fn showing(components: &str, more: &str) -> TestApp {
    start(site(components, &[("templates/home.html", &format!("{SHOWN}{more}"))])).await
}

#[actix_web::test]
async fn the_browsers_languages_are_weighed_and_matched() {
    let app = showing(LOCALES, "").await;
    for (asked, given) in [
        ("fr", "fr"),
        ("FR-ca", "fr-CA"),
        ("fr_CA", "fr-CA"),
        ("fr-BE", "fr"),
        ("de-AT", "de-CH"),
        ("en-GB,fr;q=0.9", "en"),
        ("en;q=0.2, fr ; Q=0.8", "fr"),
        ("ja, ar;q=0.5, fr;q=0.5", "ar"),
        ("fr;q=0, ar;q=0.1", "ar"),
        ("fr-CA;q=0, fr-CA-x;q=1, ar;q=0.1", "ar"),
        ("fr;q=2, fr;q=NaN, fr;x, ../fr,, ar;q=0.1", "ar"),
        ("ja, *;q=0.5", "en"),
        ("", "en"),
    ] {
        let tab = open(&app, asked, "/home").await;
        assert!(tab.text().starts_with(&format!("[{given}]")), "{asked}: {}", tab.text());
        assert_eq!(tab.header("Content-Language"), Some(given));
    }
    let response = app.browser().send(Request::get("/home").header("Accept-Language", "fr")).await;
    assert_says(response.headers("Vary").join(", "), "Accept-Language");
    assert_eq!(records(&app).await, []);
}

#[actix_web::test]
async fn a_language_is_matched_in_its_own_script() {
    let app = showing(r#"<international:locale-config supported-locales="zh_CN, zh-TW, iw"/>"#, "").await;
    for (asked, given) in [("zh-HK", "zh-TW"), ("zh-Hant", "zh-TW"), ("zh", "zh-CN"), ("he-IL", "he"), ("ja", "en")] {
        assert_eq!(open(&app, asked, "/home").await.header("Content-Language"), Some(given), "{asked}");
    }
}

#[actix_web::test]
async fn an_application_without_locales_stays_english() {
    let app = showing("", &button("French", "localeSelector.selectLanguage('fr')")).await;
    let mut tab = open(&app, "fr", "/home").await;
    tab.press("French").await.assert_text("[en] That item is no longer there.");
    let response = app.browser().send(Request::get("/nowhere").header("Accept-Language", "fr")).await;
    assert_says(response.text(), "There is no page at this address.");
    assert!(!response.headers("Vary").join(", ").contains("Language"));
}

#[actix_web::test]
async fn the_default_locale_serves_whoever_matches_none() {
    let app = showing(r#"<international:locale-config default-locale="fr" supported-locales="en de"/>"#, "").await;
    open(&app, "ja", "/home").await.assert_text("[fr] Cet élément n’existe plus.");
    open(&app, "en", "/home").await.assert_text("[en] That item is no longer there.");
    open(&app, "de", "/home").await.assert_text("[de] Cet élément n’existe plus.");
}

#[actix_web::test]
async fn a_bad_locale_stops_start_up_with_its_place() {
    for (components, parts) in [
        (
            r#"<international:locale-config supported-locales="en fr!"/>"#,
            ["`fr!` is not a locale", "components.xml:2:52"],
        ),
        (r#"<international:locale-config default-locale="f"/>"#, ["`f` is not a locale", "components.xml:2:"]),
        (r#"<international:locale-selector country="CA"/>"#, ["needs a `language`", "components.xml:2:"]),
        (r#"<international:locale-selector cookie-path="a;b"/>"#, ["path of a cookie", "components.xml:2:"]),
    ] {
        assert_refused(site(components, &[]), &parts).await;
    }
    let preset = format!(r#"{LOCALES}<international:locale-selector language="it"/>"#);
    assert_refused(site(&preset, &[]), &["`it` is not among the supported locales"]).await;
    let page = [("pages.xml", "<pages><page view-id='/home' locale='no such'/></pages>")];
    assert_refused(site("", &page), &["`no such` is not a locale", "pages.xml:1:"]).await;
}

#[actix_web::test]
async fn templates_read_the_locale_and_its_parts() {
    let menu = "{% for it in localeSelector.supportedLocales %}{{ it.value }}={{ it.label }};{% endfor %}";
    let cases = [
        (r#"<html lang="{{ locale }}" dir="{{ locale.dir }}">"#, r#"<html lang="fr-CA" dir="ltr">"#),
        ("{{ locale.tag }} {{ locale.language }} {{ locale.country }} {{ locale == 'fr-CA' }}", "fr-CA fr CA true"),
        (r##"<s:out value="#{locale} #{locale.language} #{locale == 'fr-CA'}"/>"##, "fr-CA fr true"),
        ("{{ localeSelector.localeString }} {{ localeSelector.language }} {{ localeSelector.country }}", "fr_CA fr CA"),
        (menu, "en=English;fr=français;fr_CA=français (Canada);de_CH=Deutsch (Schweiz);ar=العربية;"),
    ];
    let app = assert_renders(site(LOCALES, &[]), "fr-CA", &cases).await;
    assert_says(open(&app, "ar-EG", "/home").await.html(), r#"<html lang="ar" dir="rtl">"#);
    assert_eq!(records(&app).await, []);
}

#[actix_web::test]
async fn a_selection_applies_to_its_own_response_and_to_the_session() {
    let buttons = button("French", "localeSelector.selectLanguage('fr')")
        + &button("Italian", "localeSelector.selectLanguage('it')")
        + &button("Junk", "localeSelector.selectLanguage('../x')");
    let app = showing(LOCALES, &buttons).await;
    let mut tab = open(&app, "de", "/home").await;
    tab.press("French").await.assert_text("[fr] Cet élément n’existe plus.");
    assert_eq!((notes(), tab.header("Content-Language")), (vec!["locale fr".to_owned()], Some("fr")));
    assert_eq!(tab.browser().cookie("seam.core.Locale"), None);

    let stored = records(&app).await;
    tab.press("Italian").await.press("Junk").await.open("/home").await.assert_text("[fr]");
    assert_eq!((notes(), records(&app).await), (vec![], stored));
    open(&app, "de", "/home").await.assert_text("[de-CH]");
}

#[actix_web::test]
async fn a_form_sets_the_locale_whole_or_by_its_parts() {
    let field = |part: &str| format!(r##"<s:field label="{part}" bind="#{{localeSelector.{part}}}"/>"##);
    let form = |fields: String, label| {
        format!(r##"<s:form>{fields}<s:submit action="#{{localeSelector.select}}">{label}</s:submit></s:form>"##)
    };
    let menu = r##"<s:field label="Menu" bind="#{localeSelector.localeString}">
        <s:selectItems value="#{localeSelector.supportedLocales}"/></s:field>"##;
    let forms = form(menu.to_owned(), "Choose")
        + &form(field("localeString"), "Whole")
        + &form(field("country") + &field("language"), "Parts");
    let app = showing(LOCALES, &forms).await;
    let mut tab = open(&app, "en", "/home").await;
    tab.fill("localeString", "fr-ca").press("Whole").await.assert_text("[fr-CA]");
    assert_eq!(tab.value("localeString"), "fr_CA");
    tab.fill("localeString", "fr_BE").press("Whole").await.assert_text("[fr-CA]");
    tab.fill("language", "en").press("Parts").await.assert_text("[en]");
    assert_eq!(tab.value("country"), "");
    tab.fill("language", "fr").fill("country", "CA").press("Parts").await.assert_text("[fr-CA]");
    tab.fill("country", "XX").press("Parts").await.assert_text("[fr-CA]");
    tab.fill("language", "de").press("Parts").await.assert_text("[de-CH]");
    assert_eq!(tab.value("Menu"), "de_CH");
    tab.select("Menu", "français").press("Choose").await.assert_text("[fr]");
    assert_eq!(notes(), ["locale fr_CA", "locale en", "locale fr_CA", "locale de_CH", "locale fr"]);
}

#[actix_web::test]
async fn a_page_parameter_sets_it_and_stores_nothing_unless_it_differs() {
    let pages = r##"<pages><page view-id="/home" action="#{localeSelector.select}"/>
        <page view-id="/in"><param name="lang" value="#{localeSelector.localeString}"/></page></pages>"##;
    let files = [("templates/home.html", SHOWN), ("templates/in.html", SHOWN), ("pages.xml", pages)];
    let app = start(site(LOCALES, &files)).await;
    let mut tab = open(&app, "fr", "/home").await;
    tab.open("/in?lang=fr").await.open("/in?lang=%00").await.assert_text("[fr]");
    assert_eq!(records(&app).await, []);
    tab.open("/in?lang=ar").await.open("/home").await.assert_text("[ar]");
}

#[actix_web::test]
async fn a_preset_comes_after_the_cookie_and_before_the_browser() {
    let preset = r#"<international:locale-selector language="fr" country="CA" cookie-enabled="true"/>"#;
    let app = showing(&format!("{LOCALES}{preset}"), "").await;
    let mut tab = open(&app, "ar", "/home").await;
    tab.assert_text("[fr-CA]").browser().set_cookie("seam.core.Locale", "en");
    tab.reload().await.assert_text("[en]");
    showing(r#"<international:locale-selector locale-string="fr"/>"#, "").await.open("/home").await.assert_text("[fr]");
}

#[actix_web::test]
async fn a_cookie_carries_the_choice_into_a_new_session() {
    let app = showing(&format!("{LOCALES}{WITH_COOKIE}"), &button("French", "desk.choose('fr-CA')")).await;
    let mut tab = open(&app, "de", "/home").await;
    let response = tab.browser().send(tab.request_for("French")).await;
    let cookie = "seam.core.Locale=fr_CA; HttpOnly; SameSite=Lax; Path=/; Max-Age=31536000";
    assert!(response.headers("Set-Cookie").contains(&cookie), "{:?}", response.headers("Set-Cookie"));
    assert_eq!(notes(), ["true", "locale fr_CA"]);
    tab.browser().remove_cookie("seam.session");
    tab.open("/home").await.assert_text("[fr-CA]");
    assert_eq!(tab.header("Set-Cookie").filter(|cookie| cookie.contains("Locale")), None);

    let off = showing(LOCALES, "").await;
    for (app, cookie, shown) in [
        (&app, "a=b; org.jboss.seam.core.Locale=\"ar\"", "[ar]"),
        (&app, "seam.core.Locale=../../etc/passwd", "[en]"),
        (&app, "seam.core.Locale=it", "[en]"),
        (&off, "seam.core.Locale=fr", "[en]"),
    ] {
        assert_says(app.browser().send(Request::get("/home").header("Cookie", cookie)).await.text(), shown);
    }
}

#[actix_web::test]
async fn a_failed_action_takes_its_selection_with_it() {
    let app = showing(&format!("{LOCALES}{WITH_COOKIE}"), &button("Try", "desk.chooseAndFail")).await;
    let mut tab = app.open("/home").await;
    tab.press("Try").await.assert_text("[en]").browser().remove_cookie("seam.session");
    assert!(notes().is_empty());
    tab.open("/home").await.assert_text("[en]");
}

#[actix_web::test]
async fn a_view_or_a_piece_of_work_can_have_a_locale_of_its_own() {
    let pages =
        r##"<pages><page view-id="/legal/*" locale="fr"/><page view-id="/story" locale="#{guest.language}"/></pages>"##;
    let home = format!("{SHOWN} {{{{ desk.letter }}}}");
    let files = [
        ("pages.xml", pages),
        ("templates/home.html", home.as_str()),
        ("templates/legal/terms.html", SHOWN),
        ("templates/story.html", SHOWN),
    ];
    let mut tab = open(&start(site(LOCALES, &files)).await, "en", "/legal/terms").await;
    assert_eq!(tab.assert_text("[fr] Cet élément").header("Content-Language"), Some("fr"));
    tab.open("/story").await.assert_text("[de-CH]");
    tab.open("/home").await.assert_text("[en] That item is no longer there. fr");
}

#[actix_web::test]
async fn error_pages_and_refusals_are_in_the_users_language() {
    let app = start(site(LOCALES, &[("templates/fails.html", "{{ guest.broken }}")]).set("limits.body", "1kB")).await;
    let large = Request::post("/home").form([("a", "b".repeat(2000))]);
    for (request, status, words) in [
        (Request::get("/nowhere"), 404, ["Introuvable", "Il n’y a aucune page à cette adresse."]),
        (Request::get("/static/none.css"), 404, ["Introuvable", "Il n’y a rien à cette adresse."]),
        (Request::get("/home").method("PUT"), 405, ["La requête n’est pas valide", "GET, HEAD, POST"]),
        (Request::get("/fails"), 500, ["Une erreur est survenue", "La requête n’a pas pu aboutir."]),
        (large, 413, ["La requête est trop volumineuse", "dépasse 1 ko"]),
    ] {
        let response = app.browser().send(request.header("Accept-Language", "fr")).await;
        assert_eq!((response.status(), response.header("Content-Language")), (status, Some("fr")));
        let always = [r#"<html lang="fr" dir="ltr">"#, &format!("Code {status}")];
        words.into_iter().chain(always).for_each(|part| assert_says(response.text(), part));
    }
}
