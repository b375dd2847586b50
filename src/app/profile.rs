//! Chooses the profile, and decides what start-up may do to its database.
//!
//! A profile is a name with files in `profiles/`. Tables are dropped only where the settings ask for it and
//! nothing suggests that the database is a real one. `seeding` does the work.

use std::collections::BTreeSet;
use std::path::PathBuf;

use super::files::Project;
use super::settings::{COMMAND_LINE, ORDINAL};
use crate::config::{Config, Layers, Stage, read_properties};
use crate::data::sqlite_url;
use crate::diagnostic::{Problem, Problems, Source, suggest};

const STANDARD: [&str; 3] = ["dev", "prod", "test"];

#[derive(Default)]
pub(super) struct Profile {
    /// Whether each start drops the application's tables.
    pub drops: bool,
    /// Whether a start loads `import` into a database that had no tables.
    pub loads: bool,
    pub schema: Option<Source>,
    pub import: Option<Source>,
}

impl Profile {
    /// Adds the chosen profile's settings to `layers`, and builds them.
    pub fn apply(project: &Project, layers: &mut Layers, in_harness: bool, problems: &mut Problems) -> (Self, Config) {
        let files = project.read_own(|name| name.starts_with("profiles/"), problems);
        let mut known = BTreeSet::new();
        for file in &files {
            match profile_of(&file.name) {
                Some(name) => _ = known.insert(name),
                None => problems
                    .push(file.ignored("a profile has `NAME.properties`, `import-NAME.sql` and `schema-NAME.sql`")),
            }
        }
        let so_far = layers.build(&mut Problems::default());
        let name = so_far.get::<String>("profile").ok().flatten().unwrap_or_else(|| match so_far.stage() {
            Stage::Development => "dev".to_owned(),
            stage if stage.is_test() && known.contains("test") => "test".to_owned(),
            _ => "prod".to_owned(),
        });
        known.extend(STANDARD);
        if !known.contains(&*name) {
            let hint = Some(suggest(&name, &known)).filter(|hint| !hint.is_empty());
            let hint = hint.unwrap_or_else(|| format!("add `profiles/{name}.properties`"));
            problems.push(Problem::error(format!("there is no profile `{name}`")).with_hint(hint));
        }

        let file = |path: String| files.iter().find(|file| file.name == path).map(|file| file.text());
        layers.defaults("default", [(ORDINAL, "0"), ("profile", &name)]);
        if let Some(source) = file(format!("profiles/{name}.properties")) {
            let keys = read_properties(&source).unwrap_or_default();
            if keys.iter().any(|it| it.key == "profile") {
                let problem = Problem::error(format!("`{}` cannot choose another profile", source.name()));
                problems.push(problem.with_hint("remove its key `profile`"));
            }
            layers.profile(&source);
        }
        let is_test = name == "test";
        if is_test && !in_harness {
            let folder = layers.build(&mut Problems::default()).get::<PathBuf>("data.dir").ok().flatten();
            let url = sqlite_url(&folder.unwrap_or_default().join("test.db"));
            layers.defaults("the profile `test`", [(ORDINAL, i32::MAX.to_string()), ("database.url", url)]);
        }
        let config = layers.build(problems);

        let mut loads = is_test || config.get("database.recreate").ok().flatten().unwrap_or(false);
        if let Some(why) = objection(&name, &config).filter(|_| loads && !is_test) {
            problems.push(Problem::warning(format!("`database.recreate` is ignored, because {why}")));
            loads = false;
        }
        let [schema, import] = ["schema", "import"].map(|kind| file(format!("profiles/{kind}-{name}.sql")));
        // The harness starts on an empty database, and its restarts keep the data.
        (Self { drops: loads && !in_harness, loads, schema, import }, config)
    }
}

fn profile_of(path: &str) -> Option<&str> {
    let file = path.strip_prefix("profiles/")?;
    let script = || file.strip_prefix("import-").or(file.strip_prefix("schema-"))?.strip_suffix(".sql");
    file.strip_suffix(".properties").or_else(script).filter(|name| !name.contains('/'))
}

/// Why this database may not be recreated.
fn objection(name: &str, config: &Config) -> Option<String> {
    let for_this_run = |key| config.origin(key).filter(|origin| origin == "environment" || origin == COMMAND_LINE);
    if name == "prod" {
        Some("the profile is `prod`".to_owned())
    } else if matches!(config.stage(), Stage::Production | Stage::Staging) {
        Some(format!("the stage is {}", config.stage()))
    } else {
        let origin = for_this_run("database.url").filter(|_| for_this_run("database.recreate").is_none())?;
        Some(format!("it was not written for the `database.url` from {origin}"))
    }
}
