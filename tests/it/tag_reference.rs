//! The examples in the reference of the tags, as pages of a small application.

use seam::Decimal;
use seam::chrono::NaiveDate;
use seam::prelude::*;
use serde::{Deserialize, Serialize};

use crate::kit::{app, start};

#[derive(Clone, Default, Reflect, Serialize, Deserialize)]
pub enum Board {
    #[default]
    Breakfast,
    HalfBoard,
}

#[component(name = "hotel", auto_create)]
#[derive(Default)]
pub struct Hotel {
    #[reflect(key)]
    pub id: i32,
    pub name: String,
    pub city: String,
    pub price: Decimal,
}

#[component(name = "booking")]
#[derive(Default)]
pub struct Booking {
    pub id: i32,
    pub hotel: Option<Hotel>,
    pub checkin_date: Option<NaiveDate>,
    pub credit_card: String,
    pub beds: u8,
    pub remarks: String,
    pub smoking: bool,
    pub board: Board,
    pub total: Decimal,
}

#[component(name = "user")]
#[derive(Default)]
pub struct User {
    #[reflect(secret)]
    pub password: String,
}

#[component(name = "cart")]
#[derive(Default)]
pub struct Cart {
    pub items: Vec<Hotel>,
}

#[methods]
impl Cart {
    pub fn total(&self, currency: &str) -> String {
        format!("0 {currency}")
    }

    pub fn remove(&mut self, item: Hotel) {
        self.items.retain(|other| other.id != item.id);
    }
}

#[component(name = "search")]
#[derive(Default)]
pub struct Search {
    pub hotels: Vec<Hotel>,
    pub count: u64,
    pub offset: u64,
    pub column: String,
    pub direction: String,
}

#[component(name = "hotelBooking")]
#[derive(Default)]
pub struct HotelBooking;

#[methods]
impl HotelBooking {
    #[factory(scope = event)]
    fn hotels(&self) -> Vec<Hotel> {
        vec![Hotel { id: 1, name: "Fjord".into(), ..Hotel::default() }]
    }

    pub fn select_hotel(&self, _chosen: Hotel) {}

    pub fn confirm(&self) {}

    pub fn cancel(&self) {}
}

#[component(name = "marks")]
#[derive(Default)]
pub struct Marks;

#[methods]
impl Marks {
    pub fn stamp(&self, image: File) -> File {
        image
    }
}

mod artist {
    use sea_orm::entity::prelude::*;

    #[derive(Clone, Debug, DeriveEntityModel, seam::Reflect)]
    #[sea_orm(table_name = "artist")]
    pub struct Model {
        #[sea_orm(primary_key)]
        pub id: i64,
        pub name: String,
    }

    #[seam::methods]
    impl Model {
        pub fn label(&self) -> String {
            self.name.clone()
        }
    }

    #[derive(Clone, Copy, Debug, EnumIter, DeriveRelation)]
    pub enum Relation {}

    impl ActiveModelBehavior for ActiveModel {}
}

mod album {
    use sea_orm::entity::prelude::*;
    use seam::prelude::*;

    use super::artist;

    #[derive(Clone, Debug, DeriveEntityModel, Reflect)]
    #[sea_orm(table_name = "album")]
    pub struct Model {
        #[sea_orm(primary_key)]
        pub id: i64,
        pub title: String,
        pub artist_id: i64,
    }

    #[methods]
    impl Model {
        pub async fn artist(&self, db: Use<EntityManager>) -> Result<Option<artist::Model>> {
            db.parent(self, Relation::Artist).await
        }

        pub fn playing_time(&self) -> String {
            "41:07".into()
        }
    }

    #[derive(Clone, Copy, Debug, EnumIter, DeriveRelation)]
    pub enum Relation {
        #[sea_orm(belongs_to = "artist::Entity", from = "Column::ArtistId", to = "artist::Column::Id")]
        Artist,
    }

    impl ActiveModelBehavior for ActiveModel {}
}

const ALBUMS: &str = "create table artist (id integer primary key, name text);
    create table album (id integer primary key, title text, artist_id integer);
    insert into artist values (1, 'Ada'); insert into album values (1, 'Engines', 1);";

#[component(name = "albumList")]
pub struct AlbumList {
    #[extends]
    query: Query<album::Model>,
}

impl Default for AlbumList {
    fn default() -> Self {
        Self { query: Query::all().max_results(25) }
    }
}

/// Each section's title and HTML examples.
fn examples(page: &str) -> Vec<(String, Vec<&str>)> {
    let section = |text| {
        let blocks = str::split(text, "```html\n").skip(1).filter_map(|rest| rest.split("```").next());
        (text.lines().next().unwrap_or_default().to_owned(), blocks.collect())
    };
    page.split("\n## ").map(section).collect()
}

#[tokio::test]
async fn every_tag_has_an_example_that_passes_the_check_and_renders() {
    let tags = examples(include_str!("../../docs/tags.md"));
    for (tag, examples) in tags.iter().filter(|(title, _)| title.starts_with("s:")) {
        assert!(examples.iter().any(|example| example.contains(&format!("<{tag}"))), "`{tag}` has no example");
    }
    let all = tags.into_iter().chain(examples(include_str!("../../docs/tables.md"))).flat_map(|(_, examples)| examples);
    let all: Vec<&str> =
        all.filter(|example| cfg!(feature = "images") || !example.contains("<s:transformImage")).collect();

    let site = app(module_path!()).set("stage", "dev").variable::<Option<File>>("passport");
    let site = site.file("templates/home.html", "").file("templates/hotel.html", "");
    let site = site.file("profiles/schema-test.sql", ALBUMS);
    let site =
        all.iter().zip(0..).fold(site, |site, (example, at)| site.file(format!("templates/e{at}.html"), *example));
    let app = start(site).await;
    assert!(app.warnings().is_empty(), "{}", app.warnings());
    for (example, at) in all.iter().zip(0..) {
        assert_eq!(app.open(&format!("/e{at}")).await.status(), 200, "{example}\n{}", app.log());
    }
}
