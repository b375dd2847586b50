//! Where a key is looked for.

use seam::prelude::*;
use seam::testing::TestApp;

use super::{LOCALES, assert_renders, button, open, site, text_of};
use crate::kit::{assert_says, start};

#[actix_web::test]
async fn a_key_is_sought_from_the_variant_up_and_then_in_the_default_locale() {
    let locales = r#"<international:locale-config default-locale="fr_CA" supported-locales="de_CH_1996"/>"#;
    let files = [
        ("messages/messages_de_CH_1996.properties", "a=variant"),
        ("messages/messages_de-CH.properties", "a=-\nb=country"),
        ("messages/Messages_DE.properties", "a=-\nb=-\nc=language"),
        ("messages/messages_de_AT.properties", "d=-\ng=-"),
        ("messages/messages.properties", "c=-\nd=root"),
        ("messages/messages_fr_CA.properties", "d=-\ne=default"),
        ("messages/messages_fr.properties", "e=-\nf=its language"),
    ];
    let all = "{% for key in ['a', 'b', 'c', 'd', 'e', 'f', 'g'] %}{{ messages[key] }},{% endfor %}";
    assert_renders(site(locales, &files), "de", &[(all, "variant,country,language,root,default,its language,g,")])
        .await;
}

#[actix_web::test]
async fn the_first_named_bundle_that_has_a_key_wins_in_any_locale() {
    let names = r#"<core:resource-loader><core:bundle-names><value>my_app</value><value>gone</value>
        <value>com.shop.Texts</value></core:bundle-names></core:resource-loader>"#;
    let files = [
        ("messages/my_app.properties", "a=first"),
        ("messages/com/shop/Texts_fr.properties", "a=-\nb=second"),
        ("messages/messages.properties", "seam.RowGone=-"),
    ];
    let cases = [(
        "{{ messages.a }} {{ messages.b }} {{ messages['seam.RowGone'] }}",
        "first second Cet élément n’existe plus.",
    )];
    let app = assert_renders(site(&format!("{LOCALES}{names}"), &files), "fr", &cases).await;
    assert_says(app.warnings(), "there is no bundle `gone`");
    assert_says(app.warnings(), "`messages/messages.properties` is ignored");
}

#[actix_web::test]
async fn a_views_bundles_come_first_and_no_other_view_sees_them() {
    let pages = r#"<pages><page view-id="*" bundle="All"/><page view-id="/welcome/*" bundle="Section"/>
        <page view-id="/welcome/hello.xhtml" bundle="HelloMessages"/></pages>"#;
    let all = "{% for key in ['a', 'b', 'c', 'd', 'e'] %}{{ messages[key] }},{% endfor %}";
    let files = [
        ("pages.xml", pages),
        ("messages/HelloMessages.properties", "a=named"),
        ("messages/welcome/hello_en.properties", "a=-\nb=own"),
        ("messages/Section.ftl", "b = section\nc = section"),
        ("messages/All.properties", "c=all\nd=all"),
        ("messages/messages.properties", "d=-\ne=shared"),
        ("messages/sign_in.properties", "a=no Indonesian"),
        ("templates/welcome/hello.html", all),
        ("templates/home.html", all),
        ("templates/sign.html", all),
        ("templates/sign_in.html", all),
    ];
    let mut tab = start(site("", &files)).await.open("/welcome/hello").await;
    tab.assert_text("named,own,section,all,shared,");
    tab.open("/home").await.assert_text("a,b,all,all,shared,");
    tab.open("/sign_in").await.assert_text("no Indonesian,b,");
}

#[actix_web::test]
async fn a_message_keeps_the_bundle_of_the_view_that_queued_it() {
    let pages = r#"<pages><page view-id="/home"><navigation><rule if-outcome="said"><render view-id="/other"/></rule></navigation></page></pages>"#;
    let files = [
        ("pages.xml", pages),
        ("messages/home.properties", "done=Done."),
        ("templates/home.html", &button("Say", "desk.say('done')")),
        ("templates/other.html", "Other <s:messages/>"),
    ];
    start(site("", &files)).await.open("/home").await.press("Say").await.assert_text("Other").assert_message("Done.");
}

#[actix_web::test]
async fn an_application_overrides_its_libraries_and_they_the_framework() {
    let library = Module::new("library")
        .file("messages/messages.properties", "a=library\nb=library\nseam.RowGone=Gone")
        .file("messages/messages_fr.properties", "a=-\nc=bibliothèque");
    let files = [("messages/messages.properties", "a=own\norg.jboss.seam.loginFailed=No")];
    let app = start(site(LOCALES, &files).with(library)).await;
    for (key, locale, text) in [
        ("a", "fr", "own"),
        ("b", "fr", "library"),
        ("c", "fr", "bibliothèque"),
        ("seam.RowGone", "en", "Gone"),
        ("seam.loginFailed", "fr", "No"),
        ("org.jboss.seam.NotLoggedIn", "fr_CA", "Veuillez d’abord vous connecter."),
    ] {
        assert_eq!(text_of(&app, Message::key(key).in_locale(locale.parse().unwrap())).await, text);
    }
}

#[actix_web::test]
async fn keys_are_exact_and_code_can_inject_the_texts() {
    let texts =
        "CancelOrder=one\nCANCEL_ORDER=two\ncancel_order=three\ncancelOrder=four\nsize=five\nhello=salut\nbye=adieu";
    let cases = [
        ("{{ messages.CancelOrder }} {{ messages.CANCEL_ORDER }} {{ messages.cancel_order }}", "one two three"),
        (
            r##"<s:out value="#{messages.cancel_order} #{messages['cancelOrder']} #{messages.size}"/>"##,
            "three four five",
        ),
        (r##"<s:out value="#{messages.containsKey('unknown')} #{messages['unknown']}"/>"##, "false unknown"),
        ("{{ desk.injected }}", "fr Cet élément n’existe plus. adieu salut false"),
    ];
    assert_renders(site(LOCALES, &[("messages/messages_fr.properties", texts)]), "fr", &cases).await;
}

#[actix_web::test]
async fn outside_a_request_the_locale_is_the_default_or_the_messages_own() {
    let locales = r#"<international:locale-config default-locale="fr" supported-locales="fr"/>"#;
    let files = [
        ("messages/messages_fr.properties", "due=#{messages.sum} {0,number}\nsum=Total"),
        ("messages/messages_de.properties", "due=#{messages.sum} {0,number}\nsum=Summe"),
    ];
    let (app, due) = (start(site(locales, &files)).await, Message::key("due").arg(1234.5));
    assert_eq!(text_of(&app, due.clone()).await, "Total 1\u{202f}234,5");
    assert_eq!(text_of(&app, due.in_locale("de".parse().unwrap())).await, "Summe 1.234,5");
}

#[actix_web::test]
async fn an_expression_queues_a_bundles_text_with_its_arguments() {
    let home = "<s:messages/>".to_owned()
        + &button("Key", "facesMessages.addFromResourceBundle('hello', guest.name, 2)")
        + &button("Default", "facesMessages.addFromResourceBundleOrDefault('none', 'Hi {0}', guest.name)")
        + &button("Quiet", "facesMessages.addFromResourceBundle('quiet')");
    let files =
        [("templates/home.html", &*home), ("messages/messages_fr.properties", "hello=Salut #0 ×{1} {2}\nquiet=")];
    let mut tab = open(&start(site(LOCALES, &files)).await, "fr", "/home").await;
    assert_eq!(tab.press("Key").await.messages(), ["Salut Zoë ×2 {2}"]);
    assert_says(tab.html(), r#"<li class="info">"#);
    assert_eq!(tab.press("Default").await.messages(), ["Hi Zoë"]);
    assert!(tab.press("Quiet").await.messages().is_empty());
}

#[actix_web::test]
async fn in_development_an_edit_shows_at_the_next_request() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::create_dir(folder.path().join("messages")).unwrap();
    let save = |text| std::fs::write(folder.path().join("messages/messages.ftl"), text).unwrap();
    save("hello = One");
    let app = App::new(Module::project(module_path!(), folder.path().to_str().unwrap(), &[]));
    let app =
        TestApp::builder(app.file("templates/home.html", "{{ messages.hello }}")).set("stage", "dev").start().await;
    let mut tab = app.open("/home").await;
    tab.assert_text("One");
    save("hello = { oops");
    tab.reload().await.assert_text("messages/messages.ftl:1");
    save("hello = Three");
    tab.reload().await.assert_text("Three");
}

#[actix_web::test]
async fn the_frameworks_french_comes_before_the_applications_english() {
    let texts = "seam.RowGone=Gone\nseam.loginFailed=\nown=Own";
    let app = start(site(LOCALES, &[("messages/messages_en.properties", texts)])).await;
    for (key, locale, text) in [
        ("seam.RowGone", "en", "Gone"),
        ("seam.RowGone", "fr_CA", "Cet élément n’existe plus."),
        ("seam.RowGone", "de", "Gone"),
        ("seam.loginFailed", "fr", ""),
        ("own", "fr", "Own"),
    ] {
        assert_eq!(text_of(&app, Message::key(key).in_locale(locale.parse().unwrap())).await, text);
    }
}
