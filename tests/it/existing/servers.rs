//! The types that only PostgreSQL or MariaDB has.

use sea_orm::{DbBackend, EntityTrait};
use seam::{Decimal, ErrorKind, FlushMode};

use super::names::Rating;
use super::{bare, open, set_mode, texts, work};

entity!(exotic #[sea_orm(table_name = "exotic")] {
    #[sea_orm(primary_key, auto_increment = false, column_type = "Char(Some(5))", save_as = "bpchar")]
    pub code: String,
    #[sea_orm(select_as = "text", save_as = "\"Rated as\"")]
    pub rating: super::Rating,
    pub year: Option<i32>,
    #[sea_orm(select_as = "numeric", save_as = "money")]
    pub price: Decimal,
    pub ratio: Option<Decimal>,
    pub real: Option<f32>,
    pub until: Option<Date>,
    pub ends: Option<DateTimeUtc>,
    #[sea_orm(select_as = "text", save_as = "text[]")]
    pub tags: String,
    #[sea_orm(select_as = "text", save_as = "json")]
    pub doc: String,
    #[sea_orm(select_as = "text", save_as = "interval")]
    pub span: String,
    #[sea_orm(select_as = "text", save_as = "tsvector")]
    pub words: String,
    #[sea_orm(select_as = "text", save_as = "inet")]
    pub host: String,
});

entity!(fee #[sea_orm(table_name = "Fee")] {
    #[sea_orm(primary_key)]
    pub id: i32,
    pub year: i32,
});

#[actix_web::test]
#[ignore = "needs PostgreSQL"]
async fn a_table_whose_rules_send_rows_elsewhere_gives_each_its_key() {
    let schema = r#"CREATE SEQUENCE fees START 40;
        CREATE TABLE "Fee" (id int PRIMARY KEY DEFAULT nextval('fees'), year int);
        CREATE TABLE old_fee () INHERITS ("Fee");
        CREATE RULE old AS ON INSERT TO "Fee" WHERE new.year < 2000 DO INSTEAD INSERT INTO old_fee (year) VALUES (new.year)"#;
    let app = open(DbBackend::Postgres, bare(), schema).await;
    work(&app, async |_, db| {
        let mut row = fee::Model { id: 0, year: 2020 };
        db.persist(&mut row).await?;
        assert_eq!(row, fee::Model { id: 40, year: 2020 });
        let mut row = fee::Model { id: 0, year: 1999 };
        db.persist(&mut row).await?;
        assert_eq!(row, fee::Model { id: 41, year: 1999 });
        Ok(())
    })
    .await;
    assert_eq!(texts(&app, r#"SELECT id || ' ' || year FROM "Fee" ORDER BY id"#).await, ["40 2020", "41 1999"]);
    assert_eq!(texts(&app, "SELECT id::text FROM old_fee").await, ["41"]);
}

#[actix_web::test]
#[ignore = "needs PostgreSQL"]
async fn postgresqls_own_types_are_read_saved_and_refused_as_input() {
    let schema = r#"CREATE TYPE "Rated as" AS ENUM ('not rated', 'PG-13');
        CREATE DOMAIN year AS smallint CHECK (VALUE > 1900);
        CREATE TABLE exotic (code char(5) PRIMARY KEY, rating "Rated as", year year, price money, ratio numeric, "real" real,
            until date, ends timestamptz, tags text[], doc json, span interval, words tsvector, host inet);
        INSERT INTO exotic VALUES ('ab', 'PG-13', 1999, 1234.5, 'NaN', 'NaN', 'infinity', '-infinity', '{a,b}', '{"a": 1}', '1 day', 'x y', '10.0.0.0/8')"#;
    let app = open(DbBackend::Postgres, bare(), schema).await;
    for (mode, tags) in [(FlushMode::Auto, "{c}"), (FlushMode::Manual, "{d}")] {
        work(&app, async move |contexts, db| {
            set_mode(contexts, mode)?;
            let row: exotic::Model = db.find("ab").await?.unwrap();
            assert_eq!((&*row.code, row.rating, row.ratio, row.real), ("ab", Rating::Pg13, None, None));
            assert_eq!(row.until.unwrap().to_string(), "9999-12-31");
            let spoilt: [fn(&mut exotic::Model); 5] = [
                |row| row.tags = "{".into(),
                |row| row.doc = "{".into(),
                |row| row.span = "soon".into(),
                |row| row.words = "'".into(),
                |row| row.host = "here".into(),
            ];
            for spoil in spoilt {
                let mut row = row.clone();
                spoil(&mut row);
                assert_eq!(db.save(&mut row).await.unwrap_err().kind(), ErrorKind::ValueInvalid, "{row:?}");
            }
            db.save(&mut exotic::Model { tags: tags.into(), price: row.price + Decimal::ONE, ..row }).await?;
            assert_eq!(db.list(exotic::Entity::find()).await?[0].tags, tags);
            db.flush().await
        })
        .await;
    }
    let stored = texts(&app, "SELECT concat_ws(' ', price::numeric, ratio, until, tags, doc) FROM exotic").await;
    assert_eq!(stored, [r#"1236.50 NaN infinity {d} {"a": 1}"#]);
}

entity!(legacy #[sea_orm(table_name = "legacy")] {
    #[sea_orm(primary_key)]
    pub id: u32,
    pub active: bool,
    pub marked: bool,
    pub bits: u64,
    pub huge: u64,
    pub debt: i8,
    pub year: u16,
    pub features: String,
    pub rating: Option<super::Rating>,
    pub doc: String,
    pub token: String,
    pub born: Option<Date>,
    pub seen: Option<DateTime>,
    pub opens: Time,
    pub price: Decimal,
    #[reflect(default)]
    pub changed: Option<DateTimeUtc>,
});

#[actix_web::test]
#[ignore = "needs MariaDB"]
async fn mariadbs_own_types_and_zero_dates_are_read_and_saved() {
    let schema = "CREATE TABLE legacy (id smallint unsigned AUTO_INCREMENT PRIMARY KEY, active tinyint(1), marked bit(1), bits bit(12),
            huge bigint unsigned, debt tinyint, year year, features set('a', 'b'), rating enum('not rated', 'PG-13'), doc json, token uuid,
            born date, seen datetime, opens time, price decimal(6, 2), changed timestamp NOT NULL DEFAULT now() ON UPDATE now());
        INSERT INTO legacy VALUES (1, 2, 1, 2049, 18446744073709551615, -3, 2006, 'a,b', 'PG-13', '[1]', '123e4567-e89b-12d3-a456-426614174000',
            '0000-00-00', '2020-00-00', '09:30', 1.5, '2020-01-02')";
    let app = open(DbBackend::MySql, bare(), schema).await;
    work(&app, async |contexts, db| {
        let row: legacy::Model = db.find(1u32).await?.unwrap();
        assert_eq!(
            (row.active, row.marked, row.bits, row.huge, row.debt, row.year),
            (true, true, 2049, u64::MAX, -3, 2006)
        );
        assert_eq!((&*row.features, &*row.doc, row.token.len(), row.born, row.seen), ("a,b", "[1]", 36, None, None));
        let refused = db.save(&mut legacy::Model { features: "c".into(), ..row.clone() }).await;
        assert_eq!(refused.unwrap_err().kind(), ErrorKind::ValueInvalid);

        set_mode(contexts, FlushMode::Manual)?;
        db.clear();
        db.stage(legacy::Model { id: 0, changed: None, ..row.clone() }).await?;
        assert_eq!(db.list(legacy::Entity::find()).await?[0], row);
        db.save(&mut legacy::Model { marked: false, bits: 7, year: 1999, ..row }).await?;
        db.flush().await
    })
    .await;
    let stored = texts(&app, "SELECT concat_ws(' ', active, marked + 0, bits + 0, year, born, seen) FROM legacy").await;
    assert_eq!(stored, ["2 0 7 1999 0000-00-00 2020-00-00 00:00:00", "1 1 2049 2006"]);
}
