//! Flat XML datasets, on each kind of database.

use seam::prelude::*;
use seam::sea_orm::{ColumnTrait, ConnectionTrait, EntityTrait, QueryFilter, QueryOrder, Set};
use seam::testing::{Dataset, TestApp};

use crate::kit::assert_says;

mod artist {
    use seam::sea_orm::entity::prelude::*;

    #[derive(Clone, Debug, PartialEq, DeriveEntityModel)]
    #[sea_orm(table_name = "artist")]
    pub struct Model {
        #[sea_orm(primary_key)]
        pub id: i32,
        #[sea_orm(default_value = "Unknown")]
        pub name: String,
        pub mentor_id: Option<i32>,
    }

    #[derive(Clone, Copy, Debug, EnumIter, DeriveRelation)]
    pub enum Relation {
        #[sea_orm(belongs_to = "Entity", from = "Column::MentorId", to = "Column::Id")]
        Mentor,
    }

    impl ActiveModelBehavior for ActiveModel {}
}

mod disc {
    use seam::sea_orm::entity::prelude::*;

    #[derive(Clone, Debug, PartialEq, DeriveEntityModel)]
    #[sea_orm(table_name = "disc")]
    pub struct Model {
        #[sea_orm(primary_key)]
        pub id: i64,
        pub artist_id: i32,
        pub live: Option<bool>,
        #[sea_orm(column_type = "Decimal(Some((8, 2)))", nullable)]
        pub price: Option<Decimal>,
        pub released: Option<Date>,
        pub length: Option<Time>,
        pub recorded: Option<DateTime>,
        pub added: Option<DateTimeUtc>,
        pub code: Option<Uuid>,
        #[sea_orm(column_type = "Blob", nullable)]
        pub cover: Option<Vec<u8>>,
    }

    #[derive(Clone, Copy, Debug, EnumIter, DeriveRelation)]
    pub enum Relation {
        #[sea_orm(belongs_to = "super::artist::Entity", from = "Column::ArtistId", to = "super::artist::Column::Id")]
        Artist,
    }

    impl ActiveModelBehavior for ActiveModel {}
}

const DISCS: &str = r#"<dataset>
  <ARTIST ID="1" name="Björk &amp; 'Co'; --"/>
  <artist id="7" mentor_id="1"/>
  <artist name=" Third " mentor_id="[NULL]"/>
  <DISC id="1" artist_id="7" live="TRUE" price="9.50" released="2030-01-31" length="00:42:10"
        recorded="2030-01-02 03:04:05" added="2030-01-02T05:04:05+02:00"
        code="67e55044-10b1-426f-9247-bb680e5fe0c8" cover="[BINARY_DIR]/cover.png"/>
  <disc id="2" artist_id="1" cover="AP8="/>
</dataset>"#;

async fn on<T: Send + 'static>(
    app: &TestApp,
    work: impl AsyncFnOnce(&EntityManager) -> Result<T> + Send + 'static,
) -> T {
    app.run(async move |contexts| work(&*contexts.component::<EntityManager>()?).await).await.unwrap()
}

async fn open(server: Option<String>) -> TestApp {
    let builder = TestApp::builder(crate::kit::app(module_path!()));
    let app = server.into_iter().fold(builder, |builder, url| builder.database_server(url)).start().await;
    let create = async |db: &EntityManager| {
        let schema = seam::sea_orm::Schema::new(db.get_database_backend());
        db.execute(&schema.create_table_from_entity(artist::Entity)).await?;
        db.execute(&schema.create_table_from_entity(disc::Entity)).await?;
        Ok(())
    };
    on(&app, create).await;
    app
}

async fn artists(app: &TestApp) -> Vec<String> {
    let all = on(app, async |db| Ok(artist::Entity::find().order_by_asc(artist::Column::Id).all(db).await?)).await;
    all.iter().map(|artist| format!("{} {}", artist.id, artist.name)).collect()
}

fn rows(rows: &str) -> Dataset {
    Dataset::parse("rows.xml", format!("<dataset>\n{rows}\n</dataset>")).unwrap()
}

async fn loads_and_unloads(server: Option<String>) {
    let (app, folder) = (open(server).await, tempfile::tempdir().unwrap());
    std::fs::write(folder.path().join("discs.xml"), DISCS).unwrap();
    std::fs::write(folder.path().join("cover.png"), [1, 2]).unwrap();
    let discs = Dataset::read(folder.path().join("discs.xml")).unwrap();

    discs.clean_insert(&app).await.unwrap();

    assert_eq!(artists(&app).await, ["1 Björk & 'Co'; --", "7 Unknown", "8  Third "]);
    let recorded: seam::chrono::NaiveDateTime = "2030-01-02T03:04:05".parse().unwrap();
    let expected = disc::Model {
        id: 1,
        artist_id: 7,
        live: Some(true),
        price: "9.5".parse().ok(),
        released: "2030-01-31".parse().ok(),
        length: "00:42:10".parse().ok(),
        recorded: Some(recorded),
        added: Some(recorded.and_utc()),
        code: "67e55044-10b1-426f-9247-bb680e5fe0c8".parse().ok(),
        cover: Some(vec![1, 2]),
    };
    let alike = disc::Entity::find()
        .filter(disc::Column::Recorded.eq(recorded))
        .filter(disc::Column::Added.eq(expected.added))
        .filter(disc::Column::Code.eq(expected.code))
        .filter(disc::Column::Live.eq(true));
    assert_eq!(on(&app, async |db| Ok(alike.one(db).await?)).await, Some(expected));
    let second = on(&app, async |db| Ok(disc::Entity::find_by_id(2).one(db).await?)).await.unwrap();
    assert_eq!((second.cover, second.live), (Some(vec![0, 255]), None));
    let new = disc::Entity::insert(disc::ActiveModel { artist_id: Set(1), ..Default::default() });
    assert_eq!(on(&app, async |db| Ok(new.exec(db).await?.last_insert_id)).await, 3);

    rows(r#"<artist id="20" name="More"/>"#).insert(&app).await.unwrap();
    assert_eq!(artists(&app).await.len(), 4);
    rows(r#"<artist id="1" name="Alone"/><disc/>"#).clean_insert(&app).await.unwrap();
    assert_eq!(artists(&app).await, ["1 Alone"]);

    for (bad, said) in [
        (r#"<artsit id="2"/>"#, ["rows.xml:2:1", "did you mean `artist`?"]),
        (r#"<artist nmae="x"/>"#, ["rows.xml:2:9", "did you mean `name`?"]),
        (r#"<artist id="2" ID="3"/>"#, ["rows.xml:2:16", "given twice"]),
        (r#"<artist id="two"/>"#, ["rows.xml:2:13", "`artist.id` must be a whole number"]),
        (r#"<artist/><disc released="31.1.2030"/>"#, ["rows.xml:2:26", "must be a date"]),
        (r#"<artist/><disc cover="[BINARY_DIR]/none.png"/>"#, ["rows.xml:2:23", "cannot be read"]),
        (r#"<artist id="2"/><disc artist_id="9"/>"#, ["rows.xml:2:17", "`disc` refuses this row"]),
    ] {
        let problem = rows(bad).clean_insert(&app).await.unwrap_err();
        said.iter().for_each(|part| assert_says(&problem, part));
        assert_eq!(artists(&app).await, ["1 Alone"], "a failure changes nothing");
    }
    discs.delete_all(&app).await.unwrap();
    assert!(artists(&app).await.is_empty());
}

#[tokio::test]
async fn a_dataset_is_loaded_as_the_application_would_have_written_it() {
    loads_and_unloads(None).await;
}

#[tokio::test]
#[ignore = "needs PostgreSQL and MySQL servers"]
async fn a_dataset_means_the_same_on_every_database() {
    for variable in ["SEAM_TEST_POSTGRES", "SEAM_TEST_MYSQL"] {
        loads_and_unloads(Some(std::env::var(variable).expect(variable))).await;
    }
}

#[tokio::test]
async fn a_dataset_reads_the_same_however_it_was_saved() {
    let (app, text) = (open(None).await, "<dataset>\r\n<artist id=\"1\" name=\"Björk\"/>\r\n</dataset>");
    let utf_16 = format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let latin_1 = text.chars().map(|c| u8::try_from(c).unwrap()).collect();
    let with_doctype = format!("\u{feff}<!DOCTYPE dataset SYSTEM \"dataset.dtd\">{text}").into_bytes();
    for bytes in [utf_16, latin_1, with_doctype] {
        Dataset::parse("saved.xml", bytes).unwrap().clean_insert(&app).await.unwrap();
        assert_eq!(artists(&app).await, ["1 Björk"]);
    }
}

#[test]
fn a_file_that_is_no_flat_dataset_is_refused_at_its_place() {
    for (text, place, said) in [
        ("<rows/>", "bad.xml:1:1", "expected `<dataset>`"),
        ("<dataset><table name='a'>\n<column/></table></dataset>", "bad.xml:2:1", "a row cannot hold elements"),
        ("<dataset><artist>Nina</artist></dataset>", "bad.xml:1:18", "a dataset has no place for text"),
        ("<dataset>\n<artist id=1/>", "bad.xml:2:", "error"),
    ] {
        let problem = Dataset::parse("bad.xml", text).unwrap_err();
        assert_says(&problem, place);
        assert_says(&problem, said);
    }
    assert_says(Dataset::read("missing.xml").unwrap_err(), "cannot read `missing.xml`");
}
