//! Recently used records, within a bound on their size.
//!
//! A revision is never used twice, so data found by its revision is right on any node. Which
//! revision is the latest can be remembered only by a node that is the store's sole writer.

use std::any::Any;
use std::hash::BuildHasher;
use std::sync::{Arc, Mutex};

use foldhash::fast::RandomState;
use quick_cache::Weighter;

use super::{Change, Heads};
use crate::container::locked;

const STRIPES: usize = 64;
/// What an entry costs beside its content, roughly.
const OVERHEAD: usize = 96;
/// How many times its stored size a record takes once it is read, roughly.
const EXPANSION: usize = 5;

type Bounded<K, V> = quick_cache::sync::Cache<K, V, Bytes, RandomState>;

#[derive(Clone)]
struct Bytes;

impl Weighter<i64, Arc<[u8]>> for Bytes {
    fn weight(&self, _: &i64, data: &Arc<[u8]>) -> u64 {
        (OVERHEAD + data.len()) as u64
    }
}

impl Weighter<String, Heads> for Bytes {
    fn weight(&self, session: &String, heads: &Heads) -> u64 {
        (OVERHEAD + session.len() + heads.iter().map(|head| OVERHEAD + head.name.len()).sum::<usize>()) as u64
    }
}

impl Weighter<i64, Arc<Opened>> for Bytes {
    fn weight(&self, _: &i64, opened: &Arc<Opened>) -> u64 {
        (3 * OVERHEAD + EXPANSION * opened.size) as u64
    }
}

/// What was read from a record. Like its seal, it holds only under the session and name that it was stored with.
struct Opened {
    session: Box<str>,
    name: Box<str>,
    size: usize,
    content: Arc<dyn Any + Send + Sync>,
}

pub(super) struct Cache {
    data: Bounded<i64, Arc<[u8]>>,
    opened: Bounded<i64, Arc<Opened>>,
    heads: Option<Bounded<String, Heads>>,
    stripes: [Mutex<Stripe>; STRIPES],
    hasher: RandomState,
}

/// The writes to a group of sessions.
#[derive(Default)]
struct Stripe {
    /// How many have ended, so that a slow read cannot undo one.
    ended: u64,
    /// The session of each that is under way, and whether it has been the only one of that session.
    running: Vec<(Box<str>, bool)>,
}

/// A write that is under way. Unless it is told what was stored, the session's heads are read again afterwards.
pub(super) struct Writing<'a> {
    cache: &'a Cache,
    session: &'a str,
    pub stored: Option<&'a [Change]>,
}

fn bounded<K: Eq + std::hash::Hash, V: Clone>(bytes: usize) -> Bounded<K, V>
where
    Bytes: Weighter<K, V>,
{
    Bounded::with((bytes / 1024).clamp(1, 1 << 20), bytes as u64, Bytes, RandomState::default(), Default::default())
}

impl Cache {
    pub fn new(bytes: usize, is_sole_writer: bool) -> Self {
        let (for_heads, for_opened) = (if is_sole_writer { bytes / 4 } else { 0 }, bytes / 4);
        Self {
            data: bounded(bytes - for_heads - for_opened),
            opened: bounded(for_opened),
            heads: is_sole_writer.then(|| bounded(for_heads)),
            stripes: std::array::from_fn(|_| Mutex::default()),
            hasher: RandomState::default(),
        }
    }

    pub fn knows_latest(&self) -> bool {
        self.heads.is_some()
    }

    fn stripe(&self, session: &str) -> &Mutex<Stripe> {
        &self.stripes[self.hasher.hash_one(session) as usize % STRIPES]
    }

    /// On a miss, gives what [`Self::put_heads`] must be told.
    pub fn heads(&self, session: &str) -> Result<Heads, u64> {
        self.heads.as_ref().and_then(|heads| heads.get(session)).ok_or_else(|| locked(self.stripe(session)).ended)
    }

    pub fn put_heads(&self, session: &str, heads: &Heads, ended_before: u64) {
        let stripe = locked(self.stripe(session));
        if let Some(known) = self.heads.as_ref().filter(|_| stripe.ended == ended_before) {
            known.insert(session.to_owned(), heads.clone());
        }
    }

    /// Keep it for the length of every write.
    pub fn writing<'a>(&'a self, session: &'a str) -> Writing<'a> {
        let (mut stripe, mut is_alone) = (locked(self.stripe(session)), true);
        for (_, other_is_alone) in stripe.running.iter_mut().filter(|(other, _)| **other == *session) {
            (is_alone, *other_is_alone) = (false, false);
        }
        stripe.running.push((session.into(), is_alone));
        Writing { cache: self, session, stored: None }
    }

    pub fn data(&self, revision: i64) -> Option<Arc<[u8]>> {
        self.data.get(&revision)
    }

    pub fn put_data(&self, revision: i64, data: &Arc<[u8]>) {
        self.data.insert(revision, data.clone());
    }

    pub fn forget(&self, revision: i64) {
        self.data.remove(&revision);
        self.opened.remove(&revision);
    }

    pub fn opened<T: Any + Send + Sync>(&self, session: &str, name: &str, revision: i64) -> Option<Arc<T>> {
        let opened = self.opened.get(&revision).filter(|it| *it.session == *session && *it.name == *name)?;
        opened.content.clone().downcast().ok()
    }

    /// `size` is that of the record.
    pub fn put_opened(
        &self,
        session: &str,
        name: &str,
        revision: i64,
        size: usize,
        content: Arc<dyn Any + Send + Sync>,
    ) {
        self.opened.insert(revision, Arc::new(Opened { session: session.into(), name: name.into(), size, content }));
    }
}

impl Drop for Writing<'_> {
    fn drop(&mut self) {
        let mut stripe = locked(self.cache.stripe(self.session));
        stripe.ended += 1;
        let own = stripe.running.iter().position(|(session, _)| **session == *self.session);
        // Writes that overlap need not end here in the order in which the store took them.
        let was_alone = own.is_some_and(|at| stripe.running.swap_remove(at).1);
        let Some(known) = &self.cache.heads else { return };
        let Some((changes, mut heads)) = self.stored.filter(|_| was_alone).zip(known.peek(self.session)) else {
            known.remove(self.session);
            return;
        };
        for change in changes {
            match change {
                Change::Delete(name) => heads.get(name).into_iter().for_each(|head| self.cache.forget(head.revision)),
                Change::Clear(_) => heads.iter().for_each(|head| self.cache.forget(head.revision)),
                _ => {}
            }
            heads.apply(change);
        }
        match heads.is_empty() {
            true => _ = known.remove(self.session),
            false => known.insert(self.session.to_owned(), heads),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::state::Head;

    fn head(name: &str) -> Head {
        Head::new(name.to_owned(), 1, 0, 0)
    }

    fn knowing_one_record() -> Cache {
        let cache = Cache::new(1 << 20, true);
        cache.put_heads("session", &Heads::new(vec![head("")]), 0);
        cache
    }

    #[test]
    fn a_read_that_a_write_overtook_is_not_remembered() {
        let (cache, old) = (Cache::new(1 << 20, true), Heads::new(vec![head("")]));
        let before = cache.heads("session").err().unwrap();
        drop(cache.writing("session"));
        cache.put_heads("session", &old, before);
        let after = cache.heads("session").err().unwrap();
        cache.put_heads("session", &old, after);
        assert!(cache.heads("session").unwrap().is(&old));
    }

    #[test]
    fn a_write_is_followed_only_if_it_was_stored_and_alone() {
        let changes = [Change::Ensure(head("v/a"), Arc::from([]))];
        let cache = knowing_one_record();
        cache.writing("session").stored = Some(&changes);
        assert!(cache.heads("session").unwrap().get("v/a").is_some());

        let cache = knowing_one_record();
        drop(cache.writing("session"));
        assert!(cache.heads("session").is_err());

        let cache = knowing_one_record();
        let mut first = cache.writing("session");
        cache.writing("session").stored = Some(&[]);
        let ended = cache.heads("session").err().unwrap();
        cache.put_heads("session", &Heads::new(vec![head("")]), ended);
        first.stored = Some(&changes);
        drop(first);
        assert!(cache.heads("session").is_err());
    }

    #[test]
    fn a_session_that_ends_leaves_nothing() {
        let cache = knowing_one_record();
        cache.put_data(1, &Arc::from([0]));
        cache.put_opened("session", "", 1, 1, Arc::new(()));
        cache.writing("session").stored = Some(&[Change::Clear(0)]);
        assert!(cache.data.is_empty() && cache.opened.is_empty() && cache.heads.as_ref().unwrap().is_empty());
    }

    #[test]
    fn what_was_read_from_one_record_is_not_given_for_another_of_its_revision() {
        let cache = Cache::new(1 << 20, true);
        cache.put_opened("session", "v/a", 7, 10, Arc::new(1_u8));
        assert_eq!(cache.opened::<u8>("session", "v/a", 7).as_deref(), Some(&1));
        assert!(cache.opened::<u8>("other", "v/a", 7).is_none() && cache.opened::<u8>("session", "v/b", 7).is_none());
    }

    #[test]
    fn it_stays_within_its_bound() {
        let (cache, data) = (Cache::new(1 << 20, false), Arc::from(vec![0; 1000]));
        for revision in 0..10_000 {
            cache.put_data(revision, &data);
            cache.put_opened("session", "", revision, data.len(), Arc::new(()));
        }
        assert!((1..=1 << 20).contains(&(cache.data.weight() + cache.opened.weight())));
    }
}
