//! The record of what each generator wrote, by which an edited file is told from an untouched one.
//!
//! A hash is of the decoded text, so a checkout with other line endings is untouched. A line that
//! cannot be read, as after a merge, only makes its file count as the user's.

use std::collections::BTreeMap;
use std::fmt;

use sha2::{Digest, Sha256};

use super::File;
use crate::error::Result;
use crate::project::Project;

pub(super) const PATH: &str = ".seam-gen/files";
const HEADING: &str = "# What seam-gen wrote, so that it can tell which files you have edited since. Commit this file.";

pub(super) struct Manifest(BTreeMap<String, Entry>);

struct Entry {
    hash: String,
    generator: String,
}

impl Manifest {
    pub fn of(project: &Project) -> Result<Self> {
        let text = project.read(PATH)?.unwrap_or_default();
        let entry = |line: &str| {
            let (hash, rest) = line.split_once(' ').filter(|(hash, _)| hash.chars().all(|c| c.is_ascii_hexdigit()))?;
            let (generator, path) = rest.split_once(' ')?;
            Some((path.to_owned(), Entry { hash: hash.to_owned(), generator: generator.to_owned() }))
        };
        Ok(Self(text.lines().filter_map(entry).collect()))
    }

    pub fn into_authors(self) -> BTreeMap<String, String> {
        self.0.into_iter().map(|(path, entry)| (path, entry.generator)).collect()
    }

    pub fn author(&self, path: &str) -> Option<&str> {
        self.0.get(path).map(|entry| &*entry.generator)
    }

    /// Whether this is the text that was last generated there.
    pub fn has(&self, path: &str, text: &str) -> bool {
        self.0.get(path).is_some_and(|entry| entry.hash == hash(text))
    }

    /// Why `file` may not replace the text that is at its path.
    pub fn objection(&self, path: &str, file: &File, text: &str) -> Option<String> {
        match self.0.get(path) {
            None => Some("exists, and was not written by seam-gen".to_owned()),
            Some(entry) if entry.hash != hash(text) => Some("has been edited".to_owned()),
            Some(entry) if entry.generator != file.generator => Some(format!("was written by `{}`", entry.generator)),
            Some(_) => None,
        }
    }

    pub fn forget(&mut self, path: &str) {
        self.0.remove(path);
    }

    pub fn record(&mut self, path: &str, generator: &str, text: &str) {
        self.0.insert(path.to_owned(), Entry { hash: hash(text), generator: generator.to_owned() });
    }
}

impl fmt::Display for Manifest {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "{HEADING}")?;
        self.0.iter().try_for_each(|(path, entry)| writeln!(f, "{} {} {path}", entry.hash, entry.generator))
    }
}

fn hash(text: &str) -> String {
    Sha256::digest(text).iter().take(16).map(|byte| format!("{byte:02x}")).collect()
}
