//! The two cookies of remember-me, as a page request brings and changes them.

use std::sync::{Arc, Mutex};
use std::time::Duration;

use crate::container::{Contexts, locked};

#[derive(Clone, Copy)]
pub(super) enum Kind {
    Username,
    Token,
}

/// For each kind, the name that is written, and Seam's, which is only read.
const NAMES: [[&str; 2]; 2] = [
    ["seam.security.username", "org.jboss.seam.security.username"],
    ["seam.security.authtoken", "org.jboss.seam.security.authtoken"],
];

/// A rollback undoes no change to them.
#[derive(Default)]
pub(crate) struct LoginCookies {
    sent: Vec<(&'static str, String)>,
    /// With a life of zero for a removal.
    changes: Mutex<Vec<(&'static str, String, Duration)>>,
}

impl LoginCookies {
    /// Keeps the cookie if it is one of these, and says whether it is.
    pub fn receive(&mut self, name: &str, value: &str) -> bool {
        let own = NAMES.into_iter().flatten().find(|own| *own == name);
        self.sent.extend(own.map(|own| (own, value.to_owned())));
        own.is_some()
    }

    /// The name, value and life of each cookie that the response is to set.
    pub fn take_changes(&self) -> Vec<(&'static str, String, Duration)> {
        std::mem::take(&mut locked(&self.changes))
    }

    /// There are none outside a page request.
    pub(super) fn of(contexts: &Contexts) -> Arc<Self> {
        contexts.locals().find().unwrap_or_default()
    }

    pub(super) fn were_sent(&self) -> bool {
        !self.sent.is_empty()
    }

    /// What the browser will have after this request.
    pub(super) fn get(&self, kind: Kind) -> Option<String> {
        let (names, changes) = (NAMES[kind as usize], locked(&self.changes));
        let changed = changes.iter().map(|(name, value, _)| (name, value));
        let all = changed.chain(self.sent.iter().map(|(name, value)| (name, value)));
        let found = names.iter().find_map(|wanted| all.clone().find(|(name, _)| *name == wanted));
        found.map(|(_, value)| value.clone()).filter(|value| !value.is_empty())
    }

    pub(super) fn set(&self, kind: Kind, value: &str, life: Duration) {
        self.remove(kind);
        let (mut changes, [name, _]) = (locked(&self.changes), NAMES[kind as usize]);
        changes.retain(|(changed, ..)| *changed != name);
        changes.push((name, value.to_owned(), life));
    }

    pub(super) fn remove(&self, kind: Kind) {
        let (mut changes, names) = (locked(&self.changes), NAMES[kind as usize]);
        changes.retain(|(name, ..)| !names.contains(name));
        let sent = names.into_iter().filter(|name| self.sent.iter().any(|(sent, _)| sent == name));
        changes.extend(sent.map(|name| (name, String::new(), Duration::ZERO)));
    }
}
