//! Makes any number of changes in one exchange with SQLite.
//!
//! The driver hands each statement to a thread and back, which costs more than the statement. So the changes
//! travel as one JSON array for each kind, with their data in one blob beside them.

use std::sync::LazyLock;

use sea_orm::{ConnectionTrait, DatabaseTransaction, DbBackend, Statement};

use super::failure;
use super::table::stored_name;
use crate::diagnostic::Result;
use crate::state::{Change, Head};

/// Above this, copying the data costs more than an exchange of its own.
const MOST_BYTES: usize = 64 << 10;

const ROW: &str = "session_key = value ->> 0 AND name = value ->> 1";
/// An empty blob is bound as null, and so is a part of it.
const DATA: &str = "coalesce(substr(?2, value ->> 5, value ->> 6), x'')";
const INSERT: &str = "INSERT INTO seam_record (session_key, name, revision, used, expires, data)";

#[derive(Clone, Copy)]
enum Kind {
    Require,
    Replace,
    Touch,
    Insert,
    Ensure,
    Delete,
}

impl Kind {
    const ALL: [Self; 6] = [Self::Require, Self::Replace, Self::Touch, Self::Insert, Self::Ensure, Self::Delete];

    /// If its changes have conditions, it selects how many of them held.
    ///
    /// Every statement has `?1`, because the driver takes a number that is left out for a parameter of its own.
    fn sql(self) -> String {
        let rows = format!("json_each(?1, '$[{}]')", self as usize);
        // `CROSS JOIN` keeps the planner from scanning a table that was small when it was last analysed.
        let found = format!("FROM {rows} CROSS JOIN seam_record ON {ROW}");
        let insert = || {
            format!(
                "{INSERT} SELECT value ->> 0, value ->> 1, value ->> 2, value ->> 3, value ->> 4, {DATA} \
                 FROM {rows} WHERE true ON CONFLICT DO NOTHING;"
            )
        };
        match self {
            Self::Require => format!("SELECT count(*) {found};"),
            Self::Replace => format!(
                "UPDATE seam_record SET revision = value ->> 2, used = value ->> 3, expires = value ->> 4, \
                 data = {DATA} FROM {rows} WHERE {ROW} AND revision = value ->> 7; SELECT changes();"
            ),
            Self::Touch => format!(
                "{INSERT} SELECT session_key, name, revision, value ->> 3, value ->> 4, x'' {found} WHERE true \
                 ON CONFLICT DO UPDATE SET used = excluded.used, expires = excluded.expires; SELECT changes();"
            ),
            Self::Insert => insert() + "SELECT changes();",
            Self::Ensure => insert(),
            Self::Delete => format!("DELETE FROM seam_record WHERE rowid IN (SELECT seam_record.rowid {found});"),
        }
    }

    fn has_conditions(self) -> bool {
        !matches!(self, Self::Ensure | Self::Delete)
    }
}

/// Whether one request's changes are small, and come to the same in any order.
pub(super) fn takes(changes: &[Change]) -> bool {
    let size = |change: &Change| match change {
        Change::Put { data, .. } | Change::Ensure(_, data) => data.len(),
        Change::Clear(_) => MOST_BYTES,
        _ => 0,
    };
    let mut names: Vec<&str> = changes.iter().map(Change::name).collect();
    names.sort_unstable();
    changes.iter().map(size).sum::<usize>() < MOST_BYTES && names.is_sorted_by(|a, b| a < b)
}

#[derive(Default)]
pub(super) struct Bulk {
    /// For each kind, how many there are and their rows between commas.
    rows: [(i64, Vec<u8>); Kind::ALL.len()],
    data: Vec<u8>,
}

impl Bulk {
    /// For changes that it [`takes`], and once for each session.
    pub fn add(&mut self, session: &str, changes: &[Change]) -> Result<()> {
        for change in changes {
            let (kind, head, data, replaces): (_, Option<&Head>, &[u8], _) = match change {
                Change::Put { head, data, replaces: None } => (Kind::Insert, Some(head), data, None),
                Change::Put { head, data, replaces } => (Kind::Replace, Some(head), data, *replaces),
                Change::Ensure(head, data) => (Kind::Ensure, Some(head), data, None),
                Change::Touch(head) => (Kind::Touch, Some(head), &[], None),
                Change::Delete(_) => (Kind::Delete, None, &[], None),
                Change::Require(_) | Change::Clear(_) => (Kind::Require, None, &[], None),
            };
            let (name, (count, json)) = (stored_name(change.name())?, &mut self.rows[kind as usize]);
            json.extend((*count > 0).then_some(b','));
            *count += 1;
            match head {
                Some(Head { revision, used, expires, .. }) => {
                    let row = (session, name, revision, used, expires, self.data.len() + 1, data.len(), replaces);
                    serde_json::to_writer(json, &row)?;
                }
                None => serde_json::to_writer(json, &(session, name))?,
            }
            self.data.extend_from_slice(data);
        }
        Ok(())
    }

    /// The caller must roll back if this gives `false`. `before` is run first, in the same exchange.
    pub async fn apply(self, on: &DatabaseTransaction, before: &str) -> Result<bool> {
        static SQL: LazyLock<[String; Kind::ALL.len()]> = LazyLock::new(|| Kind::ALL.map(Kind::sql));
        let (mut sql, mut expected) = (before.to_owned(), Vec::new());
        for (kind, (count, _)) in Kind::ALL.into_iter().zip(&self.rows).filter(|(_, (count, _))| *count > 0) {
            sql += &SQL[kind as usize];
            expected.extend(kind.has_conditions().then_some(*count));
        }
        let json = [b"[[", &self.rows.map(|(_, rows)| rows).join(&b"],["[..])[..], b"]]"].concat();
        let values = [String::from_utf8(json)?.into(), self.data.into()];
        let held = on.query_all_raw(Statement::from_sql_and_values(DbBackend::Sqlite, sql, values)).await;
        let held = held.map_err(failure)?;
        Ok(held.iter().map(|row| row.try_get_by_index::<i64>(0).ok()).eq(expected.into_iter().map(Some)))
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use sea_orm::TransactionTrait;

    use super::*;
    use crate::state::database::schema;
    use crate::state::memory;
    use crate::state::store::Record;

    const SESSIONS: [&str; 2] = ["one", "two"];

    fn record(name: &str, number: i64, data: &str) -> Record {
        (Head::new(name.to_owned(), number, number + 1, number + 2), Arc::from(data.as_bytes()))
    }

    /// One of each kind. That of the kind `broken` has a condition that does not hold.
    fn changes(session: &str, broken: usize) -> [Change; 6] {
        let name = |kind, good: &'static str, bad| if kind == broken { bad } else { good };
        let put = |(head, data): Record, replaces| Change::Put { head, data, replaces };
        let (head, data) = record("e", 8, "");
        [
            Change::Require(name(0, "", "absent").to_owned()),
            put(record("a", i64::MIN, session), Some(if broken == 1 { 0 } else { i64::MAX - 2 })),
            Change::Touch(record(name(2, "b", "absent"), 6, "").0),
            put(record(name(3, "d", "spare"), 7, "\0é"), None),
            Change::Ensure(head, data),
            Change::Delete("c".to_owned()),
        ]
    }

    async fn stored(on: &DatabaseTransaction, session: &str) -> Vec<Record> {
        let sql = "SELECT name, revision, used, expires, data FROM seam_record WHERE session_key = ? ORDER BY name";
        let rows = on.query_all_raw(Statement::from_sql_and_values(DbBackend::Sqlite, sql, [session.into()])).await;
        let read = |row: &sea_orm::QueryResult| {
            let (name, revision, used, expires, data) =
                row.try_get_many_by_index::<(String, i64, i64, i64, Vec<u8>)>().unwrap();
            (Head::new(name, revision, used, expires), data.into())
        };
        rows.unwrap().iter().map(read).collect()
    }

    #[tokio::test]
    async fn every_mix_of_kinds_does_what_the_store_in_memory_does() {
        let database = sea_orm::Database::connect("sqlite::memory:").await.unwrap();
        for sql in schema::versions(DbBackend::Sqlite).concat() {
            database.execute_unprepared(&sql).await.unwrap();
        }
        let before = ["", "a", "b", "c", "spare"].map(|name| record(name, i64::MAX - 2, "old"));
        for (mix, broken) in (1..64).flat_map(|mix| (0..5).map(move |broken| (mix, broken))) {
            let (on, mut first, mut second) = (database.begin().await.unwrap(), Bulk::default(), Bulk::default());
            let (mut expected, mut holds) = (Vec::new(), true);
            for session in SESSIONS {
                first.add(session, &before.clone().map(|(head, data)| Change::Ensure(head, data))).unwrap();
                let all = changes(session, if session == "two" { broken } else { 4 }).into_iter().enumerate();
                let chosen: Vec<_> = all.filter(|(kind, _)| mix >> kind & 1 == 1).map(|(_, change)| change).collect();
                second.add(session, &chosen).unwrap();
                let mut records = before.to_vec();
                holds &= chosen.iter().all(|change| memory::apply(&mut records, change));
                records.sort_by(|a, b| a.0.name.cmp(&b.0.name));
                expected.push(records);
            }
            assert!(first.apply(&on, "").await.unwrap());

            assert_eq!(second.apply(&on, "").await.unwrap(), holds, "{mix:06b} with {broken} broken");
            for (session, expected) in SESSIONS.into_iter().zip(expected).filter(|_| holds) {
                assert_eq!(stored(&on, session).await, expected, "{mix:06b}");
            }
            on.rollback().await.unwrap();
        }
    }
}
