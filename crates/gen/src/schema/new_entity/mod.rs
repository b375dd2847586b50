//! The command `new-entity`: an entity, the migration that creates its table, and its pages.
//!
//! The fields describe a table, which then goes the way of one that was read from a database.

mod live;
mod parent;
mod spec;
mod table;

use std::collections::{HashMap, HashSet};

use clap::{Arg, ArgMatches, Command};

use self::live::Live;
use self::spec::{LONGEST_NAME, Spec, Type, is_in_name};
use self::table::{NewTable, Target};
use super::catalogue;
use super::design::{Surroundings, design};
use super::existing::{Existing, model_with};
use super::{names, source};
use crate::error::{Error, Result};
use crate::model::{Entity, Kind, Name, identifier};
use crate::plan::Plan;
use crate::project::Project;
use crate::{cli, ui};

const GENERATOR: &str = "new-entity";

const FIELDS: &str = "Each is NAME:TYPE, and then perhaps :optional and :unique [default: name:string:20]

Types: string[:LENGTH], text, email, int, long, float, decimal[:DIGITS,PLACES], bool, date, time,
datetime, timestamp, uuid, file, enum:VALUE,VALUE…, ref[:ENTITY]

A plain ref whose entity is missing adds that too, with a name";
const DEFAULT_FIELD: &str = "name:string:20";

pub fn command() -> Command {
    let examples = "seam-gen new-entity Category
        seam-gen new-entity Product name:string price:decimal category:ref
        seam-gen new-entity Review about:ref:Product mood:enum:good,bad author:email:unique body:text:optional";
    cli::generator(GENERATOR, "Write an entity with its migration, pages and tests", examples)
        .arg(Arg::new("name").value_name("NAME").help("The entity's name, such as Product"))
        .arg(Arg::new("fields").value_name("FIELD").num_args(0..).help(FIELDS))
}

pub fn run(arguments: &ArgMatches) -> Result<()> {
    let project = Project::find()?;
    let mut plan = Plan::new(&project, GENERATOR);
    let request = Request::of(arguments)?;
    let existing = Existing::read(&project, &plan)?;
    let snake = identifier(&request.name, "entity");
    let is_again = |entity: &&Entity| entity.module == snake && existing.is_by(entity, GENERATOR);
    let (earlier, kept): (Vec<_>, Vec<_>) = existing.model.entities.iter().partition(is_again);
    let named = HashMap::from([((None, snake.clone()), snake.clone())]);
    let mut around = Surroundings { kept, named, taken: existing.taken.clone() };
    let live = cli::block_on(Live::read(&project));
    let mut added = Vec::new();
    if earlier.is_empty() {
        request.check_name(&snake, &around, &existing, &live)?;
        added = request.missing_parents(&snake, &around, &existing, &live);
    }
    let new = request.table(&snake, &added, &existing, &live)?;

    let mut tables = Vec::new();
    for name in &added {
        let parent = Request::bare(name).table(name, &[], &existing, &live)?;
        plan.migration(&format!("create_{name}"), |module| parent.migration(module))?;
        around.named.insert((None, name.clone()), name.clone());
        tables.push(parent.table);
        cli::note(format_args!(
            "the project has no entity `{}`, so one with a `name` is added",
            Name::new(name).pascal
        ));
    }
    plan.migration(&format!("create_{snake}"), |module| {
        let text = new.migration(module)?;
        let bare = |text: &str| text.replace(|c: char| c.is_whitespace() || c == ',', "");
        let is_changed =
            project.read(&format!("src/migrations/{module}.rs"))?.is_some_and(|old| bare(&old) != bare(&text));
        if is_changed && !arguments.get_flag("force") {
            return Err(Error::new(format!(
                "`{}` exists with other fields, and its migration may have run",
                request.name
            ))
            .hint("edit the entity, and add a migration that alters its table")
            .hint("`--force` rewrites both, which a database that has the table will not notice"));
        }
        Ok(text)
    })?;
    tables.push(new.table);
    let drafts = design(tables, &around, &mut Vec::new());
    source::plan(&mut plan, &drafts, &around.kept)?;
    for entity in drafts.iter().map(|draft| &draft.entity) {
        for link in &entity.parents {
            if let Some(target) = around.kept.iter().find(|kept| kept.name.pascal == link.entity) {
                parent::plan(&mut plan, entity, link, target);
            }
        }
    }
    let names: Vec<_> = drafts.iter().map(|draft| draft.entity.name.pascal.clone()).collect();
    ui::plan_new(&project, &model_with(&drafts, &plan)?, &names, &mut plan)?;
    plan.apply(arguments)
}

/// For the name of a new entity's module and table, what has that name already.
pub fn holders(project: &Project, plan: &Plan) -> Result<impl Fn(&str) -> Option<String> + use<>> {
    let (existing, live) = (Existing::read(project, plan)?, cli::block_on(Live::read(project)));
    let files = project.entries(crate::model::FOLDER)?;
    Ok(move |snake: &str| {
        if let Some(entity) = existing.model.entity(snake) {
            Some(format!("the project has an entity `{}`, for the table `{}`", entity.name.pascal, entity.table))
        } else if files.iter().any(|file| file.trim_end_matches(".rs") == snake) {
            Some(format!("the project has a module `entities::{snake}`"))
        } else if existing.migrates(snake) {
            Some(format!("one of the project's migrations creates a table `{snake}`"))
        } else {
            let table = live.tables.iter().find(|table| table.name.eq_ignore_ascii_case(snake))?;
            Some(format!("the database has a table `{}`", table.name))
        }
    })
}

/// The command's words.
struct Request {
    name: String,
    fields: Vec<String>,
}

impl Request {
    fn of(arguments: &ArgMatches) -> Result<Self> {
        let fields = arguments.get_many::<String>("fields").into_iter().flatten().cloned().collect();
        let name =
            cli::text(arguments, "name").map_or_else(|| cli::ask("Entity's name", ""), |name| Ok(name.to_owned()))?;
        if name.is_empty() || name.contains(':') {
            let fields = [name].into_iter().filter(|name| !name.is_empty()).chain(fields).collect();
            let request = Self { name: "Product".into(), fields };
            return Err(Error::new("the entity needs a name").hint(Self::works(&request.name, &request.repaired())));
        }
        Ok(Self { name, fields })
    }

    fn bare(snake: &str) -> Self {
        Self { name: Name::new(snake).pascal, fields: Vec::new() }
    }

    fn line(name: &str, fields: &[String]) -> String {
        fields
            .iter()
            .fold(format!("seam-gen {GENERATOR} {name}"), |line, field| format!("{line} {}", cli::quoted(field)))
    }

    fn works(name: &str, fields: &[String]) -> String {
        format!("this works: {}", Self::line(name, fields))
    }

    /// The fields with each mistake put right, and without those that the table has anyway.
    fn repaired(&self) -> Vec<String> {
        let mut seen = HashSet::from(["id".to_owned(), "version".to_owned()]);
        let repaired = self
            .fields
            .iter()
            .map(|field| Spec::parse(field).map_or_else(|mistake| mistake.instead, |_| field.clone()));
        repaired
            .filter(|field| Spec::parse(field).is_ok_and(|spec| seen.insert(column_of(&spec).replace('_', ""))))
            .collect()
    }

    fn check_name(&self, snake: &str, around: &Surroundings, existing: &Existing, live: &Live) -> Result<()> {
        let (name, mut taken) = (&self.name, around.names());
        let has_table = |snake: &str| {
            let tables =
                live.tables.iter().map(|table| &table.name).chain(around.kept.iter().map(|entity| &entity.table));
            catalogue::is_internal(snake) || tables.into_iter().any(|table| table.eq_ignore_ascii_case(snake))
        };
        let what = if !name.starts_with(char::is_alphabetic)
            || !name.chars().all(is_in_name)
            || snake.len() > LONGEST_NAME
        {
            format!(
                "`{name}` cannot name an entity: a name starts with a letter, and has at most 60 letters, digits and `_`"
            )
        } else if around.kept.iter().any(|entity| entity.name.is(snake)) {
            format!("the project has an entity `{name}` already")
        } else if !names::is_free_for_entity(snake) || catalogue::is_internal(snake) {
            format!("`{name}` means something else in Rust, in sea-orm or in the framework")
        } else if !taken.is_free(snake) {
            format!("the components or pages of `{name}` would have the names of others in the project")
        } else if has_table(snake) && !existing.migrates(snake) {
            format!(
                "the database has a table `{snake}` already, for which `seam-gen generate-entities` writes an entity"
            )
        } else {
            return Ok(());
        };
        let stem = snake[..snake.len().min(40)].trim_end_matches('_');
        let wishes = [
            stem.to_owned(),
            if catalogue::is_internal(stem) { format!("my_{stem}") } else { format!("{stem}_record") },
        ];
        let other = taken.pick(&wishes, |name| names::is_free_for_entity(name) && !has_table(name));
        Err(Error::new(what).hint(Self::works(&Name::new(&other).pascal, &self.repaired())))
    }

    /// The entities that plain `ref` fields call for, unless they may mean something that is there.
    fn missing_parents(&self, snake: &str, around: &Surroundings, existing: &Existing, live: &Live) -> Vec<String> {
        let specs = self.fields.iter().filter_map(|field| Spec::parse(field).ok());
        let plain = specs.filter(|spec| spec.ty == Type::Ref && spec.words.is_empty());
        let mut names = around.names();
        names.take(snake);
        let is_missing = |name: &String| {
            let is_free = names.is_free(name) && Self::bare(name).check_name(name, around, existing, live).is_ok();
            names.take(name);
            is_free && nearest(name, existing).is_none() && live.table_of(name).is_none()
        };
        let name = |spec: Spec| identifier(spec.name.strip_suffix("_id").unwrap_or(&spec.name), "entity");
        plain.map(name).filter(is_missing).collect()
    }

    /// `added` names the parents that are made along with it.
    fn table(&self, snake: &str, added: &[String], existing: &Existing, live: &Live) -> Result<NewTable> {
        let mut new = NewTable::new(snake);
        let default = [DEFAULT_FIELD.to_owned()];
        for written in if self.fields.is_empty() { &default[..] } else { &self.fields } {
            let refuse =
                |what: &str| Error::new(format!("`{written}`: {what}")).hint(Self::works(&self.name, &self.repaired()));
            let mut spec = Spec::parse(written).map_err(|mistake| refuse(&mistake.what))?;
            let column = column_of(&spec);
            if let Some(same) =
                new.table.columns.iter().find(|other| other.name.replace('_', "") == column.replace('_', ""))
            {
                return Err(refuse(&format!("the entity has a field `{}` already", same.name)));
            }
            if spec.ty != Type::Ref {
                new.add(&spec);
                continue;
            }
            spec.name = column[..column.len() - "_id".len()].to_owned();
            let wanted = spec.words.first().unwrap_or(&spec.name);
            let parent = match added.iter().map(String::as_str).chain([snake]).find(|it| Name::new(it).is(wanted)) {
                Some(table) => Target::New(table),
                None => Target::Known(self.parent(written, &spec, wanted, existing, live)?),
            };
            new.refer(&spec, parent, |entity, key| live.declared(entity, key));
        }
        Ok(new)
    }

    fn parent<'a>(
        &self,
        written: &str,
        spec: &Spec,
        wanted: &str,
        existing: &'a Existing,
        live: &Live,
    ) -> Result<&'a Entity> {
        let with = |field: String| {
            let fields: Vec<_> =
                self.repaired().into_iter().map(|each| if each == written { field.clone() } else { each }).collect();
            Self::works(&self.name, &fields)
        };
        let Some(parent) = existing.model.entity(wanted) else {
            let name = identifier(wanted, "entity");
            let hint = match nearest(&name, existing) {
                Some(near) => with(format!("{}:ref:{}", spec.name, near.name.pascal)),
                None if !names::is_free_for_entity(&name) => with(format!("{}:string", spec.name)),
                None => {
                    let first = match live.table_of(&name) {
                        Some(table) => format!("seam-gen generate-entities --table {}", cli::quoted(&table.name)),
                        None => Self::line(&Name::new(&name).pascal, &[]),
                    };
                    format!("this works: {first} && {}", Self::line(&self.name, &self.repaired()))
                }
            };
            let error =
                Error::new(format!("`{written}`: the project has no entity `{}`", Name::new(&name).pascal)).hint(hint);
            return Err(error.hint(format!("to refer to an entity of another name, write `{}:ref:ENTITY`", spec.name)));
        };
        let why = if parent.read_only {
            "has no key"
        } else if parent.schema.is_some() {
            "is in another schema, which tests on SQLite do not have"
        } else if parent.keys().any(|key| matches!(key.kind, Kind::Enum(_) | Kind::Blob | Kind::Other)) {
            "has a key of a type of its own"
        } else {
            return Ok(parent);
        };
        let what = format!("`{written}`: `{}` cannot be referred to, as it {why}", parent.name.pascal);
        Err(Error::new(what).hint(with(format!("{}:string", spec.name))))
    }
}

/// The entity that a name may be a misspelling of.
fn nearest<'a>(snake: &str, existing: &'a Existing) -> Option<&'a Entity> {
    let distance = |entity: &&Entity| strsim::damerau_levenshtein(&entity.name.snake, snake);
    let near = existing.model.entities.iter().filter(|entity| !entity.read_only).min_by_key(distance);
    near.filter(|near| distance(near) <= snake.len() / 4 || near.name.snake == format!("{snake}_record"))
}

fn column_of(spec: &Spec) -> String {
    match spec.ty {
        Type::Ref => format!("{}_id", spec.name.strip_suffix("_id").unwrap_or(&spec.name)),
        _ => spec.name.clone(),
    }
}
