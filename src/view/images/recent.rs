//! The images that pages have named last, within a bound on their size.
//!
//! A cache that favours what is used often would drop a new image before the browser came for it.

use std::collections::HashMap;

use crate::state::File;

/// What an entry costs beside its content, roughly.
const OVERHEAD: u64 = 512;

pub(super) struct Recent {
    young: HashMap<String, File>,
    /// Dropped whole when the young ones fill half of the bound.
    old: HashMap<String, File>,
    filled: u64,
    half: u64,
}

impl Recent {
    pub fn new(bytes: usize) -> Self {
        Self { young: HashMap::new(), old: HashMap::new(), filled: 0, half: bytes as u64 / 2 }
    }

    pub fn get(&mut self, key: &str) -> Option<File> {
        if let Some((key, file)) = self.old.remove_entry(key) {
            self.insert(key, file);
        }
        self.young.get(key).cloned()
    }

    pub fn insert(&mut self, key: String, file: File) {
        let weight = file.size + OVERHEAD;
        if weight > self.half {
            return;
        }
        if self.filled + weight > self.half {
            (self.old, self.filled) = (std::mem::take(&mut self.young), 0);
        }
        self.filled += weight;
        self.young.insert(key, file);
    }
}
