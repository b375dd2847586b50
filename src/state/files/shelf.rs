//! The records that hold the pieces of a session's files.
//!
//! A piece's name says all that is needed to count and to delete it, so only reading a file reads
//! any data. Two records that hold one file each have their own copy, which their own lock guards.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, Weak};

use super::Content;
use crate::config::{ByteSize, Config};
use crate::container::locked;
use crate::diagnostic::Result;
use crate::state::{Head, Records};

pub(super) const PREFIX: &str = "f/";
/// Starts the owner of a piece that only a page names. The record of its conversation may follow.
pub(super) const LOOSE: &str = "~";

/// What the name of a piece's record says.
#[derive(Clone, Copy)]
pub(super) struct Piece<'a> {
    pub id: &'a str,
    pub index: u64,
    pub size: u64,
    pub owner: &'a str,
}

impl<'a> Piece<'a> {
    pub fn of(head: &'a Head) -> Option<Self> {
        let mut parts = head.name.strip_prefix(PREFIX)?.splitn(4, '/');
        let (id, index, size, owner) = (parts.next()?, parts.next()?, parts.next()?, parts.next()?);
        Some(Self { id, index: index.parse().ok()?, size: size.parse().ok()?, owner })
    }

    pub fn name(self) -> String {
        format!("{PREFIX}{}/{}/{}/{}", self.id, self.index, self.size, self.owner)
    }

    pub fn is_loose(self) -> bool {
        self.owner.starts_with(LOOSE)
    }
}

/// A session and a file's id.
type FileKey = (Arc<str>, String);

/// What an application's sessions share.
pub(in crate::state) struct Shelves {
    pub(super) per_session: u64,
    pub(super) for_anonymous: u64,
    /// The stored files that something in this process holds.
    held: Mutex<HashMap<FileKey, Weak<Content>>>,
}

impl Shelves {
    pub fn new(config: &Config) -> Result<Self> {
        let bytes = |key| config.get(key).map(|size| size.map_or(u64::MAX, |ByteSize(size)| size as u64));
        let (per_session, for_anonymous) = (bytes("limits.files")?, bytes("limits.anonymous-files")?);
        Ok(Self { per_session, for_anonymous, held: Mutex::default() })
    }
}

/// One session's files.
#[derive(Clone)]
pub(crate) struct Shelf {
    pub(super) records: Arc<Records>,
    pub(super) session: Arc<str>,
}

impl Shelf {
    pub(in crate::state) fn new(records: Arc<Records>, session: Arc<str>) -> Self {
        Self { records, session }
    }

    pub(super) fn content(&self, id: String, size: u64) -> Arc<Content> {
        let mut held = locked(&self.records.shelves.held);
        if held.len() == held.capacity() {
            held.retain(|_, content| content.strong_count() > 0);
            let live = held.len();
            held.reserve(live);
        }
        let known = held.entry((self.session.clone(), id.clone())).or_default();
        known.upgrade().unwrap_or_else(|| {
            let content = Content::stored(id, size, Some(self.clone()));
            *known = Arc::downgrade(&content);
            content
        })
    }

    pub(super) async fn read(&self, id: &str, index: u64) -> Result<Option<Vec<u8>>> {
        for head in self.records.heads(&self.session).await?.under(PREFIX) {
            if Piece::of(head).is_some_and(|piece| (piece.id, piece.index) == (id, index))
                && let Some(bytes) = self.records.read_bytes(&self.session, head.name.clone()).await?
            {
                return Ok(Some(bytes));
            }
        }
        Ok(None)
    }

    /// Keeps a file readable for whatever still holds it, such as a download, a task or a variable
    /// of the application's scope, although its last record is about to go.
    pub(super) async fn rescue(&self, id: &str) {
        let key = (self.session.clone(), id.to_owned());
        let content = locked(&self.records.shelves.held).get(&key).and_then(Weak::upgrade);
        if let Some(content) = content
            && let Err(error) = content.rescue().await
        {
            tracing::debug!("a file that is being deleted was not read first: {error}");
        }
    }
}
