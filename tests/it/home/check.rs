//! What start-up says of a Home that is misdeclared or misused.

use seam::prelude::*;
use seam::testing::TestApp;

use super::music::{self, Album, with_edit_page};
use crate::kit::{assert_refused, assert_says};

const HOMES: &str = r##"<framework:entity-home name="artistHome" entity-class="Artist"/>
<framework:entity-home name="trackHome" entity-class="AlbumTrack"/>
<factory name="artist" value="#{artistHome.instance}"/>"##;

#[component(name = "albumHome")]
#[derive(Default)]
struct AlbumHome {
    #[extends]
    home: Home<Album>,
}

#[component(name = "sloppy", installed = false)]
#[derive(Default)]
struct Sloppy {
    #[extends(created_mesage = "Made")]
    home: Home<Album>,
}

#[component(name = "manager", installed = false)]
#[derive(Default)]
struct Manager {
    _home: Use<Home<music::Artist>>,
}

fn app(body: &str) -> App {
    music::app(module_path!(), body)
}

#[actix_web::test]
async fn a_right_use_raises_no_alarm() {
    let rules = r##"<navigation from-action="#{artistHome.persist}"><rule if-outcome="persisted"><redirect/></rule></navigation>"##;
    let page = "{{ albumHome.instance.title }} {{ trackHome.id.side_name }} {{ albumHome.id_defined }}";
    seam::testing::check(with_edit_page(app(HOMES), rules).file("templates/home.html", page));
}

#[actix_web::test]
async fn the_check_knows_each_homes_entity() {
    for (page, says) in [
        ("{{ albumHome.instance.titel }}", ["`album::Model` has no property `titel`", "did you mean `title`?"]),
        ("{{ artistHome.instance.title }}", ["`artist::Model` has no property `title`", "home.html:1"]),
        ("{{ artist.nam }}", ["`artist::Model` has no property `nam`", "did you mean `name`?"]),
        ("{{ trackHome.id.side_nam }}", ["has no part `side_nam`", "did you mean `side_name`?"]),
        ("{{ albumHome.manged }}", ["has no property `manged`", "did you mean `managed`?"]),
    ] {
        assert_refused(app(HOMES).file("templates/home.html", page), &says).await;
    }
}

#[actix_web::test]
async fn the_check_knows_the_outcomes_and_the_events() {
    let rules =
        r##"<navigation from-action="#{artistHome.update}"><rule if-outcome="updatd"><redirect/></rule></navigation>"##;
    assert_refused(with_edit_page(app(HOMES), rules), &["did you mean `updated`?"]).await;

    let event =
        r##"<event type="seam.afterTransactionSuccess.Artst"><action execute="#{artistHome.refresh}"/></event>"##;
    assert_refused(app(&format!("{HOMES}{event}")), &["afterTransactionSuccess.Artist`?"]).await;
}

#[actix_web::test]
async fn a_home_without_its_entity_or_its_context_stops_start_up() {
    for (attributes, says) in [
        ("", ["does not say which entity", "entity-class"]),
        (r#"entity-class="com.acme.Artst""#, ["there is no entity `com.acme.Artst`", "did you mean `Artist`?"]),
        (r##"entity-class="Artist" entity-manager="#{albumHome}""##, ["no persistence context", "declare it"]),
        (r#"entity-class="Artist" new-instanc="x""#, ["has no property `newInstanc`", "did you mean `new-instance`?"]),
        (r#"entity-class="Artist" new-instance="newArtist""#, ["must be one expression", "write `new-instance"]),
        (r##"entity-class="Artist" created-message="#{it.instance.nam}""##, ["no property `nam`", "`name`?"]),
    ] {
        let body = format!(r#"<framework:entity-home name="it" {attributes}/>"#);
        assert_refused(app(&body), &[&says[..], &["components.xml:2"]].concat()).await;
    }
    assert_refused(app(r#"<component name="albumHome" entity-class="Artist"/>"#), &["not of `artist::Model`"]).await;
    assert_refused(app(r#"<component name="sloppy" installed="true"/>"#), &["check.rs", "`created-message`?"]).await;
}

#[actix_web::test]
async fn a_handle_needs_one_home_that_it_can_mean() {
    let manager = r#"<component name="manager" installed="true"/>"#;
    assert_refused(app(manager), &["no installed component is a", "check.rs"]).await;
    let second = r#"<framework:entity-home name="second" entity-class="Artist"/>"#;
    assert_refused(app(&format!("{HOMES}{second}{manager}")), &["several components", "second"]).await;
}

#[actix_web::test]
async fn a_hibernate_session_is_ignored_with_a_warning() {
    let body = r##"<framework:hibernate-entity-home name="it" entity-class="Artist" session="#{hibernate}"/>"##;
    assert_says(TestApp::start(app(body)).await.warnings(), "`session` is only needed on a Java server");
}

#[actix_web::test]
async fn a_home_that_all_users_would_share_gets_a_warning() {
    let body = r#"<framework:entity-home name="it" entity-class="Artist" scope="application"/>"#;
    assert_says(TestApp::start(app(body)).await.warnings(), "all users share the id of `it`");
}
