//! Transactions that the application begins and ends itself.

use std::sync::{Arc, Mutex};

use sea_orm::DbBackend;
use seam::prelude::*;
use seam::{FlushMode, TransactionStatus};

use super::library::work;
use super::shop::{committed, open, order_of, set_mode};
use crate::kit::database::on_each_database;
use crate::kit::{Evaluate, app, assert_refused, assert_says, configured};

on_each_database!(
    a_transaction_is_begun_committed_and_rolled_back_by_hand,
    callbacks_run_once_and_learn_the_outcome,
    a_rollback_puts_flushed_changes_back,
    an_error_after_a_commit_does_not_stage_its_rows_again,
    with_no_transactions_each_statement_stands,
);

#[component(name = "batch", scope = conversation)]
#[derive(Default)]
struct Batch;

#[methods]
impl Batch {
    #[begin(flush_mode = manual)]
    pub async fn start(&self, db: Use<EntityManager>) -> Result<()> {
        db.persist(&mut order_of("Bob")).await
    }

    pub async fn stumble(&self, db: Use<EntityManager>, transaction: Use<Transaction>) -> Result<()> {
        db.flush().await?;
        transaction.commit().await?;
        Err(Error::new(ErrorKind::Validation, "Stumbled."))
    }

    #[end]
    pub async fn finish(&self, db: Use<EntityManager>) -> Result<()> {
        db.flush().await
    }

    #[transactional]
    pub fn atomic(&self) {}
}

const HOME: &str = r##"<s:messages/><s:form><s:submit action="#{batch.start}">Start</s:submit>
<s:submit action="#{batch.stumble}">Stumble</s:submit><s:submit action="#{batch.finish}">Finish</s:submit></s:form>"##;

async fn a_transaction_is_begun_committed_and_rolled_back_by_hand(backend: DbBackend) {
    let app = open(backend, configured(module_path!(), r#"<core:init transaction-management-enabled="false"/>"#)).await;
    work(&app, async |contexts, db| {
        contexts.fails("#{transaction.commit}", "there is no transaction to commit").await;
        for (customer, ending) in [("Bob", "#{transaction.commit}"), ("Cy", "#{transaction.rollback}")] {
            contexts.invoke("#{transaction.begin}").await?;
            contexts
                .holds(&["transaction.active", "!transaction.markedRollback", "transaction.status == 'Active'"])
                .await;
            db.persist(&mut order_of(customer)).await?;
            contexts.invoke(ending).await?;
        }
        let transaction = contexts.component::<Transaction>()?;
        transaction.begin().await?;
        assert_says(transaction.begin().await.unwrap_err(), "active already");
        db.persist(&mut order_of("Di")).await?;
        transaction.set_rollback_only();
        assert_eq!(transaction.status(), TransactionStatus::MarkedRollback);
        assert_says(transaction.commit().await.unwrap_err(), "marked to roll back");
        assert_eq!(transaction.status(), TransactionStatus::NoTransaction);
        Ok(())
    })
    .await;
    assert_eq!(committed(&app).await, ["Ann 10 [tea]", "Bob 10 []"]);
}

async fn callbacks_run_once_and_learn_the_outcome(backend: DbBackend) {
    let (app, outcomes) = (open(backend, app(module_path!())).await, Arc::new(Mutex::new(Vec::new())));
    for (first, last) in [("Bob", "Cy"), ("Di", "Ann")] {
        let outcomes = outcomes.clone();
        let result = app.run(async move |contexts| {
            let (db, transaction) = (contexts.component::<EntityManager>()?, contexts.component::<Transaction>()?);
            db.persist(&mut order_of(first)).await?;
            transaction.before_commit(async move || db.persist(&mut order_of(last)).await)?;
            transaction.after_completion(async move |committed| {
                outcomes.lock().unwrap().push(committed);
                Err(Error::msg("this is only logged"))
            })
        });
        assert_eq!(result.await.is_ok(), last == "Cy");
    }
    assert_eq!(*outcomes.lock().unwrap(), [true, false]);
    assert_eq!(committed(&app).await, ["Ann 10 [tea]", "Bob 10 []", "Cy 10 []"]);
}

async fn a_rollback_puts_flushed_changes_back(backend: DbBackend) {
    let app = open(backend, app(module_path!())).await;
    work(&app, async |contexts, db| {
        set_mode(contexts, FlushMode::Manual)?;
        let (transaction, bob) = (contexts.component::<Transaction>()?, db.stage(order_of("Bob")).await?);
        contexts.set(Scope::Conversation, "order", bob.clone()).await?;
        transaction.commit().await.and(transaction.begin().await)?;
        db.stage(order_of("Cy")).await.and(db.flush().await)?;
        transaction.rollback().await?;
        assert_eq!(contexts.get(Scope::Conversation, "order").await?, Some(bob));
        db.flush().await
    })
    .await;
    assert_eq!(committed(&app).await, ["Ann 10 [tea]", "Bob 10 []"]);
}

async fn an_error_after_a_commit_does_not_stage_its_rows_again(backend: DbBackend) {
    let app = open(backend, app(module_path!()).file("templates/home.html", HOME)).await;
    let mut tab = app.open("/").await;
    tab.press("Start").await.press("Stumble").await.assert_message("Stumbled.");
    assert_eq!(tab.press("Finish").await.messages(), [""; 0]);
    assert_eq!(committed(&app).await, ["Ann 10 [tea]", "Bob 10 []"]);
}

async fn with_no_transactions_each_statement_stands(backend: DbBackend) {
    let app =
        open(backend, configured(module_path!(), "<transaction:no-transaction/>").file("templates/home.html", HOME))
            .await;
    let failed = app.run(async |contexts| {
        contexts.component::<EntityManager>()?.persist(&mut order_of("Cy")).await?;
        contexts.fails("#{transaction.begin}", "`no-transaction`").await;
        contexts.invoke("#{batch.atomic}").await
    });
    assert_says(failed.await.unwrap_err(), "`no-transaction`");
    app.open("/").await.press("Start").await.press("Finish").await;
    assert_eq!(committed(&app).await, ["Ann 10 [tea]", "Bob 10 []", "Cy 10 []"]);
}

#[actix_web::test]
async fn a_transaction_opens_on_the_database_that_is_chosen_for_it() {
    let folder = tempfile::tempdir().unwrap();
    let body = r##"<persistence:managed-persistence-context name="archive" url="@old@"/>
<transaction:entity-transaction entity-manager="#{archive}"/>"##;
    let url = format!("sqlite:{}", folder.path().join("old.db").display());
    let app = open(DbBackend::Sqlite, configured(module_path!(), body).set("old", &url)).await;
    let rival = app.clone();
    work(&app, async move |contexts, _| {
        contexts.invoke("#{batch.atomic}").await?;
        // The main database's one writer is still free.
        work(&rival, async |_, db| db.persist(&mut order_of("Bob")).await).await;
        Ok(())
    })
    .await;
    assert_eq!(committed(&app).await.len(), 2);

    let unknown = r##"<transaction:entity-transaction entity-manager="#{events}"/>"##;
    assert_refused(configured(module_path!(), unknown), &["components.xml:2:", "is not a persistence context"]).await;
}
