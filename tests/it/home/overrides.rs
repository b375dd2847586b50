//! A Home in code, which adds methods and replaces inherited ones.

use seam::prelude::*;
use seam::testing::TestApp;

use super::music::{self, Album, Artist, artists, open, with_edit_page, work};
use crate::kit::Evaluate;

#[component(name = "artistHome")]
#[derive(Default)]
struct ArtistHome {
    #[extends(updated_message = "Kept #{artistHome.instance.name}", deleted_message = "Gone")]
    home: Home<Artist>,
    pub visits: u32,
}

#[methods]
impl ArtistHome {
    #[factory("artist")]
    pub async fn artist(&self) -> Result<Artist> {
        self.home.instance().await
    }

    pub async fn persist(&self) -> Result<&'static str> {
        self.home.change(|artist| artist.name = artist.name.to_uppercase()).await?;
        self.home.persist().await
    }

    pub async fn create_instance(&self) -> Result<Artist> {
        Ok(Artist { town: Some("Bergen".into()), ..self.home.create_instance().await? })
    }

    pub async fn load_instance(&self) -> Result<Option<Artist>> {
        Ok(self.home.load_instance().await?.filter(|artist| artist.name != "Ada"))
    }

    pub fn handle_not_found(&self) -> Artist {
        Artist { name: "Nobody".into(), ..Artist::default() }
    }

    pub async fn created_message(&self) -> Result<String> {
        Ok(format!("Number {:?}", self.home.id().await?))
    }
}

#[component(name = "albumHome", restrict = "#{identity.loggedIn}")]
#[derive(Default)]
struct AlbumHome {
    #[extends]
    home: Home<Album>,
}

#[component(name = "counter", scope = session)]
#[derive(Default)]
struct Counter {
    #[extends]
    home: Home<music::genre::Model>,
    pub saves: u32,
}

#[methods]
impl Counter {
    pub async fn persist(&mut self) -> Result<&'static str> {
        self.saves += 1;
        self.home.persist().await
    }
}

#[component(name = "agent")]
#[derive(Default)]
struct Agent;

#[methods]
impl Agent {
    pub async fn sign(&self, name: String, artist_home: Use<Home<Artist>>) -> Result<Option<i64>> {
        artist_home.change(|artist| artist.name = name).await?;
        artist_home.persist().await?;
        artist_home.id().await
    }

    pub fn relocate(&self, mut artist: InOut<Artist>) {
        artist.town = Some("Turku".into());
    }
}

async fn start(body: &str) -> TestApp {
    open(with_edit_page(music::app(module_path!(), body), "")).await
}

#[actix_web::test]
async fn overrides_of_creation_saving_and_messages_serve_the_page() {
    let app = start("").await;
    let mut tab = app.open("/edit").await;
    assert_eq!(tab.value("Town"), "Bergen");

    assert_eq!(tab.fill("Name", "cy").press("Create").await.messages(), ["Number Some(3)"]);
    assert_eq!(tab.fill("Name", "Cyd").press("Save").await.messages(), ["Kept Cyd"]);

    assert_eq!(artists(&app).await, ["Ada", "Bo", "Cyd"]);
}

#[actix_web::test]
async fn overrides_of_loading_hide_a_row_and_answer_for_it() {
    let app = start("").await;
    assert_eq!(app.open("/edit?artistId=1").await.assert_text("New artist").value("Name"), "Nobody");
    app.open("/edit?artistId=2").await.assert_text("Editing Bo");
}

#[actix_web::test]
async fn components_xml_sets_own_and_inherited_properties_and_beats_the_attribute() {
    let app = start(r#"<component name="artistHome" deleted-message="Farewell" visits="7"/>"#).await;
    assert_eq!(app.open("/edit?artistId=2").await.press("Delete").await.messages(), ["Farewell"]);
    work(&app, async |contexts, _| {
        contexts.holds(&["artistHome.visits == 7"]).await;
        Ok(())
    })
    .await;
}

#[actix_web::test]
async fn another_component_uses_the_home_that_it_names_with_its_overrides() {
    let app = start(r#"<framework:entity-home name="otherHome" entity-class="Artist"/>"#).await;
    work(&app, async |contexts, _| {
        contexts.holds(&["agent.sign('cy') == 3", "artist.name == 'CY'", "not otherHome.idDefined"]).await;
        contexts.invoke("#{agent.relocate}").await?;
        contexts.holds(&["artistHome.instance.town == 'Turku'"]).await;
        Ok(())
    })
    .await;
}

#[actix_web::test]
async fn a_restriction_covers_what_is_inherited() {
    let app = start("").await;
    for text in ["#{albumHome.instance}", "#{albumHome.persist}"] {
        let error = app.run(async move |contexts| contexts.invoke(text).await).await.unwrap_err();
        assert_eq!(error.kind(), ErrorKind::NotLoggedIn);
    }
    let from_rust = app.run(async |contexts| contexts.component::<Home<Album>>()?.instance().await).await;
    assert_eq!(from_rust.unwrap_err().kind(), ErrorKind::NotLoggedIn);
}

#[actix_web::test]
async fn a_method_that_changes_its_component_can_use_the_home_too() {
    work(&start("").await, async |contexts, _| {
        contexts.assign("#{counter.instance.code}", "folk".to_owned()).await?;
        contexts.holds(&["counter.persist == 'persisted'", "counter.saves == 1", "counter.id == 'folk'"]).await;
        Ok(())
    })
    .await;
}
