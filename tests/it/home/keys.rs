//! Ids of every type as page parameters.

use seam::prelude::*;
use seam::testing::TestApp;

use super::music::{self, album_track, fill, open, work};
use crate::kit::Evaluate;

const WHOLE: &str = r##"<param name="id" value="#{home.id}"/>"##;
const PARTS: &str =
    r##"<param name="album" value="#{home.id.albumId}"/><param name="side" value="#{home.id.side_name}"/>"##;

fn app(entity: &str, parameters: &str, key_fields: &[&str]) -> App {
    let field = |name: &&str| format!(r##"<s:field label="{name}" bind="#{{home.instance.{name}}}"/>"##);
    let fields: String = key_fields.iter().chain(&["note"]).map(field).collect();
    let page = format!(
        r##"<s:messages/><s:form>{fields}<s:submit action="#{{home.persist}}">Create</s:submit>
        <s:submit action="#{{home.update}}">Save</s:submit><s:submit action="#{{home.remove}}">Delete</s:submit></s:form>
        <s:link view="/edit" propagation="none">Here</s:link>"##
    );
    music::app(module_path!(), &format!(r#"<framework:entity-home name="home" entity-class="{entity}"/>"#))
        .file("pages.xml", format!(r#"<pages><page view-id="/edit">{parameters}</page></pages>"#))
        .file("templates/edit.html", page)
}

async fn each_key_travels(server: Option<&str>) {
    let uuid = "67e55044-10b1-426f-9247-bb680e5fe0c8";
    for (entity, parameters, key, query) in [
        ("Genre", WHOLE, &[("code", "r&b 007")][..], "id=r%26b"),
        ("Ticket", WHOLE, &[("code", uuid)], uuid),
        ("Gig", WHOLE, &[("code", "2031-05-06")], "id=2031-05-06"),
        ("AlbumTrack", PARTS, &[("albumId", "1234"), ("sideName", "B")], "album=1234&side=B"),
    ] {
        let builder = TestApp::builder(app(entity, parameters, &key.iter().map(|part| part.0).collect::<Vec<_>>()));
        let app =
            fill(server.into_iter().fold(builder, |it, url| it.database_server(std::env::var(url).unwrap()))).await;
        let mut tab = app.open("/edit").await;
        assert_eq!(tab.href("Here"), "/edit");
        for (label, text) in key {
            tab.fill(label, *text);
        }
        let link = tab.fill("note", "first").press("Create").await.href("Here");
        assert!(link.contains(query), "{link}");

        let mut tab = app.open(&link).await;
        tab.fill("note", "second").press("Save").await.assert_message("Successfully updated");
        assert_eq!(app.open(&link).await.value("note"), "second");
        for bad in ["nothing", "%00", "99999999999999999999999", "1.5"] {
            assert_eq!(
                app.open(&format!("/edit?id={bad}&album={bad}&side={bad}")).await.status(),
                404,
                "{entity} {bad}"
            );
        }
        tab.press("Delete").await;
        assert_eq!(app.open(&link).await.status(), 404);
    }
}

#[actix_web::test]
async fn text_uuid_date_and_composite_ids_travel_and_a_bad_one_is_a_404() {
    each_key_travels(None).await;
}

#[actix_web::test]
#[ignore = "needs PostgreSQL and MariaDB"]
async fn they_do_so_on_the_servers_too() {
    each_key_travels(Some("SEAM_TEST_POSTGRES")).await;
    each_key_travels(Some("SEAM_TEST_MYSQL")).await;
}

#[actix_web::test]
async fn an_id_that_its_converter_refuses_is_a_404_too() {
    let app = open(app("Genre", &WHOLE.replace("/>", r#" converterId="javax.faces.Long"/>"#), &[])).await;
    assert_eq!(app.open("/edit?id=seven").await.status(), 404);
}

#[actix_web::test]
async fn changing_the_key_of_a_saved_row_overwrites_no_other() {
    let app = open(app("Genre", WHOLE, &["code"])).await;
    for code in ["folk", "jazz"] {
        app.open("/edit").await.fill("code", code).fill("note", code).press("Create").await;
    }

    app.open("/edit?id=folk").await.fill("code", "jazz").press("Save").await.assert_message("cannot be changed");
    app.open("/edit").await.fill("code", "jazz").fill("note", "new").press("Create").await.assert_message("exists");

    assert_eq!(app.open("/edit?id=jazz").await.value("note"), "jazz");
}

#[actix_web::test]
async fn the_instance_follows_each_part_of_a_composite_id() {
    work(&open(app("AlbumTrack", PARTS, &[])).await, async |contexts, db| {
        for side in ["A", "B"] {
            db.persist(&mut album_track::Model { album_id: 1, side_name: side.into(), note: side.into() }).await?;
        }
        let home = contexts.component::<Home<album_track::Model>>()?;
        contexts.assign("#{home.id.albumId}", "1".to_owned()).await?;
        assert_eq!((home.is_id_defined().await?, home.id().await?), (false, None));
        contexts.assign("#{home.id.sideName}", "A".to_owned()).await?;
        assert_eq!((home.id().await?, home.instance().await?.note), (Some((1, "A".into())), "A".into()));
        home.set_id((1, "B".to_owned())).await?;
        contexts.holds(&["home.instance.note == 'B'", "home.id.side_name == 'B'"]).await;
        Ok(())
    })
    .await;
}
