//! Two users and one row.

use futures_util::future::join_all;
use sea_orm::DbBackend;
use seam::FlushMode;
use seam::prelude::*;

use super::library::work;
use super::shop::{Order, ann, committed, line_of, open, rival_sets_total, set_mode};
use crate::kit::app;
use crate::kit::database::on_each_database;

on_each_database!(
    each_update_counts_and_a_stale_one_is_refused_in_every_mode,
    a_copy_from_another_conversation_is_checked_too,
    of_those_who_race_for_the_last_few_no_more_get_one,
);

async fn each_update_counts_and_a_stale_one_is_refused_in_every_mode(backend: DbBackend) {
    let app = open(backend, app(module_path!())).await;
    work(&app, async |_, db| db.remove(&line_of(1, 1, "tea")).await).await;
    let mut total = 10;
    for mode in [FlushMode::Auto, FlushMode::Commit, FlushMode::Manual] {
        for removes in [false, true] {
            total += 1;
            let rival = app.clone();
            let lost = app.run(async move |contexts| {
                set_mode(&contexts, mode)?;
                let db = contexts.component::<EntityManager>()?;
                let mut mine = Order { paid: 5, ..ann(&db).await? };
                rival_sets_total(&rival, total).await;
                if removes {
                    db.remove(&mine).await?
                } else {
                    db.save(&mut mine).await?
                }
                if mode == FlushMode::Manual { db.flush().await } else { Ok(()) }
            });
            assert_eq!(lost.await.unwrap_err().kind(), ErrorKind::OptimisticLock, "{mode:?}");
            let now = work(&app, async |_, db| ann(db).await).await;
            assert_eq!((now.total, now.paid, now.row_version), (total, 0, total - 10));
        }
    }
}

async fn a_copy_from_another_conversation_is_checked_too(backend: DbBackend) {
    let app = open(backend, app(module_path!())).await;
    let old = work(&app, async |_, db| ann(db).await).await;
    rival_sets_total(&app, 20).await;
    work(&app, async move |_, db| {
        assert_eq!(db.save(&mut old.clone()).await.unwrap_err().kind(), ErrorKind::OptimisticLock);
        assert_eq!(db.rebase(&mut old.clone()).await.unwrap_err().kind(), ErrorKind::IllegalState);
        let mut current = ann(db).await?;
        db.save(&mut current).await?;
        assert_eq!(current.row_version, 1);
        Ok(())
    })
    .await;
}

async fn of_those_who_race_for_the_last_few_no_more_get_one(backend: DbBackend) {
    let app = open(backend, app(module_path!())).await;
    let take = async |_: &Contexts, db: &EntityManager| {
        let mut order = db.lock(&ann(db).await?).await?;
        order.total -= 3;
        if order.total < 0 { Ok(false) } else { db.save(&mut order).await.map(|()| true) }
    };
    let got = join_all((0..8).map(|_| work(&app, take))).await;
    assert_eq!(got.into_iter().filter(|got| *got).count(), 3);
    assert_eq!(committed(&app).await, ["Ann 1 [tea]"]);
}
