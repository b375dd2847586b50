//! Users and roles: the identity manager, and the stores behind it.

mod entities;
mod hashes;
mod managing;
mod mapping;
mod observers;
mod pages;
mod permissions;
mod restricted;
mod stores;

use std::fmt::Debug;

use sea_orm::{ConnectionTrait, DbBackend, Schema};
use seam::IdentityError;
use seam::prelude::*;
use seam::testing::TestApp;

use self::entities::{account, account_role, role, role_group};
use crate::kit::database::on_database;
use crate::kit::{self, configured};

const CHEAP: &str = r#"<security:password-hash memory="16" passes="1"/>"#;
const STORE: &str =
    r#"<security:jpa-identity-store user-class="users::entities::account" role-class="users::entities::role"/>"#;

async fn start(backend: DbBackend, app: App) -> TestApp {
    match backend {
        DbBackend::Sqlite => kit::start(app).await,
        _ => on_database(backend, TestApp::builder(app)).start().await,
    }
}

/// With the tables of users, roles and their links, all empty.
async fn open(backend: DbBackend, app: App) -> TestApp {
    let app = start(backend, app).await;
    let create = async |contexts: Contexts| {
        let db = contexts.component::<EntityManager>()?;
        let schema = Schema::new(db.get_database_backend());
        db.execute(&schema.create_table_from_entity(account::Entity)).await?;
        db.execute(&schema.create_table_from_entity(role::Entity)).await?;
        db.execute(&schema.create_table_from_entity(account_role::Entity)).await?;
        Ok(db.execute(&schema.create_table_from_entity(role_group::Entity)).await.map(drop)?)
    };
    app.run(create).await.unwrap();
    app
}

/// The module's components, with the database store and `more` in `components.xml`.
fn with_store(module: &'static str, more: &str) -> App {
    configured(module, &format!("{STORE}{CHEAP}{more}"))
}

/// One transaction as the system, which may fail.
async fn attempt<T: Send + 'static>(
    app: &TestApp,
    work: impl AsyncFnOnce(&IdentityManager, &Contexts) -> Result<T> + Send + 'static,
) -> Result<T> {
    app.run(async move |contexts| {
        let (identity, users) = (contexts.component::<Identity>()?, contexts.component::<IdentityManager>()?);
        identity.as_system(Box::pin(work(&users, &contexts))).await
    })
    .await
}

async fn manage<T: Send + 'static>(
    app: &TestApp,
    work: impl AsyncFnOnce(&IdentityManager, &Contexts) -> Result<T> + Send + 'static,
) -> T {
    attempt(app, work).await.unwrap()
}

async fn execute(app: &TestApp, sql: &str) {
    let sql = sql.to_owned();
    manage(app, async move |_, contexts| Ok(contexts.component::<EntityManager>()?.execute_unprepared(&sql).await?))
        .await;
}

/// One whose password is `secret`.
fn user(name: &str) -> NewUser {
    NewUser::new(name).password("secret")
}

#[track_caller]
fn refusal(result: Result<impl Debug>) -> IdentityError {
    let error = result.unwrap_err();
    error.find::<IdentityError>().cloned().unwrap_or_else(|| panic!("not a refusal: {error:?}"))
}
