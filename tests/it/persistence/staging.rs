//! Changes that wait for a flush.

use sea_orm::{ColumnTrait, DbBackend, EntityTrait, ModelTrait, QueryFilter, QueryOrder, QuerySelect};
use seam::FlushMode;
use seam::prelude::*;

use super::library::work;
use super::shop::{Line, Order, ann, committed, line, line_of, open, order, order_of, rows, set_mode};
use crate::kit::database::on_each_database;
use crate::kit::{Evaluate, app, assert_says};

on_each_database!(
    queries_match_sort_page_and_join_what_is_staged,
    a_flush_writes_in_foreign_key_order_and_hands_out_the_keys,
    rows_that_refer_to_each_other_are_written,
    a_failed_flush_writes_nothing_and_can_be_tried_again,
    changes_that_cancel_out_leave_nothing_to_flush,
    commit_mode_holds_updates_and_deletes_until_the_commit,
    a_provisional_key_never_reaches_the_database,
    a_failed_statement_leaves_the_transaction_usable,
    the_most_rows_that_may_wait_are_queried_and_written,
);

async fn queries_match_sort_page_and_join_what_is_staged(backend: DbBackend) {
    let app = open(backend, app(module_path!())).await;
    work(&app, async |contexts, db| {
        set_mode(contexts, FlushMode::Manual)?;
        let (due, placed) = ("2030-01-31".parse().ok(), "2030-01-01T10:00:00Z".parse().ok());
        let bob = db.stage(Order { total: 30, due, placed, urgent: true, ..order_of("Bob") }).await?;
        db.persist(&mut line_of(bob.key(), 1, "jam")).await?;
        db.save(&mut Order { total: 20, ..ann(db).await? }).await?;
        db.remove(&db.find::<Line>((1, 1)).await?.unwrap()).await?;

        let large = order::Entity::find().filter(order::Column::Total.gt(15)).order_by_desc(order::Column::Total);
        assert_eq!(db.list(large.clone()).await?, [bob.clone().into_inner(), ann(db).await?]);
        assert_eq!(db.one(large.clone().offset(1)).await?.unwrap().total, 20);
        assert_eq!(db.count(large.clone()).await?, 2);
        let exact = large.filter(order::Column::Due.eq(due)).filter(order::Column::Placed.eq(placed));
        assert_eq!(db.count(exact.filter(order::Column::Token.eq(bob.token))).await?, 1);
        assert_eq!(db.find::<Line>((1, 1)).await?, None);
        let jam = db.one(line::Entity::find()).await?.unwrap();
        assert_eq!(db.one(jam.find_related(order::Entity)).await?.unwrap().customer, "Bob");
        let own_clause = db.sql(el!("with big as (select * from purchase where total > :n) select count(*) from big"));
        assert_eq!(own_clause.bind("n", 15).value::<i64>().await?, 2);

        assert!(db.contains(&bob) && db.is_dirty()?);
        assert_eq!(rows(db).await?, ["Ann 10 [tea]"]);
        Ok(())
    })
    .await;
    assert_eq!(committed(&app).await, ["Ann 10 [tea]"]);
}

async fn a_flush_writes_in_foreign_key_order_and_hands_out_the_keys(backend: DbBackend) {
    let app = open(backend, app(module_path!())).await;
    work(&app, async |contexts, db| {
        set_mode(contexts, FlushMode::Manual)?;
        let mut first = db.stage(order_of("Bob")).await?;
        db.remove(&ann(db).await?).await?;
        db.remove(&line_of(1, 1, "tea")).await?;
        let second = db.stage(order_of("Cy")).await?;
        let tea = db.stage(line_of(second.key(), 1, "tea")).await?;
        first.follows = Some(second.key());
        db.save(&mut first).await?;
        contexts.set(Scope::Conversation, "lines", vec![tea]).await?;
        assert_eq!(db.key_of(&first).unwrap_err().kind(), ErrorKind::IllegalState);

        db.flush().await?;
        assert_eq!((db.key_of(&second)?, db.key_of(&first)?, db.is_dirty()?), (2, 3, false));
        contexts.holds(&["lines[0].orderId == 2"]).await;
        assert_eq!(db.find::<Order>(first.key()).await?.unwrap().follows, Some(2));
        for total in [11, 12] {
            db.save(&mut Order { total, ..first.clone().into_inner() }).await?;
            db.flush().await?;
        }
        Ok(())
    })
    .await;
    assert_eq!(committed(&app).await, ["Bob 12 []", "Cy 10 [tea]"]);
}

async fn rows_that_refer_to_each_other_are_written(backend: DbBackend) {
    work(&*open(backend, app(module_path!())).await, async |contexts, db| {
        set_mode(contexts, FlushMode::Manual)?;
        let mut bob = db.stage(order_of("Bob")).await?;
        bob.follows = Some(db.stage(Order { follows: Some(bob.key()), ..order_of("Cy") }).await?.key());
        db.save(&mut bob).await?;
        db.flush().await?;
        let follows = db.sql(el!("select follows from purchase order by id")).values::<Option<i64>>().await?;
        assert_eq!(follows, [None, Some(3), Some(2)]);
        bob.total += 1;
        db.save(&mut bob).await.and(db.flush().await)
    })
    .await;
}

async fn a_failed_flush_writes_nothing_and_can_be_tried_again(backend: DbBackend) {
    let app = open(backend, app(module_path!())).await;
    work(&app, async |contexts, db| {
        set_mode(contexts, FlushMode::Manual)?;
        let bob = db.stage(order_of("Bob")).await?;
        let mut last = db.stage(line_of(bob.key(), 1, "tea")).await?;
        assert_eq!(db.flush().await.unwrap_err().kind(), ErrorKind::EntityExists);
        assert_eq!(rows(db).await?, ["Ann 10 [tea]"]);
        last.item = "jam".into();
        db.save(&mut last).await.and(db.flush().await)
    })
    .await;
    assert_eq!(committed(&app).await, ["Ann 10 [tea]", "Bob 10 [jam]"]);
}

async fn changes_that_cancel_out_leave_nothing_to_flush(backend: DbBackend) {
    work(&*open(backend, app(module_path!())).await, async |contexts, db| {
        set_mode(contexts, FlushMode::Manual)?;
        db.remove(&db.stage(order_of("Bob")).await?).await?;
        for total in [20, 10] {
            db.save(&mut Order { total, ..ann(db).await? }).await?;
        }
        assert!(!db.is_dirty()?);

        let mut order = Order { total: 20, ..ann(db).await? };
        db.save(&mut order).await?;
        assert_eq!(db.lock(&order).await?.total, 20);
        db.refresh(&mut order).await?;
        assert_eq!((order.total, db.is_dirty()?), (10, false));

        db.remove(&order).await?;
        assert!(!db.contains(&order));
        assert_eq!(db.save(&mut order).await.unwrap_err().kind(), ErrorKind::EntityNotFound);
        db.clear();
        contexts.holds(&["!entityManager.dirty"]).await;
        Ok(())
    })
    .await;
}

async fn commit_mode_holds_updates_and_deletes_until_the_commit(backend: DbBackend) {
    let app = open(backend, app(module_path!())).await;
    work(&app, async |contexts, db| {
        set_mode(contexts, FlushMode::Commit)?;
        assert_eq!(db.stage(order_of("Bob")).await?.key(), 2);
        db.save(&mut Order { total: 20, ..ann(db).await? }).await?;
        db.remove(&line_of(1, 1, "tea")).await?;
        assert_eq!(ann(db).await?.total, 20);
        assert_eq!(rows(db).await?, ["Ann 10 [tea]", "Bob 10 []"]);
        Ok(())
    })
    .await;
    assert_eq!(committed(&app).await, ["Ann 20 []", "Bob 10 []"]);

    work(&app, async |contexts, db| {
        set_mode(contexts, FlushMode::Manual)?;
        db.stage(order_of("Cy")).await?;
        set_mode(contexts, FlushMode::Auto)?;
        assert_eq!(db.count(order::Entity::find()).await?, 3);
        assert_eq!(rows(db).await?.len(), 3);
        Ok(())
    })
    .await;
}

async fn a_provisional_key_never_reaches_the_database(backend: DbBackend) {
    work(&*open(backend, app(module_path!())).await, async |contexts, db| {
        set_mode(contexts, FlushMode::Manual)?;
        let bob = db.stage(order_of("Bob")).await?;
        let stray = db.stage(Line { weight: bob.key(), ..line_of(1, 2, "jam") }).await;
        assert_says(stray.unwrap_err(), "`purchase_line.weight` holds the provisional key");
        db.stage(line_of(bob.key(), 1, "jam")).await?;
        db.remove(&bob).await?;
        assert_says(db.flush().await.unwrap_err(), "`purchase_line.order_id` refers to a staged row that was given up");
        Ok(())
    })
    .await;
}

async fn a_failed_statement_leaves_the_transaction_usable(backend: DbBackend) {
    let app = open(backend, app(module_path!())).await;
    work(&app, async |_, db| {
        db.persist(&mut order_of("Bob")).await?;
        assert_eq!(db.persist(&mut order_of("Ann")).await.unwrap_err().kind(), ErrorKind::EntityExists);
        db.sql(el!("select nothing from nowhere")).value::<i64>().await.unwrap_err();
        db.persist(&mut order_of("Cy")).await
    })
    .await;
    assert_eq!(committed(&app).await, ["Ann 10 [tea]", "Bob 10 []", "Cy 10 []"]);
}

async fn the_most_rows_that_may_wait_are_queried_and_written(backend: DbBackend) {
    let app = open(backend, app(module_path!()).set("limits.staged", "510")).await;
    work(&app, async |contexts, db| {
        set_mode(contexts, FlushMode::Manual)?;
        for number in 2..512 {
            db.persist(&mut line_of(1, number, &number.to_string())).await?;
        }
        assert_says(db.stage(order_of("Bob")).await.unwrap_err(), "No more than 510 changes");
        assert_eq!(db.count(line::Entity::find()).await?, 511);
        db.flush().await
    })
    .await;
    assert_eq!(app.count::<Line>().await, 511);
}
