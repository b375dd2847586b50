//! How one row holds several actions: as `view,comment`, or as the sum of their masks.

use crate::diagnostic::{Error, ErrorKind, Result};

/// The actions that a type declares, each with its mask if they have masks.
pub(super) struct Actions(pub &'static [(&'static str, Option<u64>)]);

/// The actions in one row.
#[derive(Clone, Default, PartialEq)]
pub(super) struct Held {
    pub names: Vec<String>,
    /// Bits that no action has today. They are kept, since another release may know them.
    unknown: u64,
}

impl Actions {
    pub const NONE: &'static Self = &Self(&[]);

    pub fn names(&self) -> Vec<String> {
        self.0.iter().map(|(name, _)| (*name).to_owned()).collect()
    }

    fn masks(&self) -> impl Iterator<Item = (&'static str, u64)> {
        self.0.iter().filter_map(|(name, mask)| Some((*name, (*mask)?)))
    }

    fn mask_of(&self, action: &str) -> Option<u64> {
        self.masks().find_map(|(name, mask)| (name == action).then_some(mask))
    }

    /// Fails for an action that a row could not hold, or that would be read back as others.
    pub fn check(&self, action: &str) -> Result<()> {
        let refuse = |why: String| Err(Error::new(ErrorKind::Validation, format!("The action {action:?} {why}.")));
        if self.masks().next().is_some() && self.mask_of(action).is_none() {
            return refuse(format!("has no mask; the target's actions are {}", self.names().join(", ")));
        }
        let is_number = action.parse::<u64>().is_ok();
        if action.is_empty() || is_number || action.trim() != action || action.contains(',') {
            return refuse("must be a name, with no comma and no space around it".to_owned());
        }
        Ok(())
    }

    /// A list is read even where there are masks, since it may be older than they are.
    pub fn read(&self, text: &str) -> Held {
        let mut held = Held::default();
        match text.trim().parse::<u64>().ok().filter(|_| self.masks().next().is_some()) {
            Some(sum) => {
                held.names.extend(self.masks().filter(|(_, mask)| sum & mask != 0).map(|(name, _)| name.to_owned()));
                held.unknown = self.masks().fold(sum, |rest, (_, mask)| rest & !mask);
            }
            None => text.split(',').map(str::trim).filter(|name| !name.is_empty()).for_each(|name| held.add(name)),
        }
        held
    }

    /// `None` if nothing is held.
    pub fn write(&self, held: &Held) -> Option<String> {
        if *held == Held::default() {
            return None;
        }
        let sum = held.names.iter().try_fold(held.unknown, |sum, name| Some(sum | self.mask_of(name)?));
        Some(sum.map_or_else(|| held.names.join(","), |sum| sum.to_string()))
    }
}

impl Held {
    pub fn add(&mut self, action: &str) {
        if !self.names.iter().any(|name| name == action) {
            self.names.push(action.to_owned());
        }
    }

    pub fn merge(&mut self, other: &Self) {
        other.names.iter().for_each(|name| self.add(name));
        self.unknown |= other.unknown;
    }
}
