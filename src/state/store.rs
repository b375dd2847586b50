//! The contract of a place that keeps records.

use std::sync::Arc;
use std::time::Duration;

use futures_util::future::BoxFuture;

use crate::diagnostic::Result;

/// Keeps the records of sessions between requests. Install one with [`App::store`](crate::App::store).
///
/// A record is sealed bytes under a session and a name, which the store need not understand.
/// A session exists as long as its record with the empty name does.
pub trait Store: Send + Sync + 'static {
    /// What is known of each of a session's records, without their data.
    fn heads<'a>(&'a self, session: &'a str) -> BoxFuture<'a, Result<Vec<Head>>>;

    /// Those of the named records that exist.
    fn read<'a>(&'a self, session: &'a str, names: &'a [String]) -> BoxFuture<'a, Result<Vec<Record>>>;

    /// Makes all the changes, or none and gives `false` if any condition does not hold.
    fn write<'a>(&'a self, session: &'a str, changes: &'a [Change]) -> BoxFuture<'a, Result<bool>>;

    /// Up to `most` sessions whose record with the empty name expires at or before `now`.
    fn expired(&self, now: i64, most: usize) -> BoxFuture<'_, Result<Vec<String>>>;
}

/// A record's head and its sealed data.
pub(super) type Record = (Head, Arc<[u8]>);

/// A span in the unit of a [`Head`]'s times.
pub(super) fn millis(span: Duration) -> i64 {
    span.as_millis().try_into().unwrap_or(i64::MAX)
}

/// What a store knows of a record. Times are milliseconds since 1970.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Head {
    /// Unique within its session.
    pub name: String,
    /// New with each change of the content, and never used again. Sealing it with a new key is no change.
    pub revision: i64,
    /// When a request last used it.
    pub used: i64,
    /// When it will have been idle for too long.
    pub expires: i64,
}

impl Head {
    /// From the fields, in their order.
    pub fn new(name: String, revision: i64, used: i64, expires: i64) -> Self {
        Self { name, revision, used, expires }
    }
}

/// One step of a [`Store::write`].
#[derive(Clone, Debug)]
pub enum Change {
    /// Writes a record, on condition that it has the revision `replaces`, or is absent for `None`.
    Put {
        /// The new head.
        head: Head,
        /// The new data.
        data: Arc<[u8]>,
        /// The revision that the writer read.
        replaces: Option<i64>,
    },
    /// Writes a record unless it exists.
    Ensure(Head, Arc<[u8]>),
    /// Sets a record's times and leaves its revision, on condition that it exists.
    Touch(Head),
    /// Changes nothing, on condition that the named record exists.
    Require(String),
    /// Deletes the named record if it exists.
    Delete(String),
    /// Deletes the whole session, on condition that it exists and expires at or before this time.
    Clear(i64),
}

impl Change {
    /// The record that it is about. A whole session goes by the name of its own record, the empty one.
    pub fn name(&self) -> &str {
        match self {
            Self::Put { head, .. } | Self::Ensure(head, _) | Self::Touch(head) => &head.name,
            Self::Require(name) | Self::Delete(name) => name,
            Self::Clear(_) => "",
        }
    }
}
