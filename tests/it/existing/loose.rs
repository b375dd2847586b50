//! SQLite's columns hold whatever they were given.

use sea_orm::DatabaseBackend::Sqlite;
use sea_orm::{ColumnTrait, EntityTrait, QueryFilter, QueryOrder};
use seam::chrono::{NaiveDate, NaiveDateTime, TimeDelta};
use seam::testing::TestApp;
use seam::{Decimal, FlushMode};

use self::reading::Column;
use super::{bare, open, set_mode, texts, work};
use crate::kit::assert_says;

entity!(reading #[sea_orm(table_name = "loose_reading")] {
    #[sea_orm(primary_key)]
    pub id: i64,
    #[sea_orm(column_type = "Decimal(Some((10, 2)))")]
    #[reflect(loose)]
    pub amount: Option<Decimal>,
    pub level: Option<f64>,
    pub note: Option<String>,
    #[reflect(loose)]
    pub valid: Option<bool>,
    #[reflect(loose)]
    pub taken: Option<DateTime>,
    pub day: Option<Date>,
});

entity!(shift #[sea_orm(table_name = "loose_shift")] {
    #[sea_orm(primary_key, auto_increment = false)]
    pub worker: String,
    #[sea_orm(primary_key, auto_increment = false)]
    pub day: Date,
    pub hours: i64,
});

const TABLE: &str =
    "CREATE TABLE loose_reading (id KEY!, amount, level REAL, note, valid BOOLEAN, taken DATETIME, day DATE);\n";
const DUMP: &str = "SELECT quote(amount) || quote(level) || typeof(note) || hex(note) || quote(valid) || quote(taken) FROM loose_reading";

async fn readings() -> TestApp {
    let rows = "INSERT INTO loose_reading VALUES
        (1, 10, 3, 42, 't', '2020-01-02T10:00:00+02:00', '2020-01-02 13:14:15'),
        (2, 0.30000000000000004, 9e999, CAST(x'436166e9' AS TEXT), 0, '2020-01-02 09:00', 1577923200),
        (3, '9.1234567890123456789012', '', 1.5, 'Y', 1577948400, ''),
        (4, '', NULL, NULL, 'false', 2458850.75, '2020/1/2'),
        (5, 9007199254740993, NULL, '', '', '2020-01-02', '0000-00-00'),
        (6, NULL, NULL, NULL, 1, '2020-01-02T08:30:00.123456Z', NULL)";
    open(Sqlite, bare(), &format!("{TABLE}{rows}")).await
}

fn at(time: &str) -> NaiveDateTime {
    format!("2020-01-02T{time}").parse().unwrap()
}

#[actix_web::test]
async fn every_spelling_is_read_and_none_is_rewritten() {
    let app = readings().await;
    let before = texts(&app, DUMP).await;
    work(&app, async |_, db| {
        let mut rows = db.list(reading::Entity::find()).await?;
        let shown = |cell: &dyn Fn(&reading::Model) -> Option<String>| {
            rows.iter().map(|row| cell(row).unwrap_or("-".into())).collect::<Vec<_>>().join("|")
        };
        let amounts = shown(&|row| Some(row.amount?.to_string()));
        assert_eq!(amounts, "10.00|0.30000000000000004|9.1234567890123456789012|-|9007199254740993.00|-");
        assert_eq!(shown(&|row| row.note.clone()), "42|Café|1.5|-||-");
        assert_eq!(shown(&|row| Some(row.valid?.to_string())), "true|false|true|false|-|true");
        let times = shown(&|row| Some(row.taken?.time().to_string()));
        assert_eq!(times, "08:00:00|09:00:00|07:00:00|06:00:00|00:00:00|08:30:00.123456");
        assert_eq!(shown(&|row| Some(row.day?.to_string())), "2020-01-02|2020-01-02|-|2020-01-02|-|-");
        assert_eq!([rows[0].level, rows[1].level, rows[2].level], [Some(3.0), Some(f64::MAX), None]);
        assert_eq!(serde_json::from_str::<Vec<reading::Model>>(&serde_json::to_string(&rows)?)?, rows);
        for row in &mut rows {
            row.day = NaiveDate::from_ymd_opt(2021, 1, 1);
            db.save(row).await?;
        }
        Ok(())
    })
    .await;
    assert_eq!(texts(&app, DUMP).await, before);
    assert_eq!(texts(&app, "SELECT DISTINCT day || '' FROM loose_reading").await, ["2021-01-01"]);
}

#[actix_web::test]
async fn loose_columns_sort_and_compare_by_meaning_with_staged_rows_too() {
    work(&readings().await, async |contexts, db| {
        let all = reading::Entity::find;
        let ids =
            async |query| db.list(query).await.unwrap().iter().map(|row: &reading::Model| row.id).collect::<Vec<_>>();
        assert_eq!(ids(all().order_by_asc(Column::Taken)).await, [5, 4, 3, 1, 6, 2]);
        assert_eq!(ids(all().filter(Column::Taken.eq(at("08:30:00.123456")))).await, [6]);
        assert_eq!(ids(all().filter(Column::Valid.eq(true))).await, [1, 3, 6]);
        assert_eq!(ids(all().filter(Column::Amount.is_null())).await, [4, 6]);
        assert_eq!(ids(all().filter(Column::Amount.gt(Decimal::ONE)).order_by_asc(Column::Amount)).await, [3, 1, 5]);

        set_mode(contexts, FlushMode::Manual)?;
        db.save(&mut reading::Model { taken: Some(at("07:30:00")), ..db.find(5).await?.unwrap() }).await?;
        let late = all().filter(Column::Taken.gte(at("07:00:00")));
        assert_eq!(db.count(late.clone()).await?, 5);
        assert_eq!(ids(late.order_by_asc(Column::Taken)).await, [3, 5, 1, 6, 2]);
        db.flush().await
    })
    .await;
}

#[actix_web::test]
async fn any_moment_in_any_spelling_reads_back_and_sorts_and_no_text_panics() {
    let mut random = fastrand::Rng::with_seed(6);
    let moments: Vec<_> =
        (0..200).map(|_| at("00:00:00") + TimeDelta::minutes(random.i64(-9_000_000..9_000_000))).collect();
    let spell = |(index, moment): (usize, &NaiveDateTime)| match index % 6 {
        0 => format!("(unixepoch('{moment}'))"),
        1 => format!("(julianday('{moment}'))"),
        2 => format!("(unixepoch('{moment}') * 1000)"),
        3 => format!("('{}')", moment.format("%FT%RZ")),
        4 => format!("('{}')", (*moment - TimeDelta::minutes(210)).format("%F %T.000 -0330")),
        _ => format!("('{moment}')"),
    };
    let letters: Vec<char> = "0129-:.+TZ é/".chars().collect();
    let mut noise = |start| {
        format!("('{start}{}')", (0..random.usize(1..9)).filter_map(|_| random.choice(&letters)).collect::<String>())
    };
    let noise: Vec<_> = ["x", "2020-01-", "2020-01-02 10:", "2020-01-02T10:00:00"]
        .into_iter()
        .cycle()
        .take(400)
        .map(&mut noise)
        .collect();
    let rows: Vec<_> = moments.iter().enumerate().map(spell).chain(noise).collect();
    let app =
        open(Sqlite, bare(), &format!("{TABLE}INSERT INTO loose_reading (taken) VALUES {}", rows.join(","))).await;
    work(&app, async move |_, db| {
        let (sorted, mut expected) = (reading::Entity::find().order_by_asc(Column::Taken), moments);
        expected.sort();
        let read = db.list(sorted.clone().filter(Column::Id.lte(200))).await?;
        assert_eq!(read.iter().filter_map(|row| row.taken).collect::<Vec<_>>(), expected);
        assert_says(db.list(sorted).await.unwrap_err(), "cannot be read");
        Ok(())
    })
    .await;
}

#[actix_web::test]
async fn a_row_is_found_and_saved_by_a_key_with_an_oddly_spelt_date_or_a_null() {
    let schema = "CREATE TABLE loose_shift (worker TEXT, day DATE, hours INT, PRIMARY KEY (worker, day));
        INSERT INTO loose_shift VALUES ('Ann', '2020-01-02T00:00:00', 1), ('Ann', 1578009600, 2), (NULL, '2020-01-02', 3),
            (NULL, '2020-01-09', 4), (NULL, '2020-01-09', 5)";
    let app = open(Sqlite, bare(), schema).await;
    for mode in [FlushMode::Auto, FlushMode::Manual] {
        work(&app, async move |contexts, db| {
            set_mode(contexts, mode)?;
            for (worker, day) in [("Ann", 2), ("Ann", 3), ("", 2)] {
                let key = (worker.to_owned(), NaiveDate::from_ymd_opt(2020, 1, day).unwrap());
                let mut row: shift::Model = db.find(key).await?.unwrap();
                row.hours *= 10;
                db.save(&mut row).await?;
            }
            let rows = db.list(shift::Entity::find().order_by_asc(shift::Column::Hours)).await?;
            assert_eq!((rows.len(), rows[0].hours, rows[1].hours), (5, 4, 5));
            db.flush().await
        })
        .await;
    }
    let twin = app.run(async |contexts| {
        let db = contexts.component::<seam::EntityManager>()?;
        db.remove(&db.one(shift::Entity::find().order_by_asc(shift::Column::Hours)).await?.unwrap()).await
    });
    assert_says(twin.await.unwrap_err(), "one of several");
    let stored = texts(&app, "SELECT day || ' ' || hours FROM loose_shift ORDER BY hours").await;
    assert_eq!(stored, ["2020-01-09 4", "2020-01-09 5", "2020-01-02T00:00:00 100", "1578009600 200", "2020-01-02 300"]);
}

#[actix_web::test]
async fn a_value_that_cannot_be_read_is_named_with_its_place() {
    let app = open(Sqlite, bare(), &format!("{TABLE}INSERT INTO loose_reading (id, amount) VALUES (7, 'n/a')")).await;
    let error = work(&app, async |_, db| Ok(db.list(reading::Entity::find()).await.unwrap_err())).await;
    assert_says(error, "`loose_reading.amount` holds 'n/a' in the row with the key 7");
}
