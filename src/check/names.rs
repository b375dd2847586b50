//! What to say of a name that nothing is known to supply.

use std::collections::BTreeSet;

use crate::diagnostic::{Problem, misspelling_of, suggest};
use crate::reflect::Name;

/// Names that code passes as text, as far as they are known.
#[derive(Default)]
pub(super) struct Names {
    exact: BTreeSet<Name>,
    prefixes: Vec<Name>,
    /// Whether there may be any others.
    pub is_open: bool,
}

impl Names {
    /// A final `*` stands for any rest.
    pub fn add(&mut self, pattern: &str) {
        match pattern.strip_suffix('*').map(|prefix| prefix.trim_end_matches(['_', '-'])) {
            Some("") => self.is_open = true,
            Some(prefix) => self.prefixes.push(Name::new(prefix)),
            None => drop(self.exact.insert(Name::new(pattern))),
        }
    }

    pub fn has(&self, name: &Name) -> bool {
        self.exact.contains(name) || self.prefixes.iter().any(|prefix| name.as_str().starts_with(prefix.as_str()))
    }

    pub fn iter(&self) -> impl Iterator<Item = &Name> {
        self.exact.iter()
    }
}

/// A name that was not found.
pub(super) struct Missing<'a> {
    pub what: String,
    pub written: &'a str,
    /// Whether it could exist unknown to the check.
    pub is_in_doubt: bool,
    /// The hint for when no known name is close.
    pub advice: &'a str,
}

impl Missing<'_> {
    /// A name that is one slip from a known one is an error. Any other may just not be written yet,
    /// and is a warning. Doubt makes each one step milder.
    pub fn judge<S: AsRef<str>>(self, known: &[S]) -> Option<Problem> {
        self.judge_after("", known)
    }

    /// As [`Self::judge`], where only what follows `start` is compared. A guess is given whole.
    pub fn judge_after<S: AsRef<str>>(self, start: &str, known: &[S]) -> Option<Problem> {
        let near = misspelling_of(self.written, known).map(|name| format!("did you mean `{start}{name}`?"));
        match (near, self.is_in_doubt) {
            (Some(hint), false) => Some(Problem::error(self.what).with_hint(hint)),
            (Some(hint), true) => Some(Problem::warning(self.what).with_hint(hint)),
            (None, false) => {
                let guess =
                    Some(suggest(self.written, known)).filter(|hint| hint.ends_with('?') || self.advice.is_empty());
                let guess = guess.map(|hint| hint.replace(" `", &format!(" `{start}")));
                Some(Problem::warning(self.what).with_hint(guess.unwrap_or_else(|| self.advice.to_owned())))
            }
            (None, true) => None,
        }
    }
}
