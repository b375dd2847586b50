//! Lets one transaction at a time look for rows and insert those that are missing, even in an empty table.

use sea_orm::{ConnectionTrait, DbBackend, Statement};

use super::{Class, Rows, Transaction};
use crate::container::unwound;
use crate::diagnostic::{Error, ErrorKind, Result};

const NAME: &str = "LEFT(CONCAT('seam rows ', DATABASE()), 64)";

impl Rows {
    /// Runs work that nobody else begins on these tables until the transaction ends.
    pub async fn exclusively<T>(&self, classes: &[Class], work: impl Future<Output = Result<T>>) -> Result<T> {
        let db = self.db();
        let lock_all = async || {
            let mut are_all_locked = true;
            for class in classes {
                are_all_locked &= self.lock_table(*class).await?;
            }
            Ok::<_, Error>(are_all_locked)
        };
        let open = match lock_all().await? {
            true => None,
            false => Transaction::of(&db.contexts).opened_on(&db.unit.database),
        };
        let Some(open) = open else { return work.await };
        // MySQL's named lock would outlast the transaction. It is needed only until there is a row to wait for.
        let wait = db.contexts.container().config.get("database.wait")?.unwrap_or(std::time::Duration::from_secs(10));
        let sql = format!("SELECT 1 FROM DUAL WHERE GET_LOCK({NAME}, {}) = 1", wait.as_secs().max(1));
        if open.query_one_raw(Statement::from_string(DbBackend::MySql, sql)).await?.is_none() {
            return Err(Error::new(ErrorKind::LockTimeout, format!("another request held a table for over {wait:?}")));
        }
        let done = unwound(async {
            lock_all().await?;
            work.await
        });
        let done = done.await;
        let released = open.execute_unprepared(&format!("DO RELEASE_LOCK({NAME})")).await;
        done.and_then(|done| Ok(released.map(|_| done)?))
    }
}
