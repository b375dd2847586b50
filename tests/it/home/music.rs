//! Artists and their albums. Of the entities, only the artist is `Default`.

use sea_orm::{ConnectionTrait, EntityTrait, QueryOrder, Schema};
use seam::prelude::*;
use seam::testing::{TestApp, TestAppBuilder};

pub use self::album::Model as Album;
pub use self::artist::Model as Artist;

/// An entity in a module of its own.
macro_rules! entity {
    ($module:ident $table:literal $(#[$attribute:meta])* { $($fields:tt)* } { $($relations:tt)* } $($more:item)*) => {
        pub mod $module {
            use sea_orm::entity::prelude::*;

            #[derive(Clone, Debug, PartialEq, DeriveEntityModel, seam::Reflect, serde::Serialize, serde::Deserialize)]
            $(#[$attribute])*
            #[sea_orm(table_name = $table)]
            pub struct Model { $($fields)* }

            #[derive(Clone, Copy, Debug, EnumIter, DeriveRelation)]
            pub enum Relation { $($relations)* }

            impl ActiveModelBehavior for ActiveModel {}

            $($more)*
        }
    };
}

entity!(artist "artists" #[derive(Default)] {
    #[sea_orm(primary_key)]
    pub id: i64,
    #[sea_orm(unique)]
    #[constraint(length(max = 20))]
    pub name: String,
    pub town: Option<String>,
    #[reflect(version)]
    pub version: i32,
} {});

entity!(album "albums" {
    #[sea_orm(primary_key)]
    pub id: i32,
    pub title: String,
    pub artist_id: i64,
    pub released: Date,
    pub medium: Medium,
} {
    #[sea_orm(belongs_to = "super::artist::Entity", from = "Column::ArtistId", to = "super::artist::Column::Id")]
    Artist,
}
    #[derive(Clone, Copy, Debug, PartialEq, EnumIter, DeriveActiveEnum, seam::Reflect, serde::Serialize, serde::Deserialize)]
    #[sea_orm(rs_type = "String", db_type = "String(StringLen::N(1))")]
    pub enum Medium {
        #[sea_orm(string_value = "v")]
        Vinyl,
        #[sea_orm(string_value = "t")]
        Tape,
    }
);

entity!(album_track "tracks" {
    #[sea_orm(primary_key, auto_increment = false)]
    pub album_id: i32,
    #[sea_orm(primary_key, auto_increment = false)]
    pub side_name: String,
    pub note: String,
} {});

entity!(genre "genres" { #[sea_orm(primary_key, auto_increment = false)] pub code: String, pub note: String, } {});
entity!(ticket "tickets" { #[sea_orm(primary_key, auto_increment = false)] pub code: Uuid, pub note: String, } {});
entity!(gig "gigs" { #[sea_orm(primary_key, auto_increment = false)] pub code: Date, pub note: String, } {});

/// An application of these entities and the components under `module`, whose `components.xml` has `body` on line 2.
pub fn app(module: &'static str, body: &str) -> App {
    let prefixes = ["core", "framework", "persistence"].map(|short| format!(r#"xmlns:{short}="urn:seam:{short}""#));
    let file = format!("<components xmlns=\"urn:seam:components\" {}>\n{body}\n</components>", prefixes.join(" "));
    App::new(Module::new(module)).with(Module::new(module_path!())).file("components.xml", file)
}

/// With the artists Ada and Bo, and Ada's album.
pub async fn open(app: App) -> TestApp {
    fill(TestApp::builder(app)).await
}

pub async fn fill(builder: TestAppBuilder) -> TestApp {
    let app = builder.start().await;
    work(&app, async |_, db| {
        let schema = Schema::new(db.get_database_backend());
        for table in [
            schema.create_table_from_entity(artist::Entity),
            schema.create_table_from_entity(album::Entity),
            schema.create_table_from_entity(album_track::Entity),
            schema.create_table_from_entity(genre::Entity),
            schema.create_table_from_entity(ticket::Entity),
            schema.create_table_from_entity(gig::Entity),
        ] {
            db.execute(&table).await?;
        }
        Ok(())
    })
    .await;
    work(&app, async |_, db| {
        for name in ["Ada", "Bo"] {
            db.persist(&mut Artist { name: name.into(), ..Artist::default() }).await?;
        }
        let (released, medium) = ("2001-02-03".parse()?, album::Medium::Tape);
        db.persist(&mut Album { id: 0, title: "Dawn".into(), artist_id: 1, released, medium }).await
    })
    .await;
    app
}

/// One transaction, which must give no error.
pub async fn work<T: Send + 'static>(
    app: &TestApp,
    work: impl AsyncFnOnce(&Contexts, &EntityManager) -> Result<T> + Send + 'static,
) -> T {
    app.run(async move |contexts| work(&contexts, &*contexts.component::<EntityManager>()?).await).await.unwrap()
}

/// The names that are committed.
pub async fn artists(app: &TestApp) -> Vec<String> {
    let all = work(app, async |_, db| db.list(artist::Entity::find().order_by_asc(artist::Column::Id)).await).await;
    all.into_iter().map(|artist| artist.name).collect()
}

/// A page that edits the variable `artist`, through the Home `artistHome`.
pub const EDIT: &str = r##"<s:messages/>
<h1>{% if artistHome.managed %}Editing {{ artist.name }}{% else %}New artist{% endif %}</h1>
<s:form>
  <s:field label="Name" bind="#{artist.name}"/>
  <s:field label="Town" bind="#{artistHome.instance.town}"/>
  <s:submit>Apply</s:submit>
  <s:submit action="#{artistHome.persist}">Create</s:submit>
  <s:submit action="#{artistHome.update}">Save</s:submit>
  <s:submit action="#{artistHome.remove}" immediate>Delete</s:submit>
  <s:submit action="#{artistHome.rebase}">Merge</s:submit>
  <s:submit action="#{artistHome.refresh}">Undo</s:submit>
</s:form>
<s:link view="/edit"><s:param name="artistId" value="2"/>Second</s:link>"##;

/// `inside` goes into the entry of `/edit`, after its parameter.
pub fn with_edit_page(app: App, inside: &str) -> App {
    let page = format!(r##"<page view-id="/edit"><param name="artistId" value="#{{artistHome.id}}"/>{inside}</page>"##);
    app.file("pages.xml", format!("<pages>{page}</pages>")).file("templates/edit.html", EDIT)
}
