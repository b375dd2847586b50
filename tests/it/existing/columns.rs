//! Columns that the database fills in, triggers, and views.

use sea_orm::{DbBackend, EntityTrait, QueryOrder};
use seam::FlushMode;
use seam::prelude::*;
use seam::testing::TestApp;

use super::{open, set_mode, texts, work};
use crate::kit::database::on_each_database;
use crate::kit::{app, assert_says};

entity!(parcel #[sea_orm(table_name = "parcel")] {
    #[sea_orm(primary_key, auto_increment = false)]
    #[reflect(default)]
    pub code: String,
    pub weight: i32,
    #[reflect(generated)]
    pub postage: Option<i32>,
    #[reflect(default)]
    pub sent: Option<DateTime>,
    pub edits: i32,
    #[reflect(version)]
    pub version: i32,
});

entity!(scan #[sea_orm(table_name = "parcel_scan")] {
    #[sea_orm(primary_key, auto_increment = false)]
    pub parcel: String,
    #[sea_orm(primary_key, auto_increment = false)]
    #[reflect(default)]
    pub day: Date,
} {
    #[sea_orm(belongs_to = "super::parcel::Entity", from = "Column::Parcel", to = "super::parcel::Column::Code")]
    Parcel,
});

entity!(load #[sea_orm(table_name = "parcel_load")] #[reflect(read_only)] {
    #[sea_orm(primary_key, auto_increment = false)]
    pub van: String,
    pub weight: Option<i32>,
});

on_each_database!(
    defaults_and_computed_columns_come_back_in_every_mode,
    what_a_flush_learnt_is_not_undone_by_a_later_page,
    a_view_lists_its_duplicates_and_cannot_be_written,
);

#[component(name = "depot", scope = conversation)]
#[derive(Default)]
struct Depot {
    pub parcel: parcel::Model,
}

#[methods]
impl Depot {
    #[begin(flush_mode = manual)]
    pub async fn start(&mut self, db: Use<EntityManager>) -> Result<()> {
        db.persist(&mut self.parcel).await
    }

    pub async fn add(&mut self, db: Use<EntityManager>) -> Result<()> {
        self.parcel.weight += 1;
        db.save(&mut self.parcel).await?;
        db.flush().await
    }
}

async fn depot(backend: DbBackend) -> TestApp {
    let (code, trigger) = match backend {
        DbBackend::Postgres => (
            "md5(random()::text)",
            "CREATE FUNCTION edited() RETURNS trigger AS $$ BEGIN NEW.edits = OLD.edits + 1; NEW.version = NEW.version + 5; RETURN NEW; END $$ LANGUAGE plpgsql;
            CREATE TRIGGER edited BEFORE UPDATE ON parcel FOR EACH ROW EXECUTE FUNCTION edited()",
        ),
        DbBackend::MySql => (
            "uuid()",
            "CREATE TRIGGER edited BEFORE UPDATE ON parcel FOR EACH ROW SET NEW.edits = OLD.edits + 1, NEW.version = NEW.version + 5",
        ),
        _ => (
            "hex(randomblob(16))",
            "CREATE TRIGGER edited AFTER UPDATE ON parcel BEGIN UPDATE parcel SET edits = OLD.edits + 1, version = version + 5 WHERE code = NEW.code; END",
        ),
    };
    let schema = format!(
        "CREATE TABLE parcel (code varchar(40) DEFAULT ({code}) PRIMARY KEY, weight int NOT NULL, postage int GENERATED ALWAYS AS (weight * 2) STORED,
            sent timestamp NOT NULL DEFAULT CURRENT_TIMESTAMP, edits int NOT NULL, version int NOT NULL);
        CREATE TABLE parcel_scan (parcel varchar(40) REFERENCES parcel (code), day date DEFAULT (date('2020-01-02')), PRIMARY KEY (parcel, day));
        CREATE VIEW parcel_load AS SELECT 'a' AS van, 1 AS weight UNION ALL SELECT 'a', 1 UNION ALL SELECT 'a', 2 UNION ALL SELECT NULL, NULL;
        {trigger}"
    );
    let home = r##"<s:messages/>Postage {{ depot.parcel.postage }}, edits {{ depot.parcel.edits }}.
        <s:form><s:submit action="#{depot.start}">Start</s:submit><s:submit action="#{depot.add}">Add</s:submit></s:form>"##;
    open(backend, app(module_path!()).file("templates/home.html", home), &schema).await
}

async fn defaults_and_computed_columns_come_back_in_every_mode(backend: DbBackend) {
    let app = depot(backend).await;
    for mode in [FlushMode::Auto, FlushMode::Commit, FlushMode::Manual] {
        work(&app, async move |contexts, db| {
            set_mode(contexts, mode)?;
            let mut parcel = db.stage(parcel::Model { weight: 3, postage: Some(99), ..Default::default() }).await?;
            let other = db.stage(parcel::Model::default()).await?;
            let scan = db.stage(scan::Model { parcel: parcel.key(), ..Default::default() }).await?;
            assert_eq!(db.parent::<parcel::Model>(&scan, scan::Relation::Parcel).await?.unwrap().weight, 3);
            db.flush().await?;
            let (code, day) = db.key_of(&scan)?;
            assert!(code.len() >= 32 && code != db.key_of(&other)? && day.to_string() == "2020-01-02");
            for _ in 0..2 {
                parcel.weight += 1;
                db.save(&mut parcel).await?;
                db.flush().await?;
            }
            let stored: parcel::Model = db.find(code).await?.unwrap();
            assert_eq!((stored.postage, stored.edits, stored.sent.is_some()), (Some(10), 2, true));
            assert!(mode != FlushMode::Auto || stored == *parcel);
            Ok(())
        })
        .await;
    }
}

async fn what_a_flush_learnt_is_not_undone_by_a_later_page(backend: DbBackend) {
    let app = depot(backend).await;
    let mut tab = app.open("/").await;
    tab.press("Start").await.press("Add").await.assert_text("Postage 2, edits 0.");
    tab.press("Add").await.press("Add").await.assert_text("Postage 6, edits 2.");
    assert_eq!(texts(&app, "SELECT 'sent' FROM parcel WHERE sent IS NOT NULL").await, ["sent"]);
}

async fn a_view_lists_its_duplicates_and_cannot_be_written(backend: DbBackend) {
    work(&depot(backend).await, async |_, db| {
        let mut rows = db.list(load::Entity::find().order_by_asc(load::Column::Weight)).await?;
        assert_eq!((rows.len(), rows.iter().filter_map(|row| row.weight).collect()), (4, vec![1, 1, 2]));
        assert!(!db.contains(&rows[1]));
        for refused in [db.save(&mut rows[1]).await, db.persist(&mut rows[1]).await, db.remove(&rows[1]).await] {
            assert_says(refused.unwrap_err(), "`load::Model` is `read_only`");
        }
        Ok(())
    })
    .await;
}
