//! `<drools:rule-agent>`: a rule base whose files lie on the server's disk, and may change while it runs.
//!
//! The first use after each interval looks at the files, so an idle application does nothing. Rules
//! are replaced all together, and only by a set without an error.

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

use seam::check::Inspection;
use seam::chrono::{DateTime, Utc};
use seam::prelude::*;
use seam::{Place, Problem, Problems};

use crate::check::{self, Kinds};
use crate::files::{RuleFile, compile};
use crate::load::{reported, resource};
use crate::rule::Rules;

const EXTENSIONS: [&str; 8] = ["drl", "dslr", "dsl", "csv", "xls", "xlsx", "rf", "rfm"];
const KEYS: [&str; 8] = ["file", "files", "dir", "poll", "url", "localCacheDir", "name", "newInstance"];
const LOCAL: &str = "have the rule files delivered to the server, and name them in `files` or their folder in `dir`";

#[component(name = "seam.drools.ruleAgent", scope = application, installed = false)]
#[derive(Default)]
pub(crate) struct RuleAgent {
    pub configuration_file: Option<String>,
    pub files: Option<String>,
    pub dir: Option<String>,
    /// In seconds. Without it the files are read once.
    pub poll: Option<u32>,
    pub config_name: Option<String>,
    pub configuration_name: Option<String>,
    pub new_instance: Option<String>,
    pub url: Option<String>,
    pub local_cache_dir: Option<String>,
}

pub(crate) struct Watched {
    agent: RuleAgent,
    state: Mutex<State>,
}

struct State {
    rules: Arc<Rules>,
    /// What the last look found, or why it failed. The same failure is logged once.
    seen: Result<Vec<RuleFile>, String>,
    looked: Option<DateTime<Utc>>,
}

impl Watched {
    pub fn start(agent: &RuleAgent, place: &Place, inspection: &mut Inspection<'_>) -> Option<Self> {
        let agent = reported(agent.completed(inspection), place, inspection)?;
        if agent.files.is_none() && agent.dir.is_none() {
            let what = if agent.url.is_some() { "cannot fetch a `url`" } else { "needs `files` or `dir`" };
            inspection.report(Problem::error(format!("a rule agent {what}")).at(place).with_hint(LOCAL));
            return None;
        }
        let keeps_instance = agent.new_instance.as_ref().filter(|flag| !flag.trim().eq_ignore_ascii_case("true"));
        for (name, why, given) in [
            ("url", "rules are read from local files", agent.url.as_ref()),
            ("local-cache-dir", "rules are read from local files", agent.local_cache_dir.as_ref()),
            ("new-instance", "a reload always replaces all the rules", keeps_instance),
        ] {
            if given.is_some() {
                inspection.report(Problem::warning(format!("`{name}` is ignored: {why}")).at(place));
            }
        }
        let files = reported(agent.read(), place, inspection)?;
        let (rules, problems) = compiled(&files);
        check::rules(&rules, problems, inspection);
        Some(Self { agent, state: Mutex::new(State { rules: Arc::new(rules), seen: Ok(files), looked: None }) })
    }

    pub fn rules(&self, now: DateTime<Utc>) -> Arc<Rules> {
        let state = || self.state.lock().unwrap_or_else(PoisonError::into_inner);
        {
            let mut state = state();
            let is_over = |poll: u32| state.looked.is_none_or(|then| (now - then).num_seconds().abs() >= poll.into());
            if !self.agent.poll.is_some_and(is_over) {
                return state.rules.clone();
            }
            state.looked = Some(now);
        }
        // Unlocked, so that other requests go on with the rules that there are.
        let found = self.agent.read().map_err(|problem| problem.to_string());
        if found != state().seen {
            let name = self.agent.config_name.as_ref().or(self.agent.configuration_name.as_ref());
            match found.as_deref().map_err(String::clone).and_then(verified) {
                Ok(rules) => {
                    tracing::info!(agent = name, "reloaded the rules: there are {}", rules.rules.len());
                    state().rules = Arc::new(rules);
                }
                Err(report) => tracing::error!(agent = name, "the last good rules stay in force:\n{report}"),
            }
            state().seen = found;
        }
        state().rules.clone()
    }
}

impl RuleAgent {
    /// With what its configuration file says of the properties that it lacks.
    fn completed(&self, inspection: &Inspection<'_>) -> Result<Self, Problem> {
        let (mut agent, Some(name)) = (self.clone(), &self.configuration_file) else { return Ok(self.clone()) };
        let file =
            resource(name, inspection).or_else(|missing| RuleFile::open(Path::new(name)).map_err(|_| missing))?;
        for (key, value, place) in file.source()?.properties()? {
            let text = match key.as_str() {
                "file" | "files" => &mut agent.files,
                "dir" => &mut agent.dir,
                "url" => &mut agent.url,
                "localCacheDir" => &mut agent.local_cache_dir,
                "name" => &mut agent.config_name,
                "newInstance" => &mut agent.new_instance,
                "poll" => {
                    let refuse = |_| Problem::error("`poll` must be a whole number of seconds").at(&place);
                    agent.poll.get_or_insert(value.trim().parse().map_err(refuse)?);
                    continue;
                }
                _ => {
                    return Err(Problem::error(format!("a rule agent has no `{key}`"))
                        .at(&place)
                        .suggesting(&key, KEYS));
                }
            };
            text.get_or_insert(value);
        }
        Ok(agent)
    }

    fn read(&self) -> Result<Vec<RuleFile>, Problem> {
        let listed = self.files.iter().flat_map(|files| files.split(',')).map(str::trim).filter(|it| !it.is_empty());
        // Drools separates them with spaces, which a path may also have.
        let parts = |item| if Path::new(item).exists() { vec![item] } else { str::split_whitespace(item).collect() };
        let mut paths: Vec<PathBuf> = listed.flat_map(parts).map(PathBuf::from).collect();
        if let Some(dir) = self.dir.as_deref().map(str::trim) {
            let entries = std::fs::read_dir(dir).and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect());
            let mut entries: Vec<_> =
                entries.map_err(|error| Problem::error(format!("cannot read `{dir}`: {error}")))?;
            entries.sort();
            paths.extend(entries.into_iter().filter(|path| is_rule_file(path)));
        }
        paths.iter().map(|path| RuleFile::open(path)).collect()
    }
}

/// An editor's hidden copy or a spreadsheet's lock file is none.
fn is_rule_file(path: &Path) -> bool {
    let name = path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
    !name.starts_with(['.', '~']) && name.rsplit_once('.').is_some_and(|(_, extension)| EXTENSIONS.contains(&extension))
}

fn compiled(files: &[RuleFile]) -> (Rules, Vec<Problem>) {
    let (phrases, files): (Vec<_>, Vec<_>) = files.iter().cloned().partition(|file| file.extension() == "dsl");
    let (rules, mut problems) = compile(&files, phrases.first());
    problems.extend(
        phrases.get(1).map(|more| Problem::error("a rule agent has one `.dsl` file at most").at(&more.start())),
    );
    (rules, problems)
}

fn verified(files: &[RuleFile]) -> Result<Rules, String> {
    let ((rules, found), mut problems) = (compiled(files), Problems::default());
    // A file that is being copied is empty at first.
    let empty = files.iter().filter(|file| file.bytes.is_empty());
    let empty = empty.map(|file| Problem::error("this file is empty").at(&file.start()));
    found.into_iter().chain(Kinds::all().problems(&rules)).chain(empty).for_each(|problem| problems.push(problem));
    if problems.is_empty() { Ok(rules) } else { Err(problems.to_string()) }
}
