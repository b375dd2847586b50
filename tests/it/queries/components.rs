//! What a Query component offers to expressions, and when it asks the database again.

use sea_orm::DbBackend;
use seam::prelude::*;
use seam::testing::TestApp;

use super::music::{album, artist, declaring, parsed, shown, work};
use crate::kit::Evaluate;

const ALBUMS: &str = r"<framework:entity-query name='albums' ejbql='select a from Album a where a.id != 6' order='a.id'>
    <framework:restrictions>
      <value>a.title like concat(#{search.title}, '%')</value>
      <value>a.live = #{search.live}</value>
      <value>a.order = #{search.order} or a.id = 2</value>
      <value>a.id in (#{search.ids})</value>
    </framework:restrictions>
    <framework:conditions><value>a.artist = #{search.artist}</value></framework:conditions>
  </framework:entity-query>";

async fn open(body: &str) -> TestApp {
    super::music::open(DbBackend::Sqlite, declaring(body)).await
}

async fn listed(contexts: &Contexts) -> String {
    shown(&contexts.eval("#{albums.resultList}").await.unwrap())
}

#[actix_web::test]
async fn a_query_gives_its_list_its_count_and_a_single_result() {
    work(&open(ALBUMS).await, async |contexts, _| {
        assert_eq!(listed(contexts).await, "[1 2 3 4 5 7]");
        contexts.holds(&["albums.resultCount == 6", "albums.dataModel.size == 6", "!albums.paginated"]).await;
        assert!(contexts.is_set(Scope::Event, "albums"));
        contexts.fails("#{albums.singleResult}", "more than one result").await;
        contexts.assign("#{search.title}", "Al".to_owned()).await?;
        contexts.shows(&[("#{albums.singleResult.title}", "Alpha")]).await;
        contexts.assign("#{search.title}", "None".to_owned()).await?;
        assert_eq!(contexts.fails("#{albums.singleResult}", "no result").await.kind(), ErrorKind::EntityNotFound);
        Ok(())
    })
    .await;
}

#[actix_web::test]
async fn a_restriction_is_left_out_only_for_null_empty_text_and_an_empty_list() {
    work(&open(ALBUMS).await, async |contexts, _| {
        contexts.assign("#{search.live}", false).await?;
        assert_eq!(listed(contexts).await, "[1 2 4 5 7]");
        contexts.assign("#{search.order}", 0).await?;
        assert_eq!(listed(contexts).await, "[2 4]");
        contexts.assign("#{search.ids}", vec![4, 5]).await?;
        assert_eq!(listed(contexts).await, "[4]");
        contexts.assign("#{search.title}", " ".to_owned()).await?;
        assert_eq!(listed(contexts).await, "[]");
        Ok(())
    })
    .await;
}

#[actix_web::test]
async fn or_joins_the_restrictions_but_never_escapes_the_where_or_a_condition() {
    work(&open(ALBUMS).await, async |contexts, _| {
        contexts.assign("#{search.live}", true).await?;
        contexts.assign("#{search.ids}", vec![5, 6]).await?;
        contexts.assign("#{albums.restrictionLogicOperator}", "OR".to_owned()).await?;
        assert_eq!(listed(contexts).await, "[3 5]");
        contexts.assign("#{search.artist}", artist(2, "Bob", None)).await?;
        assert_eq!(listed(contexts).await, "[5]");
        contexts.assign("#{albums.restrictionLogicOperator}", " ".to_owned()).await?;
        assert_eq!(listed(contexts).await, "[]");
        contexts.fails("#{albums.setRestrictionLogicOperator('xor')}", "must be `and` or `or`").await;
        Ok(())
    })
    .await;
}

#[actix_web::test]
async fn an_order_column_replaces_the_order_and_must_be_a_public_path() {
    work(&open(ALBUMS).await, async |contexts, _| {
        contexts.invoke("#{albums.setOrderColumn('a.artist.name')}").await?;
        assert_eq!(listed(contexts).await, "[5 7 1 2 3 4]");
        contexts.invoke("#{albums.setOrderDirection('DeSc')}").await?;
        assert_eq!(listed(contexts).await, "[4 3 2 1 7 5]");
        let long = ["artist"].into_iter().chain(["mentor"; 99]).collect::<Vec<_>>().join(".");
        for column in ["id desc", "id;", "a..id", "(id)", "nothing", "artist.pin", "artist.albums", "title.size", &long]
        {
            let error = contexts.assign("#{albums.orderColumn}", column.to_owned()).await.expect_err(column);
            assert_eq!(error.kind(), ErrorKind::BadRequest, "{column}");
        }
        contexts.fails("#{albums.setOrderDirection('up')}", "must be `asc` or `desc`").await;
        contexts.fails("#{albums.setOrder('artist.pin')}", "cannot be sorted").await;
        contexts.invoke("#{albums.setOrderColumn('')}").await?;
        assert_eq!(listed(contexts).await, "[1 2 3 4 5 7]");
        contexts.invoke("#{albums.setOrder('order, id desc')}").await?;
        assert_eq!(listed(contexts).await, "[4 2 7 5 3 1]");
        Ok(())
    })
    .await;
}

#[actix_web::test]
async fn pages_are_worked_out_and_turned() {
    work(&open(ALBUMS).await, async |contexts, _| {
        contexts.holds(&["albums.pageCount == null", "albums.lastFirstResult == null"]).await;
        contexts.assign("#{albums.firstResult}", 4).await?;
        assert_eq!(listed(contexts).await, "[5 7]");
        contexts.assign("#{albums.maxResults}", 2).await?;
        let state = "#{albums.previousFirstResult} #{albums.nextFirstResult} #{albums.lastFirstResult} #{albums.pageCount} \
            #{albums.previousExists} #{albums.nextExists} #{albums.paginated}";
        for (action, rows, expected) in [
            ("first", "[1 2]", "0 2 4 3 false true true"),
            ("next", "[3 4]", "0 4 4 3 true true true"),
            ("last", "[5 7]", "2 6 4 3 true false true"),
            ("previous", "[3 4]", "0 4 4 3 true true true"),
        ] {
            contexts.invoke(&format!("#{{albums.{action}}}")).await?;
            contexts.shows(&[(state, expected)]).await;
            assert_eq!(listed(contexts).await, rows);
        }
        contexts.assign("#{search.title}", "None".to_owned()).await?;
        contexts.holds(&["albums.pageCount == 0", "albums.lastFirstResult == 0"]).await;
        Ok(())
    })
    .await;
}

#[actix_web::test]
async fn results_are_kept_until_a_refresh_or_a_change() {
    work(&open(ALBUMS).await, async |contexts, db| {
        let changes = ["refresh", "setFirstResult(0)", "setMaxResults(50)", "setOrder('id')", "setOrderColumn('id')"];
        let changes = changes.into_iter().chain(["setOrderDirection('asc')", "setRestrictionLogicOperator('or')"]);
        for (count, change) in (6..).zip(changes) {
            let (sizes, before) = ("#{albums.resultList.size} #{albums.resultCount}", format!("{count} {count}"));
            contexts.shows(&[(sizes, &before)]).await;
            db.persist(&mut album(count + 10, "New", 1)).await?;
            contexts.shows(&[(sizes, &before)]).await;
            contexts.invoke(&format!("#{{albums.{change}}}")).await?;
        }
        contexts.set(Scope::Event, "text", parsed("from Album a where a.id < 4")).await?;
        contexts.invoke("#{albums.setEjbql(text)}").await?;
        assert_eq!(listed(contexts).await, "[1 2 3]");
        contexts.set(Scope::Event, "texts", vec![parsed("a.id > #{1}")]).await?;
        contexts.invoke("#{albums.setRestrictions(texts)}").await?;
        assert_eq!(listed(contexts).await, "[2 3]");
        Ok(())
    })
    .await;
}

#[actix_web::test]
async fn the_count_counts_groups_or_runs_a_query_of_its_own() {
    let body = r"<framework:entity-query name='genres' ejbql='select a.genre, count(a) from Album a' group-by='a.genre'
          max-results='1' restrictions='a.id > #{0}'/>
        <framework:entity-query name='guess' entity-class='Album' count-ejbql='select max(id) * 2 from Album' max-results='5'/>
        <framework:entity-query name='plain' sql='select id, title from album' sortable='title' order-column='title'/>";
    work(&open(body).await, async |contexts, _| {
        contexts.holds(&["genres.resultCount == 2", "guess.resultCount == 14", "guess.pageCount == 3"]).await;
        contexts.holds(&["plain.resultList[0].title == '100% Pure'"]).await;
        contexts.fails("#{genres.setOrderColumn('title')}", "several values for one row").await;
        contexts.fails("#{plain.setOrderColumn('id')}", "`sortable`").await;
        Ok(())
    })
    .await;
}
