//! Drops a database's tables and runs a profile's scripts, around the migrations.
//!
//! A script runs only on a database that had no tables. The framework's own do not count and are never
//! dropped, so sessions outlast a restart. Whether dropping is allowed is the profile's decision.

use sea_orm::{ConnectionTrait, DbBackend, DbErr, Statement};

use super::profile::Profile;
use crate::data::Database;
use crate::diagnostic::{Problem, Source};

/// Each gives the word for `DROP` and the name of everything that a migration may have made.
const SQLITE: &str = "SELECT type, name FROM sqlite_master
    WHERE type IN ('table', 'view') AND substr(name, 1, 7) <> 'sqlite_' ORDER BY rowid";
const MYSQL: &str = "SELECT CAST(IF(table_type = 'VIEW', 'view', 'table') AS CHAR), CAST(table_name AS CHAR)
    FROM information_schema.tables WHERE table_schema = DATABASE()";
const POSTGRES: &str = "SELECT kind, name FROM (
        SELECT oid, relnamespace AS space, relname::text AS name, CASE relkind
            WHEN 'v' THEN 'view' WHEN 'm' THEN 'materialized view' WHEN 'S' THEN 'sequence' ELSE 'table' END AS kind
        FROM pg_class WHERE relkind IN ('r', 'p', 'v', 'm', 'S')
        UNION ALL SELECT oid, typnamespace, typname::text, 'type' FROM pg_type WHERE typtype = 'e'
    ) o WHERE space = (SELECT oid FROM pg_namespace WHERE nspname = current_schema())
        AND NOT EXISTS (SELECT 1 FROM pg_depend WHERE objid = o.oid AND deptype IN ('e', 'i')) ORDER BY oid";

/// Why the database is being brought up to date.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Occasion {
    Start,
    Migrate,
    /// `migrate --import`.
    Import,
}

impl Profile {
    /// Does what comes before the migrations, and gives the script that is to follow them.
    pub async fn prepare(&self, database: &Database, occasion: Occasion) -> Result<Option<&Source>, Problem> {
        let drops = self.drops && occasion == Occasion::Start;
        let import = self.import.as_ref().filter(|_| self.loads || occasion == Occasion::Import);
        if occasion == Occasion::Import && import.is_none() {
            let problem = Problem::error("this profile has nothing to import");
            return Err(problem.with_hint("its rows go in `profiles/import-NAME.sql`"));
        }
        if !drops && import.is_none() && self.schema.is_none() {
            return Ok(None);
        }
        let failed = |error| Problem::error(format!("the database cannot be prepared for its profile: {error}"));
        let found = objects(database).await.map_err(failed)?;
        if drops && !found.is_empty() {
            drop_all(database, &found).await.map_err(failed)?;
            tracing::info!("dropped the tables, as the profile asks at each start");
        } else if let Some((_, name)) = found.first() {
            let refusal = || Problem::error(format!("nothing was done, because the database already has `{name}`"));
            return match occasion {
                Occasion::Import => Err(refusal().with_hint("`--import` is for a database with no tables")),
                _ => Ok(None),
            };
        }
        if let Some(schema) = &self.schema {
            run(database, schema).await?;
        }
        Ok(import)
    }
}

/// Runs all of a script or, where the database allows, none of it.
pub(super) async fn run(database: &Database, script: &Source) -> Result<(), Problem> {
    let mut lines = script.text().lines().map(str::trim).filter(|line| !line.is_empty() && !line.starts_with("--"));
    if lines.clone().next().is_none() {
        return Ok(());
    }
    let work = async {
        // A dump has a transaction of its own.
        if lines.any(|line| line.eq_ignore_ascii_case("COMMIT;")) {
            return database.writer.execute_unprepared(script.text()).await.map(drop);
        }
        let transaction = database.begin().await?;
        if database.backend() == DbBackend::Sqlite {
            transaction.execute_unprepared("PRAGMA defer_foreign_keys = ON").await?;
        }
        transaction.execute_unprepared(script.text()).await?;
        transaction.commit().await
    };
    work.await.map_err(|error| Problem::error(format!("`{}` failed: {error}", script.name())))
}

async fn objects(database: &Database) -> Result<Vec<(String, String)>, DbErr> {
    let query = match database.backend() {
        DbBackend::Postgres => POSTGRES,
        DbBackend::MySql => MYSQL,
        _ => SQLITE,
    };
    let mut found = Vec::new();
    for row in database.writer.query_all_raw(Statement::from_string(database.backend(), query)).await? {
        let (kind, name): (String, String) = (row.try_get_by_index(0)?, row.try_get_by_index(1)?);
        if !name.starts_with("seam_") {
            found.push((kind, name));
        }
    }
    Ok(found)
}

async fn drop_all(database: &Database, objects: &[(String, String)]) -> Result<(), DbErr> {
    let (before, quote, cascade, after) = match database.backend() {
        DbBackend::Postgres => ("", "\"", " CASCADE", ""),
        DbBackend::MySql => ("SET FOREIGN_KEY_CHECKS = 0;", "`", "", "SET FOREIGN_KEY_CHECKS = 1"),
        _ => ("PRAGMA foreign_keys = OFF;", "\"", "", "PRAGMA foreign_keys = ON"),
    };
    let statement = |(kind, name): &(String, String)| {
        format!("DROP {kind} IF EXISTS {quote}{}{quote}{cascade};", name.replace(quote, &quote.repeat(2)))
    };
    // As one text, so that it all runs on one connection.
    let statements: String = objects.iter().map(statement).collect();
    database.writer.execute_unprepared(&format!("{before}{statements}{after}")).await.map(drop)
}
