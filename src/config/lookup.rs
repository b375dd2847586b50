//! Finds the value of a key among an application's sources.

use std::collections::BTreeMap;
use std::fmt;
use std::sync::Arc;

use super::layer::{Entry, Kind, Layer, ORDINAL_KEY};
use super::{Setting, Stage};
use crate::diagnostic::Problem;
use crate::reflect::Name;

/// An application's settings. Cloning is cheap.
///
/// A key takes its value from the source with the highest ordinal that has it:
///
/// | Source | Ordinal |
/// |---|---|
/// | `--set key=value` | 400 |
/// | the environment, where `server.port` is `SEAM_SERVER_PORT` | 300 |
/// | each `*.properties` file in `config.dir` | 200 |
/// | the profile's file in `profiles/` | 110 |
/// | `components.properties` | 100 |
/// | a library's defaults | 50 |
///
/// A source may change its own ordinal with the key `config_ordinal`. Within one source, a key
/// that ends in the current stage, such as `server.port.Production`, beats the plain key.
/// `page-size`, `page_size` and `pageSize` are one key.
#[derive(Clone, Default)]
pub struct Config {
    /// Strongest first.
    layers: Arc<[Layer]>,
    stage: Stage,
}

impl Config {
    /// The value of `key`, or `None` if no source sets it. An empty value counts as set.
    ///
    /// # Errors
    /// If the value is not a `T`. The problem names the key, its source and what was expected.
    pub fn get<T: Setting>(&self, key: &str) -> Result<Option<T>, Problem> {
        self.read(key, &self.staged(key))
    }

    /// The value of `key` for the variant that another setting picks. If `parameter_key` has the
    /// value `v`, each source is asked for `key.v.Stage`, `key.v`, `key.Stage` and `key`.
    ///
    /// # Errors
    /// As for [`get`](Self::get).
    pub fn get_for<T: Setting>(&self, key: &str, parameter_key: &str) -> Result<Option<T>, Problem> {
        match self.get::<String>(parameter_key)? {
            Some(variant) => {
                self.read(key, &[self.staged(&format!("{key}.{}", variant.trim())), self.staged(key)].concat())
            }
            None => self.get(key),
        }
    }

    /// The stage that the application runs in.
    pub fn stage(&self) -> Stage {
        self.stage
    }

    /// The name of the source that `key` takes its value from.
    pub(crate) fn origin(&self, key: &str) -> Option<String> {
        self.find(&self.staged(key)).map(|(layer, _)| layer.name.clone())
    }

    /// The keys that have a value in this stage, sorted, once each and without the stage. The
    /// environment is left out, because a variable's name does not tell how its key is spelt.
    pub(crate) fn keys(&self) -> Vec<String> {
        let mut keys = BTreeMap::new();
        let layers = self.layers.iter().filter(|layer| layer.kind != Kind::Environment);
        for entry in layers.flat_map(|layer| layer.entries.values()) {
            let (key, stage) = Stage::split_from(&entry.written).unwrap_or((&entry.written, self.stage));
            if stage == self.stage {
                keys.entry(Name::new(key)).or_insert_with(|| key.to_owned());
            }
        }
        keys.remove(&Name::new(ORDINAL_KEY));
        keys.into_values().collect()
    }

    /// Ranks the sources, of which the later wins a tie. A bad `stage` is returned beside the result.
    pub(super) fn rank(mut layers: Vec<Layer>) -> (Self, Option<Problem>) {
        layers.sort_by_key(|layer| layer.ordinal);
        layers.reverse();
        let config = Self { layers: layers.into(), stage: Stage::default() };
        match config.read("stage", &["stage".to_owned()]) {
            Ok(stage) => (Self { stage: stage.unwrap_or_default(), ..config }, None),
            Err(problem) => (config, Some(problem)),
        }
    }

    fn staged(&self, key: &str) -> [String; 2] {
        [format!("{key}.{}", self.stage), key.to_owned()]
    }

    fn read<T: Setting>(&self, key: &str, candidates: &[String]) -> Result<Option<T>, Problem> {
        self.find(candidates).map(|(layer, entry)| layer.read(key, entry)).transpose()
    }

    // Source by source, so that a plain value from the operator beats a staged one in a shipped file.
    fn find(&self, candidates: &[String]) -> Option<(&Layer, &Entry)> {
        self.layers.iter().find_map(|layer| Some((layer, candidates.iter().find_map(|key| layer.entry(key))?)))
    }
}

// Values are left out, since some are secret.
impl fmt::Debug for Config {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let sources: Vec<&str> = self.layers.iter().map(|layer| layer.name.as_str()).collect();
        f.debug_struct("Config").field("stage", &self.stage).field("sources", &sources).finish()
    }
}
