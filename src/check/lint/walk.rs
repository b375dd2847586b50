//! Finds the files under the paths that were given, and the application that each belongs to.
//!
//! Each real file and folder is visited once, however many links and arguments lead to it.

use std::collections::{BTreeMap, HashSet};
use std::path::{Path, PathBuf};
use std::{fs, io};

use super::kind;
use crate::app::is_stray;
use crate::diagnostic::{Problem, Problems};
use crate::xml;

const BUILD_FILES: [&str; 5] = ["build.gradle", "build.gradle.kts", "build.xml", "cargo.toml", "pom.xml"];
const ALWAYS_BUILT: [&str; 4] = ["exploded-archives", "node_modules", "target", "test-build"];
/// These hold copies only beside a build file. Elsewhere they may be folders of views.
const OFTEN_BUILT: [&str; 5] = ["bin", "build", "classes", "dist", "out"];
const APPLICATION_MARKS: [&str; 3] = ["components.xml", "pages.xml", "web-inf"];

pub(super) struct File {
    pub path: PathBuf,
    /// Its own name, in lower case.
    pub name: String,
    /// Whether it was asked for by name, rather than found in a folder.
    pub is_named: bool,
    /// The folder of its application.
    pub application: PathBuf,
}

impl File {
    pub fn label(&self) -> String {
        self.path.display().to_string()
    }
}

/// The files that may be of interest, by application. Those with one of `suffixes` are a library's.
pub(super) fn applications(
    paths: &[PathBuf],
    suffixes: &[&str],
    problems: &mut Problems,
) -> BTreeMap<PathBuf, Vec<File>> {
    let mut walk = Walk { seen: HashSet::new(), found: BTreeMap::new(), suffixes, problems };
    let (folders, files): (Vec<_>, Vec<_>) = paths.iter().partition(|path| path.is_dir());
    for path in files {
        let folder = path.parent().unwrap_or(path);
        let above = folder.parent().filter(|_| is_meta_folder(folder));
        walk.file(path.clone(), above.unwrap_or(folder), true);
    }
    folders.into_iter().for_each(|folder| walk.folder(folder));
    walk.found
}

/// Whether an application keeps its XML there, apart from its other files.
pub(super) fn is_meta_folder(folder: &Path) -> bool {
    ["web-inf", "meta-inf", "components"].contains(&lower_name(folder).as_str())
}

pub(super) fn lower_name(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().to_lowercase()
}

/// A whole file, unless it is too large.
pub(super) fn read(path: &Path) -> Result<Vec<u8>, Problem> {
    let bytes = xml::read_start(path, xml::LARGEST + 1).map_err(|error| unreadable(path, &error))?;
    xml::check_size(&path.display().to_string(), &bytes)?;
    Ok(bytes)
}

pub(super) fn unreadable(path: &Path, error: &io::Error) -> Problem {
    Problem::error(format!("cannot read `{}`: {error}", path.display()))
}

/// What a folder holds, sorted and without hidden entries and editors' copies.
pub(super) fn list(folder: &Path) -> io::Result<Vec<PathBuf>> {
    let listed = if folder.as_os_str().is_empty() { Path::new(".") } else { folder };
    let names = fs::read_dir(listed)?.map(|entry| Ok(entry?.file_name())).collect::<io::Result<Vec<_>>>()?;
    let visible = names.iter().filter(|name| !is_stray(name));
    let mut paths: Vec<_> = visible.map(|name| folder.join(name)).collect();
    paths.sort();
    Ok(paths)
}

struct Walk<'a> {
    seen: HashSet<PathBuf>,
    found: BTreeMap<PathBuf, Vec<File>>,
    suffixes: &'a [&'a str],
    problems: &'a mut Problems,
}

impl Walk<'_> {
    /// The real path, the first time that it is met.
    fn visit(&mut self, path: &Path) -> Option<PathBuf> {
        let real = self.problems.keep(path.canonicalize().map_err(|error| unreadable(path, &error)))?;
        self.seen.insert(real.clone()).then_some(real)
    }

    fn file(&mut self, path: PathBuf, application: &Path, is_named: bool) {
        let name = lower_name(&path);
        let may_be_ours = self.suffixes.iter().chain(&[".xml"]).any(|suffix| name.ends_with(suffix));
        let is_wanted = is_named || kind::is_expected(&name) || (may_be_ours && path.is_file());
        if !is_wanted || self.visit(&path).is_none() {
            return;
        }
        // Opening a pipe would wait for ever.
        if !path.is_file() {
            return self.problems.push(unreadable(&path, &io::Error::other("it is not a regular file")));
        }
        let file = File { path, name, is_named, application: application.to_owned() };
        self.found.entry(application.to_owned()).or_default().push(file);
    }

    /// An application is the innermost folder with a build file, or else the outermost with Seam's XML.
    fn folder(&mut self, top: &Path) {
        let real_top = top.canonicalize().unwrap_or_default();
        let mut waiting = vec![(top.to_owned(), None::<PathBuf>)];
        while let Some((folder, mut application)) = waiting.pop() {
            let leads_up = |real: &PathBuf| *real != real_top && real_top.starts_with(real);
            if folder.canonicalize().is_ok_and(|real| leads_up(&real)) || self.visit(&folder).is_none() {
                continue;
            }
            let entries = self.problems.keep(list(&folder).map_err(|error| unreadable(&folder, &error)));
            let entries = entries.unwrap_or_default();
            let holds = |names: &[&str]| entries.iter().any(|entry| names.contains(&lower_name(entry).as_str()));
            let is_project = holds(&BUILD_FILES);
            if is_project || (application.is_none() && holds(&APPLICATION_MARKS)) {
                application = Some(folder);
            }
            let (folders, files): (Vec<_>, Vec<_>) = entries.into_iter().partition(|entry| entry.is_dir());
            files.into_iter().for_each(|file| self.file(file, application.as_deref().unwrap_or(top), false));
            let is_built = |name: &str| ALWAYS_BUILT.contains(&name) || (is_project && OFTEN_BUILT.contains(&name));
            let sources = folders.into_iter().rev().filter(|folder| !is_built(&lower_name(folder)));
            waiting.extend(sources.map(|folder| (folder, application.clone())));
        }
    }
}
