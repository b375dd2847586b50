//! A Home's id, instance and writes, by way of expressions.

use seam::Value;
use seam::prelude::*;
use seam::testing::TestApp;

use super::music::{self, Album, Artist, artists, open, work};
use crate::kit::{Evaluate, assert_says};

const HOME: &str = r#"<framework:entity-home name="artistHome" entity-class="com.acme.Artist"/>"#;

async fn start(body: &str) -> TestApp {
    open(music::app(module_path!(), body)).await
}

#[component(name = "listener", scope = application)]
#[derive(Default)]
struct Listener {
    pub heard: Vec<String>,
}

#[methods]
impl Listener {
    #[observer("org.jboss.seam.afterTransactionSuccess")]
    fn any(&mut self) {
        self.heard.push("any".into());
    }

    pub fn hear(&mut self, what: String) {
        self.heard.push(what);
    }
}

#[actix_web::test]
async fn with_no_id_the_instance_is_new_and_is_kept() {
    work(&start(HOME).await, async |contexts, _| {
        contexts.holds(&["not artistHome.idDefined", "not artistHome.managed", "artistHome.id == null"]).await;
        contexts.assign("#{artistHome.instance.name}", "Cy".to_owned()).await?;
        contexts.assign("#{artistHome.id}", String::new()).await?;
        contexts.holds(&["not artistHome.idDefined", "artistHome.instance.name == 'Cy'"]).await;
        assert!(contexts.is_set(Scope::Conversation, "artistHome"));
        Ok(())
    })
    .await;
}

#[actix_web::test]
async fn another_id_drops_the_instance_and_the_same_id_keeps_its_edits() {
    work(&start(HOME).await, async |contexts, _| {
        contexts.assign("#{artistHome.id}", 1).await?;
        contexts.assign("#{artistHome.instance.name}", "Edited".to_owned()).await?;
        contexts.assign("#{artistHome.id}", "1".to_owned()).await?;
        contexts.holds(&["artistHome.managed", "artistHome.instance.name == 'Edited'"]).await;
        contexts.assign("#{artistHome.id}", 2).await?;
        contexts.holds(&["artistHome.instance.name == 'Bo'"]).await;
        contexts.invoke("#{artistHome.clearInstance}").await?;
        contexts.holds(&["not artistHome.idDefined", "not artistHome.managed", "empty artistHome.instance.name"]).await;
        Ok(())
    })
    .await;
}

#[actix_web::test]
async fn the_three_writes_give_their_outcomes_and_keep_the_instance() {
    let app = start(HOME).await;
    work(&app, async |contexts, _| {
        contexts.assign("#{artistHome.instance.name}", "Cy".to_owned()).await?;
        assert_eq!(contexts.invoke("#{artistHome.persist}").await?, Value::from("persisted"));
        contexts.holds(&["artistHome.id == 3", "artistHome.instance.id == 3", "artistHome.managed"]).await;
        contexts.assign("#{artistHome.instance.name}", "Cyd".to_owned()).await?;
        assert_eq!(contexts.invoke("#{artistHome.update}").await?, Value::from("updated"));
        contexts.holds(&["artistHome.instance.version == 1"]).await;
        contexts.assign("#{artistHome.id}", 2).await?;
        assert_eq!(contexts.invoke("#{artistHome.remove}").await?, Value::from("removed"));
        contexts.holds(&["artistHome.id == 2", "artistHome.instance.name == 'Bo'", "not artistHome.managed"]).await;
        Ok(())
    })
    .await;
    assert_eq!(artists(&app).await, ["Ada", "Cyd"]);
}

#[actix_web::test]
async fn a_write_flushes_all_that_is_staged_in_manual_mode() {
    let app = start(HOME).await;
    work(&app, async |contexts, db| {
        contexts.component::<Conversation>()?.change_flush_mode(seam::FlushMode::Manual)?;
        db.stage(Artist { name: "Staged".into(), ..Artist::default() }).await?;
        contexts.assign("#{artistHome.instance.name}", "Cy".to_owned()).await?;
        contexts.invoke("#{artistHome.persist}").await?;
        contexts.holds(&["artistHome.id == 4", "artistHome.instance.id == 4", "not entityManager.dirty"]).await;
        Ok(())
    })
    .await;
    assert_eq!(artists(&app).await, ["Ada", "Bo", "Staged", "Cy"]);
}

#[actix_web::test]
async fn an_id_with_no_row_is_an_error_that_marks_the_rollback_and_then_nothing_is_loaded() {
    let marked = async |contexts: Contexts| {
        contexts.assign("#{artistHome.id}", 9).await?;
        let error = contexts.fails("#{artistHome.instance}", "there is no `Artist` with the id 9").await;
        assert_eq!(error.kind(), ErrorKind::EntityNotFound);
        contexts.assign("#{artistHome.id}", 1).await?;
        contexts.holds(&["transaction.markedRollback", "artistHome.instance == null"]).await;
        Ok(())
    };
    start(HOME).await.run(marked).await.unwrap();
}

#[actix_web::test]
async fn only_a_managed_instance_can_be_updated_or_removed() {
    let app = start(HOME).await;
    for method in ["update", "remove"] {
        let error = app.run(async move |contexts| contexts.invoke(&format!("#{{artistHome.{method}}}")).await).await;
        assert_says(error.unwrap_err(), "`artistHome` has no stored row");
    }
}

#[actix_web::test]
async fn the_events_follow_a_commit_and_never_a_rollback() {
    let event =
        r##"<event type="seam.afterTransactionSuccess.Artist"><action execute="#{listener.hear('artist')}"/></event>"##;
    let app = start(&format!("{HOME}{event}")).await;
    for rolls_back in [true, false] {
        work(&app, async move |contexts, _| {
            contexts.invoke("#{artistHome.persist}").await?;
            contexts.holds(&["empty listener.heard"]).await;
            if rolls_back {
                contexts.component::<Transaction>()?.set_rollback_only();
            }
            Ok(())
        })
        .await;
    }
    work(&app, async |contexts, _| {
        contexts.shows(&[("#{listener.heard}", "[any, artist]")]).await;
        Ok(())
    })
    .await;
}

#[actix_web::test]
async fn xml_gives_the_id_the_scope_and_a_new_instance_with_its_parent() {
    let app = start(
        r##"<framework:entity-home name="artistHome" entity-class="Artist" scope="event">
          <framework:id>#{1 + 1}</framework:id>
        </framework:entity-home>
        <framework:hibernate-entity-home name="albumHome" entity-class="albums" new-instance="#{newAlbum}"/>
        <component name="newAlbum" class="com.acme.Album">
          <property name="artist">#{artistHome.instance}</property>
          <property name="title">Untitled</property>
        </component>"##,
    )
    .await;
    let album = work(&app, async |contexts, db| {
        contexts.invoke("#{albumHome.persist}").await?;
        assert!(contexts.is_set(Scope::Event, "artistHome"));
        db.find::<Album>(2).await
    });
    let album = album.await.unwrap();
    assert_eq!((album.title.as_str(), album.artist_id), ("Untitled", 2));
}

#[actix_web::test]
async fn an_entity_that_is_not_default_starts_blank_and_dated_today() {
    work(&start(r#"<framework:entity-home name="it" entity-class="album::Model"/>"#).await, async |contexts, _| {
        let blank = ["it.instance.title == ''", "it.instance.medium == 'vinyl'", "it.instance.released == currentDate"];
        contexts.holds(&blank).await;
        Ok(())
    })
    .await;
}

#[actix_web::test]
async fn a_home_uses_the_persistence_context_that_it_names() {
    let body = r##"<persistence:managed-persistence-context name="archive" url="sqlite::memory:"/>
        <framework:entity-home name="artistHome" entity-class="Artist" entity-manager="#{archive}" id="1"/>"##;
    let read = start(body).await.run(async |contexts| contexts.eval("#{artistHome.instance}").await).await;
    assert_says(format!("{:?}", read.unwrap_err()), "no such table");
}

#[actix_web::test]
async fn removing_the_component_forgets_its_instance() {
    work(&start(HOME).await, async |contexts, _| {
        contexts.assign("#{artistHome.id}", 1).await?;
        contexts.remove(Scope::Conversation, "artistHome").await?;
        contexts.holds(&["not artistHome.idDefined"]).await;
        Ok(())
    })
    .await;
}
