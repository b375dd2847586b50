//! A database for each test: on SQLite, or on a server that `scripts/services` has started.

use sea_orm::DbBackend;
use seam::testing::TestAppBuilder;

/// Runs each `async fn(DbBackend)` on SQLite, and on the two servers as ignored tests.
macro_rules! on_each_database {
    ($($test:ident),* $(,)?) => {
        on_each_database!(@ sqlite, Sqlite, cfg(test); $($test)*);
        on_each_database!(@ postgres, Postgres, ignore = "needs PostgreSQL"; $($test)*);
        on_each_database!(@ mariadb, MySql, ignore = "needs MariaDB"; $($test)*);
    };
    (@ $module:ident, $backend:ident, $attribute:meta; $($test:ident)*) => {
        mod $module {$(
            #[actix_web::test]
            #[$attribute]
            async fn $test() {
                super::$test(sea_orm::DbBackend::$backend).await;
            }
        )*}
    };
}
pub(crate) use on_each_database;

/// Gives the application an empty database of this kind.
pub fn on_database(backend: DbBackend, builder: TestAppBuilder) -> TestAppBuilder {
    let variable = match backend {
        DbBackend::Postgres => "SEAM_TEST_POSTGRES",
        DbBackend::MySql => "SEAM_TEST_MYSQL",
        _ => return builder,
    };
    let server = std::env::var(variable).unwrap_or_else(|_| panic!("set {variable}, as scripts/services does"));
    builder.database_server(server)
}

/// The SQL that declares a column as a generated integer key.
pub fn generated_key(backend: DbBackend) -> &'static str {
    match backend {
        DbBackend::Postgres => "serial PRIMARY KEY",
        DbBackend::MySql => "int AUTO_INCREMENT PRIMARY KEY",
        _ => "integer PRIMARY KEY",
    }
}
