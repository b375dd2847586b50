//! One source of settings: a file, the environment or a list of pairs.

use std::collections::BTreeMap;

use super::secret::{is_secret, printable_place};
use super::{Property, Setting, environment};
use crate::diagnostic::{Place, Problem};
use crate::reflect::Name;

/// The key by which a source changes its own ordinal.
pub(super) const ORDINAL_KEY: &str = "config_ordinal";

#[derive(Clone)]
pub(super) struct Layer {
    pub name: String,
    pub ordinal: i32,
    pub kind: Kind,
    /// By variable for the environment, and otherwise by the key's canonical spelling.
    pub entries: BTreeMap<String, Entry>,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    /// Handed over by the application or a library.
    Given,
    /// Found in the configuration folder.
    DroppedIn,
    Environment,
}

#[derive(Clone)]
pub(super) struct Entry {
    /// The key or variable as its source spells it.
    pub written: String,
    pub value: String,
    pub place: Option<Place>,
}

impl Layer {
    pub fn new(name: String, ordinal: i32, kind: Kind, entries: impl Iterator<Item = Entry>) -> Self {
        let entries = entries.map(|entry| (Name::new(&entry.written).to_string(), entry)).collect();
        Self { name, ordinal, kind, entries }
    }

    pub fn environment(ordinal: i32, variables: impl Iterator<Item = Entry>) -> Self {
        let mut entries: BTreeMap<_, _> = variables.map(|entry| (entry.written.clone(), entry)).collect();
        for (conventional, ours) in environment::CONVENTIONAL {
            if let Some(entry) = entries.remove(conventional) {
                entries.entry(ours.to_owned()).or_insert(entry);
            }
        }
        entries.retain(|variable, _| environment::is_ours(variable));
        Self { name: "environment".into(), ordinal, kind: Kind::Environment, entries }
    }

    pub fn entry(&self, key: &str) -> Option<&Entry> {
        match self.kind {
            _ if self.entries.is_empty() => None,
            Kind::Environment => environment::variables(key).iter().find_map(|variable| self.entries.get(variable)),
            Kind::Given | Kind::DroppedIn => self.entries.get(Name::new(key).as_str()),
        }
    }

    /// The value of `entry`, which is this source's answer for `key`.
    pub fn read<T: Setting>(&self, key: &str, entry: &Entry) -> Result<T, Problem> {
        T::from_setting(&entry.value).ok_or_else(|| {
            let spelling = if entry.written == key { String::new() } else { format!(" (`{}`)", entry.written) };
            let found = match entry.value.as_str() {
                "" => ", but is empty".to_owned(),
                _ if is_secret(key) => String::new(),
                value => format!(", but is `{value}`"),
            };
            let what = format!("the setting `{key}` from {}{spelling} must be {}{found}", self.name, T::expected());
            match &entry.place {
                Some(place) => Problem::error(what).at(&printable_place(key, place)),
                None => Problem::error(what),
            }
        })
    }
}

impl From<Property> for Entry {
    fn from(property: Property) -> Self {
        Self { written: property.key, value: property.value, place: Some(property.place) }
    }
}

impl<K: Into<String>, V: Into<String>> From<(K, V)> for Entry {
    fn from((key, value): (K, V)) -> Self {
        Self { written: key.into(), value: value.into(), place: None }
    }
}
