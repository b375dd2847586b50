//! Finds the facts whose property may equal a value, without trying them all.
//!
//! An index only rules facts out. Expressions compare loosely (`'1' == 1`), so wherever two values
//! could be equal in spite of different hashes, it gives the fact anyway.

use std::collections::{BTreeSet, HashMap};

use seam::Value;

use super::memory::identity;

#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) enum Hashed {
    /// A whole number, a text or a UUID, numbered so. One of each may equal one of another.
    Scalar(usize, String),
    Keyed(String),
    Null,
    /// It may equal anything.
    Other,
}

impl Hashed {
    pub fn of(value: &Value) -> Self {
        match value {
            Value::Null => Self::Null,
            Value::Int(_) => Self::Scalar(0, value.to_string()),
            Value::Text(_) => Self::Scalar(1, value.to_string()),
            Value::Uuid(_) => Self::Scalar(2, value.to_string()),
            _ => identity(value).map_or(Self::Other, Self::Keyed),
        }
    }
}

/// The facts of one kind, by one property.
#[derive(Default)]
pub(super) struct Index {
    buckets: HashMap<Hashed, BTreeSet<u64>>,
    hashes: HashMap<u64, Hashed>,
    /// How many facts have each sort of scalar.
    scalars: [usize; 3],
    /// The facts that have changed since they were filed.
    pub stale: BTreeSet<u64>,
}

impl Index {
    /// Files a fact again, or with `None` forgets it.
    pub fn file(&mut self, id: u64, hash: Option<Hashed>) {
        if let Some(old) = self.hashes.remove(&id) {
            if let Hashed::Scalar(sort, _) = old {
                self.scalars[sort] -= 1;
            }
            self.buckets.entry(old).or_default().remove(&id);
        }
        let Some(hash) = hash else { return };
        if let Hashed::Scalar(sort, _) = hash {
            self.scalars[sort] += 1;
        }
        self.buckets.entry(hash.clone()).or_default().insert(id);
        self.hashes.insert(id, hash);
    }

    /// The sets that hold every fact which may match, or `None` if any may.
    pub fn find(&self, probe: &Hashed) -> Option<[Option<&BTreeSet<u64>>; 2]> {
        let is_exact = match probe {
            Hashed::Scalar(sort, _) => self.scalars.iter().sum::<usize>() == self.scalars[*sort],
            Hashed::Keyed(_) | Hashed::Null => true,
            Hashed::Other => false,
        };
        is_exact.then(|| [self.buckets.get(probe), self.buckets.get(&Hashed::Other)])
    }
}
