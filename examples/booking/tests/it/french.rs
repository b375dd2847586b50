//! The application in its second language.

use crate::steps::*;

#[actix_web::test]
async fn a_french_browser_books_in_french() {
    let app = start().await;
    let mut tab = app.browser().with_header("Accept-Language", "fr-CH, en;q=0.5").open("/").await;
    assert!(tab.find("html[lang=fr]").is_some());
    tab.fill("Identifiant", "demo").fill("Mot de passe", "demo").press("Se connecter").await;
    tab.assert_text("Page 1 sur 4").assert_text("32 hôtels trouvés");
    tab.within("#hotels").within(HERON).follow("Voir l’hôtel").await.press("Réserver").await;

    tab.fill("Arrivée", "2090-05-01").fill("Départ", "2090-05-04").fill("Numéro de carte", "12");
    tab.press("Continuer").await.assert_text("Un numéro de carte a 16 chiffres.");
    // This text is the framework's own.
    tab.assert_text("est obligatoire.");
    tab.fill("Numéro de carte", CARD).fill("Nom sur la carte", "D. Hôte").press("Continuer").await;
    tab.assert_text("1 mai 2090").assert_text("pour 3 nuits");
    assert_eq!(texts(&tab, ".price")[0].replace('\u{a0}', " "), "405,00 €");

    tab.press("Confirmer").await.assert_message("Merci. Votre réservation à Blue Heron Lodge porte le numéro 1.");
    tab.assert_text("Du 1 mai 2090 au 4 mai 2090");
}

#[actix_web::test]
async fn a_language_chosen_half_way_keeps_the_booking_and_outlasts_the_session() {
    let app = start().await;
    let mut tab = review(&demo(&app).await, HERON, 1, 3).await;

    tab.press("Français").await.assert_path("/confirm").assert_text("Étape 3 sur 3");
    tab.press("Confirmer").await.assert_message("Merci.");
    tab.press("Se déconnecter").await.assert_text("Trouvez une chambre");

    tab.press("English").await.assert_text("Find a room");
    assert_eq!(stored(&app).await, ["Blue Heron Lodge 2090-05-01"]);
}
