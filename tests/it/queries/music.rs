//! A small catalogue with awkward names, a self reference, two relations to one table and a composite key.

use sea_orm::prelude::{Date, Decimal};
use sea_orm::{ConnectionTrait, DbBackend, Schema};
use seam::Value;
use seam::prelude::*;
use seam::testing::TestApp;

use crate::kit::app;
use crate::kit::database::on_database;

pub mod artist {
    use sea_orm::entity::prelude::*;

    #[derive(Clone, Debug, DeriveEntityModel, seam::Reflect, serde::Serialize, serde::Deserialize)]
    #[sea_orm(table_name = "the artist")]
    #[reflect(filter(name = "few", condition = "id <= :most"))]
    pub struct Model {
        #[sea_orm(primary_key, auto_increment = false)]
        pub id: i32,
        #[sea_orm(column_name = "Full \"Name`")]
        pub name: String,
        #[reflect(secret)]
        pub pin: String,
        pub mentor_id: Option<i32>,
    }

    #[derive(Clone, Copy, Debug, EnumIter, DeriveRelation)]
    pub enum Relation {
        #[sea_orm(belongs_to = "Entity", from = "Column::MentorId", to = "Column::Id")]
        Mentor,
        #[sea_orm(has_many = "super::album::Entity")]
        Albums,
    }

    impl ActiveModelBehavior for ActiveModel {}
}

pub mod album {
    use sea_orm::entity::prelude::*;

    #[derive(
        Clone,
        Copy,
        Debug,
        PartialEq,
        Eq,
        EnumIter,
        DeriveActiveEnum,
        seam::Reflect,
        serde::Serialize,
        serde::Deserialize,
    )]
    #[sea_orm(rs_type = "String", db_type = "Text")]
    pub enum Genre {
        #[sea_orm(string_value = "R")]
        HardRock,
        #[sea_orm(string_value = "J")]
        Jazz,
    }

    #[derive(Clone, Debug, DeriveEntityModel, seam::Reflect, serde::Serialize, serde::Deserialize)]
    #[sea_orm(table_name = "album")]
    pub struct Model {
        #[sea_orm(primary_key, auto_increment = false)]
        pub id: i32,
        pub title: String,
        pub artist_id: i32,
        pub producer_id: Option<i32>,
        pub genre: Genre,
        #[sea_orm(column_type = "Decimal(Some((8, 2)))")]
        pub price: Decimal,
        pub released: Date,
        pub live: bool,
        pub order: i32,
    }

    #[derive(Clone, Copy, Debug, EnumIter, DeriveRelation)]
    pub enum Relation {
        #[sea_orm(belongs_to = "super::artist::Entity", from = "Column::ArtistId", to = "super::artist::Column::Id")]
        Artist,
        #[sea_orm(belongs_to = "super::artist::Entity", from = "Column::ProducerId", to = "super::artist::Column::Id")]
        Producer,
    }

    impl Related<super::artist::Entity> for Entity {
        fn to() -> RelationDef {
            Relation::Artist.def()
        }
    }

    impl ActiveModelBehavior for ActiveModel {}
}

pub mod album_track {
    use sea_orm::entity::prelude::*;

    #[derive(Clone, Debug, DeriveEntityModel, seam::Reflect)]
    #[sea_orm(table_name = "track")]
    pub struct Model {
        #[sea_orm(primary_key, auto_increment = false)]
        pub album_id: i32,
        #[sea_orm(primary_key, auto_increment = false)]
        pub number: i32,
        pub name: String,
    }

    #[derive(Clone, Copy, Debug, EnumIter, DeriveRelation)]
    pub enum Relation {
        #[sea_orm(belongs_to = "super::album::Entity", from = "Column::AlbumId", to = "super::album::Column::Id")]
        Album,
    }

    impl ActiveModelBehavior for ActiveModel {}
}

pub type Album = album::Model;
pub type Artist = artist::Model;

/// What restrictions read.
#[component(name = "search")]
#[derive(Default)]
pub struct Search {
    pub title: String,
    pub live: Option<bool>,
    pub order: Option<i32>,
    pub ids: Vec<i32>,
    pub artist: Option<Artist>,
}

/// The entities and `search`, with a `components.xml` whose second line is the first of `body`.
pub fn declaring(body: &str) -> App {
    let spaces = ["framework", "persistence"].map(|short| format!("xmlns:{short}='urn:seam:{short}'")).join(" ");
    app(module_path!())
        .file("components.xml", format!("<components xmlns='urn:seam:components' {spaces}>\n{body}\n</components>"))
}

pub fn artist(id: i32, name: &str, mentor_id: Option<i32>) -> Artist {
    Artist { id, name: name.into(), pin: "0000".into(), mentor_id }
}

pub fn album(id: i32, title: &str, artist_id: i32) -> Album {
    Album {
        id,
        title: title.into(),
        artist_id,
        producer_id: (id <= 2).then_some(3),
        genre: if id % 2 == 0 { album::Genre::Jazz } else { album::Genre::HardRock },
        price: Decimal::new(i64::from(id) * 250, 2),
        released: Date::from_ymd_opt(2000 + id % 100, 6, 15).unwrap(),
        live: id == 3,
        order: id % 2,
    }
}

pub async fn open(backend: DbBackend, app: App) -> TestApp {
    let app = on_database(backend, TestApp::builder(app)).start().await;
    work(&app, async |_, db| {
        let schema = Schema::new(db.get_database_backend());
        db.execute(&schema.create_table_from_entity(artist::Entity)).await?;
        db.execute(&schema.create_table_from_entity(album::Entity)).await?;
        Ok(db.execute(&schema.create_table_from_entity(album_track::Entity)).await.map(drop)?)
    })
    .await;
    work(&app, async |_, db| {
        for mut each in [artist(1, "Zoe", None), artist(2, "Bob", Some(1)), artist(3, "Max", Some(2))] {
            db.persist(&mut each).await?;
        }
        let titles = ["Alpha", "100% Pure", "Émile", "A_b\\c!", "Axb", "Omega", "[It's] *"];
        for (id, title) in (1..).zip(titles) {
            db.persist(&mut album(id, title, if id <= 4 { 1 } else { 2 })).await?;
        }
        for (album_id, number, name) in [(1, 1, "One"), (1, 2, "Two"), (2, 1, "Uno")] {
            db.persist(&mut album_track::Model { album_id, number, name: name.into() }).await?;
        }
        Ok(())
    })
    .await;
    app
}

pub async fn work(app: &TestApp, work: impl AsyncFnOnce(&Contexts, &EntityManager) -> Result<()> + Send + 'static) {
    app.run(async move |contexts| work(&contexts, &*contexts.component::<EntityManager>()?).await).await.unwrap();
}

/// Albums by their keys, and other entities by their names.
pub fn shown(value: &Value) -> String {
    let named = value.downcast_ref::<Artist>().map(|artist| artist.name.clone());
    let named = named.or(value.downcast_ref::<album_track::Model>().map(|track| track.name.clone()));
    match value {
        Value::List(items) => format!("[{}]", items.iter().map(shown).collect::<Vec<_>>().join(" ")),
        Value::Decimal(number) => number.normalize().to_string(),
        _ => named.or(value.downcast_ref::<Album>().map(|album| album.id.to_string())).unwrap_or(value.to_string()),
    }
}

pub fn parsed(text: &str) -> Expression {
    Expression::parse_trusted(text).unwrap()
}
