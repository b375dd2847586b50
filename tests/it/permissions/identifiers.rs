//! The text under which a target's permissions are stored.

use sea_orm::DbBackend;
use seam::prelude::*;
use seam::{FlushMode, Value};

use super::gallery::{Shelf, album, art_print, photo_album, print};
use super::{ONE_TABLE, as_system, gallery, grants, may, open, to_user};
use crate::kit::{app, assert_says, within};

entity!(wall_space #[sea_orm(table_name = "wall_space")] {
    #[sea_orm(primary_key, auto_increment = false)]
    pub room: String,
    #[sea_orm(primary_key, auto_increment = false)]
    pub wall: String,
});

#[derive(Clone, Reflect)]
#[permissions(key = Leaflet::slug)]
struct Leaflet {
    pub slug: Option<String>,
}

impl Leaflet {
    fn slug(&self) -> Option<String> {
        self.slug.clone()
    }
}

#[derive(Clone, Reflect)]
struct Easel {
    #[reflect(key)]
    pub number: i32,
}

#[derive(Clone, Reflect)]
enum Wing {
    East,
    Annex(String),
}

#[derive(Clone, Reflect)]
#[permissions(name = "twin")]
enum FirstTwin {
    Only,
}

#[derive(Clone, Reflect)]
#[permissions(name = "twin")]
enum SecondTwin {
    Only,
}

#[actix_web::test]
async fn no_string_or_key_gives_the_identifier_of_another_object() {
    within(app(module_path!()), async |contexts| {
        let space = |room: &str, wall: &str| Value::of(wall_space::Model { room: room.into(), wall: wall.into() });
        let annex = Wing::Annex("new".into());
        assert!(matches!(&annex, Wing::Annex(name) if name == "new"));
        for (target, expected) in [
            (Value::from("/albums"), Some("/albums")),
            ("report:monthly".into(), Some("report:monthly")),
            (Value::of(Target::of_type::<photo_album::Model>()), Some("PhotoAlbum")),
            (Value::of(Target::of_type::<art_print::Model>()), Some("print")),
            (Value::of(Target::of_type::<Shelf>()), Some("shelf")),
            (Value::of(album(1)), Some("PhotoAlbum:1")),
            (Value::of(print(123)), Some("print:123")),
            ("PhotoAlbum:1".into(), Some(r"\PhotoAlbum:1")),
            (r"\PhotoAlbum:1".into(), Some(r"\\PhotoAlbum:1")),
            ("Leaflet:spring".into(), Some(r"\Leaflet:spring")),
            (Value::of(Target::stored("PhotoAlbum:1")), Some("PhotoAlbum:1")),
            (space("a", "b"), Some("WallSpace:a,b")),
            (space("a,b", "c"), Some(r"WallSpace:a\,b,c")),
            (space("a", "b,c"), Some(r"WallSpace:a,b\,c")),
            (space(r"a\", "b"), Some(r"WallSpace:a\\,b")),
            (Value::of(Leaflet { slug: Some("spring".into()) }), Some("Leaflet:spring")),
            (Value::of(Easel { number: 4 }), Some("Easel:4")),
            (Value::of(Wing::East), Some("Wing:East")),
            (Value::of(annex), None),
            (Value::of(Leaflet { slug: None }), None),
            (Value::of(album(0)), None),
            (Value::of(Shelf::default()), None),
            (Value::from(7), None),
        ] {
            assert_eq!(target.clone().to::<Target>()?.identifier(&contexts)?.as_deref(), expected, "{target:?}");
        }
        for twin in [Value::of(FirstTwin::Only), Value::of(SecondTwin::Only)] {
            assert_says(twin.to::<Target>()?.identifier(&contexts).unwrap_err(), "would share their permissions");
        }
        Ok(())
    })
    .await;
}

#[actix_web::test]
async fn a_grant_reaches_only_its_own_target_and_needs_a_real_key() {
    as_system(&open(DbBackend::Sqlite, gallery(ONE_TABLE)).await, async |contexts, manager| {
        let (lookalike, albums) = ("PhotoAlbum:1", Target::of_type::<photo_album::Model>);
        let granted = vec![
            to_user(lookalike, "view", "eve"),
            to_user(album(1), "view", "ann"),
            to_user(albums(), "create", "ann"),
            to_user(Target::stored("print:2"), "sell", "ann"),
        ];
        manager.grant_permissions(granted).await?;
        assert!(may(contexts, "eve", lookalike, "view").await && !may(contexts, "eve", album(1), "view").await);
        assert!(!may(contexts, "ann", lookalike, "view").await && !may(contexts, "ann", album(1), "create").await);
        assert!(may(contexts, "ann", "PhotoAlbum", "create").await, "a template names a type by a string");
        assert_eq!(grants(contexts).await?[3], "print:2 user ann 8");

        let db = contexts.component::<EntityManager>()?;
        contexts.component::<Conversation>()?.change_flush_mode(FlushMode::Manual)?;
        let staged = db.stage(album(0)).await?;
        assert_says(manager.grant_permission(to_user(staged.clone(), "view", "bob")).await.unwrap_err(), "has no key");
        db.flush().await?;
        manager.grant_permission(to_user(staged, "view", "bob")).await?;
        assert_eq!(grants(contexts).await?[4], "PhotoAlbum:1 user bob view");
        Ok(())
    })
    .await;
}
