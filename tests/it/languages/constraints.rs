//! The messages of constraints.

use seam::prelude::*;

use super::{LOCALES, open, site};
use crate::kit::{assert_says, start};

mod badge {
    use super::*;

    pub const MODULE: &str = module_path!();

    #[component(name = "badge", scope = event)]
    #[derive(Default)]
    pub struct Badge {
        #[constraint(pattern = "[A-Z]+", message = "#{messages['badge.code']}")]
        pub code: String,
        #[constraint(length(max = 2), message = "{badge.long}")]
        pub title: String,
        #[constraint(email, message = "#{messages.sorry} {0}!")]
        pub email: String,
        #[constraint(length(max = 1))]
        pub initial: String,
    }
}

#[actix_web::test]
async fn default_texts_are_in_the_users_locale_and_can_be_overridden() {
    let form = r##"<s:form><s:field label="Nom" bind="#{guest.name}" required/><s:field label="Don" bind="#{guest.tip}"/>
        <s:submit>OK</s:submit></s:form>"##;
    let german = "validator-length = { $arg0 }: { $min }–{ $max } { $max ->\n [one] Buchstabe\n*[other] Buchstaben\n}";
    let app = start(site(LOCALES, &[("templates/home.html", form), ("messages/messages_de.ftl", german)])).await;
    let mut tab = open(&app, "fr", "/home").await;
    tab.fill("Nom", "A").fill("Don", "10").press("OK").await;
    assert_says(tab.error("Nom").unwrap(), "doit contenir de 2 à 5 caractères.");
    assert_says(tab.error("Nom").unwrap(), "Nom");
    assert_says(tab.error("Don").unwrap(), "doit être compris entre 0,5 et 9.");
    assert_says(tab.fill("Nom", "").press("OK").await.error("Nom").unwrap(), "est obligatoire.");
    let mut tab = open(&app, "de", "/home").await;
    assert_eq!(tab.fill("Nom", "A").press("OK").await.error("Nom").unwrap(), "Nom: 2–5 Buchstaben");
}

#[actix_web::test]
async fn a_constraints_own_message_may_read_the_bundle() {
    let form = r##"<s:form><s:field label="Code" bind="#{badge.code}"/><s:field label="Title" bind="#{badge.title}"/>
        <s:field label="Mail" bind="#{badge.email}"/><s:submit>OK</s:submit></s:form>"##;
    let texts = "badge.code={0} ≠ {regex} #{guest.tricky}\nbadge.long={0} > {max}\nsorry=Désolé #{guest.name} {0},";
    let app = site(LOCALES, &[("templates/home.html", form), ("messages/messages_fr.properties", texts)]);
    let mut tab = open(&start(app.with(Module::new(badge::MODULE))).await, "fr", "/home").await;
    tab.fill("Code", "a").fill("Title", "long").fill("Mail", "x").press("OK").await;
    assert_eq!(tab.error("Code").unwrap(), format!("Code ≠ [A-Z]+ {}", super::desk::TRICKY));
    assert_eq!(tab.error("Title").unwrap(), "Title > 2");
    assert_eq!(tab.error("Mail").unwrap(), "Désolé Zoë {0}, Mail!");
}

#[actix_web::test]
async fn the_keys_in_constraints_are_checked() {
    let texts = [("messages/messages.properties", "badge.cod=a\nbadge.lng=b\nsorry=c")];
    let problems = site("", &texts).with(Module::new(badge::MODULE)).check().await;
    let hints: Vec<_> = problems.iter().filter_map(|problem| problem.hint()).collect();
    assert_eq!(hints, ["did you mean `badge.cod`?", "did you mean `badge.lng`?"]);
}

#[actix_web::test]
async fn one_bound_is_worded_by_its_number_or_by_the_applications_text_for_both() {
    let form = r##"<s:form><s:field label="It" bind="#{badge.initial}"/><s:submit>OK</s:submit></s:form>"##;
    for (texts, language, end) in [
        ("", "en", "It must have at most 1 character."),
        ("", "fr", "au plus 1 caractère."),
        ("validator.length={0}: {min} to {max}", "en", "It: 0 to 1"),
        ("validator.length=Both\nvalidator.length.max=Upper", "en", "Upper"),
    ] {
        let app = site(LOCALES, &[("templates/home.html", form), ("messages/messages.properties", texts)]);
        let mut tab = open(&start(app.with(Module::new(badge::MODULE))).await, language, "/home").await;
        assert_says(tab.fill("It", "ab").press("OK").await.error("It").unwrap(), end);
    }
}
