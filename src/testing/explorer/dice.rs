//! Random numbers from a seed.
//!
//! This is SplitMix64. A library's generator may change in an update, and a seed that someone
//! wrote into a test would then mean other steps.

pub(super) struct Dice(pub u64);

impl Dice {
    /// A number in `0..limit`, which must not be empty.
    pub fn below(&mut self, limit: usize) -> usize {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.0 ^ (self.0 >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ (mixed >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        ((mixed ^ (mixed >> 31)) % limit as u64) as usize
    }

    pub fn chance(&mut self, percent: usize) -> bool {
        self.below(100) < percent
    }

    pub fn pick<'a, T>(&mut self, items: &'a [T]) -> Option<&'a T> {
        items.get(self.below(items.len().max(1)))
    }

    /// `None` if no item has any weight.
    pub fn weighted<T>(&mut self, items: impl IntoIterator<Item = (T, usize)>) -> Option<T> {
        let items: Vec<_> = items.into_iter().collect();
        let mut left = self.below(items.iter().map(|(_, weight)| weight).sum::<usize>().max(1));
        for (item, weight) in items {
            match left.checked_sub(weight) {
                Some(rest) => left = rest,
                None => return Some(item),
            }
        }
        None
    }
}
