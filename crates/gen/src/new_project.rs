//! `new-project`, which writes an application that runs, logs in and passes its tests.
//!
//! It asks nothing and opens no database. Secrets go only into files that git ignores.

use std::path::Path;

use clap::{Arg, ArgMatches, Command};
use heck::{ToKebabCase, ToTitleCase};
use serde::Serialize;
use serde_json::json;

use crate::database::{self, Location};
use crate::error::{Error, Result};
use crate::names::{self, Spellings};
use crate::plan::Plan;
use crate::project::Project;
use crate::setup::Answers;
use crate::source::Source;
use crate::template::{Template, template};
use crate::{cli, password};

const EXAMPLES: &str = "seam-gen new-project shop
    seam-gen new-project shop --database-url chinook.db
    seam-gen new-project shop --database-url postgres://ann:secret@localhost/shop --admin-password 'correct horse'
    seam-gen new-project shop --framework ../seam";

/// The crates that a project uses by name, and the folders of cargo's `target`.
const TAKEN: &str = "alloc build chrono core deps examples incremental it proc_macro sea_orm sea_orm_migration seam \
    seam_derive seam_framework serde std support test tokio";
const TEST_PASSWORD: &str = "only for tests";

const FILES: &[(&str, &Template)] = &[
    (".gitignore", template!("project/gitignore.tera")),
    ("Cargo.toml", template!("project/manifest.toml.tera")),
    ("README.md", template!("project/README.md.tera")),
    ("build.rs", template!("project/build.rs.tera")),
    ("components.xml", template!("project/components.xml.tera")),
    ("messages/messages.properties", template!("project/messages.properties.tera")),
    ("pages.xml", template!("project/pages.xml.tera")),
    ("profiles/dev.properties", template!("project/profiles/dev.properties.tera")),
    ("profiles/import-dev.sql", template!("project/profiles/import-dev.sql.tera")),
    ("profiles/import-prod.sql", template!("project/profiles/import-prod.sql.tera")),
    ("profiles/import-test.sql", template!("project/profiles/import-test.sql.tera")),
    ("profiles/prod.properties", template!("project/profiles/prod.properties.tera")),
    ("profiles/test.properties", template!("project/profiles/test.properties.tera")),
    ("rustfmt.toml", template!("project/rustfmt.toml.tera")),
    ("src/components/authenticator.rs", template!("project/src/authenticator.rs.tera")),
    ("src/components/mod.rs", template!("project/src/components.rs.tera")),
    ("src/entities/mod.rs", template!("project/src/entities.rs.tera")),
    ("src/lib.rs", template!("project/src/lib.rs.tera")),
    ("src/main.rs", template!("project/src/main.rs.tera")),
    ("src/migrations/mod.rs", template!("project/src/migrations.rs.tera")),
    ("static/app.css", template!("project/app.css.tera")),
    ("static/icon.svg", template!("project/icon.svg.tera")),
    ("templates/_error.html", template!("project/views/status.html.tera")),
    ("templates/_layout.html", template!("project/views/layout.html.tera")),
    ("templates/_menu.html", template!("project/views/menu.html.tera")),
    ("templates/_tags/decorate.html", template!("project/views/decorate.html.tera")),
    ("templates/error.html", template!("project/views/error.html.tera")),
    ("templates/home.html", template!("project/views/home.html.tera")),
    ("templates/login.html", template!("project/views/login.html.tera")),
    ("tests/it/home.rs", template!("project/tests/home.rs.tera")),
    ("tests/it/main.rs", template!("project/tests/main.rs.tera")),
    ("tests/it/support.rs", template!("project/tests/support.rs.tera")),
];

pub fn command() -> Command {
    cli::generator("new-project", "Write a new application, with a layout, a login and tests", EXAMPLES)
        .visible_alias("create-project")
        .args([
            Arg::new("name").value_name("NAME").help("Its folder, whose name the package gets [default: from setup]"),
            cli::option("database-url", "URL", "A SQLite file, or a postgres: or mysql: URL [default: data/app.db]"),
            cli::option("admin-password", "PASSWORD", "For the user admin [default: a random one, printed once]")
                .allow_hyphen_values(true),
            cli::option("framework", "PATH_OR_GIT_URL", "The framework to depend on [default: this seam-gen's source]"),
        ])
}

pub fn run(arguments: &ArgMatches) -> Result<()> {
    let mut answers = Answers::load()?;
    if let Some(url) = cli::text(arguments, "database-url") {
        answers.forget_database();
        answers.set("database-url", url);
    }
    let folder = Path::new(answers.get("workspace")).join(cli::text(arguments, "name").unwrap_or(answers.get("name")));
    let root = database::absolute(&folder)?;
    let project =
        Project::planned(root.clone(), &package_name(&root.file_name().unwrap_or_default().to_string_lossy())?);
    if root.join("Cargo.toml").exists() && !arguments.get_flag("force") {
        let free =
            (2..).map(|number| format!("{}{number}", project.package())).find(|it| !root.with_file_name(it).exists());
        return Err(Error::new(format!("`{}` already holds a project", root.display()))
            .hint(format!("this works: seam-gen new-project {}", free.unwrap_or_default()))
            .hint("`--force` writes a new one over it"));
    }
    let source = cli::text(arguments, "framework").map_or_else(Source::own, Source::parse)?;
    let database = Database::of(&answers, &root)?;
    let title = project.package().to_title_case();
    let values = json!({
        "package": project.package(),
        "library": project.library(),
        "initial": title[..1],
        "title": title,
        "framework": source.keys(),
        "database": database,
        "test_password": TEST_PASSWORD,
        "test_hash": password::cheap_hash(TEST_PASSWORD)?,
    });

    let mut plan = Plan::new(&project, "new-project");
    for (path, template) in FILES {
        plan.file(*path, template.render(&values)?);
    }
    if database.is_secret {
        plan.secret_file("config/database.properties", template!("project/database.properties.tera").render(&values)?);
    }
    if let Some(versions) = source.lock_file() {
        plan.file_if_absent("Cargo.lock", versions);
    }
    if root != database::absolute(Path::new("."))? {
        plan.next(format!("cd {}", cli::quoted(&folder.strip_prefix(".").unwrap_or(&folder).to_string_lossy())));
    }
    if database.recreate {
        let url = database::shown(&database.url);
        cli::note(format_args!("as chosen in `setup`, each start in development drops ALL tables of `{url}`"));
    }
    if database.has_tables {
        plan.next("seam-gen generate-entities");
    }
    plan.next("seam-gen dev");
    password::set(&mut plan, arguments)?;
    plan.apply(arguments)
}

/// The package for a folder of this name.
pub fn package_name(folder: &str) -> Result<String> {
    let is_plain = folder.split(['-', '_']).all(|word| !word.is_empty() && word == word.to_lowercase());
    let package = if is_plain { folder.to_owned() } else { folder.to_kebab_case() };
    let is_taken = |name: &str| TAKEN.split(' ').any(|taken| taken == name.replace('-', "_"));
    let why = match Spellings::of(folder) {
        Err(why) => why,
        Ok(_) if is_taken(&package) => "a project already has a use for that name",
        Ok(_) => return Ok(package),
    };
    let other = names::repaired(folder).unwrap_or("my".to_owned()).to_kebab_case();
    Err(Error::new(format!("`{folder}` cannot be the name of a project: {why}"))
        .hint(format!("this works: seam-gen new-project {other}-app")))
}

/// What the templates need to know of the database.
#[derive(Default, Serialize)]
struct Database {
    /// Empty for the default.
    url: String,
    is_secret: bool,
    /// The framework's feature for it.
    feature: String,
    schema: String,
    recreate: bool,
    has_tables: bool,
}

impl Database {
    fn of(answers: &Answers, root: &Path) -> Result<Self> {
        let recreate = answers.is_yes("recreate");
        let base = Self { recreate, has_tables: answers.is_yes("existing-tables"), ..Self::default() };
        Ok(match answers.location()? {
            // Apart from the default file, which the profile `prod` uses.
            None if recreate => Self { url: "sqlite:data/dev.db".to_owned(), ..base },
            None => base,
            Some(Location::Memory(url)) => Self { url, ..base },
            Some(Location::Server(url)) => Self {
                is_secret: database::has_password(&url),
                feature: url.scheme().to_owned(),
                schema: answers.get("schema").to_owned(),
                has_tables: !recreate,
                url: url.into(),
                ..base
            },
            Some(Location::File(file, options)) => {
                let candidates = [database::absolute(&file)?, database::absolute(&root.join(&file))?];
                let found = candidates.iter().find(|file| file.exists());
                let file = found.unwrap_or(&candidates[1]);
                if file.is_dir() || (found.is_none() && base.has_tables) {
                    return Err(Error::new(format!("there is no database file at `{}`", candidates[0].display())));
                } else if recreate && file.metadata().is_ok_and(|file| file.len() > 0) {
                    return Err(Error::new(format!("the first start would drop the tables of `{}`", file.display()))
                        .hint("this works: seam-gen setup --existing-tables y --recreate n")
                        .hint("or delete that file, if its rows may go"));
                } else if found.is_none() {
                    cli::note(format_args!(
                        "there is no database at `{}` yet, so the first run makes it",
                        file.display()
                    ));
                }
                let url = database::sqlite_url(file.strip_prefix(root).unwrap_or(file), &options);
                Self { url, has_tables: found.is_some() && !recreate, ..base }
            }
        })
    }
}
