//! The components that compete for their names, in the order in which they were put forward.

use std::collections::HashMap;

use super::Component;
use super::spec::ComponentSpec;
use crate::reflect::Name;

#[derive(Default)]
pub(super) struct Candidates {
    /// `None` where one was withdrawn.
    all: Vec<Option<Component>>,
    positions: HashMap<Name, Vec<usize>>,
}

impl Candidates {
    pub fn extend(&mut self, more: impl IntoIterator<Item = Component>) {
        for candidate in more {
            self.positions.entry(candidate.name.clone()).or_default().push(self.all.len());
            self.all.push(Some(candidate));
        }
    }

    pub fn named(&self, name: &Name) -> impl Iterator<Item = &Component> {
        self.positions.get(name).into_iter().flatten().filter_map(|at| self.all[*at].as_ref())
    }

    #[cfg(feature = "testing")]
    pub fn names(&self) -> impl Iterator<Item = &Name> {
        self.all.iter().flatten().map(|candidate| &candidate.name)
    }

    /// Takes back one type's claim to a name.
    pub fn withdraw(&mut self, name: &Name, spec: &ComponentSpec) {
        if let Some(positions) = self.positions.get_mut(name) {
            positions.retain(|at| self.all[*at].take_if(|candidate| std::ptr::eq(candidate.spec, spec)).is_none());
        }
    }

    pub fn into_vec(self) -> Vec<Component> {
        self.all.into_iter().flatten().collect()
    }
}
