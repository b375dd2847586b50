//! Resolvers, stored permissions and their management.

use sea_orm::{ConnectionTrait, DbBackend};
use seam::prelude::*;
use seam::testing::TestApp;

use crate::kit::configured;
use crate::kit::database::{generated_key, on_database};

/// A module with an entity: its attributes and its fields.
macro_rules! entity {
    ($name:ident $(#[$attribute:meta])* { $($fields:tt)* }) => {
        pub mod $name {
            use sea_orm::entity::prelude::*;

            #[derive(Clone, Debug, Default, PartialEq, DeriveEntityModel, seam::Reflect)]
            #[derive(serde::Serialize, serde::Deserialize)]
            $(#[$attribute])*
            pub struct Model { $($fields)* }

            #[derive(Clone, Copy, Debug, EnumIter, DeriveRelation)]
            pub enum Relation {}

            impl ActiveModelBehavior for ActiveModel {}
        }
    };
}

mod chain;
mod custom_store;
mod gallery;
mod identifiers;
mod manager;
mod rows;
mod stored;
mod templates;

const ONE_TABLE: &str = r#"<security:jpa-permission-store user-permission-class="org.example.model.AccessGrant"/>"#;

/// The application of `gallery`, on its tables.
async fn open(backend: DbBackend, app: App) -> TestApp {
    let app = on_database(backend, TestApp::builder(app)).start().await;
    for statement in gallery::SCHEMA {
        execute(&app, statement.replace("KEY!", generated_key(backend))).await;
    }
    app
}

fn gallery(xml: &str) -> App {
    configured(concat!(module_path!(), "::gallery"), xml)
}

async fn execute(app: &TestApp, sql: impl Into<String>) {
    let sql = sql.into();
    let work =
        async move |contexts: Contexts| Ok(contexts.component::<EntityManager>()?.execute_unprepared(&sql).await?);
    app.run(work).await.unwrap();
}

/// The rows of a query, each as its text columns with spaces between.
async fn table(contexts: &Contexts, columns: &str, rest: &str) -> Result<Vec<String>> {
    let db = contexts.component::<EntityManager>()?;
    let query = sea_orm::Statement::from_string(db.get_database_backend(), format!("SELECT {columns} FROM {rest}"));
    let line = |row: &sea_orm::QueryResult| {
        let cells = (0..columns.split(',').count()).map(|at| row.try_get_by_index::<String>(at));
        Ok(cells.collect::<Result<Vec<_>, _>>()?.join(" "))
    };
    db.query_all_raw(query).await?.iter().map(line).collect()
}

async fn grants(contexts: &Contexts) -> Result<Vec<String>> {
    table(contexts, "target, kind, recipient, actions", "access_grant ORDER BY id").await
}

/// One transaction in which every check passes, and which must give no error.
async fn as_system(
    app: &TestApp,
    work: impl AsyncFnOnce(&Contexts, &PermissionManager) -> Result<()> + Send + 'static,
) {
    let work = async move |contexts: Contexts| {
        let manager = contexts.component::<PermissionManager>()?;
        contexts.component::<Identity>()?.as_system(work(&contexts, &manager)).await
    };
    app.run(work).await.unwrap();
}

/// Whether a user has a permission. Their roles follow their name, as in `ann editor`.
async fn may(contexts: &Contexts, user: &str, target: impl seam::IntoTarget, action: &str) -> bool {
    let (identity, words) = (contexts.component::<Identity>().unwrap(), user.split(' ').collect::<Vec<_>>());
    identity.run_as(words[0], &words[1..], identity.has_permission(target, action)).await
}

fn to_user(target: impl seam::IntoTarget, action: &str, name: &str) -> Permission {
    Permission::new(target, action, Recipient::user(name)).unwrap()
}

fn to_role(target: impl seam::IntoTarget, action: &str, name: &str) -> Permission {
    Permission::new(target, action, Recipient::role(name)).unwrap()
}
