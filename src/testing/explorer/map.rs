//! What one run has learnt of the application, and how promising that makes a link or button.
//!
//! Picking evenly, users would seldom finish a flow: each page has more ways out than on. So a
//! control weighs more if it is untried, if it is its form's main button, or if it has led further
//! from the start, and the more so the further the path went on from there.

use std::collections::{BTreeMap, BTreeSet};

use super::step::Target;
use crate::testing::browser::Offer;

#[derive(Default)]
pub(super) struct Map {
    /// How many clicks from a start each view was when it was first seen.
    depths: BTreeMap<String, usize>,
    ways: BTreeMap<String, BTreeMap<Target, Way>>,
}

#[derive(Default)]
struct Way {
    tries: usize,
    ends: BTreeSet<String>,
}

impl Map {
    pub fn record(&mut self, from: &str, target: &Target, to: &str) {
        let depth = *self.depths.entry(from.to_owned()).or_default();
        self.depths.entry(to.to_owned()).or_insert(depth + 1);
        let way = self.ways.entry(from.to_owned()).or_default().entry(target.clone()).or_default();
        way.tries += 1;
        way.ends.insert(to.to_owned());
    }

    /// The weight of each offer. Untried ones share theirs, or a list with ever new entries would
    /// take all the steps.
    pub fn weights(&self, view: &str, offers: &[&Offer]) -> Vec<usize> {
        let untried = offers.iter().filter(|offer| !offer.is_furniture && self.way(view, offer).is_none()).count();
        offers.iter().map(|offer| self.weight(view, offer, untried)).collect()
    }

    fn way(&self, view: &str, offer: &Offer) -> Option<&Way> {
        self.ways.get(view)?.get(&Target::of(offer))
    }

    fn weight(&self, view: &str, offer: &Offer, untried: usize) -> usize {
        let target = Target::of(offer);
        if offer.is_furniture {
            // It is the same on every page.
            return if self.ways.values().any(|ways| ways.contains_key(&target)) { 2 } else { 8 };
        }
        let Some(way) = self.way(view, offer) else {
            return if offer.is_default { 160 } else { 60_usize.div_ceil(untried) };
        };
        let has_left = way.ends.iter().any(|end| end != view);
        match self.lead(view, way) {
            0 if offer.is_default && has_left => 160,
            0 if offer.is_default => 6 + 40 / (1 + way.tries),
            0 => 5 + 10 / way.tries,
            lead => 60 * (1 + lead.min(4)),
        }
    }

    /// How many views deeper than `view` this way has been seen to lead, in the end.
    fn lead(&self, view: &str, way: &Way) -> usize {
        let depth = |view: &str| self.depths.get(view).copied().unwrap_or_default();
        let deeper = |from: &str, end: &&String| depth(end) > depth(from);
        let mut pending: Vec<_> = way.ends.iter().filter(|end| deeper(view, end)).collect();
        let mut reached = BTreeSet::new();
        while let Some(next) = pending.pop() {
            if reached.insert(next) {
                let ends = self.ways.get(next).into_iter().flat_map(BTreeMap::values).flat_map(|way| &way.ends);
                pending.extend(ends.filter(|end| deeper(next, end)));
            }
        }
        reached.into_iter().map(|end| depth(end) - depth(view)).max().unwrap_or(0)
    }
}
