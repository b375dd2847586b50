//! Users and roles: the identity manager, and the stores behind it.

/// Runs each `async fn(Engine)` on SQLite, and on the two servers as ignored tests.
macro_rules! on_each_database {
    ($($test:ident),* $(,)?) => {
        on_each_database!(@ sqlite, None, cfg(test); $($test)*);
        on_each_database!(@ postgres, Some("SEAM_TEST_POSTGRES"), ignore = "needs PostgreSQL"; $($test)*);
        on_each_database!(@ mariadb, Some("SEAM_TEST_MYSQL"), ignore = "needs MariaDB"; $($test)*);
    };
    (@ $module:ident, $variable:expr, $attribute:meta; $($test:ident)*) => {
        mod $module {$(
            #[actix_web::test]
            #[$attribute]
            async fn $test() {
                super::$test(crate::users::Engine($variable)).await;
            }
        )*}
    };
}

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

use sea_orm::{ConnectionTrait, Schema};
use seam::IdentityError;
use seam::prelude::*;
use seam::testing::TestApp;

use self::entities::{account, account_role, role, role_group};
use crate::kit::{configured, start};

const CHEAP: &str = r#"<security:password-hash memory="16" passes="1"/>"#;
const STORE: &str =
    r#"<security:jpa-identity-store user-class="users::entities::account" role-class="users::entities::role"/>"#;

#[derive(Clone, Copy)]
struct Engine(Option<&'static str>);

const SQLITE: Engine = Engine(None);

impl Engine {
    async fn start(self, app: App) -> TestApp {
        let Some(variable) = self.0 else { return start(app).await };
        let server = std::env::var(variable).unwrap_or_else(|_| panic!("set {variable}"));
        TestApp::builder(app).database_server(server).start().await
    }

    /// With the tables of users, roles and their links, all empty.
    async fn open(self, app: App) -> TestApp {
        let app = self.start(app).await;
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

    fn is_mysql(self) -> bool {
        self.0 == Some("SEAM_TEST_MYSQL")
    }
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
