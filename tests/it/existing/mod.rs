//! Entities on databases that were made without the framework in mind.

use sea_orm::{ConnectionTrait, DbBackend};
use seam::FlushMode;
use seam::prelude::*;
use seam::testing::TestApp;

use crate::kit::database::{generated_key, on_database};

/// A module with an entity: its attributes, its fields, and perhaps its relations.
macro_rules! entity {
    ($name:ident $(#[$attribute:meta])* { $($fields:tt)* } $({ $($relations:tt)* })?) => {
        pub mod $name {
            use sea_orm::entity::prelude::*;

            #[derive(Clone, Debug, Default, PartialEq, DeriveEntityModel, seam::Reflect)]
            #[derive(serde::Serialize, serde::Deserialize)]
            $(#[$attribute])*
            pub struct Model { $($fields)* }

            #[derive(Clone, Copy, Debug, EnumIter, DeriveRelation)]
            pub enum Relation { $($($relations)*)? }

            impl ActiveModelBehavior for ActiveModel {}
        }
    };
}

mod blobs;
mod columns;
mod loose;
mod names;
mod parents;
mod refusals;
mod servers;

/// Starts an application on tables made by statements that each end their last line with `;`.
/// Names are in double quotes, and `KEY!` is a generated integer key.
async fn open(backend: DbBackend, app: App, schema: &str) -> TestApp {
    let app = on_database(backend, TestApp::builder(app)).start().await;
    let schema = schema.replace("KEY!", generated_key(backend));
    for statement in schema.split(";\n").filter(|statement| !statement.trim().is_empty()) {
        let statement = in_dialect(statement, backend);
        work(&app, async move |_, db| Ok(db.execute_unprepared(&statement).await.map(drop)?)).await;
    }
    app
}

fn in_dialect(sql: &str, backend: DbBackend) -> String {
    if backend == DbBackend::MySql {
        sql.replace("\"\"", "\0").replace('"', "`").replace('\0', "\"")
    } else {
        sql.to_owned()
    }
}

/// One transaction, which must give no error.
async fn work<T: Send + 'static>(
    app: &TestApp,
    work: impl AsyncFnOnce(&Contexts, &EntityManager) -> Result<T> + Send + 'static,
) -> T {
    app.run(async move |contexts| work(&contexts, &*contexts.component::<EntityManager>()?).await).await.unwrap()
}

/// The first column of each row, which must be text.
async fn texts(app: &TestApp, sql: &str) -> Vec<String> {
    let sql = sql.to_owned();
    work(app, async move |_, db| {
        let backend = db.get_database_backend();
        let rows = db.query_all_raw(sea_orm::Statement::from_string(backend, in_dialect(&sql, backend))).await?;
        rows.iter().map(|row| Ok(row.try_get_by_index(0)?)).collect()
    })
    .await
}

fn set_mode(contexts: &Contexts, mode: FlushMode) -> Result<()> {
    contexts.component::<Conversation>()?.change_flush_mode(mode)
}

fn bare() -> App {
    App::new(Module::new(concat!(module_path!(), "::nothing")))
}
