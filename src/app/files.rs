//! Gathers the files of the framework, the libraries and the application, in that order.

use std::collections::BTreeMap;
use std::fs;
use std::path::PathBuf;
use std::sync::OnceLock;
use std::time::SystemTime;

use actix_web::web::Bytes;

use super::Module;
use super::folder::{self, FILES, FOLDERS};
use crate::check::Quotes;
use crate::config::{Config, Stage};
use crate::diagnostic::{Problem, Problems, Source};
use crate::xml::{self, Element};

/// The settings that put another file in the place of one of the application's.
const REPLACEABLE: [(&str, &str); 2] = [("pages.xml", "pages.file"), ("components.xml", "components.file")];

pub(super) struct File {
    /// Its path within a project.
    pub name: String,
    /// What a problem calls it.
    label: String,
    pub bytes: Bytes,
}

impl File {
    pub fn text(&self) -> Source {
        Source::decode(&self.label, &self.bytes)
    }

    pub fn xml(&self, problems: &mut Problems) -> Option<Element> {
        problems.keep(xml::read(&self.label, &self.bytes))
    }

    /// Whether it is the application's, and no library's.
    pub fn is_own(&self) -> bool {
        !self.label.starts_with('<')
    }

    pub fn is_built_in(&self) -> bool {
        self.label.starts_with("<seam>/")
    }

    pub fn ignored(&self, why: &str) -> Problem {
        Problem::warning(format!("`{}` is ignored", self.label)).with_hint(why)
    }
}

/// Differs after any file on disk is added, removed or saved.
pub(super) type Fingerprint = BTreeMap<String, Option<(SystemTime, u64)>>;

/// Where an application's files come from.
pub(super) struct Project {
    /// The framework comes first.
    pub libraries: Vec<Module>,
    pub own: Module,
    /// Read in place of the application's embedded files.
    folder: Option<PathBuf>,
    replacements: Vec<(&'static str, &'static str, PathBuf)>,
    /// The listed page files that lie beside a replaced `pages.xml`, by their names.
    beside: OnceLock<Vec<(String, PathBuf)>>,
}

impl Project {
    pub fn new(own: Module, added: Vec<Module>, problems: &mut Problems) -> Self {
        let mut libraries = vec![Module::built_in()];
        libraries.extend(added);
        let mut folder = own.folder.clone().filter(|_| own.embedded.is_empty());
        if let Some(missing) = folder.take_if(|folder| !folder.is_dir()).filter(|_| cfg!(debug_assertions)) {
            let problem = Problem::error(format!("the project's folder `{}` is missing", missing.display()));
            problems.push(problem.with_hint("a debug build reads its files from there; a release build embeds them"));
        }
        let project = Self { libraries, own, folder, replacements: Vec::new(), beside: OnceLock::new() };
        for name in project.modules().flat_map(|module| module.given.keys()).filter(|name| !has_a_use(name)) {
            let hint = format!("it has `{}`, and the folders `{}`", FILES.join("`, `"), FOLDERS.join("`, `"));
            problems.push(Problem::error(format!("a project has no place for the file `{name}`")).with_hint(hint));
        }
        project
    }

    /// Applies the settings that say where files come from.
    pub fn follow(&mut self, config: &Config) {
        if config.stage() == Stage::Development {
            self.folder = self.own.folder.clone().filter(|folder| folder.is_dir());
        }
        let replacement = |(name, key)| Some((name, key, config.get(key).ok()??));
        self.replacements = REPLACEABLE.into_iter().filter_map(replacement).collect();
    }

    /// Looks for each named file at its path from the folder of `pages.file`, if that is set.
    pub fn look_beside_pages<'a>(&self, files: impl Iterator<Item = (&'a str, &'a str)>) {
        if let Some((.., main)) = self.replacements.iter().find(|(name, ..)| *name == "pages.xml") {
            self.beside
                .get_or_init(|| files.map(|(name, path)| (name.to_owned(), main.with_file_name(path))).collect());
        }
    }

    pub fn modules(&self) -> impl Iterator<Item = &Module> {
        self.libraries.iter().chain([&self.own])
    }

    /// Every module's files whose names are `wanted`. A later one overrides an earlier one.
    pub fn read(&self, wanted: impl Fn(&str) -> bool, problems: &mut Problems) -> Vec<File> {
        let mut files: Vec<File> = self.libraries.iter().flat_map(|library| library.files(&wanted)).collect();
        files.extend(self.read_own(wanted, problems));
        files
    }

    pub fn read_own(&self, wanted: impl Fn(&str) -> bool, problems: &mut Problems) -> Vec<File> {
        let mut files = BTreeMap::new();
        let mut add = |name: &str, label: String, bytes: Bytes| {
            files.insert(name.to_owned(), File { name: name.to_owned(), label, bytes })
        };
        for (name, bytes) in self.own.held(self.folder.is_none()).into_iter().filter(|(name, _)| wanted(name)) {
            add(name, name.to_owned(), bytes);
        }
        for (name, path) in problems.keep(self.on_disk()).into_iter().flatten().filter(|(name, _)| wanted(name)) {
            let setting = self.replacements.iter().find(|(replaced, ..)| *replaced == name).map(|(_, key, _)| key);
            let hint = setting.map(|key| format!("the setting `{key}` names this file")).unwrap_or_default();
            let label = if setting.is_some() { path.display().to_string() } else { name.clone() };
            // The XML reader refuses a file that is too large, and need not see all of it for that.
            let is_ours = ["pages.xml", "components.xml", ".page.xml", ".component.xml"].map(|end| name.ends_with(end));
            let is_bounded = is_ours.contains(&true) && !name.starts_with("static/");
            let read = if is_bounded { xml::read_start(&path, xml::LARGEST + 1) } else { fs::read(&path) };
            if let Some(bytes) = problems.keep(read.map_err(|error| folder::unreadable(&path, &error).with_hint(hint)))
            {
                add(&name, label, bytes.into());
            }
        }
        files.into_values().collect()
    }

    /// Gives the problems in Rust code their source lines, where those can be read.
    pub fn quote(&self, problems: &mut Problems) {
        // Not the framework's folder, where a file of the same name would be another.
        let modules = [&self.own].into_iter().chain(self.libraries.iter().skip(1));
        Quotes::new(modules.filter_map(|module| module.folder.as_deref())).add_to(problems);
    }

    pub fn fingerprint(&self) -> Fingerprint {
        let state = |path: PathBuf| fs::metadata(path).ok().and_then(|file| Some((file.modified().ok()?, file.len())));
        self.on_disk().into_iter().flatten().map(|(name, path)| (name, state(path))).collect()
    }

    /// The application's files that are read from disk.
    fn on_disk(&self) -> Result<BTreeMap<String, PathBuf>, Problem> {
        let mut paths = BTreeMap::new();
        if let Some(root) = &self.folder {
            let names = folder::list(root)?.into_iter().filter(|name| !self.own.given.contains_key(name));
            paths.extend(names.map(|name| (name.clone(), root.join(name))));
        }
        paths.extend(self.replacements.iter().map(|(name, _, path)| (name.to_string(), path.clone())));
        paths.extend(self.beside.get().into_iter().flatten().filter(|(_, path)| path.is_file()).cloned());
        Ok(paths)
    }
}

impl Module {
    /// Its files as a library, labelled so that they are not taken for the application's.
    pub(super) fn files(&self, wanted: impl Fn(&str) -> bool) -> Vec<File> {
        let file = |(name, bytes): (&str, Bytes)| File {
            name: name.to_owned(),
            label: format!("<{}>/{name}", self.path),
            bytes,
        };
        self.held(true).into_iter().filter(|(name, _)| wanted(name)).map(file).collect()
    }

    /// The files that are in memory.
    fn held(&self, with_embedded: bool) -> BTreeMap<&str, Bytes> {
        let embedded =
            self.embedded.iter().filter(|_| with_embedded).map(|(name, bytes)| (*name, Bytes::from_static(bytes)));
        embedded.chain(self.given.iter().map(|(name, bytes)| (name.as_str(), bytes.clone()))).collect()
    }
}

fn has_a_use(name: &str) -> bool {
    FILES.contains(&name) || name.split_once('/').is_some_and(|(folder, _)| FOLDERS.contains(&folder))
}
