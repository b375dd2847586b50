//! Queries, in code and in XML, and their language.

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
                super::$test(super::Engine($variable)).await;
            }
        )*}
    };
}

mod check;
mod components;
mod language;
mod music;
mod pages;
mod random;
mod servers;
