//! Gathers the sources of an application's settings.
//!
//! The order of calls matters only between sources of one ordinal, where the later wins. A source
//! that cannot be read is reported and left out, so that one run shows every problem.

use std::path::{Path, PathBuf};
use std::{fs, io};

use super::layer::{Entry, Kind, Layer, ORDINAL_KEY};
use super::secret::printable_place;
use super::{Config, read_properties};
use crate::diagnostic::{Problem, Problems, Source};
use crate::reflect::Name;

const DEFAULTS: i32 = 50;
const PROPERTIES: i32 = 100;
const PROFILE: i32 = 110;
const DIRECTORY: i32 = 200;
const ENVIRONMENT: i32 = 300;
const ARGUMENTS: i32 = 400;

/// The sources of a [`Config`] that is yet to be built.
#[derive(Clone, Default)]
pub(crate) struct Layers {
    layers: Vec<Layer>,
    problems: Problems,
    directory: bool,
}

impl Layers {
    /// Adds the defaults that a library ships.
    pub fn defaults(
        &mut self,
        name: impl Into<String>,
        entries: impl IntoIterator<Item = (impl Into<String>, impl Into<String>)>,
    ) -> &mut Self {
        self.add(Layer::new(name.into(), DEFAULTS, Kind::Given, entries.into_iter().map(Entry::from)))
    }

    /// Adds the application's own properties file.
    pub fn properties(&mut self, source: &Source) -> &mut Self {
        self.add_file(source, PROPERTIES, Kind::Given)
    }

    /// Adds the properties file of the chosen profile.
    pub fn profile(&mut self, source: &Source) -> &mut Self {
        self.add_file(source, PROFILE, Kind::Given)
    }

    /// Adds each `*.properties` file in `config.dir`. The folder is read by [`build`](Self::build),
    /// when every source that could name it is known.
    pub fn directory(&mut self) -> &mut Self {
        self.directory = true;
        self
    }

    /// Adds the `SEAM_` variables among `variables`, and `PORT` and `DATABASE_URL`.
    pub fn environment(&mut self, variables: impl IntoIterator<Item = (String, String)>) -> &mut Self {
        self.add(Layer::environment(ENVIRONMENT, variables.into_iter().map(Entry::from)))
    }

    /// Adds settings from the command line, or a test's overrides.
    pub fn arguments(
        &mut self,
        name: impl Into<String>,
        entries: impl IntoIterator<Item = (impl Into<String>, impl Into<String>)>,
    ) -> &mut Self {
        self.add(Layer::new(name.into(), ARGUMENTS, Kind::Given, entries.into_iter().map(Entry::from)))
    }

    /// The settings of every source that could be read.
    pub fn build(&mut self, problems: &mut Problems) -> Config {
        let mut all = self.clone();
        if all.directory {
            all.add_directory();
        }
        let (config, bad_stage) = Config::rank(all.layers);
        for problem in all.problems.iter().cloned().chain(bad_stage) {
            problems.push(problem);
        }
        config
    }

    fn add_directory(&mut self) {
        let (so_far, _) = Config::rank(self.layers.clone());
        let Some(folder) = self.problems.keep(so_far.get::<PathBuf>("config.dir")) else { return };
        let folder = folder.unwrap_or_else(|| "config".into());
        let files = properties_files(&folder).map_err(|error| unreadable(&folder, &error));
        for path in self.problems.keep(files).unwrap_or_default() {
            if let Some(bytes) = self.problems.keep(fs::read(&path).map_err(|error| unreadable(&path, &error))) {
                self.add_file(&Source::decode(path.display().to_string(), &bytes), DIRECTORY, Kind::DroppedIn);
            }
        }
    }

    fn add_file(&mut self, source: &Source, ordinal: i32, kind: Kind) -> &mut Self {
        let Some(properties) = self.problems.keep(read_properties(source)) else { return self };
        self.add(Layer::new(source.name().to_owned(), ordinal, kind, properties.into_iter().map(Entry::from)))
    }

    fn add(&mut self, mut layer: Layer) -> &mut Self {
        let own_ordinal = layer.entry(ORDINAL_KEY).map(|entry| layer.read(ORDINAL_KEY, entry));
        layer.ordinal = own_ordinal.and_then(|ordinal| self.problems.keep(ordinal)).unwrap_or(layer.ordinal);
        if layer.kind == Kind::DroppedIn {
            self.warn_of_ties(&layer);
        }
        self.layers.push(layer);
        self
    }

    fn warn_of_ties(&mut self, winner: &Layer) {
        let ordinal_key = Name::new(ORDINAL_KEY);
        for (key, entry) in winner.entries.iter().filter(|(key, _)| *key != ordinal_key.as_str()) {
            let mut tied = self.layers.iter().filter(|layer| layer.ordinal == winner.ordinal);
            let Some(loser) = tied.rfind(|layer| layer.entries.contains_key(key)) else { continue };
            let (written, loser, winner) = (&entry.written, &loser.name, &winner.name);
            let warning = Problem::warning(format!("`{written}` is set in both {loser} and {winner}; the latter wins"))
                .with_hint(format!("remove one, or rank the files with `{ORDINAL_KEY}`"));
            self.problems.push(match &entry.place {
                Some(place) => warning.at(&printable_place(written, place)),
                None => warning,
            });
        }
    }
}

/// The properties files in a folder that may be absent, sorted by name.
fn properties_files(folder: &Path) -> io::Result<Vec<PathBuf>> {
    let entries = match fs::read_dir(folder) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(Vec::new()),
        entries => entries?,
    };
    let mut files = Vec::new();
    for entry in entries {
        let entry = entry?;
        let path = entry.path();
        // Editors and archivers leave hidden companions with the same extension.
        let hidden = entry.file_name().as_encoded_bytes().starts_with(b".");
        if !hidden && path.extension().is_some_and(|extension| extension == "properties") && path.is_file() {
            files.push(path);
        }
    }
    files.sort();
    Ok(files)
}

fn unreadable(path: &Path, error: &io::Error) -> Problem {
    Problem::error(format!("cannot read settings from {}: {error}", path.display()))
        .with_hint("`config.dir` must name a folder whose files this process may read")
}
