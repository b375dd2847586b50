//! The command `new-entity`: an entity, the migration that creates its table, and its pages.
//!
//! The fields describe a table, which then goes the way of one that was read from a database.

mod parent;
mod spec;
mod table;

use std::collections::{HashMap, HashSet};

use clap::{Arg, ArgMatches, Command};

use self::spec::{LONGEST_NAME, Spec, Type, is_in_name};
use self::table::NewTable;
use super::catalogue::{self, Backend, Connection, Table};
use super::design::{Surroundings, design, place};
use super::existing::{Existing, model_with};
use super::{names, source};
use crate::error::{Error, Result};
use crate::model::{Entity, Field, Kind, Name, identifier};
use crate::plan::Plan;
use crate::project::Project;
use crate::{cli, ui};

const GENERATOR: &str = "new-entity";

const FIELDS: &str = "Each is NAME:TYPE, and then perhaps :optional and :unique [default: name:string:20]

Types: string[:LENGTH], text, email, int, long, float, decimal[:DIGITS,PLACES], bool, date, time,
datetime, timestamp, uuid, file, enum:VALUE,VALUE…, ref[:ENTITY]";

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
    let around = Surroundings { kept, named, taken: existing.taken.clone() };
    let live = cli::block_on(Live::read(&project));
    if earlier.is_empty() {
        request.check_name(&snake, &around, &existing, &live)?;
    }
    let new = request.table(&snake, &existing, &live)?;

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
    let drafts = design(vec![new.table], &around, &mut Vec::new());
    source::plan(&mut plan, &drafts, &around.kept)?;
    for entity in drafts.iter().map(|draft| &draft.entity) {
        for link in &entity.parents {
            if let Some(target) = around.kept.iter().find(|kept| kept.name.pascal == link.entity) {
                parent::plan(&mut plan, entity, link, target);
            }
        }
    }
    ui::plan_new(&project, &model_with(&drafts, &plan)?, &Name::new(&snake).pascal, &mut plan)?;
    plan.apply(arguments)
}

/// The tables that the project's database has now. It need not exist yet.
#[derive(Default)]
struct Live {
    tables: Vec<Table>,
    is_mysql: bool,
}

impl Live {
    async fn read(project: &Project) -> Self {
        let reading = async {
            let mut connection = Connection::open(&project.database_url()?).await?;
            let live = Self {
                tables: catalogue::read(&mut connection, &[]).await?,
                is_mysql: connection.backend() == Backend::MySql,
            };
            connection.close().await;
            Ok::<_, Error>(live)
        };
        reading.await.unwrap_or_default()
    }

    /// MariaDB refuses a foreign key whose type is not its target's, which a Rust type does not always tell.
    fn declared(&self, entity: &Entity, key: &Field) -> Option<String> {
        let table = self.tables.iter().find(|table| self.is_mysql && table.place() == place(entity))?;
        let column = table.column(&key.column)?;
        let base = column.declared.split(['(', ' ']).next()?;
        let is_untold =
            column.rust != key.rust && key.kind == Kind::Integer || ["mediumint", "year", "uuid"].contains(&base);
        is_untold.then(|| format!("{base}{}", if column.declared.contains("unsigned") { " unsigned" } else { "" }))
    }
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

    fn table(&self, snake: &str, existing: &Existing, live: &Live) -> Result<NewTable> {
        let mut new = NewTable::new(snake);
        let default = ["name:string:20".to_owned()];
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
            let parent = match Name::new(snake).is(wanted) {
                true => None,
                false => Some(self.parent(written, &spec, wanted, existing)?),
            };
            new.refer(&spec, parent, |entity, key| live.declared(entity, key));
        }
        Ok(new)
    }

    fn parent<'a>(&self, written: &str, spec: &Spec, wanted: &str, existing: &'a Existing) -> Result<&'a Entity> {
        let with = |field: String| {
            let fields: Vec<_> =
                self.repaired().into_iter().map(|each| if each == written { field.clone() } else { each }).collect();
            Self::works(&self.name, &fields)
        };
        let Some(parent) = existing.model.entity(wanted) else {
            let name = identifier(wanted, "entity");
            let distance = |entity: &&Entity| strsim::damerau_levenshtein(&entity.name.snake, &name);
            let near = existing.model.entities.iter().filter(|entity| !entity.read_only).min_by_key(distance);
            let hint = match near
                .filter(|near| distance(near) <= name.len() / 4 || near.name.snake == format!("{name}_record"))
            {
                Some(near) => with(format!("{}:ref:{}", spec.name, near.name.pascal)),
                None if !names::is_free_for_entity(&name) => with(format!("{}:string", spec.name)),
                None => {
                    let lines = [Self::line(&Name::new(&name).pascal, &[]), Self::line(&self.name, &self.repaired())];
                    format!("this works: {}", lines.join(" && "))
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

fn column_of(spec: &Spec) -> String {
    match spec.ty {
        Type::Ref => format!("{}_id", spec.name.strip_suffix("_id").unwrap_or(&spec.name)),
        _ => spec.name.clone(),
    }
}
