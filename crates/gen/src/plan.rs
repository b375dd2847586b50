//! What a generator wants to change, gathered before anything is written.
//!
//! A plan has whole files, which belong to one generator, and edits of files that all share. It is
//! written completely or not at all, and it replaces a file only if that is as its generator left it.

mod edits;
mod encoding;
mod format;
mod items;
mod manifest;
mod resolve;
mod write;

use std::collections::{BTreeMap, BTreeSet};

use clap::ArgMatches;

use self::manifest::Manifest;
use self::resolve::Resolved;
pub use self::write::replace_privately;
use crate::cli;
use crate::error::{Error, Result};
use crate::project::Project;

const MIGRATIONS: &str = "src/migrations";

pub struct Plan {
    project: Project,
    generator: String,
    files: BTreeMap<String, File>,
    items: BTreeMap<String, Vec<String>>,
    edits: BTreeMap<String, Vec<Edit>>,
    /// Folders, each with the generator whose earlier files in it are no longer wanted.
    renewed: Vec<(String, String)>,
    deleted: Vec<String>,
    components: BTreeSet<String>,
    /// What is wrong with the plan itself.
    faults: Vec<String>,
    otherwise: Option<String>,
    next: Vec<String>,
}

struct File {
    text: String,
    generator: String,
    kind: Kind,
}

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    /// An edited one is a clash.
    Generated,
    /// Any that exists stays.
    Initial,
    /// Only its owner may read it, and the manifest leaves it out.
    Secret,
}

type Edit = Box<dyn Fn(&str) -> Result<String>>;

impl Plan {
    pub fn new(project: &Project, generator: &str) -> Self {
        Self {
            project: project.clone(),
            generator: generator.to_owned(),
            files: BTreeMap::new(),
            items: BTreeMap::new(),
            edits: BTreeMap::new(),
            renewed: Vec::new(),
            deleted: Vec::new(),
            components: BTreeSet::new(),
            faults: Vec::new(),
            otherwise: None,
            next: Vec::new(),
        }
    }

    /// Names the generator of the files that follow.
    pub fn generator(&mut self, name: &str) {
        name.clone_into(&mut self.generator);
    }

    pub fn file(&mut self, path: impl Into<String>, text: impl Into<String>) {
        self.add(path.into(), text.into(), Kind::Generated);
    }

    /// A file that is the user's once it exists.
    pub fn file_if_absent(&mut self, path: impl Into<String>, text: impl Into<String>) {
        self.add(path.into(), text.into(), Kind::Initial);
    }

    pub fn secret_file(&mut self, path: impl Into<String>, text: impl Into<String>) {
        self.add(path.into(), text.into(), Kind::Secret);
    }

    fn add(&mut self, path: String, text: String, kind: Kind) {
        if path.split('/').any(|part| matches!(part, "" | "." | "..") || part.contains(['\\', ':', '\n'])) {
            self.faults.push(format!("`{path}` is not a path within the project"));
        } else if self.files.get(&path).is_some_and(|known| known.text != text) {
            self.faults.push(format!("`{path}` would be written twice"));
        } else {
            self.files.insert(path, File { text, generator: self.generator.clone(), kind });
        }
    }

    /// Deletes the untouched files that this generator wrote below a folder, and that the plan no longer has.
    pub fn renew(&mut self, folder: &str) {
        self.renewed.push((folder.to_owned(), self.generator.clone()));
    }

    /// Deletes a file that the plan makes needless. One that is not as a generator left it is a clash.
    pub fn delete(&mut self, path: &str) {
        self.deleted.push(path.to_owned());
    }

    /// Changes a shared file, which is empty if it is absent. A second run must change nothing.
    pub fn edit(&mut self, path: &str, change: impl Fn(&str) -> Result<String> + 'static) {
        self.edits.entry(path.to_owned()).or_default().push(Box::new(change));
    }

    /// Adds a `mod` or `use` line to a Rust file.
    pub fn item(&mut self, path: &str, item: &str) {
        self.items.entry(path.to_owned()).or_default().push(item.to_owned());
    }

    /// Adds a module to the project's one test binary.
    pub fn test(&mut self, module: &str, text: impl Into<String>) {
        if matches!(module, "main" | "support") {
            self.faults.push(format!("`tests/it/{module}.rs` is shared by all tests"));
        }
        self.file(format!("tests/it/{module}.rs"), text);
        self.item("tests/it/main.rs", &format!("mod {module};"));
    }

    pub fn menu(&mut self, label: &str, view: &str) {
        let (label, view) = (label.to_owned(), view.to_owned());
        self.edit("templates/_menu.html", move |text| Ok(edits::menu(text, &label, &view)));
    }

    /// Adds a text to the bundle, unless that has the key.
    pub fn message(&mut self, key: &str, value: &str) {
        let (key, value) = (key.to_owned(), value.to_owned());
        self.edit("messages/messages.properties", move |text| Ok(edits::message(text, &key, &value)));
    }

    /// Adds a migration after all others. `source` gets its module's name, such as `m0001_create_product`.
    pub fn migration(&mut self, name: &str, source: impl FnOnce(&str) -> Result<String>) -> Result<()> {
        let paths = self.files(MIGRATIONS)?;
        let numbered = paths.iter().filter_map(|path| {
            let file = path.strip_prefix(MIGRATIONS)?.strip_prefix("/m")?;
            let (number, name) = file.strip_suffix(".rs")?.split_once('_')?;
            Some((number.parse::<u32>().ok()?, name))
        });
        let known = numbered.clone().find(|(_, known)| *known == name).map(|(number, _)| number);
        let number = known.unwrap_or_else(|| numbered.map(|(number, _)| number.saturating_add(1)).max().unwrap_or(1));
        let module = format!("m{number:04}_{name}");
        self.file(format!("{MIGRATIONS}/{module}.rs"), source(&module)?);
        let list = format!("{MIGRATIONS}/mod.rs");
        self.item(&list, &format!("mod {module};"));
        self.edit(&list, move |text| edits::migration(text, &module));
        Ok(())
    }

    /// Adds a dependency, or the features that it lacks.
    pub fn dependency(&mut self, name: &str, version: &str, features: &[&str]) {
        let (name, version) = (name.to_owned(), version.to_owned());
        let features: Vec<String> = features.iter().map(|feature| feature.to_string()).collect();
        self.edit("Cargo.toml", move |text| edits::dependency(text, &name, &version, &features));
    }

    /// Claims a component's name, which must be neither built in nor declared in a file that stays.
    pub fn component(&mut self, name: &str) {
        self.components.insert(seam::Name::new(name).to_string());
    }

    /// A file as planned, or else as on disk. Edits do not show.
    pub fn read(&self, path: &str) -> Result<Option<String>> {
        match self.files.get(path) {
            Some(file) if file.kind == Kind::Initial => Ok(self.project.read(path)?.or(Some(file.text.clone()))),
            Some(file) => Ok(Some(file.text.clone())),
            None => self.project.read(path),
        }
    }

    /// The files below a folder, planned or on disk.
    pub fn files(&self, folder: &str) -> Result<Vec<String>> {
        let start = format!("{}/", folder.trim_end_matches('/'));
        let planned = self.files.keys().filter(|path| path.starts_with(&start)).cloned();
        Ok(planned.chain(self.project.files(folder)?).collect::<BTreeSet<_>>().into_iter().collect())
    }

    /// Whether a file exists and is not as a generator left it.
    pub fn is_edited(&self, path: &str) -> Result<bool> {
        let manifest = Manifest::of(&self.project)?;
        Ok(self.project.read(path)?.is_some_and(|text| !manifest.has(path, &text)))
    }

    /// The generator of each file that one has written.
    pub fn authors(&self) -> Result<BTreeMap<String, String>> {
        Ok(Manifest::of(&self.project)?.into_authors())
    }

    /// A command that works, to show with a refusal.
    pub fn otherwise(&mut self, command: impl Into<String>) {
        self.otherwise = Some(command.into());
    }

    pub fn next(&mut self, step: impl Into<String>) {
        self.next.push(step.into());
    }

    /// Writes it, as the flags of [`cli::generator`] say, and prints what changed.
    pub fn apply(self, arguments: &ArgMatches) -> Result<()> {
        let is_dry = arguments.get_flag("dry-run");
        let _turn = write::wait_for_turn(self.project.root());
        let Resolved { changes, manifest, unchanged, notes } = self.resolve(arguments.get_flag("force"))?;
        if !is_dry {
            write::all(self.project.root(), changes.iter().chain(&manifest))?;
        }
        for change in &changes {
            cli::say(format_args!("{:>9}  {}", change.verb, change.path));
        }
        notes.iter().for_each(cli::note);
        match (changes.len(), unchanged) {
            (0, _) => cli::say("Everything is up to date."),
            (_, 0) => {}
            (_, 1) => cli::say("1 other file is up to date."),
            (_, count) => cli::say(format_args!("{count} other files are up to date.")),
        }
        if is_dry {
            cli::say("\nThis was a dry run, so nothing was written.");
        } else if !self.next.is_empty() {
            cli::say(format_args!("\nNext:\n  {}", self.next.join("\n  ")));
        }
        Ok(())
    }

    fn refusal(&self, reasons: &[String], can_force: bool) -> Error {
        let list: String = reasons.iter().map(|reason| format!("\n  {reason}")).collect();
        let mut error = Error::new(format!("nothing was written, because:{list}"));
        if let Some(command) = &self.otherwise {
            error = error.hint(format!("this works: {command}"));
        }
        if can_force { error.hint("`--force` overwrites these files") } else { error }
    }
}
