//! The texts of one bundle in one locale.

use foldhash::HashMap;

use super::{Entry, Piece, fluent, markers};
use crate::config::{every_property, printable_place, read_properties};
use crate::diagnostic::{Problem, Problems, Source};

/// A key is exact, but for the prefix that Seam gave its own.
pub(crate) fn canonical_key(key: &str) -> &str {
    let is_seams = key.starts_with("org.jboss.seam.") || key.starts_with("org-jboss-seam-");
    if is_seams { &key["org.jboss.".len()..] } else { key }
}

/// Warns of each text in a `.properties` file that replaces an earlier one.
pub(super) fn report_repeated_keys(source: &Source, problems: &mut Problems) {
    let (properties, mut seen) = (every_property(source).unwrap_or_default(), HashMap::default());
    for property in &properties {
        if let Some(earlier) = seen.insert(canonical_key(&property.key), &property.place) {
            let problem = Problem::warning(format!("`{}` is set twice", property.key));
            let hint = format!("this replaces the text on line {}", earlier.line());
            problems.push(problem.at(&printable_place(&property.key, &property.place)).with_hint(hint));
        }
    }
}

#[derive(Default)]
pub(crate) struct Entries {
    properties: HashMap<String, Entry>,
    fluent: HashMap<String, Entry>,
}

impl Entries {
    /// Adds a `.properties` file, whose texts replace earlier ones.
    pub fn add_properties(&mut self, source: &Source, problems: &mut Problems) {
        for property in problems.keep(read_properties(source)).into_iter().flatten() {
            let pieces = problems.keep(markers::read(&property.value, &property.place));
            let entry = Entry { place: property.place, pieces: pieces.unwrap_or(vec![Piece::Text(property.value)]) };
            self.properties.insert(canonical_key(&property.key).to_owned(), entry);
        }
    }

    /// Adds a `.ftl` file, whose texts replace earlier ones and come before those of `.properties`.
    pub fn add_fluent(&mut self, source: &Source, problems: &mut Problems) {
        for (key, entry) in fluent::read(source, problems) {
            let place = entry.place.clone();
            if let Some(earlier) = self.fluent.insert(canonical_key(&key).to_owned(), entry)
                && earlier.place.file() == place.file()
            {
                let hint = format!("this replaces the text on line {}", earlier.place.line());
                problems.push(Problem::warning(format!("`{key}` is set twice")).at(&place).with_hint(hint));
            }
        }
    }

    pub(super) fn get(&self, key: &str) -> Option<&Entry> {
        let key = canonical_key(key);
        if self.fluent.is_empty() {
            return self.properties.get(key);
        }
        if !key.contains(['.', '_']) {
            return self.fluent.get(key).or_else(|| self.properties.get(key));
        }
        let dashed = |key: &str| key.replace('.', "-");
        let attribute = || key.rsplit_once('.').map(|(id, attribute)| format!("{}.{attribute}", dashed(id)));
        (self.fluent.get(key))
            .or_else(|| self.fluent.get(&dashed(key)))
            .or_else(|| self.fluent.get(&attribute()?))
            .or_else(|| self.properties.get(key))
            // A member's name cannot hold a dash.
            .or_else(|| self.fluent.get(&key.replace('_', "-")))
    }

    /// Fluent's terms are among them.
    pub fn iter(&self) -> impl Iterator<Item = (&str, &Entry)> {
        self.properties.iter().chain(&self.fluent).map(|(key, entry)| (key.as_str(), entry))
    }

    pub(super) fn keys(&self) -> impl Iterator<Item = &str> {
        self.properties.keys().chain(self.fluent.keys().filter(|key| !key.starts_with('-'))).map(String::as_str)
    }
}
