//! The commands `generate-model` and `generate-entities`.
//!
//! An entity that an earlier run wrote is written again under the same name. Any other stays as it is,
//! and the new ones refer to it.

use std::collections::{HashMap, HashSet};

use clap::{ArgMatches, Command};

use super::catalogue::{self, Backend, Connection, Table};
use super::design::{Draft, Place, Surroundings, design, place};
use super::existing::{Existing, model_with};
use super::selection::{self, Selection};
use super::{ddl, literal, source};
use crate::database::Location;
use crate::error::{Error, Result};
use crate::model::{Entity, FOLDER};
use crate::plan::Plan;
use crate::project::Project;
use crate::{cli, database, ui};

const GENERATOR: &str = "generate-model";

pub fn model_command() -> Command {
    let examples = "seam-gen generate-model
        seam-gen generate-model --table customer,invoice
        seam-gen generate-model --schema sales --exclude 'tmp_*'";
    with_arguments(cli::generator(GENERATOR, "Write an entity for each table and view of the database", examples))
}

pub fn entities_command() -> Command {
    let examples = "seam-gen generate-entities
        seam-gen generate-entities --dry-run
        seam-gen generate-entities --exclude 'audit_*'";
    let about = "Write an entity, pages and tests for each table and view of the database";
    with_arguments(cli::generator("generate-entities", about, examples)).visible_alias("generate")
}

fn with_arguments(command: Command) -> Command {
    let url = cli::option("database-url", "URL", "Read this database, and not the project's own");
    command.arg(url).args(selection::arguments())
}

pub fn model(arguments: &ArgMatches) -> Result<()> {
    let project = Project::find()?;
    let mut plan = Plan::new(&project, GENERATOR);
    plan_entities(&project, &mut plan, arguments)?;
    plan.next("seam-gen generate-ui");
    plan.apply(arguments)
}

pub fn entities(arguments: &ArgMatches) -> Result<()> {
    let project = Project::find()?;
    let mut plan = Plan::new(&project, GENERATOR);
    let drafts = plan_entities(&project, &mut plan, arguments)?;
    let names: Vec<_> = drafts.iter().map(|draft| draft.entity.name.pascal.clone()).collect();
    if !names.is_empty() {
        ui::plan(&project, &model_with(&drafts, &plan)?, &names, &mut plan)?;
    }
    plan.apply(arguments)
}

fn plan_entities(project: &Project, plan: &mut Plan, arguments: &ArgMatches) -> Result<Vec<Draft>> {
    let url = match cli::text(arguments, "database-url") {
        Some(written) => database::resolve(written, &std::env::current_dir()?)?,
        None => own_database(project)?,
    };
    let (selection, existing) = (Selection::of(arguments), Existing::read(project, plan)?);
    let owners: HashMap<_, _> = existing.model.entities.iter().map(|entity| (place(entity), entity)).collect();
    let is_due = |table: &Table| {
        let owner = owners.get(&table.place());
        !selection.excludes(table) && owner.map_or(selection.includes(table), |owner| existing.is_by(owner, GENERATOR))
    };
    let Reading { backend, due, others } = cli::block_on(read(&url, &selection, is_due))?;
    if project.database_url().is_ok_and(|own| own == url) {
        check_kept(project, &existing, &due)?;
    } else {
        plan.next("Set `database.url` in profiles/dev.properties, unless the project's database has these tables too");
    }

    let named: HashMap<Place, String> =
        due.iter().filter_map(|table| Some((table.place(), owners.get(&table.place())?.module.clone()))).collect();
    let present: HashSet<_> = due.iter().chain(&others).map(Table::place).collect();
    let read_schemas: HashSet<_> = present.iter().map(|(schema, _)| schema).collect();
    let is_gone = |entity: &&Entity| {
        let was_read = entity.schema.is_none() && selection.schemas.is_empty() || read_schemas.contains(&entity.schema);
        existing.is_by(entity, GENERATOR) && was_read && !present.contains(&place(entity))
    };
    let (gone, mut kept): (Vec<_>, Vec<_>) = existing.model.entities.iter().partition(is_gone);
    kept.retain(|entity| !named.contains_key(&place(entity)));
    let mut notes: Vec<_> = gone.into_iter().map(farewell).collect();
    let around = Surroundings { kept, named, taken: existing.taken.clone() };
    let drafts = design(due, &around, &mut notes);
    notes.iter().for_each(|note| cli::note(note.replace(char::is_control, " ")));
    if drafts.is_empty() && around.kept.is_empty() {
        return Err(Error::new("no table is left to make an entity of, so nothing was written"));
    }

    plan.otherwise("the same command with `--exclude TABLE` for each table whose files are to stay");
    source::plan(plan, &drafts, &around.kept)?;
    let others = others.iter().filter(|table| owners.contains_key(&table.place()) && !table.columns.is_empty());
    let mut tables: Vec<_> = drafts.iter().map(|draft| &draft.table).chain(others).collect();
    tables.retain(|table| !existing.migrates(&table.name));
    tables.sort_by_key(|table| table.place());
    if !tables.is_empty() {
        plan.file(ddl::FILE, ddl::script(tables.into_iter()));
    }
    match backend {
        Backend::Sqlite => {}
        Backend::Postgres => plan.dependency("seam-framework", "0.1", &["postgres"]),
        Backend::MySql => plan.dependency("seam-framework", "0.1", &["mysql"]),
    }
    Ok(drafts)
}

fn own_database(project: &Project) -> Result<String> {
    let url = project.database_url()?;
    let is_missing = matches!(Location::parse(&url)?, Location::File(file, _) if !file.exists());
    if is_missing && project.setting("database.url")?.is_none() {
        return Err(Error::new("the project has no database yet, so there are no tables to write entities for")
            .hint("name yours with `database.url` in `profiles/dev.properties`")
            .hint("or make a table: seam-gen new-entity Product name:string price:decimal"));
    }
    Ok(url)
}

/// Refuses tables that the application's next start would drop, and that nothing would make again.
fn check_kept(project: &Project, existing: &Existing, tables: &[Table]) -> Result<()> {
    let Some(table) = tables.iter().find(|table| !table.is_view && !existing.migrates(&table.name)) else {
        return Ok(());
    };
    let profile = project.setting("profile")?.unwrap_or_default();
    let import = project.read(&format!("profiles/import-{profile}.sql"))?.unwrap_or_default();
    let is_made_again =
        project.read(&format!("profiles/schema-{profile}.sql"))?.is_some() || !ddl::created_by(&import).is_empty();
    if is_made_again || !project.is_on("database.recreate")? {
        return Ok(());
    }
    let name = literal::code(&table.name);
    Err(Error::new(format!("the next start would drop `{name}` and all other tables, as `database.recreate` is on"))
        .hint(format!("set it to `false` in `profiles/{profile}.properties`"))
        .hint(format!("or, if their rows may go, create the tables in `profiles/schema-{profile}.sql`")))
}

struct Reading {
    backend: Backend,
    /// The tables to write entities for.
    due: Vec<Table>,
    others: Vec<Table>,
}

async fn read(url: &str, selection: &Selection, is_due: impl Fn(&Table) -> bool) -> Result<Reading> {
    let mut connection = Connection::open(url).await?;
    let tables = catalogue::read(&mut connection, &selection.schemas).await?;
    if tables.is_empty() {
        return Err(Error::new(format!("`{}` has no tables", database::shown(url))).hint(
            "name another database with `--database-url`, or make a table: seam-gen new-entity Product name:string",
        ));
    }
    selection.check(&tables)?;
    let (mut due, others): (Vec<_>, Vec<_>) = tables.into_iter().partition(is_due);
    let mut progress = cli::Progress::new("Reading tables", due.len());
    for table in &mut due {
        progress.step(&table.name);
        if table.fault.is_none() {
            catalogue::sample(&mut connection, table).await?;
        }
    }
    let backend = connection.backend();
    connection.close().await;
    Ok(Reading { backend, due, others })
}

fn farewell(entity: &Entity) -> String {
    format!(
        "the table `{}` is gone; delete `{FOLDER}/{}.rs`, its lines in `{FOLDER}/mod.rs`, and the components, pages and \
         tests of `{}`",
        literal::code(&entity.table),
        entity.module,
        entity.name.pascal
    )
}
