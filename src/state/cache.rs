//! Recently used records, within a bound on their size.
//!
//! A revision is never used twice, so data found by its revision is right on any node. Which
//! revision is the latest can be remembered only by a node that is the store's sole writer.

use std::hash::{BuildHasher, RandomState};
use std::sync::{Arc, Mutex};

use quick_cache::Weighter;

use super::Head;
use crate::container::locked;

const STRIPES: usize = 64;
/// What an entry costs beside its content, roughly.
const OVERHEAD: usize = 96;

#[derive(Clone)]
struct Bytes;

impl Weighter<i64, Arc<[u8]>> for Bytes {
    fn weight(&self, _: &i64, data: &Arc<[u8]>) -> u64 {
        (OVERHEAD + data.len()) as u64
    }
}

impl Weighter<String, Arc<[Head]>> for Bytes {
    fn weight(&self, session: &String, heads: &Arc<[Head]>) -> u64 {
        (OVERHEAD + session.len() + heads.iter().map(|head| OVERHEAD + head.name.len()).sum::<usize>()) as u64
    }
}

pub(super) struct Cache {
    data: quick_cache::sync::Cache<i64, Arc<[u8]>, Bytes>,
    heads: Option<quick_cache::sync::Cache<String, Arc<[Head]>, Bytes>>,
    /// Counts the writes to each group of sessions, so that a slow read cannot undo one.
    writes: [Mutex<u64>; STRIPES],
    hasher: RandomState,
}

impl Cache {
    pub fn new(bytes: usize, is_sole_writer: bool) -> Self {
        let (for_heads, entries) = (if is_sole_writer { bytes / 4 } else { 0 }, (bytes / 1024).clamp(1, 1 << 20));
        Self {
            data: quick_cache::sync::Cache::with_weighter(entries, (bytes - for_heads) as u64, Bytes),
            heads: is_sole_writer.then(|| quick_cache::sync::Cache::with_weighter(entries, for_heads as u64, Bytes)),
            writes: std::array::from_fn(|_| Mutex::default()),
            hasher: RandomState::new(),
        }
    }

    pub fn knows_latest(&self) -> bool {
        self.heads.is_some()
    }

    fn stripe(&self, session: &str) -> &Mutex<u64> {
        &self.writes[self.hasher.hash_one(session) as usize % STRIPES]
    }

    /// On a miss, gives what [`Self::put_heads`] must be told.
    pub fn heads(&self, session: &str) -> Result<Arc<[Head]>, u64> {
        self.heads.as_ref().and_then(|heads| heads.get(session)).ok_or_else(|| *locked(self.stripe(session)))
    }

    pub fn put_heads(&self, session: &str, heads: &[Head], writes_before: u64) {
        let writes = locked(self.stripe(session));
        if let Some(known) = self.heads.as_ref().filter(|_| *writes == writes_before) {
            known.insert(session.to_owned(), heads.into());
        }
    }

    /// Call it after every write, even one that failed.
    pub fn forget_heads(&self, session: &str) {
        let mut writes = locked(self.stripe(session));
        *writes += 1;
        if let Some(known) = &self.heads {
            known.remove(session);
        }
    }

    pub fn data(&self, revision: i64) -> Option<Arc<[u8]>> {
        self.data.get(&revision)
    }

    pub fn put_data(&self, revision: i64, data: &Arc<[u8]>) {
        self.data.insert(revision, data.clone());
    }

    pub fn forget_data(&self, revision: i64) {
        self.data.remove(&revision);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_read_that_a_write_overtook_is_not_remembered() {
        let (cache, old) = (Cache::new(1 << 20, true), [Head::new(String::new(), 1, 0, 0)]);
        let before = cache.heads("session").unwrap_err();
        cache.forget_heads("session");
        cache.put_heads("session", &old, before);
        let after = cache.heads("session").unwrap_err();
        cache.put_heads("session", &old, after);
        assert_eq!(cache.heads("session").unwrap().len(), 1);
    }

    #[test]
    fn it_stays_within_its_bound() {
        let (cache, data) = (Cache::new(1 << 20, false), Arc::from(vec![0; 1000]));
        (0..10_000).for_each(|revision| cache.put_data(revision, &data));
        assert!((1..=1 << 20).contains(&cache.data.weight()));
    }
}
