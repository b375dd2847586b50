//! The framework's keys, and the sources that an application's settings come from.

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::sync::{Arc, LazyLock};
use std::time::Duration;

use super::App;
use super::files::Project;
use super::logging::Level;
use super::profile::Profile;
use super::tls::{PlainHttp, Tls};
use crate::config::{ByteSize, Config, Layers, Setting, SettingEnum, is_secret, read_properties};
use crate::container::Clock;
use crate::diagnostic::{Problem, Problems};
use crate::reflect::Name;
use crate::state::Store;
use crate::web::http::{Codings, CookieName, HeaderSetting, HostNames, Proxies, ProxyHeaders, SchemeSource, UrlPath};

type Check = fn(&Config, &str) -> Option<Problem>;

/// Each key with its default, unless that depends on something else, and its type.
const KEYS: &[(&str, Option<&str>, Check)] = &[
    ("components.file", None, is::<PathBuf>),
    ("compression.codings", Some("br, gzip"), is::<Codings>),
    ("compression.min-size", Some("1KiB"), is::<ByteSize>),
    ("compression.pages", Some("true"), is::<bool>),
    ("config.dir", Some("config"), is::<String>),
    ("currency", None, is::<crate::i18n::Currency>),
    ("data.dir", Some("data"), is::<PathBuf>),
    ("database.connections", Some("8"), is::<NonZeroUsize>),
    ("database.recreate", Some("false"), is::<bool>),
    ("database.synchronous", Some("normal"), is::<Synchronous>),
    ("database.url", None, is::<String>),
    ("database.wait", Some("10s"), is::<Duration>),
    ("debug", None, is::<bool>),
    ("dev.reload", Some("false"), is::<bool>),
    ("distributable", None, is::<bool>),
    ("headers.content-type-options", Some("nosniff"), is::<HeaderSetting>),
    ("headers.csp", None, is::<String>),
    ("headers.csp-extra", None, is::<String>),
    ("headers.csp-report-only", Some("false"), is::<bool>),
    ("headers.frame-options", Some("SAMEORIGIN"), is::<HeaderSetting>),
    ("headers.hsts", Some("max-age=31536000"), is::<HeaderSetting>),
    ("headers.referrer-policy", Some("strict-origin-when-cross-origin"), is::<HeaderSetting>),
    ("home-view", Some("/home"), is::<String>),
    ("images.cache", Some("64MiB"), is::<ByteSize>),
    ("images.timeout", Some("30m"), is::<Duration>),
    ("limits.anonymous-files", Some("1GiB"), is::<ByteSize>),
    ("limits.body", Some("2MiB"), is::<ByteSize>),
    ("limits.conversations", Some("64"), is::<NonZeroUsize>),
    ("limits.fields", Some("10000"), is::<usize>),
    ("limits.files", Some("100MiB"), is::<ByteSize>),
    ("limits.formats", Some("1000"), is::<NonZeroUsize>),
    ("limits.image-pixels", Some("40000000"), is::<u64>),
    ("limits.natural-id", Some("512"), is::<ByteSize>),
    ("limits.staged", Some("1000"), is::<NonZeroUsize>),
    ("limits.state", Some("1MiB"), is::<ByteSize>),
    ("limits.upload", Some("10MiB"), is::<ByteSize>),
    ("limits.upload-files", Some("100"), is::<usize>),
    ("limits.throttled", Some("50000"), is::<NonZeroUsize>),
    ("limits.tokens", Some("100"), is::<NonZeroUsize>),
    ("limits.visitors", Some("10000"), is::<NonZeroUsize>),
    ("log.level", Some("info"), is::<Level>),
    ("pages.file", None, is::<PathBuf>),
    ("profile", None, is::<String>),
    ("redirect.hosts", None, is::<crate::pages::RedirectHosts>),
    ("secret.key", None, is::<String>),
    ("secret.previous-keys", None, is::<String>),
    ("security.enabled", None, is::<bool>),
    ("security.roles", None, is::<String>),
    ("server.context-path", Some("/"), is::<UrlPath>),
    ("server.drain", Some("0s"), is::<Duration>),
    ("server.health-path", Some("/seam/health"), is::<UrlPath>),
    ("server.health-timeout", Some("2s"), is::<Duration>),
    ("server.host", Some("127.0.0.1"), is::<String>),
    ("server.names", None, is::<HostNames>),
    ("server.port", Some("8080"), is::<u16>),
    ("server.proxies", None, is::<Proxies>),
    ("server.proxy-headers", Some("x-forwarded"), is::<ProxyHeaders>),
    ("server.resource-path", Some("/seam/resource"), is::<UrlPath>),
    ("server.scheme", Some("connection"), is::<SchemeSource>),
    ("server.shutdown-timeout", Some("30s"), is::<Duration>),
    ("server.workers", None, is::<Workers>),
    ("session.cookie", Some("seam.session"), is::<CookieName>),
    ("session.timeout", Some("30m"), is::<Duration>),
    ("stage", None, is::<String>),
    ("state.cache", Some("32MiB"), is::<ByteSize>),
    ("state.lease", Some("5s"), is::<Duration>),
    ("state.store", Some("database"), is::<String>),
    ("tls.certificate", None, is::<String>),
    ("tls.http", Some("redirect"), is::<PlainHttp>),
    ("tls.port", Some("8443"), is::<u16>),
    ("tls.private-key", None, is::<String>),
    ("throttle.address-failures", Some("50"), is::<usize>),
    ("throttle.address-window", Some("15m"), is::<Duration>),
    ("throttle.failures", Some("5"), is::<usize>),
    ("throttle.lock", Some("30s"), is::<Duration>),
    ("throttle.longest-lock", Some("15m"), is::<Duration>),
    ("view.suffix", None, is::<String>),
];

fn is<T: Setting>(config: &Config, key: &str) -> Option<Problem> {
    config.get::<T>(key).err()
}

/// The sources of settings that lie outside the application.
pub(crate) enum Surroundings {
    /// The folder `config.dir`, the environment, and these from the command line.
    Process(Vec<(String, String)>),
    /// A test's own settings, and nothing of the machine's.
    #[cfg(feature = "testing")]
    Test(Vec<(String, String)>),
}

/// An application whose settings are read.
pub(crate) struct Configured {
    pub config: Config,
    pub(super) project: Project,
    pub(super) profile: Profile,
    pub(super) store: Option<Arc<dyn Store>>,
    pub(super) clock: Arc<dyn Clock>,
    pub(super) problems: Problems,
}

impl App {
    pub(crate) fn configure(self, surroundings: &Surroundings) -> Configured {
        let mut problems = Problems::default();
        let mut project = Project::new(self.own, self.libraries, &mut problems);
        let mut layers = layers_of(&project, &mut problems);
        match surroundings {
            Surroundings::Process(arguments) => {
                let text = |text: std::ffi::OsString| text.to_string_lossy().into_owned();
                let variables = std::env::vars_os().map(|(name, value)| (text(name), text(value)));
                layers.directory().environment(variables).arguments(COMMAND_LINE, arguments.clone());
            }
            #[cfg(feature = "testing")]
            Surroundings::Test(settings) => {
                layers.defaults("the test harness", [(ORDINAL, "125"), ("stage", "UnitTest"), ("profile", "test")]);
                layers.arguments("the test", settings.clone());
            }
        }
        let in_harness = !matches!(surroundings, Surroundings::Process(_));
        let (profile, config) = Profile::apply(&project, &mut layers, in_harness, &mut problems);
        let wrong = KEYS.iter().filter_map(|(key, _, check)| check(&config, key));
        wrong
            .chain(config.keys().iter().filter_map(|key| misspelt(key, &config)))
            .for_each(|problem| problems.push(problem));
        Tls::check(&config, &mut problems);
        project.follow(&config);
        Configured { config, project, profile, store: self.store, clock: self.clock, problems }
    }
}

impl Configured {
    pub fn into_config(self) -> Result<Config, Problems> {
        if self.problems.has_errors() { Err(self.problems) } else { Ok(self.config) }
    }
}

pub(super) const ORDINAL: &str = "config_ordinal";
pub(super) const COMMAND_LINE: &str = "--set";

pub(super) fn is_properties(name: &str) -> bool {
    matches!(name, "components.properties" | "seam.properties")
}

/// The sources that are part of the application.
fn layers_of(project: &Project, problems: &mut Problems) -> Layers {
    let mut layers = Layers::default();
    let defaults = KEYS.iter().filter_map(|(key, default, _)| Some((*key, (*default)?)));
    layers.defaults("default", defaults.chain([(ORDINAL, "0")]));
    for library in &project.libraries {
        let files = library.files(is_properties);
        let shipped = files.iter().filter_map(|file| problems.keep(read_properties(&file.text()))).flatten();
        let entries = shipped.map(|property| (property.key, property.value)).chain(library.settings.clone());
        layers.defaults(format!("the module {}", library.path), entries);
    }
    for file in project.read_own(is_properties, problems) {
        layers.properties(&file.text());
    }
    layers
        .defaults("App::set", [(ORDINAL.to_owned(), "150".to_owned())].into_iter().chain(project.own.settings.clone()));
    layers
}

/// An application may have any keys of its own, so only a near miss is worth a warning.
fn misspelt(key: &str, config: &Config) -> Option<Problem> {
    static KNOWN: LazyLock<Vec<(&str, Name)>> =
        LazyLock::new(|| KEYS.iter().map(|(known, ..)| (*known, Name::new(known))).collect());
    let name = Name::new(key);
    if KNOWN.iter().any(|(_, known)| *known == name) {
        return None;
    }
    let (name, length) = (name.as_str(), name.as_str().chars().count());
    let is_near = |known: &str| known.len().abs_diff(length) <= 1 && strsim::osa_distance(name, known) == 1;
    let (meant, _) = KNOWN.iter().find(|(written, known)| written.contains('.') && is_near(known.as_str()))?;
    let what = format!("the framework does not read the setting `{key}` from {}", config.origin(key)?);
    Some(Problem::warning(what).with_hint(format!("did you mean `{meant}`?")))
}

/// One line for each setting, with its value and source, and no secret.
pub(super) fn describe(config: &Config) -> String {
    let mut keys = config.keys();
    keys.retain(|key| !KEYS.iter().any(|(known, ..)| Name::new(known) == Name::new(key)));
    keys.extend(KEYS.iter().map(|(key, ..)| key.to_string()));
    keys.sort();
    let line = |key: &String| match (config.get::<String>(key).ok().flatten(), config.origin(key)) {
        (_, source) if key == "stage" => {
            format!("stage = {}  ({})\n", config.stage(), source.as_deref().unwrap_or("default"))
        }
        (Some(_), Some(source)) if is_secret(key) => format!("{key} = <hidden>  ({source})\n"),
        (Some(value), Some(source)) => format!("{key} = {value}  ({source})\n"),
        _ => format!("{key} is not set\n"),
    };
    keys.iter().map(line).collect()
}

impl Setting for NonZeroUsize {
    fn from_setting(text: &str) -> Option<Self> {
        text.trim().parse().ok()
    }

    fn expected() -> String {
        "a whole number above 0".into()
    }
}

/// actix panics at a number of workers outside this range.
pub(super) struct Workers(pub usize);

impl Setting for Workers {
    fn from_setting(text: &str) -> Option<Self> {
        usize::from_setting(text).filter(|count| (1..=512).contains(count)).map(Self)
    }

    fn expected() -> String {
        "a whole number from 1 to 512".into()
    }
}

#[derive(Clone)]
struct Synchronous;

impl SettingEnum for Synchronous {
    const VARIANTS: &[(&str, Self)] = &[("off", Self), ("normal", Self), ("full", Self), ("extra", Self)];
}

#[cfg(test)]
mod tests {
    use super::KEYS;

    #[test]
    fn the_docs_list_every_key_with_its_default() {
        let docs = include_str!("../../docs/running.md");
        for (key, default, _) in KEYS {
            let row = format!("| `{key}` | {}", default.map(|default| format!("`{default}` |")).unwrap_or_default());
            assert!(docs.contains(&row), "docs/running.md has no row that starts with {row}");
        }
    }
}
