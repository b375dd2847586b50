//! Queries in SQL, filters, and the plain connection.

use sea_orm::{ConnectionTrait, DbBackend, EntityTrait};
use seam::prelude::*;
use seam::{Delegate, FlushMode, Value};

use super::library::work;
use super::shop::{Line, Order, ann, committed, line, line_of, open, order, order_of, set_mode};
use crate::kit::database::on_each_database;
use crate::kit::{Evaluate, app, assert_refused, assert_says, configured};

on_each_database!(
    expressions_and_names_are_bound_and_never_become_text,
    a_filter_restricts_every_query_of_its_entity,
    work_through_the_delegate_rolls_back_with_the_rest,
);

async fn expressions_and_names_are_bound_and_never_become_text(backend: DbBackend) {
    work(&*open(backend, app(module_path!())).await, async |contexts, db| {
        let by_name =
            db.sql(el!("select * from purchase where total >= :least and customer = #{who} and region <> ':no'"));
        for (who, found) in [("Ann", 1), ("O'Brien ? $1 :least #{who}", 0)] {
            contexts.set(Scope::Event, "who", who.to_owned()).await?;
            assert_eq!(by_name.clone().bind("least", 10).list::<Order>().await?.len(), found);
        }
        assert_says(by_name.one::<Order>().await.unwrap_err(), "`:least` has no value");
        assert_says(by_name.bind("least", 1).bind("most", 1).execute().await.unwrap_err(), "there is no `:most`");
        assert_says(db.sql(el!("select '%#{who}%'")).execute().await.unwrap_err(), "inside quotes");

        contexts.set(Scope::Event, "order", ann(db).await?).await?;
        let same = el!(
            "select count(*) from purchase where id = #{order} and state = #{order.state} and #{order.due} is null"
        );
        assert_eq!(db.sql(same).value::<i64>().await?, 1);
        for (ids, inside) in [(vec![1, 7], 1), (vec![], 0)] {
            let count = async |text| db.sql(text).bind("ids", Value::of(ids.clone())).value::<i64>().await;
            assert_eq!(count(el!("select count(*) from purchase where id in (:ids)")).await?, inside);
            assert_eq!(count(el!("select count(*) from purchase where id NOT IN ( :ids )")).await?, 1 - inside);
        }
        assert_eq!(db.sql(el!("update purchase set total = #{order.total + 1}")).execute().await?, 1);
        assert_eq!(ann(db).await?.total, 11);
        Ok(())
    })
    .await;
}

const FILTERED: &str = r##"<persistence:filter name="regionFilter" enabled="#{not empty code}">
  <persistence:name>region</persistence:name>
  <persistence:parameters><key>code</key><value>#{code}</value></persistence:parameters>
</persistence:filter>
<persistence:managed-persistence-context name="entityManager" auto-create="true">
  <persistence:filters><value>#{regionFilter}</value></persistence:filters>
</persistence:managed-persistence-context>"##;

async fn a_filter_restricts_every_query_of_its_entity(backend: DbBackend) {
    work(&*open(backend, configured(module_path!(), FILTERED)).await, async |contexts, db| {
        let bob = db.stage(Order { region: "south".into(), ..order_of("Bob") }).await?;
        db.persist(&mut line_of(bob.key(), 1, "jam")).await?;
        contexts.set(Scope::Event, "code", "south".to_owned()).await?;
        assert_eq!(db.list(order::Entity::find()).await?, [bob.into_inner()]);
        assert_eq!(db.find::<Order>(1).await?, None);
        let lines: Vec<Line> = db.list(line::Entity::find().inner_join(order::Entity)).await?;
        assert_eq!(lines, [line_of(2, 1, "jam")]);

        contexts.remove(Scope::Event, "code").await?;
        set_mode(contexts, FlushMode::Manual)?;
        db.stage(order_of("Cy")).await?;
        db.stage(Order { region: "south".into(), ..order_of("Di") }).await?;
        let customers = db.sql(el!("select customer from purchase where total > :n order by customer")).bind("n", 0);
        assert_eq!(customers.values::<String>().await?, ["Bob", "Di"]);
        db.clear();
        assert_eq!(customers.values::<String>().await?, ["Ann", "Bob"]);
        Ok(())
    })
    .await;
}

#[actix_web::test]
async fn a_filter_that_cannot_work_stops_start_up() {
    for (right, wrong, part) in [
        (">region<", ">regoin<", "no entity defines the filter `regoin`"),
        ("<key>code", "<key>area", "needs the parameter `code`"),
        ("#{regionFilter}", "#{entityManager}", "is not a filter"),
    ] {
        assert_refused(configured(module_path!(), &FILTERED.replace(right, wrong)), &["components.xml:", part]).await;
    }
}

async fn work_through_the_delegate_rolls_back_with_the_rest(backend: DbBackend) {
    let app = open(backend, app(module_path!())).await;
    work(&app, async |contexts, db| {
        let connection: Delegate = contexts.eval("#{entityManager.delegate}").await?.to()?;
        connection.execute_unprepared("update purchase set total = 99").await?;
        assert_eq!(ann(db).await?.total, 99);
        contexts.invoke("#{transaction.setRollbackOnly}").await
    })
    .await;
    assert_eq!(committed(&app).await, ["Ann 10 [tea]"]);
}
