//! Gives the problems in Rust code their source lines, where the files are still at hand.

use std::collections::HashMap;
use std::fs;
use std::path::Path;

use crate::diagnostic::{Place, Problem, Problems, Source};

/// Reads Rust files from projects' folders, each once.
pub(crate) struct Quotes<'a> {
    folders: Vec<&'a Path>,
    read: HashMap<String, Option<Source>>,
}

impl<'a> Quotes<'a> {
    pub fn new(folders: impl IntoIterator<Item = &'a Path>) -> Self {
        Self { folders: folders.into_iter().collect(), read: HashMap::new() }
    }

    pub fn add_to(&mut self, problems: &mut Problems) {
        for problem in std::mem::take(problems).iter() {
            let quoted = problem.place().and_then(|place| self.of(place)).map(|place| narrowed(place, problem));
            problems.push(quoted.iter().fold(problem.clone(), Problem::at));
        }
    }

    /// The same place in the file's text. `None` if it has that already, or the file is gone or no longer fits.
    pub fn of(&mut self, place: &Place) -> Option<Place> {
        let name = Some(place.file()).filter(|_| place.source().is_none())?;
        // The compiler names a file from the root of the workspace, which may lie above the project.
        let mut roots = self.folders.iter().flat_map(|folder| folder.ancestors());
        let read = || Some(Source::decode(name, &roots.find_map(|root| fs::read(root.join(name)).ok())?));
        let source = self.read.entry(name.to_owned()).or_insert_with(read).as_ref()?;
        let first = source.line(place.line());
        let start = first.offset() - (first.column() - 1);
        let (at, found) = first.excerpt()?.char_indices().nth(place.column().checked_sub(1)?)?;
        (first.line() == place.line() && !found.is_whitespace()).then(|| source.place(start + at))
    }
}

/// Moves from a marker or macro to the name in its string that the problem is about, or past a parameter's `_`.
fn narrowed(place: Place, problem: &Problem) -> Place {
    let text = place.source().map_or("", |source| &source.text()[place.offset()..]);
    let rest = text.lines().next().unwrap_or_default();
    let names: Vec<&str> = problem.what().split('`').skip(1).step_by(2).filter(|name| !name.is_empty()).collect();
    let bare = rest.trim_start_matches('_');
    if names.iter().any(|name| bare.starts_with(name)) {
        return place.after(rest.len() - bare.len());
    }
    let head = rest.find(|c: char| !(c.is_alphanumeric() || "_:!(=# ".contains(c)));
    let Some(quote) = head.filter(|at| rest[*at..].starts_with('"')).map(|at| place.after(at)) else { return place };
    let inside = |found: &Place| found.offset() > quote.offset() && found.line() == quote.line();
    names.iter().rev().map(|name| quote.seek(name)).find(inside).unwrap_or(place)
}
