//! What the language's forms select, which is the same on every database.

use sea_orm::{ColumnTrait, Condition, ConnectionTrait, DbBackend, EntityTrait, QueryFilter, QueryOrder};
use seam::prelude::*;
use seam::{FlushMode, Value};

use super::music::{Album, Artist, album, album_track, artist, declaring, open, parsed, shown, work};
use crate::kit::database::on_each_database;

on_each_database!(
    conditions_joins_and_projections_select_what_they_say,
    a_users_text_stays_text_and_takes_its_columns_type,
    sql_and_sea_orm_queries_take_restrictions_order_and_pages,
    staged_changes_and_filters_apply_in_joins_and_counts,
);

/// Also asserts that the count agrees.
async fn rows<T: Reflect>(db: &EntityManager, query: Query<T>) -> Result<String> {
    let rows = query.clone().max_results(100).list(db).await?;
    assert_eq!(query.count(db).await?, rows.len() as u64);
    Ok(rows.into_iter().map(|row| shown(&row.into_value())).collect::<Vec<_>>().join(" "))
}

async fn assert_selects(db: &EntityManager, prefix: &str, cases: &[(&str, &str)]) {
    let mut wrong = Vec::new();
    for (text, expected) in cases {
        let found = rows(db, Query::<Value>::ejbql(parsed(&format!("{prefix}{text}")))).await;
        if found.as_deref().ok() != Some(expected) {
            wrong.push(format!("{text}: {found:?}, not {expected}"));
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

const CONDITIONS: &[(&str, &str)] = &[
    ("id < 3 OR a.id >= 7", "1 2 7"),
    ("a.id <> 1 and (id = 2 or id = 3) and not a.live", "2"),
    ("not (id > 2 or id = 1)", "2"),
    ("id between 2 and 4 and id not between 3 and 3", "2 4"),
    ("id in (1, 3) or title not in ('Alpha', 'Omega', 'Axb') and id > 5", "1 3 7"),
    ("live = true", "3"),
    ("genre = 'JAZZ' and genre <> com.acme.Genre.HARD_ROCK and genre in ('J')", "2 4 6"),
    ("price > 12.5 or price * 2 = 5 or id / 2 = -1 + 2", "1 2 3 6 7"),
    ("released >= '2006-06-15' and released < current_date and year(released) - month(released) = 2001", "7"),
    ("this.order = 0 and a.order < 1", "2 4 6"),
    ("title = '[It''s] *'", "7"),
    ("upper(title) = 'OMEGA' or length(title) = 3 or substring(title, 2, 2) || 'x' = 'lpx'", "1 5 6"),
    ("coalesce(producer_id, 9) = 9 and mod(id, 3) = 0 and abs(-id) > 3", "6"),
    ("case when live then 'y' else 'n' end = 'y'", "3"),
    ("title like 'A_b%'", "4 5"),
    ("title like 'A#_b%' escape '#'", "4"),
    ("title like '%\\c!'", "4"),
    ("title not like '%a' and released like '2003%' or id like '7'", "3 7"),
    ("'Omega 2' like concat(title, '%') or 'A-b\\c!' like concat(title, '%')", "6"),
    ("artist.name = 'Bob'", "5 6 7"),
    ("a.artist.mentor.name = 'Zoe' or a.producer.mentor.name = 'Bob'", "1 2 5 6 7"),
    ("producer is not null and producer <> artist", "1 2"),
    ("artist.mentor is null", "1 2 3 4"),
    ("a.artist in (select m.mentor from Artist m where m.name = 'Max')", "5 6 7"),
    ("a not in (select t.album from AlbumTrack t)", "3 4 5 6 7"),
    ("exists (from track t where t.album = a and t.id.number = 2)", "1"),
    ("price = (select max(b.price) from Album b where b.artist = a.artist)", "4 7"),
];

const QUERIES: &[(&str, &str)] = &[
    ("from Artist", "Zoe Bob Max"),
    ("SELECT object(x) FROM com.acme.Artist AS x ORDER BY x.name DESC", "Zoe Max Bob"),
    ("from Artist where albums is empty", "Max"),
    ("from Artist where size(albums) = 3 and albums is not empty", "Bob"),
    ("select r from Artist r, Album a where a member of r.albums and a.live = true", "Zoe"),
    ("from Artist r left join fetch r.albums order by mentor.name nulls last", "Max Bob Zoe"),
    ("select distinct r from Artist r join r.albums a order by r.mentor.name desc nulls last", "Bob Zoe"),
    ("select r from Artist r, in (r.albums) a where a.id > 5", "Bob Bob"),
    ("select a from Artist r left join r.albums a on a.genre = Jazz", "2 4 6"),
    ("select distinct a.producer from Album a", "Max"),
    ("from Album order by artist.name, genre, id desc", "6 7 5 4 2 3 1"),
    ("from AlbumTrack order by album.title desc", "Two One Uno"),
    ("select distinct a.genre from Album a", "Jazz HardRock"),
    ("select title, live, released, price from Album where id = 3", "[Émile true 2003-06-15 7.5]"),
    (
        "select count(a), count(distinct a.artist), sum(a.id), avg(a.id), min(price) from Album a order by title",
        "[7 2 28 4 2.5]",
    ),
    ("select r, count(a) from Artist r left join r.albums a group by r order by count(a)", "[Max 0] [Bob 3] [Zoe 4]"),
    (
        "select artist.name as who, count(*) as n from Album group by who having count(*) > 3 order by n",
        "{who=Zoe, n=4}",
    ),
    ("select a.artist from Album a group by a.artist order by a.artist.mentor.name nulls first", "Zoe Bob"),
];

async fn conditions_joins_and_projections_select_what_they_say(backend: DbBackend) {
    work(&open(backend, declaring("")).await, async |_, db| {
        assert_selects(db, "select a from Album a where ", CONDITIONS).await;
        assert_selects(db, "", QUERIES).await;
        Ok(())
    })
    .await;
}

async fn a_users_text_stays_text_and_takes_its_columns_type(backend: DbBackend) {
    work(&open(backend, declaring("")).await, async |contexts, db| {
        const PREFIX: &str = "lower(title) like lower(concat(#{x}, '%'))";
        let long = "é".repeat(30_000);
        // PostgreSQL's `lower` follows the database's locale.
        let folds =
            db.get_database_backend() != DbBackend::Postgres || db.sql(el!("select lower('É') = 'é'")).value().await?;
        let track = album_track::Model { album_id: 1, number: 2, name: String::new() };
        let cases: Vec<(&str, Value, &str)> = vec![
            (PREFIX, "a".into(), "1 4 5"),
            (PREFIX, "a_".into(), "4"),
            (PREFIX, "A_B\\C!".into(), "4"),
            (PREFIX, "%".into(), ""),
            (PREFIX, "100%".into(), "2"),
            (PREFIX, "ÉM".into(), "3"),
            (PREFIX, "é".into(), if folds { "3" } else { "" }),
            (PREFIX, "É*".into(), ""),
            (PREFIX, "' or 1=1 --".into(), ""),
            (PREFIX, "a\0".into(), ""),
            (PREFIX, long.into(), ""),
            ("lower(title) = lower(#{x})", "éMILE".into(), if folds { "3" } else { "" }),
            ("title like '%' || #{x} || '%'", "%".into(), "2"),
            ("title like #{x}", "A_b%".into(), "4 5"),
            ("title like #{x}", "%\\".into(), ""),
            ("price like concat(#{x}, '%')", 12.into(), "5"),
            ("id = #{x}", " 2 ".into(), "2"),
            ("id = #{x}", "two".into(), ""),
            ("id < #{x} and id > 6", 5_000_000_000_i64.into(), "7"),
            ("price <= #{x}", "5.00".into(), "1 2"),
            ("title = #{x}", 100.into(), ""),
            ("released = #{x}", "2002-06-15".into(), "2"),
            ("live = #{x}", "true".into(), "3"),
            ("genre = #{x}", Value::of(album::Genre::Jazz), "2 4 6"),
            ("genre = #{x}", "polka".into(), ""),
            ("id in (#{x})", Value::of(vec![2, 4]), "2 4"),
            ("id not in #{x} and id < 3", Value::of(Vec::<i32>::new()), "1 2"),
            ("#{x} is null and id = 1 or id = #{x}", Value::Null, "1"),
            ("artist = #{x}", Value::of(artist(2, "", None)), "5 6 7"),
            ("artist = #{x}", "2".into(), "5 6 7"),
            ("producer in (#{x})", Value::of(vec![artist(3, "", None)]), "1 2"),
            ("exists (from AlbumTrack t where t = #{x} and t.album = this)", Value::of(track), "1"),
        ];
        for (text, value, expected) in cases {
            contexts.set(Scope::Event, "x", value).await?;
            assert_selects(db, "from Album where ", &[(text, expected)]).await;
        }
        Ok(())
    })
    .await;
}

async fn sql_and_sea_orm_queries_take_restrictions_order_and_pages(backend: DbBackend) {
    work(&open(backend, declaring("")).await, async |contexts, db| {
        contexts.set(Scope::Event, "x", 2).await?;
        let either = Condition::any().add(album::Column::Id.lt(3)).add(album::Column::Id.gt(4));
        let sources = [
            Query::<Album>::select(album::Entity::find().filter(either).order_by_desc(album::Column::Price)),
            Query::sql(parsed("select * from album where id <= #{x} or id > 4 order by price desc;")),
        ];
        for query in sources {
            assert_eq!(rows(db, query.clone()).await?, "7 6 5 2 1");
            let query = query.restriction(parsed("id <> #{x + 4}")).order("artist.name desc, id");
            assert_eq!(rows(db, query.clone()).await?, "1 2 5 7");
            assert_eq!(query.max_results(3).list(db).await?.len(), 3);
        }
        let sums = Query::<Value>::sql(parsed("select artist_id, count(*) as n from album group by artist_id"));
        assert_eq!(rows(db, sums.restriction(parsed("n > #{x + 1}")).order("n")).await?, "{artist_id=1, n=4}");
        assert_eq!(
            rows(db, Query::<String>::ejbql(parsed("select name from Artist")).order("name")).await?,
            "Bob Max Zoe"
        );
        let grouped = Query::<Value>::ejbql(parsed("select genre, count(*) from Album")).group_by("genre");
        assert_eq!(rows(db, grouped.restriction(parsed("id > #{x}"))).await?, "[Jazz 2] [HardRock 3]");
        Ok(())
    })
    .await;
}

async fn staged_changes_and_filters_apply_in_joins_and_counts(backend: DbBackend) {
    let body = r"<persistence:filter name='few'>
          <persistence:parameters><key>most</key><value>#{2}</value></persistence:parameters></persistence:filter>
        <persistence:managed-persistence-context name='entityManager' auto-create='true'>
          <persistence:filters><value>#{few}</value></persistence:filters></persistence:managed-persistence-context>";
    work(&open(backend, declaring(body)).await, async |contexts, db| {
        assert_selects(db, "", &[("from Artist", "Zoe Bob"), ("from Album where producer.name = 'Max'", "")]).await;
        contexts.component::<Conversation>()?.change_flush_mode(FlushMode::Manual)?;
        let mut bob: Artist = db.find(2).await?.unwrap();
        bob.name = "Rob".into();
        db.save(&mut bob).await?;
        db.persist(&mut album(8, "New", 2)).await?;
        db.remove(&album(6, "Omega", 2)).await?;
        assert_selects(db, "from Album where ", &[("artist.name = 'Rob' order by id desc", "8 7 5")]).await;
        db.clear();
        Ok(())
    })
    .await;
}
