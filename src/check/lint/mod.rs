//! Checks Seam's kinds of file without an application, with the loaders that an application uses.
//!
//! What Seam would have loaded is never an error. A name that only the application can supply is
//! no problem either: it goes into that application's [`Port`].

mod bundles;
mod components;
mod counterparts;
mod kind;
mod leniency;
mod pages;
mod port;
mod properties;
#[cfg(test)]
mod schemas;
mod tokens;
mod walk;

use std::collections::HashMap;
use std::path::{Path, PathBuf};

pub use port::Port;

use super::whole::Linter;
use crate::container::Container;
use crate::diagnostic::{Place, Problem, Problems};
use crate::pages::ViewId;
use crate::{Module, xml};
use bundles::Bundles;
use kind::Kind;
use walk::File;

const MOST_PER_FILE: usize = 500;

/// Checks `pages.xml`, `*.page.xml`, `components.xml`, `*.component.xml`, `.properties` and `.ftl`
/// files, or folders of them. It is what `seam-gen lint` runs.
///
/// ```
/// let found = seam::check::lint(["no/such/folder"]);
/// assert!(found.problems.has_errors());
/// ```
pub fn lint(paths: impl IntoIterator<Item = impl AsRef<Path>>) -> Lint {
    lint_with(paths, &[])
}

/// As [`lint`], knowing the components of some libraries and the files that they lint.
pub fn lint_with(paths: impl IntoIterator<Item = impl AsRef<Path>>, libraries: &[Module]) -> Lint {
    let paths: Vec<PathBuf> = paths.into_iter().map(|path| path.as_ref().to_owned()).collect();
    lint_all(&paths, libraries)
}

/// What [`lint`] found.
#[derive(Debug, Default)]
#[non_exhaustive]
pub struct Lint {
    /// By application, file and line.
    pub problems: Problems,
    /// One for each application that has something to report.
    pub ports: Vec<Port>,
    /// How many files were checked.
    pub files: usize,
    /// The jPDL files, which are recognised and left to whoever has a loader for them.
    pub unread: Vec<PathBuf>,
}

/// Whether every application has a component or variable of this name.
pub(crate) fn is_built_in(name: &str) -> bool {
    thread_local! {
        static BUILT_IN: Container = components::built_in(&[]);
    }
    BUILT_IN.with(|built_in| port::is_provided(&crate::Name::new(name), built_in))
}

fn lint_all(paths: &[PathBuf], libraries: &[Module]) -> Lint {
    let mut lint = Lint::default();
    let built_in = components::built_in(&libraries.iter().map(|library| library.path).collect::<Vec<_>>());
    let linters: Vec<_> = libraries.iter().flat_map(|library| library.knowledge.linters.clone()).collect();
    let suffixes: Vec<_> = linters.iter().map(|(suffix, _)| *suffix).collect();
    for (folder, files) in walk::applications(paths, &suffixes, &mut lint.problems) {
        let (port, bundles) = (Port::new(&folder), Bundles::among(&files));
        let mut run = Run { built_in: &built_in, files: &files, views: HashMap::new(), bundles, port, lint: &mut lint };
        // The XML comes first, because it names bundles.
        let (properties, xml): (Vec<_>, Vec<_>) = files.iter().partition(|file| bundles::stem(file).is_some());
        xml.into_iter().chain(properties).for_each(|file| run.check(file, &linters));
        let port = run.port;
        lint.ports.extend(port.finish());
    }
    if lint.files == 0 && lint.unread.is_empty() && lint.problems.is_empty() {
        lint.problems.push(Problem::warning("there is no file to check").with_hint(kind::KNOWN));
    }
    lint
}

/// The check of one application's files.
struct Run<'a> {
    built_in: &'a Container,
    files: &'a [File],
    /// Where each view is described, and whether that is a `*.page.xml`.
    views: HashMap<ViewId, (Place, bool)>,
    bundles: Bundles,
    port: Port,
    lint: &'a mut Lint,
}

impl Run<'_> {
    fn check(&mut self, file: &File, linters: &[(&str, Linter)]) {
        let mut found = Problems::default();
        if let Some((_, linter)) = linters.iter().find(|(suffix, _)| file.name.ends_with(suffix)) {
            let Some(problems) = linter(&file.path, file.is_named) else { return };
            self.lint.files += 1;
            found = problems;
        } else if let Err(problem) =
            Kind::of(file).and_then(|kind| kind.map(|kind| self.read(file, kind, &mut found)).transpose())
        {
            found.push(problem);
        }
        let mut found: Vec<Problem> = found.iter().filter(|problem| self.port.is_news(problem)).cloned().collect();
        found.sort_by_key(|problem| problem.place().map(Place::offset));
        if found.len() > MOST_PER_FILE {
            // Errors are kept first, so that the exit code is right.
            found.sort_by_key(Problem::is_warning);
            let what = format!("`{}` has {} more problems", file.label(), found.len() - MOST_PER_FILE);
            found.truncate(MOST_PER_FILE);
            found.push(Problem::warning(what));
        }
        found.into_iter().for_each(|problem| self.lint.problems.push(problem));
    }

    fn read(&mut self, file: &File, kind: Kind, found: &mut Problems) -> Result<(), Problem> {
        if kind == Kind::Jpdl {
            self.lint.unread.push(file.path.clone());
            return Ok(());
        }
        if kind == Kind::Properties && !properties::is_settings(file) && !self.bundles.includes(file) {
            let what = format!("`{}` is skipped, because it seems to hold another tool's settings", file.label());
            let hint = "if it is a bundle, put it in a folder called `messages`";
            return if file.is_named { Err(Problem::warning(what).with_hint(hint)) } else { Ok(()) };
        }
        // FreeMarker's templates end in `.ftl` too, and Java applications have many.
        if kind == Kind::Fluent && !file.is_named && !self.bundles.is_certain(file) {
            return Ok(());
        }
        self.lint.files += 1;
        let bytes = walk::read(&file.path)?;
        if kind == Kind::Properties {
            self.properties(file, &bytes, found);
            return Ok(());
        }
        if kind == Kind::Fluent {
            self.fluent(file, &bytes, found);
            return Ok(());
        }
        let root = xml::read(&file.label(), &bytes)?;
        self.bundles.note(&root);
        match kind {
            Kind::Pages => self.pages(file, root, found),
            _ => self.components(file, &root, found),
        }
        Ok(())
    }
}
