//! The heads of one session's records, in a form that the cache and its requests share.

use std::sync::Arc;

use super::{Change, Head};

/// In the order of their names. A change leaves its clones as they were.
#[derive(Clone, Default)]
pub(crate) struct Heads(Arc<Vec<Arc<Head>>>);

impl Heads {
    pub(super) fn new(mut heads: Vec<Head>) -> Self {
        heads.sort_unstable_by(|a, b| a.name.cmp(&b.name));
        Self(Arc::new(heads.into_iter().map(Arc::new).collect()))
    }

    fn position(&self, name: &str) -> Result<usize, usize> {
        self.0.binary_search_by(|head| head.name.as_str().cmp(name))
    }

    pub fn get(&self, name: &str) -> Option<&Head> {
        Some(&self.0[self.position(name).ok()?])
    }

    /// Those whose names start with `prefix`.
    pub fn under<'a>(&'a self, prefix: &str) -> impl ExactSizeIterator<Item = &'a Head> + Clone + use<'a> {
        let (Ok(first) | Err(first)) = self.position(prefix);
        let rest = &self.0[first..];
        rest[..rest.partition_point(|head| head.name.starts_with(prefix))].iter().map(Arc::as_ref)
    }

    pub fn iter(&self) -> impl Iterator<Item = &Head> {
        self.0.iter().map(Arc::as_ref)
    }

    pub(super) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Whether one is an unchanged clone of the other.
    pub(super) fn is(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }

    pub(super) fn set(&mut self, name: &str, head: Option<&Head>) {
        match (self.position(name), head) {
            (Ok(at), Some(head)) if *self.0[at] == *head => {}
            (Ok(at), Some(head)) => Arc::make_mut(&mut self.0)[at] = Arc::new(head.clone()),
            (Ok(at), None) => drop(Arc::make_mut(&mut self.0).remove(at)),
            (Err(at), Some(head)) => Arc::make_mut(&mut self.0).insert(at, Arc::new(head.clone())),
            (Err(_), None) => {}
        }
    }

    /// Does what a store did when it took the change.
    pub(super) fn apply(&mut self, change: &Change) {
        match change {
            Change::Ensure(head, _) if self.get(&head.name).is_some() => {}
            Change::Put { head, .. } | Change::Ensure(head, _) => self.set(&head.name, Some(head)),
            Change::Touch(head) => {
                let touched = self.get(&head.name).map(|old| Head { revision: old.revision, ..head.clone() });
                self.set(&head.name, touched.as_ref());
            }
            Change::Delete(name) => self.set(name, None),
            Change::Require(_) => {}
            Change::Clear(_) => *self = Self::default(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::state::memory;

    #[test]
    fn they_follow_a_store_through_any_changes() {
        let (mut random, mut heads, mut records) = (fastrand::Rng::with_seed(5), Heads::default(), Vec::new());
        for step in 0..3000 {
            let name = ["", "c", "c/a", "c/b", "c0", "v/a"][random.usize(..6)].to_owned();
            let (head, data) = (Head::new(name.clone(), step, step, step + 9), Arc::from([]));
            let change = match random.u8(..21) {
                0..6 => Change::Put { head, data, replaces: heads.get(&name).map(|old| old.revision) },
                6..10 => Change::Ensure(head, data),
                10..14 => Change::Touch(head),
                14..18 => Change::Delete(name),
                18..20 => Change::Require(name),
                _ => Change::Clear(i64::MAX),
            };
            if memory::apply(&mut records, &change) {
                heads.apply(&change);
            }
            let stored = Heads::new(records.iter().map(|(head, _)| head.clone()).collect());
            assert!(heads.iter().eq(stored.iter()), "after {change:?}");
            assert!(heads.under("c/").eq(stored.iter().filter(|head| head.name.starts_with("c/"))));
        }
    }
}
